//go:build !prolaag

package kernel_test

import (
	"fmt"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

var schedulerCorners = []corner{
	{name: "heirs", scenario: heirs, bounds: bounds{3, 1}},
	{name: "yield-order", scenario: yieldOrder, bounds: bounds{3, 0}},
	{name: "yield-is-no-dualism", scenario: yieldIsNoDualism, bounds: bounds{3, 0}},
	{name: "woken-twice", scenario: wokenTwice, bounds: bounds{2, 0}, reaches: []string{"moved"}},
	{name: "pinned-stays", scenario: pinnedStays, bounds: bounds{2, 1}},
	{name: "balance", scenario: balance, bounds: bounds{2, 1}, reaches: []string{"moved"}},
	{name: "pin-there-and-back", scenario: thereAndBack, bounds: bounds{3, 0}},
	{name: "pin-another", scenario: pinAnother, bounds: bounds{2, 1}},
	{name: "pin-withdrawn", scenario: pinWithdrawn, bounds: bounds{3, 0}},
	{name: "woken-while-all-are-busy", scenario: wokenWhileAllAreBusy, bounds: bounds{1, 0}},
	{name: "yield-to-itself", scenario: yieldToItself, bounds: bounds{2, 0}},
	{name: "idler-is-never-ready", scenario: idlerIsNeverReady},
	{name: "dualisms-are-counted", scenario: dualismsAreCounted, bounds: bounds{2, 0}, reaches: []string{"0", "1"}},
	{name: "sleep-is-no-dualism", scenario: sleepIsNoDualism},
	{name: "poke-interrupts", scenario: pokeInterrupts, bounds: bounds{1, 0}},
}

// heirs has A and B hand the CPU to each other, as heirs, while C is ready. When
// the slice ends, C must get its turn before they go on.
func heirs(t *explore.T) {
	var turn [2]sync.Semaphore
	served := t.Counter("served")
	t.CPUs(1)
	for i, name := range []string{"A", "B"} {
		t.Go(name, func() {
			late := 0
			for round := range 4 {
				if i == 0 || round > 0 {
					turn[i].P()
				}
				if kernel.Now() > 0 && served.Load() == 0 {
					late++
				}
				t.Assert(late < 2, "two heirs have kept the CPU beyond their slice")
				turn[1-i].V()
			}
		})
	}
	t.Go("C", func() { served.Add(1) })
}

// yieldOrder checks that Yield lets a process go first that another CPU has readied.
func yieldOrder(t *explore.T) {
	f := newFlag(t, "f")
	var ran, posted elop.Word
	t.GoOn(0, "A", func() {
		f.wait()
		ran.Store(1)
	})
	t.GoOn(0, "B", func() {
		posted.Await(1)
		kernel.Yield()
		t.Assert(ran.Load() == 1, "Yield has passed over a ready process")
	})
	t.GoOn(1, "C", func() {
		f.raise()
		posted.StoreRelease(1)
	})
}

// yieldIsNoDualism yields with a latch that a late signal has left set.
func yieldIsNoDualism(t *explore.T) {
	t.Go("A", func() {
		kernel.Poke(kernel.Hold())
		kernel.Yield()
		t.Assert(kernel.Scheduled().Dualisms == 0, "a Yield was counted as a sleep")
	})
}

// wokenTwice has A, which is free to move, woken twice by an idle CPU's postlude.
// Its first sleep may switch to B, so that its CPU does not fall idle.
func wokenTwice(t *explore.T) {
	var s sync.Semaphore
	t.CPUs(2)
	t.GoOn(kernel.AnyCPU, "A", func() {
		for range 2 {
			s.P()
			if kernel.CPU() == 1 {
				t.Outcome("moved")
			}
		}
	})
	t.GoOn(0, "B", kernel.Yield)
	t.Interrupt(explore.Interrupt{Name: "device", CPU: 1, Times: 2, Trigger: kernel.Level, Postlude: s.V})
}

// pinnedStays crowds CPU 0 with pinned processes while CPU 1 is idle.
func pinnedStays(t *explore.T) {
	f := newFlag(t, "f")
	t.CPUs(2)
	for i, action := range []func(){f.wait, f.raise} {
		t.GoOn(0, string(rune('A'+i)), func() {
			action()
			t.Assert(kernel.CPU() == 0, "a pinned process has moved")
		})
	}
}

// balance has two processes spin on one CPU until one of them has been given to the other.
func balance(t *explore.T) {
	var moved elop.Word
	t.CPUs(2)
	t.GoOn(kernel.AnyCPU, "A", func() {
		elop.Await(func() bool { return kernel.CPU() == 1 })
		t.Outcome("moved")
		moved.Store(1)
	})
	t.GoOn(0, "B", func() { moved.Await(1) })
}

// thereAndBack pins a process to an idle CPU, and back to the one it has just left.
func thereAndBack(t *explore.T) {
	var private elop.Plain
	t.CPUs(2)
	t.GoOn(kernel.AnyCPU, "A", func() {
		for _, cpu := range []int{1, 0} {
			private.Set(private.Get() + 1)
			kernel.Pin(cpu)
			t.Assert(kernel.CPU() == cpu, "Pin has returned on another CPU")
			t.Assert(kernel.Now() == 0, "Pin had to wait for the timer")
		}
	})
}

// pinAnother moves a process that is running, going to sleep or asleep.
func pinAnother(t *explore.T) {
	f := newFlag(t, "f")
	var pid elop.Word
	t.GoOn(kernel.AnyCPU, "A", func() {
		pid.StoreRelease(int(kernel.Hold()))
		f.wait()
		elop.Await(func() bool { return kernel.CPU() == 1 })
	})
	t.GoOn(1, "B", func() {
		awaitPID(&pid).Pin(1)
		f.raise()
	})
}

// pinWithdrawn frees a process that may be on its way to the CPU it was pinned to.
func pinWithdrawn(t *explore.T) {
	var pid, freed elop.Word
	t.GoOn(kernel.AnyCPU, "A", func() {
		pid.StoreRelease(int(kernel.Hold()))
		freed.Await(1)
	})
	t.GoOn(1, "B", func() {
		id := awaitPID(&pid)
		id.Pin(1)
		id.Pin(kernel.AnyCPU)
		freed.StoreRelease(1)
	})
}

// wokenWhileAllAreBusy wakes a process that is free to move, and has nowhere to go.
func wokenWhileAllAreBusy(t *explore.T) {
	var s sync.Semaphore
	var left, woken elop.Word
	t.GoOn(kernel.AnyCPU, "A", s.P)
	t.GoOn(0, "B", func() {
		left.Store(1)
		woken.Await(1)
	})
	t.GoOn(1, "C", func() {
		left.Await(1)
		s.V()
		woken.Store(1)
	})
}

// yieldToItself has a process elect itself. It must stay tied to its CPU, in case
// an idle one wakes it as it goes to sleep.
func yieldToItself(t *explore.T) {
	var s sync.Semaphore
	t.CPUs(2)
	t.GoOn(kernel.AnyCPU, "A", func() {
		kernel.Yield()
		s.P()
	})
	t.Interrupt(explore.Interrupt{Name: "device", CPU: 1, Times: 1, Trigger: kernel.Level, Postlude: s.V})
}

// idlerIsNeverReady has an interrupt take the CPU from its idle process, which must
// not join the ready list: from there it could be given to another CPU.
func idlerIsNeverReady(t *explore.T) {
	t.Go("A", func() {
		kernel.SleepUntil(tick)
		before := kernel.Scheduled().Switches
		kernel.Yield()
		t.Assert(kernel.Scheduled().Switches == before, "a lone process has yielded to another")
	})
}

func dualismsAreCounted(t *explore.T) {
	var s sync.Semaphore
	t.Go("A", func() {
		s.P()
		t.Outcome(fmt.Sprint(kernel.Scheduled().Dualisms))
	})
	t.Go("B", s.V)
}

// sleepIsNoDualism wakes two sleepers, so that one comes back by the ready list.
func sleepIsNoDualism(t *explore.T) {
	var s sync.Semaphore
	t.CPUs(1)
	t.Each(2, func(int) {
		s.P()
		t.Assert(kernel.Scheduled().Dualisms == 0, "a whole sleep was counted as a dualism")
	})
	t.Go("waker", func() { s.V(); s.V() })
}

// pokeInterrupts pokes a process that is running on another CPU.
func pokeInterrupts(t *explore.T) {
	var pid, poked elop.Word
	t.Go("A", func() {
		pid.StoreRelease(int(kernel.Hold()))
		poked.Await(1)
	})
	t.Go("B", func() {
		kernel.Poke(awaitPID(&pid))
		poked.StoreRelease(1)
	})
	t.Finally(func() {
		t.Assert(kernel.Sources()[machine.KickLine].Counts().Preludes == 1, "the poke has not interrupted its process")
	})
}
