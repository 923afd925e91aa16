//go:build !prolaag

package kernel_test

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/kernel"
)

var sourceCorners = []corner{
	{name: "detach-edge", scenario: detach(kernel.Edge), bounds: bounds{1, 0}, reaches: []string{"served", "dropped"}},
	{name: "detach-level", scenario: detach(kernel.Level), bounds: bounds{1, 0}, reaches: []string{"served", "dropped"}},
	{name: "attach-publishes", scenario: attachPublishes, bounds: bounds{1, 0}, reaches: []string{"served"}},
	{name: "detach-twice", scenario: detachTwice, bounds: bounds{3, 0}},
	{name: "detach-the-timer", scenario: detachTheTimer, bounds: bounds{3, 0}},
	{name: "lines-run-out", scenario: linesRunOut, bounds: bounds{3, 0}},
	{name: "reschedule", scenario: reschedule, bounds: bounds{3, 0}},
	{name: "postlude-order", scenario: postludeOrder, bounds: bounds{explore.Unbounded, 0}},
	{name: "nesting-is-counted", scenario: nestingIsCounted, bounds: bounds{2, 0}, reaches: []string{"nested", "alone"}},
}

// counting is a handler that counts its calls in plain cells.
type counting struct{ preludes, postludes elop.Plain }

func (h *counting) Prelude() bool {
	h.preludes.Set(h.preludes.Get() + 1)
	return true
}

func (h *counting) Postlude() { h.postludes.Set(h.postludes.Get() + 1) }

// A postlude is a handler that does all its work there.
type postlude func()

func (postlude) Prelude() bool { return true }
func (f postlude) Postlude()   { f() }

func attach(t *explore.T, trigger kernel.Trigger, h kernel.Handler) *kernel.Source {
	src, err := kernel.Attach("device", trigger, h)
	if err != nil {
		t.Failf("%v", err)
	}
	return src
}

// detach frees a line whose last interrupt may still be on its way to another CPU.
// That is served in full before Detach returns, or not at all.
func detach(trigger kernel.Trigger) explore.Scenario {
	return func(t *explore.T) {
		h := new(counting)
		t.Name("h", h)
		t.CPUs(2)
		t.Preempt()
		t.GoOn(0, "A", func() {
			src := attach(t, trigger, h)
			src.Raise(1)
			src.Detach()
			served := h.preludes.Get()
			t.Assert(h.postludes.Get() == served, "Detach has come between a prelude and its postlude")
			t.Outcome([]string{"dropped", "served"}[served])
		})
	}
}

// attachPublishes has a line's last source leave an interrupt behind, which may
// reach the next one. That one's handler must be there in full.
func attachPublishes(t *explore.T) {
	h := new(counting)
	t.Name("h", h)
	t.Interrupt(explore.Interrupt{Name: "old", CPU: 1, Times: 1})
	old := kernel.Sources()[machine.FirstFreeLine]
	t.Preempt()
	t.GoOn(0, "A", func() {
		old.Detach()
		h.preludes.Set(0)
		attach(t, kernel.Level, h)
	})
	t.Finally(func() {
		if h.postludes.Get() == 1 {
			t.Outcome("served")
		}
	})
}

// detachTwice checks that a stale Source cannot free a line that is another's by now.
func detachTwice(t *explore.T) {
	h := new(counting)
	t.Go("A", func() {
		old := attach(t, kernel.Edge, new(counting))
		old.Detach()
		src := attach(t, kernel.Edge, h)
		old.Detach()
		src.Raise(0)
	})
	t.Finally(func() { t.Assert(h.postludes.Get() == 1, "a second Detach has taken another source's line") })
}

func detachTheTimer(t *explore.T) {
	defer func() {
		if cause := recover(); cause != "kernel: the source timer is the kernel's own, and cannot be detached" {
			panic(cause)
		}
	}()
	kernel.Sources()[machine.TimerLine].Detach()
}

func linesRunOut(t *explore.T) {
	t.Go("A", func() {
		var last *kernel.Source
		for range machine.Lines - machine.FirstFreeLine {
			last = attach(t, kernel.Edge, new(counting))
		}
		_, err := kernel.Attach("one too many", kernel.Edge, new(counting))
		t.Assert(err != nil, "more sources are attached than there are lines")
		last.Detach()
		attach(t, kernel.Edge, new(counting))
	})
}

// reschedule has a postlude take the CPU from a spinner, for a process that is ready.
func reschedule(t *explore.T) {
	var ran elop.Word
	t.GoOn(0, "A", func() { ran.Await(1) })
	t.GoOn(0, "B", func() {
		t.Assert(kernel.Now() == 0, "B had to wait for the timer")
		ran.Store(1)
	})
	t.Interrupt(explore.Interrupt{Name: "device", Times: 1, Postlude: kernel.Reschedule})
}

// postludeOrder checks that a postlude does not overtake one that was queued before
// its own prelude had ended.
func postludeOrder(t *explore.T) {
	waiting := 0
	t.Go("A", t.Step)
	t.Interrupt(explore.Interrupt{Name: "inner", Times: 1, Trigger: kernel.Level,
		Prelude: func() { waiting++ }, Postlude: func() { waiting-- }})
	behind := false
	t.Interrupt(explore.Interrupt{Name: "outer", Times: 1,
		Prelude: func() {
			t.Step()
			behind = waiting > 0
		},
		Postlude: func() { t.Assert(!behind || waiting == 0, "a postlude has jumped the queue") }})
}

// nestingIsCounted lets an edge's prelude be interrupted.
func nestingIsCounted(t *explore.T) {
	inside, nested := t.Counter("inside"), 0
	t.Go("A", t.Step)
	t.Interrupt(explore.Interrupt{Name: "inner", Times: 1, Trigger: kernel.Level, Prelude: func() { nested = inside.Load() }})
	t.Interrupt(explore.Interrupt{Name: "outer", Times: 1, Prelude: func() { inside.Add(1); inside.Add(-1) }})
	t.Finally(func() {
		// The guardian's own steps round the prelude count too.
		counted := kernel.Sources()[machine.FirstFreeLine].Counts().Nested
		t.Assert(counted >= nested, "a nested prelude is not counted")
		if nested == 1 {
			t.Outcome("nested")
		} else if counted == 0 {
			t.Outcome("alone")
		}
	})
}
