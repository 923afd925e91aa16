//go:build !prolaag

package kernel

import (
	"cmp"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/prolaag/prolaag/internal/kernel/machine"
)

// The heap refers to these by number, so they must not be on a stack.
var heapSleepers [64]pcb

// TestAlarmsAgainstASortedList adds and removes alarms at random.
func TestAlarmsAgainstASortedList(t *testing.T) {
	clear(heapSleepers[:])
	random := rand.New(rand.NewPCG(1, 2))
	a := alarms{heap: make([]machine.Ref[pcb], 1+len(heapSleepers)), earliest: machine.Never}
	var sorted []*pcb
	for step := range 20_000 {
		p := &heapSleepers[random.IntN(len(heapSleepers))]
		if step%3 == 0 && len(sorted) > 0 {
			p = sorted[0]
		}
		if i := slices.Index(sorted, p); i >= 0 {
			a.remove(p)
			sorted = slices.Delete(sorted, i, i+1)
		} else {
			a.add(p, 1+random.IntN(20))
			sorted = append(sorted, p)
			slices.SortStableFunc(sorted, func(p, q *pcb) int { return cmp.Compare(p.alarm, q.alarm) })
		}
		if a.size != len(sorted) || a.size > 0 && (a.heap[1].Get() != sorted[0] || a.earliest != sorted[0].alarm) {
			t.Fatalf("after step %d the root is not the first of the earliest alarms", step)
		}
	}
}

func TestAlarmOfAnotherHeapIsRefused(t *testing.T) {
	for name, prepare := range map[string]func(a *alarms){
		"its place is empty":     func(a *alarms) { a.add(&heapSleepers[0], 1); a.remove(&heapSleepers[0]) },
		"its place is another's": func(a *alarms) { a.add(&heapSleepers[1], 1) },
	} {
		t.Run(name, func(t *testing.T) {
			a := alarms{heap: make([]machine.Ref[pcb], 2), earliest: machine.Never}
			prepare(&a)
			defer func() {
				if cause := recover(); cause != "a process has left its alarm behind on another CPU" {
					t.Errorf("got %v", cause)
				}
			}()
			heapSleepers[0].alarmIndex = 1
			a.remove(&heapSleepers[0])
		})
	}
}
