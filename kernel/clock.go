package kernel

import (
	"time"

	"github.com/prolaag/prolaag/internal/kernel/machine"
)

// A Time is an instant, in nanoseconds since the machine started.
type Time int

// Never is the deadline that does not come.
const Never Time = machine.Never

// Now reads the clock. Handlers may call it too.
//
//go:nosplit
func Now() Time { return Time(machine.Now()) }

// Add returns the instant d after t, or Never if that is out of range.
func (t Time) Add(d time.Duration) Time {
	if d > 0 && Time(d) > Never-t {
		return Never
	}
	return t + Time(d)
}

// Sub returns the time from u to t.
func (t Time) Sub(u Time) time.Duration { return time.Duration(t - u) }

// Sleep blocks the caller for at least d.
func Sleep(d time.Duration) { SleepUntil(Now().Add(d)) }

// SleepUntil blocks the caller until the deadline has passed.
//
//go:noinline
func SleepUntil(deadline Time) {
	held := machine.Hold()
	for owner(held).rang < int(deadline) {
		if Now() >= deadline {
			break
		}
		machine.Block(held, func(ctx *machine.Context) {
			self := owner(ctx)
			self.here.Get().sleepUntil(self, deadline)
		})
	}
	machine.Release(held)
}

// clock is one CPU's share of timekeeping. Its timer fires for the earlier of
// the first alarm and the end of the slice; an idle CPU has no slice.
type clock struct {
	alarms    alarms
	sliceEnd  int
	sliceOver bool
}

// sleepUntil is sleep with an alarm that sets the latch at the deadline.
//
//go:nosplit
func (c *cpu) sleepUntil(self *pcb, deadline Time) {
	if deadline != Never {
		c.setAlarm(self, int(deadline))
	}
	c.sleep(self)
	if self.alarm != 0 { // it did not leave, or came back as the heir: no election cancelled it
		self.here.Get().cancelAlarm(self)
	}
}

func (c *cpu) setAlarm(p *pcb, deadline int) {
	if deadline < min(c.alarms.earliest, c.sliceEnd) {
		machine.SetTimer(deadline)
	}
	c.alarms.add(p, deadline)
}

// cancelAlarm leaves the timer as it is: a tick that finds nothing due is harmless.
func (c *cpu) cancelAlarm(p *pcb) { c.alarms.remove(p) }

// startSlice starts the timer of a CPU that has been idle.
func (c *cpu) startSlice() {
	if c.sys.slice != 0 {
		c.sliceEnd = machine.Now() + c.sys.slice
		c.setTimer()
	}
}

func (c *cpu) setTimer() { machine.SetTimer(min(c.alarms.earliest, c.sliceEnd)) }

// timer is the handler of every CPU's timer. Its prelude is enough unless several
// sleepers are due. The postlude wakes the others, with interrupts on in between.
type timer struct{}

//go:nosplit
func (*timer) Prelude() bool { return owner(machine.Self()).here.Get().tick() }

func (*timer) Postlude() {
	for more := true; more; {
		machine.Enter(func(ctx *machine.Context) { more = owner(ctx).here.Get().tick() })
	}
}

// tick wakes one sleeper, if one is due, and reports whether more are. If not, it
// ends the slice if that is over, and sets the timer.
//
//go:nosplit
func (c *cpu) tick() (more bool) {
	now := machine.Now()
	if c.alarms.earliest <= now {
		p := c.alarms.heap[1].Get()
		c.alarms.remove(p)
		p.rang = now
		c.wake(p)
		if c.alarms.earliest <= now {
			return true
		}
	}
	switch {
	case c.sys.slice == 0:
	case c.resting && c.heir != 0:
		c.sliceEnd = now + c.sys.slice
	case c.resting:
		c.sliceEnd = machine.Never
	case now >= c.sliceEnd:
		c.sliceEnd = now + c.sys.slice
		c.sliceOver, c.reschedule, c.rebalance = true, true, true
		c.disinherit()
	}
	c.setTimer()
	return false
}
