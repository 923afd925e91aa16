//go:build !prolaag

package sync_test

import (
	"strings"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

func TestMisuseIsNamed(t *testing.T) {
	banker := func() *sync.Banker { return sync.NewBanker([]int{2, 1}, []int{1, 1}) }
	for want, call := range map[string]func(){
		"no part of the banker's units":     func() { sync.NewBanker([]int{1}, []int{2}) },
		"asks for [2 0]":                    func() { banker().Acquire(0, 2, 0) },
		"asks for [1]":                      func() { banker().Acquire(0, 1) },
		"asks for [-1 0]":                   func() { banker().Acquire(0, -1, 0) },
		"gives back [0 1], and holds [0 0]": func() { banker().Release(0, 0, 1) },
		"AutoMonitor that nobody":           func() { sync.NewAutoMonitor().Leave() },
		"RUnlock without RLock":             func() { sync.NewRWLock().RUnlock() },
		"ReadUnlock without ReadLock":       func() { sync.NewRCU(1).ReadUnlock(0) },
		"the same cell twice":               func() { sync.NewDCAS(2, 1).CAS(0, [2]int{1, 1}, [2]int{}, [2]int{}) },
		"at least one cell and one slot":    func() { sync.NewTwoPhase(0, 1) },
		"one slot, not 1 and 0":             func() { sync.NewTwoPhase(1, 0) },
		"cannot have -1 slots":              func() { sync.NewRCU(-1) },
		"cell 0, which it has not locked":   func() { _ = sync.NewTwoPhase(1, 1).Run(0, func(x *sync.Txn) error { x.Set(0, 1); return nil }) },
	} {
		r, err := explore.Search(t.Context(), func(t *explore.T) { t.Go("A", call) })
		if err != nil || r.Failure != explore.Panic || !strings.Contains(r.Message, want) {
			t.Errorf("want a panic with %q, got %v, %v", want, r, err)
		}
	}
}

// A banker that served one borrower at a time would have no deadlock either.
func TestBankerLendsWhatIsSafe(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		b := sync.NewBanker([]int{12}, []int{10}, []int{4}, []int{9})
		t.Go("A", func() {
			for slot, units := range []int{5, 2, 2} {
				b.Acquire(slot, units)
			}
			b.Acquire(1, 2)
		})
	}, explore.Under(explore.SC))
}

func TestBankerWithholdsWhatIsNot(t *testing.T) {
	r, err := explore.Search(t.Context(), func(t *explore.T) {
		b := sync.NewBanker([]int{12}, []int{10}, []int{4}, []int{9})
		t.Go("A", func() {
			for slot, units := range []int{5, 2, 3} {
				b.Acquire(slot, units)
			}
		})
	})
	if err != nil || r.Failure != explore.Deadlock {
		t.Errorf("the last request should wait, though there are units enough: %v, %v", r, err)
	}
}

// The inner section's end must not let the updater go on.
func TestRCUSectionsNest(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		t.CPUs(1)
		r, reading := sync.NewRCU(1), t.Counter("reading")
		t.Go("reader", func() {
			r.ReadLock(0)
			reading.Add(1)
			r.ReadLock(0)
			kernel.Yield()
			r.ReadUnlock(0)
			kernel.Yield()
			reading.Add(-1)
			r.ReadUnlock(0)
		})
		t.Go("updater", func() {
			began := reading.Load() == 1
			r.Synchronize()
			t.Assert(!began || reading.Load() == 0, "Synchronize has not waited for the outer section")
		})
	}, explore.Under(explore.SC))
}

func TestNoGracePeriodInAHandler(t *testing.T) {
	r, err := explore.Search(t.Context(), func(t *explore.T) {
		t.Interrupt(explore.Interrupt{Name: "device", Times: 1, Postlude: kernel.GracePeriod})
	})
	if err != nil || !strings.Contains(r.Message, "waited for a grace period") {
		t.Errorf("got %v, %v", r, err)
	}
}
