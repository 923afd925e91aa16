//go:build !prolaag

package kernel_test

import (
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/kernel"
)

var clockCorners = []corner{
	{name: "sleepers", scenario: sleepers, bounds: bounds{3, 2}},
	{name: "sleepers-in-every-order", scenario: everyOrder, bounds: bounds{0, 0}},
	{name: "alarm-or-cause", scenario: alarmOrCause(0), bounds: bounds{3, 1}, reaches: []string{"caused", "timed out"}},
	{name: "alarm-or-remote-cause", scenario: alarmOrCause(1), bounds: bounds{2, 1}, reaches: []string{"caused", "timed out"}},
	{name: "alarm-and-busy-cpu", scenario: alarmAndBusyCPU, bounds: bounds{2, 1}, reaches: []string{"moved"}},
	{name: "poked-sleeper", scenario: pokedSleeper, bounds: bounds{3, 1}},
	{name: "idle-cpu-has-no-slice", scenario: timerInterrupts(true)},
	{name: "no-slices", scenario: timerInterrupts(false), bounds: bounds{1, 1}},
	{name: "slice-after-idling", scenario: sliceAfterIdling, bounds: bounds{1, 0}},
	{name: "alarm-ends-no-slice", scenario: alarmEndsNoSlice},
	{name: "alarm-stays-behind", scenario: pinnedWithAnAlarm, bounds: bounds{1, 0}},
}

const tick = kernel.Time(time.Millisecond) // shorter than a slice

// sleepers has alarms set out of order on one CPU, two of them equal.
func sleepers(t *explore.T) {
	t.CPUs(1)
	deadlines := []kernel.Time{2 * tick, tick, 2 * tick}
	t.Each(len(deadlines), func(i int) {
		kernel.SleepUntil(deadlines[i])
		t.Assert(kernel.Now() >= deadlines[i], "a sleep has ended early")
	})
}

// everyOrder has four sleepers on one CPU, with every choice of three deadlines, of
// which the last is beyond the slice. One may be woken early, and so cancel its
// alarm. Time passes only while all sleep, so each must wake at its very deadline.
func everyOrder(t *explore.T) {
	const sleepers = 4
	f := newFlag(t, "f")
	early := t.Choose(sleepers + 1)
	t.CPUs(1)
	for i := range sleepers {
		deadline := []kernel.Time{tick / 2, tick, 20 * tick}[t.Choose(3)]
		t.Go(string(rune('A'+i)), func() {
			if i == early {
				t.Assert(f.waitUntil(deadline), "a wait has timed out before time has passed")
				return
			}
			kernel.SleepUntil(deadline)
			t.Assert(kernel.Now() == deadline, "a sleeper has not woken at its deadline")
		})
	}
	t.Go("E", f.raise)
}

// noAlarm checks that the caller, who is running, has no alarm on any CPU.
func noAlarm(t *explore.T) {
	status, _ := kernel.Hold().Status()
	t.Assert(status.Alarm == kernel.Never, "a running process still has its alarm")
}

// waitUntil waits for the flag or the deadline, and reports whether it was the flag.
func (f *flag) waitUntil(deadline kernel.Time) bool {
	w := f.event.Catch()
	caused := f.raised.Load() != 0 || w.CoastUntil(deadline)
	w.Clean()
	return caused
}

// alarmOrCause races A's alarm against B's Cause, on A's CPU or another. A is
// free to move, and sets a second alarm wherever it then is.
func alarmOrCause(cpu int) explore.Scenario {
	return func(t *explore.T) {
		f := newFlag(t, "f")
		t.CPUs(1 + cpu)
		t.GoOn(kernel.AnyCPU, "A", func() {
			if f.waitUntil(tick) {
				t.Outcome("caused")
			} else {
				t.Outcome("timed out")
				t.Assert(kernel.Now() >= tick, "a wait has timed out early")
			}
			noAlarm(t)
			kernel.SleepUntil(2 * tick)
		})
		t.GoOn(cpu, "B", f.raise)
	}
}

// alarmAndBusyCPU has A woken before its alarm, by an idle CPU, while its own is
// busy. The alarm ties it to its own, until that gives it away without the alarm.
func alarmAndBusyCPU(t *explore.T) {
	f := newFlag(t, "f")
	var done elop.Word
	t.CPUs(2)
	t.GoOn(kernel.AnyCPU, "A", func() {
		f.waitUntil(kernel.Time(time.Minute))
		noAlarm(t)
		if kernel.CPU() == 1 {
			t.Outcome("moved")
		}
		done.Store(1)
	})
	t.GoOn(0, "B", func() { done.Await(1) })
	t.Interrupt(explore.Interrupt{Name: "device", CPU: 1, Times: 1, Trigger: kernel.Level, Postlude: f.raise})
}

// pokedSleeper wakes a sleeper before its time.
func pokedSleeper(t *explore.T) {
	var pid elop.Word
	t.Go("A", func() {
		pid.StoreRelease(int(kernel.Hold()))
		kernel.SleepUntil(tick)
		t.Assert(kernel.Now() >= tick, "a poke has cut a sleep short")
		noAlarm(t)
	})
	t.Go("B", func() { kernel.Poke(awaitPID(&pid)) })
}

// timerInterrupts has a lone process sleep for many slices. The timer may come once
// for the end of its slice, if there are slices, and once for the alarm.
func timerInterrupts(slices bool) explore.Scenario {
	return func(t *explore.T) {
		want := 1
		if slices {
			t.Preempt()
			want++
		}
		t.Go("A", func() {
			kernel.SleepUntil(50 * tick)
			t.Step()
			t.Assert(kernel.Sources()[machine.TimerLine].Counts().Preludes == want, "the timer has fired for nothing")
		})
	}
}

// sliceAfterIdling gives an idle CPU a spinner, and the process that it waits for.
func sliceAfterIdling(t *explore.T) {
	var ran [2]elop.Word
	t.CPUs(2)
	t.Preempt()
	t.Go("A", func() {
		meet := func(i int) func() {
			return func() { ran[i].Store(1); ran[1-i].Await(1) }
		}
		b, c := kernel.SpawnOn(1, "B", meet(0)), kernel.SpawnOn(1, "C", meet(1))
		b.Join()
		c.Join()
	})
}

// alarmEndsNoSlice wakes a sleeper in the middle of a slice. It goes before those that are ready.
func alarmEndsNoSlice(t *explore.T) {
	var woken elop.Word
	t.CPUs(1)
	t.Go("A", func() {
		kernel.SleepUntil(tick)
		t.Assert(kernel.Now() == tick, "the sleeper had to wait for its turn")
		woken.Store(1)
	})
	t.Go("B", func() { woken.Await(1) })
	t.Go("C", func() { woken.Await(1) })
}

// pinnedWithAnAlarm moves a process whose alarm is set, and wakes it early.
func pinnedWithAnAlarm(t *explore.T) {
	f := newFlag(t, "f")
	var pid elop.Word
	t.GoOn(kernel.AnyCPU, "A", func() {
		pid.StoreRelease(int(kernel.Hold()))
		f.waitUntil(kernel.Time(time.Minute))
		noAlarm(t)
	})
	t.GoOn(1, "B", func() {
		awaitPID(&pid).Pin(1)
		f.raise()
	})
}
