package sync

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/holder"
	"github.com/prolaag/prolaag/kernel"
)

// Graph lets a scenario have a wait-for graph of its own.
type Graph struct{ graph }

func NewGraph(found func(length int)) *Graph {
	return &Graph{graph{edges: make([]edge, 16), found: func(cycle []link) { found(len(cycle)) }}}
}

func (g *Graph) NewMutex() *Mutex { return &Mutex{graph: &g.graph} }
func (g *Graph) Watch(m *Monitor) { m.mutex.graph = &g.graph }

// Withdraw removes the edge of a caller whose Lock or Spin has panicked.
func (g *Graph) Withdraw() { g.remove(kernel.Hold()) }

// Unclaim takes back the claim that a Lock had lodged before it panicked.
func (m *Mutex) Unclaim() {
	if !m.claims.CAS(2, 1) { // it has been handed the mutex meanwhile
		m.queue.Join().Wait()
		m.own(0)
		m.Unlock()
	}
}

// Spin is Lock without the sleep, whose steps would crowd three processes out of a search.
func (g *Graph) Spin(m *Mutex) {
	self := kernel.Hold()
	if take := func() bool { return m.claims.CAS(0, 1) }; !take() {
		g.add(self, holder.Self(), m, 0)
		g.check(self)
		elop.Await(take)
		g.remove(self)
	}
	m.own(0)
}

// StartAt sets both counters of an idle ticket lock.
func (l *Ticket) StartAt(n int) {
	l.next.Store(n)
	l.serving.Store(n)
}

// Last returns 1 + the slot that has queued last.
func (l *SmartQueue) Last() int { return l.tail.Load() }

// Locked reports whether the lock has really been taken.
func (l *Elided) Locked() bool { return l.lock.busy.Load() != 0 }

// Attempts counts the software transactions of a slot.
func (m *STM) Attempts(slot int) int { return m.records[slot].attempts }
