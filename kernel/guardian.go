package kernel

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/lockfree"
)

// The guardian takes every interrupt through three levels. A prelude runs at
// once, and may interrupt another. Postludes wait until no prelude is left on
// the CPU, then run one at a time with interrupts on. Last, as the CPU returns
// to a process, come the asynchronous system traps (ASTs): only they may switch.

// guardian is one CPU's interrupt state. Only that CPU changes it.
type guardian struct {
	depth     int // interrupts under way, one on top of the other
	postludes lockfree.Inbox
	links     [1 + machine.Lines]elop.Word // node n+1 is line n
	lines     [machine.Lines]line
	grace     grace
	running   int // for reports: 1 + the line whose postlude is under way, or 0

	// Requests for an AST.
	reschedule, rebalance bool
}

type line struct {
	arrived int       // interrupts whose prelude has not ended
	owed    elop.Word // postludes asked for and not begun
	depth   int       // for reports: of the interrupt that is in its prelude, or 0
	counts  Counts
}

// interrupt serves an interrupt on line n of the running process's CPU. It
// begins and ends with interrupts masked.
//
//go:nosplit
func (c *cpu) interrupt(self *pcb, n int) {
	c.depth++
	heir, source, l := c.heir, &c.sys.sources[n], &c.lines[n]
	switch {
	case source.open.LoadAcquire() == 0: // detached while this interrupt was on its way
		machine.Done(n)
	case source.trigger == Level:
		c.level(source, l, n)
	default:
		machine.Done(n)
		c.edge(source, l, n)
	}
	// Only the outermost interrupt runs postludes. The others leave theirs to it,
	// so that they never overlap. It looks at the queue with interrupts masked,
	// so that none can arrive after the last look.
	if c.depth > 1 {
		c.depth--
		return
	}
	for c.postludes.Len(c.links[:]) > 0 {
		n := c.postludes.Take(c.links[:]) - 1
		c.postlude(n, c.lines[n].owed.Swap(0))
	}
	c.depth = 0
	// A process that a handler woke should not wait for the timer.
	c.ast(self, c.heir != heir)
}

// level serves a device that holds its line until the prelude has dealt with it.
// Unmasking any sooner would let the same interrupt in again.
//
//go:nosplit
func (c *cpu) level(source *slot, l *line, n int) {
	l.begin(c.depth)
	wanted := source.handler.Prelude()
	l.depth = 0
	machine.Done(n)
	if wanted && c.depth == 1 {
		c.postlude(n, 1) // nothing was let in, so nothing is queued ahead
	} else if wanted {
		c.queue(n)
	}
}

// edge runs the prelude with interrupts on. If the same line fires meanwhile,
// the prelude runs again afterwards rather than on top of itself, which keeps
// the stack bounded.
//
//go:nosplit
func (c *cpu) edge(source *slot, l *line, n int) {
	if l.arrived++; l.arrived > 1 {
		return
	}
	first := 0 // postludes that have none ahead of them, and so need no queue
	for {
		l.begin(c.depth)
		machine.Unmask()
		wanted := source.handler.Prelude()
		// Being outermost is not enough: a nested interrupt may have queued one.
		if wanted && c.depth == 1 && c.postludes.Len(c.links[:]) == 0 {
			first++
		} else if wanted {
			c.queue(n)
		}
		machine.Mask()
		if l.arrived--; l.arrived <= 0 {
			break
		}
	}
	if l.depth = 0; first > 0 {
		c.postlude(n, first)
	}
}

func (l *line) begin(depth int) {
	l.depth = depth
	l.counts.Preludes++
	if depth > 1 {
		l.counts.Nested++
	}
}

// queue notes that line n is owed a postlude. The course calls it deter.
// Interrupts may be on.
func (c *cpu) queue(n int) {
	// A line has one node. It is queued once, however many postludes it is owed.
	if c.lines[n].owed.FetchAdd(1) == 0 {
		c.postludes.Post(c.links[:], n+1)
	}
}

// postlude runs line n's postlude a number of times, with interrupts on. The
// course calls it remit.
func (c *cpu) postlude(n, times int) {
	c.lines[n].counts.Postludes += times
	c.running = 1 + n
	machine.Unmask()
	for range times {
		c.sys.sources[n].handler.Postlude()
	}
	machine.Mask()
	c.running = 0
}

// ast reschedules, if a handler asked for it or the CPU has nothing else to do.
// The other AST, the delivery of signals, is in package boot.
func (c *cpu) ast(self *pcb, woke bool) {
	reschedule, sliceOver := c.reschedule, c.sliceOver
	c.reschedule, c.sliceOver = false, false
	if c.rebalance && len(c.sys.cpus) > 1 {
		c.rebalance = false
		c.grace.answer()
		c.balance(self)
	}
	switch {
	case self == c.idler:
		c.schedule(self)
	case c.mustLeave(self), (woke || reschedule) && (c.heir != 0 || c.readyList.Len(c.sys.readyLinks) > 0):
		if self.block.allowPreemption(sliceOver) {
			c.yield(self)
		}
	}
}

// Reschedule, called from a prelude or postlude, asks for an AST: when the last
// postlude has ended, the interrupted process yields to any that is ready.
func Reschedule() {
	machine.Enter(func(ctx *machine.Context) { owner(ctx).here.Get().reschedule = true })
}

// kick is the handler of the interrupt by which CPUs get each other's attention.
// The AST does the rest.
type kick struct{}

func (kick) Prelude() bool {
	owner(machine.Self()).here.Get().rebalance = true
	return false
}

func (kick) Postlude() {}
