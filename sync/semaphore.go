package sync

import (
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/trace"
	"github.com/prolaag/prolaag/kernel"
)

// A Semaphore is Dijkstra's general semaphore. P and V take no lock, and are one
// fetch-and-add each while nobody waits. A V that finds waiters hands its unit
// to the one that has waited longest, and wakes no other. The zero value holds
// no units. [WakeAllSemaphore] is the lecture's form.
//
// Overlap: anything with anything; V and TryP also from a prelude or postlude.
// Progress: V and TryP never block. Waiters are served in order, and none starves.
type Semaphore struct {
	gate  elop.Word // see gate.go
	queue kernel.Queue
}

// NewSemaphore returns a semaphore that holds the given number of units. The
// waitlist makes no difference: it does for [NewWakeAllSemaphore].
func NewSemaphore(units int, waitlist kernel.Waitlist) *Semaphore {
	s := new(Semaphore)
	s.gate.Store(checkUnits(units))
	return s
}

// P takes a unit, and blocks until there is one: prolaag.
func (s *Semaphore) P() {
	if trace.On {
		trace.P(&s.queue)
	}
	if s.gate.FetchAdd(-1) <= 0 {
		s.queue.Join().Wait() // no second look at the gate: the queue keeps a Wake that is early
	}
}

// V adds a unit: verhoog. It is a fatal error if there are math.MaxInt already.
func (s *Semaphore) V() {
	if trace.On {
		trace.V(&s.queue)
	}
	if gate := s.gate.FetchAdd(1) + 1; gate <= 0 {
		checkOverflow(gate)
		s.queue.Wake()
	}
}

// TryP takes a unit if there is one, and reports whether it did.
func (s *Semaphore) TryP() bool {
	// A failed look is only an answer if it is not stale.
	elop.FenceStoreLoad()
	return takeOne(&s.gate)
}

// PTimeout is P that gives up after d, and reports whether it took a unit.
func (s *Semaphore) PTimeout(d time.Duration) bool {
	if trace.On {
		trace.P(&s.queue)
	}
	if s.gate.FetchAdd(-1) > 0 {
		return true
	}
	deadline := kernel.Now().Add(d)
	place := s.queue.Join()
	if place.WaitUntil(deadline) {
		return true
	}
	if !withdraw(&s.gate) {
		place.Wait() // there is a Wake under way for everyone in the line
		return true
	}
	if place.Leave() {
		s.queue.Wake() // the claim is withdrawn, so that Wake answered another's
	}
	return false
}
