//go:build !prolaag

package kernel_test

import (
	"math"
	"time"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

// The semaphores' corners are here, where the mutants can use them.
var semaphoreCorners = []corner{
	{name: "binary-barged", scenario: barged, bounds: bounds{3, 0}},
	{name: "timeout-never", scenario: timeoutNever, bounds: bounds{explore.Unbounded, 0}},
	{name: "timeout-at-once", scenario: timeoutAtOnce, bounds: bounds{3, 0}},
	{name: "try-is-fresh", scenario: tryIsFresh, bounds: bounds{explore.Unbounded, 0}},
	{name: "no-early-timeout", scenario: noEarlyTimeout},
}

type semaphore interface {
	explore.PV
	TryP() bool
	PTimeout(time.Duration) bool
}

func anyKind(t *explore.T) semaphore {
	s := []semaphore{new(sync.Binary), new(sync.Semaphore), new(sync.WakeAllBinary), new(sync.WakeAllSemaphore)}[t.Choose(4)]
	t.Name("s", s)
	return s
}

// barged has B take back the semaphore that it has just woken A for. A must then
// sleep again, while B does.
func barged(t *explore.T) {
	var s sync.WakeAllBinary
	t.Name("s", &s)
	section := t.Section("the semaphore", 1)
	t.Go("A", func() {
		s.P()
		section.Enter()
	})
	t.Go("B", func() {
		s.V()
		if s.TryP() {
			section.Enter()
			kernel.SleepUntil(tick)
			section.Leave()
			s.V()
		}
	})
}

// timeoutNever checks that a timed wait does not need its alarm to notice a V.
func timeoutNever(t *explore.T) {
	s := anyKind(t)
	t.Go("A", func() { t.Assert(s.PTimeout(math.MaxInt64), "a wait without a deadline has timed out") })
	t.Go("B", s.V)
}

// timeoutAtOnce has A give up while B gives a unit and takes it back.
func timeoutAtOnce(t *explore.T) {
	s := anyKind(t)
	t.Go("A", func() {
		if s.PTimeout(0) {
			s.V()
		}
	})
	t.Go("B", func() {
		s.V()
		s.P()
	})
}

// tryIsFresh has A learn of a V in a way that orders nothing, such as the clock.
func tryIsFresh(t *explore.T) {
	s, given := anyKind(t), t.Counter("given")
	t.Go("A", func() { t.Assert(given.Load() == 0 || s.TryP(), "TryP has missed a V that had returned") })
	t.Go("B", func() {
		s.V()
		given.Add(1)
	})
}

// noEarlyTimeout has a unit for each of two waiters, long before their deadline.
func noEarlyTimeout(t *explore.T) {
	s := []semaphore{new(sync.Semaphore), new(sync.WakeAllSemaphore)}[t.Choose(2)]
	t.CPUs(1)
	t.Each(2, func(int) { t.Assert(s.PTimeout(time.Hour), "a waiter has given up early") })
	t.Go("giver", func() {
		s.V()
		kernel.Yield()
		s.V()
	})
}
