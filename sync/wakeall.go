package sync

import (
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/trace"
	"github.com/prolaag/prolaag/kernel"
)

// A WakeAllSemaphore is the general semaphore as Schröder-Preikschat teaches it:
// P and V are divisible, and no lock protects them. Its waiters share an event,
// so each V wakes them all, and all but one go back to sleep. In a crowd, use a
// [Semaphore]. The zero value holds no units and uses the linked waitlist.
//
// Overlap: anything with anything; V and TryP also from a prelude or postlude.
// Progress: V and TryP never block. Waiters are not served in order, and may starve.
type WakeAllSemaphore struct {
	// Units if positive. If negative, the number of processes that have lodged
	// a claim which no V has answered yet.
	gate elop.Word
	// Answers that no waiter has picked up. The gate cannot serve for this: it
	// has already counted the waiter out.
	tokens elop.Word
	wait   kernel.Event
}

// NewWakeAllSemaphore returns a semaphore that holds the given number of units.
func NewWakeAllSemaphore(units int, waitlist kernel.Waitlist) *WakeAllSemaphore {
	s := new(WakeAllSemaphore)
	s.gate.Store(checkUnits(units))
	s.wait.Use(waitlist)
	return s
}

// P takes a unit, and blocks until there is one: prolaag.
func (s *WakeAllSemaphore) P() {
	if trace.On {
		trace.P(&s.wait)
	}
	if s.gate.FetchAdd(-1) <= 0 {
		s.await()
	}
}

// V adds a unit: verhoog.
func (s *WakeAllSemaphore) V() {
	if trace.On {
		trace.V(&s.wait)
	}
	if gate := s.gate.FetchAdd(1) + 1; gate <= 0 {
		checkOverflow(gate)
		s.tokens.FetchAdd(1)
		s.wait.Cause()
	}
}

// await blocks until it has claimed a token.
//
//go:noinline
//go:nosplit
func (s *WakeAllSemaphore) await() {
	for {
		// Catch anew before each claim: a Cause takes its waiters off the list.
		w := s.wait.Catch()
		if s.tokens.Load() == 0 {
			w.Coast()
		}
		w.Clean()
		// Being woken is not enough: all waiters are, and one token serves one.
		if takeOne(&s.tokens) {
			return
		}
	}
}

// TryP takes a unit if there is one, and reports whether it did.
func (s *WakeAllSemaphore) TryP() bool {
	// A failed look is only an answer if it is not stale.
	elop.FenceStoreLoad()
	return takeOne(&s.gate)
}

// PTimeout is P that gives up after d, and reports whether it took a unit.
func (s *WakeAllSemaphore) PTimeout(d time.Duration) bool {
	if trace.On {
		trace.P(&s.wait)
	}
	if s.gate.FetchAdd(-1) > 0 {
		return true
	}
	deadline := kernel.Now().Add(d)
	for {
		w := s.wait.Catch()
		// Acquire: withdraw must not see the gate as it was before this look.
		if s.tokens.LoadAcquire() == 0 && !w.CoastUntil(deadline) {
			if withdraw(&s.gate) {
				w.Clean()
				return false
			}
			// A V is under way. Wait for its Cause, not for its token: a later P
			// may take that, and then there is a claim to withdraw again.
			w.Coast()
		}
		w.Clean()
		if takeOne(&s.tokens) {
			return true
		}
	}
}
