package kernel

import "github.com/prolaag/prolaag/internal/kernel/machine"

// alarms is a binary heap of the processes that sleep on one CPU until a
// deadline. No process is due before its parent, so the root is due first.
type alarms struct {
	heap     []machine.Ref[pcb] // from index 1; the parent of i is at i/2
	size     int
	added    int
	earliest int // the root's alarm, or Never
}

// An alarmEntry is a process's share of the heap.
type alarmEntry struct {
	alarm       int // when to wake it, or 0
	alarmSerial int // of equal alarms, the one that was set first is due first
	alarmIndex  int
	rang        int // the time at which an alarm last woke it
}

func (p *pcb) dueBefore(q *pcb) bool {
	return p.alarm < q.alarm || p.alarm == q.alarm && p.alarmSerial < q.alarmSerial
}

func (a *alarms) add(p *pcb, deadline int) {
	a.size++
	a.added++
	p.alarm, p.alarmSerial = deadline, a.added
	a.settle(p, a.size)
	a.earliest = min(a.earliest, deadline)
}

func (a *alarms) remove(p *pcb) {
	if p.alarmIndex > a.size || a.heap[p.alarmIndex].Get() != p {
		machine.Fatal("a process has left its alarm behind on another CPU")
	}
	last := a.heap[a.size].Get()
	p.alarm, a.earliest = 0, machine.Never
	if a.size--; a.size > 0 {
		if last != p {
			a.settle(last, p.alarmIndex)
		}
		a.earliest = a.heap[1].Get().alarm
	}
}

// settle fills the hole at i with p, after moving the hole up or down to where p belongs.
//
//go:noinline
//go:nosplit
func (a *alarms) settle(p *pcb, i int) {
	for ; i > 1 && p.dueBefore(a.heap[i/2].Get()); i /= 2 {
		a.put(a.heap[i/2].Get(), i)
	}
	for child := 2 * i; child <= a.size; i, child = child, 2*child {
		if child < a.size && a.heap[child+1].Get().dueBefore(a.heap[child].Get()) {
			child++
		}
		if p.dueBefore(a.heap[child].Get()) {
			break
		}
		a.put(a.heap[child].Get(), i)
	}
	a.put(p, i)
}

func (a *alarms) put(p *pcb, i int) {
	a.heap[i].Set(p)
	p.alarmIndex = i
}
