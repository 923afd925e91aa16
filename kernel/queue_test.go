//go:build !prolaag

package kernel_test

import (
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

var queueCorners = []corner{
	{name: "leave-from-anywhere", scenario: leaveFromAnywhere, bounds: bounds{1, 0}, reaches: []string{"left", "served"}},
	{name: "posted-in-order", scenario: postedInOrder, bounds: bounds{2, 0}},
	{name: "wakes-are-kept", scenario: wakesAreKept, bounds: bounds{3, 0}},
	{name: "leave-and-join-again", scenario: leaveAndJoinAgain, bounds: bounds{3, 0}, reaches: []string{"left", "served"}},
	{name: "wake-publishes", scenario: wakePublishes, bounds: bounds{3, 0}},
	{name: "three-alarms", scenario: threeAlarms, bounds: bounds{1, 1}, reaches: []string{"gave up", "got through"}},
	{name: "no-barging", scenario: noBarging, bounds: bounds{1, 0}},
	{name: "no-convoy", scenario: noConvoy, bounds: bounds{1, 0}},
	{name: "wake-from-postlude", scenario: wakeFromPostlude, bounds: bounds{2, 0}},
	{name: "futex-inside-leave", scenario: futexInsideLeave, bounds: bounds{3, 0}},
}

// leaveFromAnywhere has three join in order, on one CPU. One of them leaves, while
// another CPU starts a chain of wakes. The others keep their order, and nobody is
// served without a Wake.
func leaveFromAnywhere(t *explore.T) {
	var queue kernel.Queue
	var joined elop.Word
	var next elop.Plain
	leaver := t.Choose(3)
	t.Name("queue", &queue)
	for i := range 3 {
		t.GoOn(0, string(rune('A'+i)), func() {
			place := queue.Join()
			if joined.FetchAdd(1); i != leaver {
				place.Wait()
			} else if kernel.Yield(); place.Leave() {
				t.Outcome("served")
			} else {
				t.Outcome("left")
				return
			}
			t.Assert(next.Get() == i || next.Get() == leaver && i == leaver+1, "a process was served out of turn")
			next.Set(i + 1)
			queue.Wake()
		})
	}
	t.GoOn(1, "D", func() {
		joined.Await(3)
		next.Set(0) // a race, unless the Wake orders it
		queue.Wake()
	})
}

// postedInOrder has A and then B join while C may be the sequencer.
func postedInOrder(t *explore.T) {
	var queue kernel.Queue
	var served elop.Plain
	t.Name("queue", &queue)
	for i := range 2 {
		t.GoOn(0, string(rune('A'+i)), func() {
			queue.Join().Wait()
			t.Assert(served.Get() == i, "a process was served out of turn")
			served.Set(i + 1)
			queue.Wake()
		})
	}
	t.GoOn(1, "C", queue.Wake)
}

// wakesAreKept has two wakes and two joins come in every order. Each Wake serves one.
func wakesAreKept(t *explore.T) {
	var queue kernel.Queue
	t.Name("queue", &queue)
	t.Each(2, func(int) {
		place := queue.Join()
		queue.Wake()
		place.Wait()
	})
	t.Finally(func() { t.Assert(!queue.Join().Leave(), "a Wake has served two, and is still there") })
}

// leaveAndJoinAgain has A use its requests for another queue, as soon as Leave
// has returned.
func leaveAndJoinAgain(t *explore.T) {
	var queue, other kernel.Queue
	var message elop.Plain
	var served bool
	t.Name("queue", &queue)
	t.Go("A", func() {
		if served = queue.Join().Leave(); served {
			t.Outcome("served")
			t.Assert(message.Get() == 1, "Leave has returned before its Wake")
		} else {
			t.Outcome("left")
		}
		place := other.Join()
		t.Assert(!place.WaitUntil(0) && !place.Leave(), "one queue's Wake was taken for another's")
	})
	t.Go("B", func() {
		message.Set(1)
		queue.Wake()
	})
	t.Finally(func() { t.Assert(queue.Join().Leave() != served, "the Wake is lost or doubled") })
}

// wakePublishes has A find that it is served without a look at its latch.
func wakePublishes(t *explore.T) {
	var queue kernel.Queue
	var message elop.Plain
	t.Go("A", func() {
		queue.Join().Wait()
		t.Assert(message.Get() == 1, "Wait has returned before its Wake")
	})
	t.Go("B", func() {
		message.Set(1)
		queue.Wake()
	})
}

// threeAlarms has three timed waiters, whose alarms race with one V.
func threeAlarms(t *explore.T) {
	var s sync.Semaphore
	passed := t.Counter("passed")
	t.Name("s", &s)
	for i, d := range []kernel.Time{2 * tick, tick, 2 * tick} {
		t.GoOn(0, string(rune('A'+i)), func() {
			if s.PTimeout(time.Duration(d)) {
				t.Outcome("got through")
				passed.Add(1)
			} else {
				t.Outcome("gave up")
			}
		})
	}
	t.GoOn(1, "D", s.V)
	t.Finally(func() {
		for s.PTimeout(0) {
			passed.Add(1)
		}
		t.Assert(passed.Load() == 1, "one V has not let exactly one P through")
	})
}

// noBarging has A give a unit, or a mutex, that B waits for, and ask for it back.
func noBarging(t *explore.T) {
	general, binary, mutex := sync.NewSemaphore(1, kernel.Linked), sync.NewBinary(true, kernel.Linked), new(sync.Mutex)
	kind := []struct{ take, give func() }{{general.P, general.V}, {binary.P, binary.V}, {mutex.Lock, mutex.Unlock}}[t.Choose(3)]
	var served elop.Plain
	t.CPUs(1)
	t.Go("A", func() {
		kind.take()
		kernel.Yield()
		kind.give()
		kind.take()
		t.Assert(served.Get() == 2, "a newcomer has overtaken a waiter")
	})
	t.Each(2, func(i int) {
		kind.take()
		t.Assert(served.Get() == i, "a process was served out of turn")
		served.Set(i + 1)
		kind.give()
	})
}

// noConvoy has two processes queue behind a holder that has lost its CPU. Once
// each has had its turn, nobody blocks again.
func noConvoy(t *explore.T) {
	var m sync.Mutex
	t.CPUs(1)
	t.Each(3, func(i int) {
		for round := range 4 {
			if m.Lock(); i == 0 && round == 0 {
				kernel.Yield()
			}
			m.Unlock()
		}
	})
	t.Finally(func() { t.Assert(kernel.Scheduled().Switches < 12, "every section has cost a switch") })
}

// wakeFromPostlude has the wakes interrupt the waiters themselves.
func wakeFromPostlude(t *explore.T) {
	var queue kernel.Queue
	t.CPUs(2)
	t.Each(2, func(int) { queue.Join().Wait() })
	t.Interrupt(explore.Interrupt{Name: "device", Times: 2, Trigger: kernel.Level, Postlude: queue.Wake})
}

// futexInsideLeave has the latch used up while the request to leave is with another sequencer.
func futexInsideLeave(t *explore.T) {
	var queue kernel.Queue
	t.Go("A", func() { queue.Join().Leave() })
	t.Go("B", queue.Wake)
	t.Interrupt(explore.Interrupt{Name: "signal", Times: 1, Trigger: kernel.Level, Prelude: kernel.UseUpLatch})
}
