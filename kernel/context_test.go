//go:build !prolaag

package kernel_test

import (
	"slices"
	"testing"
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
)

// A holds its shield until B has run on the same CPU, so it ignores the warning.
// A device may ask for the CPU too, which brings the warning forward.
func TestShieldIsHonouredForASliceAndThenBroken(t *testing.T) {
	const slice = 10 * time.Millisecond // the explorer's
	explore.Test(t, func(t *explore.T) {
		var shielded, since, ran elop.Word
		t.CPUs(1)
		t.Interrupt(explore.Interrupt{Name: "device", Times: 1, Postlude: kernel.Reschedule})
		t.Go("A", func() {
			since.Store(int(kernel.Now()))
			self := kernel.Shield()
			shielded.Store(int(self))
			ran.Await(1)
			t.Assert(self.Context().State.Load() == kernel.UnpreemptableSelf, "the shield has not come back")
			kernel.Unshield()
		})
		t.Go("B", func() {
			a := awaitPID(&shielded)
			t.Assert(a.Context().State.Load() == kernel.Preempted, "A is off its CPU, and its block does not say so")
			t.Assert(!a.RaiseShield(), "a preempted process was made unpreemptable")
			t.Assert(kernel.Now().Sub(kernel.Time(since.Load())) > slice, "A had less than a whole slice of grace")
			ran.Store(1)
		})
	})
}

func TestOutermostUnshieldHeedsTheWarning(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		var ran elop.Word
		t.CPUs(1)
		t.Go("A", func() {
			block := kernel.Shield().Context()
			kernel.Shield()
			elop.Await(func() bool { return block.Warning.Load() != 0 })
			kernel.LowerShield()
			kernel.Unshield()
			t.Assert(ran.Load() == 0, "A has given way with a shield left")
			kernel.Unshield()
			t.Assert(ran.Load() == 1 && block.Warning.Load() == 0, "A has not given way")
		})
		t.Go("B", func() { ran.Store(1) })
	}, explore.MaxTicks(0))
}

func TestLowerShieldKeepsARaisedOne(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		var ran elop.Word
		t.CPUs(1)
		t.Go("A", func() {
			self := kernel.Shield()
			elop.Await(func() bool { return self.Context().Warning.Load() != 0 })
			self.RaiseShield()
			kernel.LowerShield()
			t.Assert(ran.Load() == 0, "A has given way with a lock in its hands")
			kernel.Unshield()
		})
		t.Go("B", func() { ran.Store(1) })
	}, explore.MaxTicks(0))
}

// raiseAgainstLower has B hand over to A while A begins to wait.
func raiseAgainstLower(rival bool) explore.Scenario {
	return func(t *explore.T) {
		var waiter, answer elop.Word
		const raised, refused = 1, 2
		t.Go("A", func() {
			self := kernel.Shield()
			waiter.StoreRelease(int(self))
			kernel.LowerShield()
			elop.Await(func() bool { return answer.LoadAcquire() != 0 })
			if answer.Load() == raised {
				t.Assert(self.Context().State.Load() == kernel.UnpreemptableOther, "a raised shield was lost")
			}
			kernel.Unshield()
		})
		t.Go("B", func() {
			if awaitPID(&waiter).RaiseShield() {
				t.Outcome("raised")
				answer.StoreRelease(raised)
			} else {
				t.Outcome("refused")
				answer.StoreRelease(refused)
			}
		})
		if rival {
			t.GoOn(0, "C", t.Step)
		}
	}
}

func TestRaiseShieldFailsOnlyForAPreemptedProcess(t *testing.T) {
	for rival, want := range map[bool][]string{false: {"raised"}, true: {"raised", "refused"}} {
		for _, model := range explore.Models() {
			r, err := explore.Search(t.Context(), raiseAgainstLower(rival), explore.Under(model), explore.MaxTicks(1), explore.MaxStaleReads(1))
			if err != nil || r.Verdict != explore.Holds || !slices.Equal(r.Outcomes, want) {
				t.Fatalf("want it to hold with the outcomes %q: %v, %v", want, r, err)
			}
		}
	}
}
