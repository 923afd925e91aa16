package kernel

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/trace"
	"github.com/prolaag/prolaag/lockfree"
)

// An Event is something that processes wait for. Waiting is unfolded into three
// actions, so that the condition can be tested after joining the waitlist and
// before sleeping, and no wake-up falls into the gap:
//
//	for !condition() {
//		w := event.Catch()
//		if !condition() {
//			w.Coast()
//		}
//		w.Clean()
//	}
//
// The other side makes the condition true and calls Cause. The zero value is an
// event on the linked waitlist.
//
// Overlap: anything with anything; Cause also from a prelude or postlude.
// Progress: Catch is lock-free; Cause takes a bounded number of steps beside
// its lock-free posts to ready lists. Clean may wait for a Cause under way.
type Event struct {
	list  lockfree.Waitlist
	table int // its number on the table waitlist, or 0
}

// A process has two waitlist nodes. Its program uses the first. Go's runtime may
// step in between Catch and Clean and wait for a futex, which uses the second.
const nodesPerProcess = 2

type node struct {
	awaited   elop.Word // listed, the number of a table event, or 0 if on no waitlist
	signaller PID       // written by whoever is about to release the node
	number    int
	owner     *pcb
	queueLinks
}

const listed = -1 // on a linked waitlist, or in a queue

// A Waiter is one process's place on a waitlist, from Catch to Clean.
type Waiter struct {
	event *Event
	node  *node
}

// Catch joins the waitlist: the caller will notice every Cause from now on. It
// is a full fence. The caller must call Clean before it catches or blocks again.
//
//go:nosplit
func (e *Event) Catch() Waiter {
	self := owner(machine.Hold())
	n := self.freeNode()
	if e.table != 0 {
		n.awaited.Swap(e.table)
	} else {
		n.awaited.Store(listed)
		e.list.Add(self.sys.waitLinks, n.number)
	}
	return Waiter{e, n}
}

// freeNode returns the node with which the running process may wait.
func (p *pcb) freeNode() *node {
	n := &p.nodes[0]
	if p.InKernel {
		n = &p.nodes[1]
	}
	if n.awaited.Load() != 0 {
		p.refuseWait()
	}
	return n
}

//go:noinline
func (p *pcb) refuseWait() {
	if p.here.Get().depth > 0 { // the node is that of the process under the handler
		machine.Fatal("a prelude or postlude tried to block")
	}
	machine.Fatal("a waitlist node is queued twice: this process caught an event, and waits again before Clean")
}

// Coast sleeps until the event is caused, unless it has been since Catch. The
// condition may be false all the same: another process was quicker, or left
// the waitlist.
func (w Waiter) Coast() {
	for w.node.awaited.LoadAcquire() != 0 {
		machine.Block(&w.node.owner.Context, w.node.coast)
	}
}

func (n *node) coast(*machine.Context) {
	// Looked at again in here, where no futex wait can use up the latch.
	if n.awaited.Load() != 0 {
		n.owner.here.Get().sleep(n.owner)
	}
}

// CoastUntil is Coast that gives up at a deadline, and reports whether the
// event was caused.
//
//go:noinline
func (w Waiter) CoastUntil(deadline Time) bool {
	for w.node.awaited.LoadAcquire() != 0 {
		if Now() >= deadline {
			return false
		}
		machine.Block(&w.node.owner.Context, func(ctx *machine.Context) {
			if self := owner(ctx); w.node.awaited.Load() != 0 {
				self.here.Get().sleepUntil(self, deadline)
			}
		})
	}
	return true
}

// Signaller returns the process whose Cause has ended the wait: what the course's
// coast returns. It is 0 if a prelude or postlude did, or nobody has yet. Ask
// before Clean.
func (w Waiter) Signaller() PID {
	if w.node.awaited.LoadAcquire() != 0 {
		return 0
	}
	return w.node.signaller
}

// Clean leaves the waitlist, if Cause has not taken the caller off it.
func (w Waiter) Clean() {
	if w.node.awaited.LoadAcquire() != 0 {
		w.leave()
	}
	machine.Release(&w.node.owner.Context)
}

//go:noinline
func (w Waiter) leave() {
	switch {
	case w.event.table != 0:
		w.node.awaited.CAS(w.event.table, 0)
	case w.event.list.Withdraw(w.node.owner.sys.waitLinks, w.node.number):
		w.node.awaited.Store(0)
		return
	default:
		// The node is buried under newer ones. Rather than cut it out of a chain
		// that others are changing, wake them all; they will catch again.
		w.event.Cause()
	}
	// Another Cause may have taken the node, and have yet to read its link. The
	// node is not free until that signal in flight has arrived.
	w.Coast()
}

// Cause wakes every process that has caught the event.
func (e *Event) Cause() { e.CauseCount() }

// CauseCount is Cause, and returns how many processes it has signalled: what the
// course's cause returns. Some of them may not have been asleep yet.
//
//go:noinline
//go:nosplit
func (e *Event) CauseCount() int {
	// The caller has just made the condition true. If this look at the waitlist
	// overtook that store, each side could miss the other.
	elop.FenceStoreLoad()
	if e.table != 0 {
		return e.causeTable()
	}
	if e.list.Empty() {
		return 0
	}
	// A batch at a time, with interrupts on in between.
	var chain struct{ rest, signalled int }
	for {
		machine.Enter(func(ctx *machine.Context) {
			self := owner(ctx)
			c, by, n := self.here.Get(), self.signature(), chain.rest
			if n == lockfree.None {
				n = e.list.Detach()
			}
			for n != lockfree.None {
				node := c.sys.nodes[n]
				// Read the link first: once released, the node may be on another list.
				n = c.sys.waitLinks[n].Load()
				e.release(node, by)
				c.wake(node.owner)
				if chain.signalled++; n == lockfree.None || chain.signalled%batch == 0 {
					break
				}
			}
			chain.rest = n
		})
		if chain.rest == lockfree.None {
			return chain.signalled
		}
	}
}

// signature returns the running process as a signaller.
func (p *pcb) signature() PID {
	if p.here.Get().depth > 0 {
		return 0 // it only lies under a handler
	}
	return PID(p.ID)
}

// release gives a node that has been taken off the waitlist back to its process.
func (e *Event) release(n *node, signaller PID) {
	n.signaller = signaller
	n.awaited.StoreRelease(0)
	if trace.On {
		trace.Cause(e, n.owner.ID)
	}
}
