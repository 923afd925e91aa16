//go:build !prolaag

//lint:file-ignore SA2001 Only the order of locking matters here.

package sync_test

import (
	"slices"
	"testing"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/sync"
)

// noCycle returns a graph that must never find one.
func noCycle(t *explore.T) *sync.Graph {
	return sync.NewGraph(func(length int) { t.Failf("a cycle of %d is reported, and there is none", length) })
}

// B finds A the owner of a, and then finds it waiting for b. But it has let go of a.
func TestNoCycleThroughFormerOwner(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		g := noCycle(t)
		a, b := g.NewMutex(), g.NewMutex()
		t.Go("A", func() {
			a.Lock()
			a.Unlock()
			b.Lock()
			b.Unlock()
		})
		t.Go("B", func() {
			b.Lock()
			a.Lock()
			a.Unlock()
			b.Unlock()
		})
	}, explore.Under(explore.Weak), explore.MaxStaleReads(1))
}

// B finds A waiting for c, and then C, the owner of c, waiting for b. But A has
// been through c in between.
func TestNoCycleThroughFormerWaiter(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		g := noCycle(t)
		a, b, c := g.NewMutex(), g.NewMutex(), g.NewMutex()
		var phase elop.Word
		t.Go("C", func() {
			g.Spin(c)
			phase.StoreRelease(1)
			c.Unlock()
			phase.Await(2)
			g.Spin(c)
			g.Spin(b)
			b.Unlock()
			c.Unlock()
		})
		t.Go("A", func() {
			phase.Await(1)
			g.Spin(a)
			g.Spin(c)
			c.Unlock()
			phase.StoreRelease(2)
			a.Unlock()
		})
		t.Go("B", func() {
			elop.Await(func() bool { return phase.LoadAcquire() != 0 })
			g.Spin(b)
			g.Spin(a)
			a.Unlock()
			b.Unlock()
		})
	}, explore.Under(explore.Weak), explore.MaxPreemptions(4), explore.MaxStaleReads(1))
}

// In a ring, whoever finds the cycle backs out. If nobody does, the search ends in
// a deadlock.
func TestEveryCycleIsFound(t *testing.T) {
	type found int
	for n := 1; n <= 3; n++ {
		ring := func(t *explore.T) {
			g := sync.NewGraph(func(length int) { panic(found(length)) })
			var locks []*sync.Mutex
			for range n {
				locks = append(locks, g.NewMutex())
			}
			lock := (*sync.Mutex).Lock
			if n == 3 {
				lock = g.Spin
			}
			t.Each(n, func(i int) {
				lock(locks[i])
				func() {
					defer func() {
						if cause := recover(); cause == found(n) {
							t.Outcome("found")
							if g.Withdraw(); n < 3 {
								locks[(i+1)%n].Unclaim()
							}
						} else if cause != nil {
							panic(cause)
						}
					}()
					lock(locks[(i+1)%n])
					locks[(i+1)%n].Unlock()
				}()
				locks[i].Unlock()
			})
		}
		r, err := explore.Search(t.Context(), ring, explore.Under(explore.Weak), explore.MaxStaleReads(1), explore.MaxPreemptions(2))
		if err != nil || r.Verdict != explore.Holds || !slices.Contains(r.Outcomes, "found") {
			t.Errorf("a ring of %d: %v, %v", n, r, err)
		}
	}
}

// B's walk runs into a cycle that B is no part of. It must end, and report nothing.
func TestWalkIntoAnothersCycleEnds(t *testing.T) {
	r, err := explore.Search(t.Context(), func(t *explore.T) {
		reports := t.Counter("reports")
		g := sync.NewGraph(func(int) { t.Assert(reports.Add(1) == 1, "the cycle is reported again") })
		m, other := g.NewMutex(), g.NewMutex()
		t.CPUs(1)
		t.Go("A", func() { m.Lock(); m.Lock() })
		t.Go("B", func() { other.Lock(); m.Lock() })
	}, explore.MaxTicks(0))
	if err != nil || r.Failure != explore.Deadlock {
		t.Errorf("want both asleep: %v, %v", r, err)
	}
}
