//go:build !prolaag

package kernel_test

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
)

var eventCorners = []corner{
	{name: "buried", scenario: buried(2), bounds: bounds{3, 0}},
	{name: "buried-under-two", scenario: buried(3), bounds: bounds{1, 0}},
	{name: "signal-in-flight", scenario: signalInFlight, bounds: bounds{2, 0}},
	{name: "two-causes", scenario: twoCauses(kernel.Linked), bounds: bounds{2, 0}},
	{name: "two-causes-table", scenario: twoCauses(kernel.Table), bounds: bounds{2, 0}},
	{name: "cause-publishes", scenario: causePublishes(kernel.Linked), bounds: bounds{explore.Unbounded, 1}},
	{name: "cause-publishes-table", scenario: causePublishes(kernel.Table), bounds: bounds{explore.Unbounded, 1}},
	{name: "more-than-a-batch", scenario: moreThanABatch, bounds: bounds{1, 0}},
	{name: "cause-in-set-up", scenario: causeInSetUp, bounds: bounds{explore.Unbounded, 0}},
	{name: "nested-wait", scenario: nestedWait, bounds: bounds{3, 0}},
	{name: "futex-inside-coast", scenario: futexInsideCoast, bounds: bounds{3, 0}},
	{name: "futex-inside-coast-until", scenario: futexInsideCoastUntil, bounds: bounds{3, 0}},
	{name: "signaller-is-nobody", scenario: signallerIsNobody},
	{name: "poke", scenario: poke, bounds: bounds{3, 0}, twiceStale: true},
}

// A flag is a condition with its event.
type flag struct {
	raised elop.Word
	event  kernel.Event
}

func newFlag(t *explore.T, name string) *flag {
	f := new(flag)
	t.Name(name, f)
	return f
}

func (f *flag) raise() {
	f.raised.StoreRelease(1)
	f.event.Cause()
}

func (f *flag) wait() {
	for f.raised.LoadAcquire() == 0 {
		w := f.event.Catch()
		if f.raised.Load() == 0 {
			w.Coast()
		}
		w.Clean()
	}
}

// buried has A leave a waitlist that the others may have joined after it, and use
// its node for another. They must still hear its Cause.
func buried(processes int) explore.Scenario {
	return func(t *explore.T) {
		f := newFlag(t, "f")
		var other kernel.Event
		t.Each(processes, func(i int) {
			if i > 0 {
				f.wait()
				return
			}
			f.event.Catch().Clean()
			w := other.Catch()
			f.raise()
			w.Clean()
		})
	}
}

// signalInFlight has A, in front of B on a waitlist, leave it and use its node
// again while C's Cause walks the chain.
func signalInFlight(t *explore.T) {
	f := newFlag(t, "f")
	var other kernel.Event
	var joined elop.Word
	t.Go("A", func() {
		joined.Await(1)
		w := f.event.Catch()
		w.Clean()
		other.Catch().Clean()
	})
	t.Go("B", func() {
		w := f.event.Catch()
		joined.StoreRelease(1)
		w.Coast()
		w.Clean()
	})
	t.Go("C", func() {
		joined.Await(1)
		f.event.Cause()
	})
}

// twoCauses has two CPUs wake one process at once.
func twoCauses(waitlist kernel.Waitlist) explore.Scenario {
	return func(t *explore.T) {
		first, second := newFlag(t, "first"), newFlag(t, "second")
		first.event.Use(waitlist)
		second.event.Use(waitlist)
		t.Go("A", func() {
			first.wait()
			w := second.event.Catch()
			if second.raised.Load() == 0 {
				w.Coast()
				t.Assert(second.raised.Load() != 0, "one event's Cause was taken for another's")
			}
			w.Clean()
		})
		t.Go("B", first.raise)
		t.Go("C", func() {
			first.raise()
			second.raise()
		})
	}
}

// causePublishes checks that a waiter who learns of a Cause sees what came before it.
func causePublishes(waitlist kernel.Waitlist) explore.Scenario {
	return func(t *explore.T) {
		var event kernel.Event
		var caught elop.Word
		var message elop.Plain
		event.Use(waitlist)
		timed := t.Choose(2) == 1
		t.Go("A", func() {
			w := event.Catch()
			caught.StoreRelease(1)
			if !timed || !w.CoastUntil(1) {
				w.Coast()
			}
			t.Assert(message.Get() == 1, "Coast has returned before its Cause")
			w.Clean()
		})
		t.Go("B", func() {
			caught.Await(1)
			message.Set(1)
			event.Cause()
		})
	}
}

// moreThanABatch has one Cause wake more than it may with interrupts masked.
func moreThanABatch(t *explore.T) {
	const waiters = 18
	var event kernel.Event
	t.CPUs(1)
	t.Each(waiters+1, func(i int) {
		if i == waiters {
			t.Assert(event.CauseCount() == waiters, "Cause has the wrong count")
			return
		}
		w := event.Catch()
		w.Coast()
		w.Clean()
	})
}

// causeInSetUp causes a table event while the process table is still empty.
func causeInSetUp(t *explore.T) {
	f := newFlag(t, "f")
	f.event.Use(kernel.Table)
	f.raise()
	t.Go("A", f.wait)
}

// nestedWait has Go's runtime wait for a futex between a process's Catch and
// its Coast. That wait may use up the latch that was set for the outer one.
func nestedWait(t *explore.T) {
	outer, futex := newFlag(t, "outer"), newFlag(t, "futex")
	t.Go("A", func() {
		w := outer.event.Catch()
		raised := outer.raised.Load() != 0
		kernel.AsRuntime(futex.wait)
		if !raised {
			w.Coast()
		}
		w.Clean()
		t.Assert(outer.raised.Load() != 0, "the futex's wake-up was taken for the event's")
	})
	order := [][]*flag{{outer, futex}, {futex, outer}}[t.Choose(2)]
	t.Go("B", func() {
		for _, f := range order {
			f.raise()
		}
	})
}

// futexInsideCoast has the latch used up at any point of Coast where interrupts
// are on, as a signal handler's futex wait would.
func futexInsideCoast(t *explore.T) {
	f := newFlag(t, "f")
	t.Go("A", f.wait)
	t.Go("B", f.raise)
	t.Interrupt(explore.Interrupt{Name: "signal", Times: 1, Trigger: kernel.Level, Prelude: kernel.UseUpLatch})
}

func futexInsideCoastUntil(t *explore.T) {
	f := newFlag(t, "f")
	t.Go("A", func() { f.waitUntil(kernel.Never) })
	t.Go("B", f.raise)
	t.Interrupt(explore.Interrupt{Name: "signal", Times: 1, Trigger: kernel.Level, Prelude: kernel.UseUpLatch})
}

// signallerIsNobody asks for the signaller after a process's Cause, before any, and after a postlude's.
func signallerIsNobody(t *explore.T) {
	var e kernel.Event
	t.Go("A", func() {
		w := e.Catch()
		e.Cause()
		t.Assert(w.Signaller() == kernel.Hold(), "the signaller is not the process that caused the event")
		w.Clean()
		w = e.Catch()
		t.Assert(w.Signaller() == 0, "the last wait's signaller is taken for this one's")
		attach(t, kernel.Edge, postlude(e.Cause)).Raise(0)
		w.Coast()
		t.Assert(w.Signaller() == 0, "the process under a postlude is taken for the signaller")
		w.Clean()
	})
}

// poke sets a waiter's latch for no reason of its own, just before the real wake-up.
func poke(t *explore.T) {
	f := newFlag(t, "f")
	var pid elop.Word
	t.Go("A", func() {
		w := f.event.Catch()
		pid.StoreRelease(int(kernel.Hold()))
		w.Coast()
		t.Assert(f.raised.Load() != 0, "a poke was taken for the event")
		w.Clean()
	})
	t.Go("B", func() {
		kernel.Poke(awaitPID(&pid))
		f.raise()
	})
}

func awaitPID(w *elop.Word) (id kernel.PID) {
	elop.Await(func() bool {
		id = kernel.PID(w.LoadAcquire())
		return id != 0
	})
	return id
}
