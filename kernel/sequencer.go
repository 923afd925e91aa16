package kernel

import (
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/trace"
	"github.com/prolaag/prolaag/lockfree"
)

// A queue's line is a doubly linked ring, which no one atomic step can change. It
// is kept in a guarded section, after Drescher and Schröder-Preikschat. Whoever
// wants something of it posts a request. If the section is occupied, that is all.
// If not, the caller becomes the sequencer, and carries out what has been posted.
//
// The sequencer has interrupts masked, so it is never preempted in the section.
// It stays for one turn, in which it serves at most one waiter. If there is more
// to do, it leaves, lets interrupts in, and tries for another turn.

// The parts of a queue's state, from the lowest bit. One CAS changes them all.
const (
	newestRequest = 1<<14 - 1 // the top of a stack of requests to join or leave
	guarded       = 1 << 14   // without this, the state is 0 or a lone waiter's request
	occupied      = 1 << 15   // there is a sequencer
	oneWake       = 1 << 16   // the rest counts the wakes that have served nobody yet
)

// The requests of a process.
const (
	joining = iota
	leaving
)

// The replies to a request to leave.
const (
	unanswered = iota
	left
	tooLate
)

// queueLinks is a node's share of a queue. The state's atomic steps pass these
// cells from the process to a sequencer, and on to the next.
type queueLinks struct {
	requests       [2]elop.Plain // for each of its requests, the next on the stack
	next, previous elop.Plain    // its neighbours; next is 0 unless it is in the line
	reply          elop.Word
}

func (n *node) request(kind int) int { return 2*n.number + kind }

func (s *System) requester(request int) *node { return s.nodes[request>>1] }

func (s *System) link(request int) *elop.Plain { return &s.requester(request).requests[request&1] }

// submit has a request, or oneWake, carried out now or soon.
//
//go:noinline
//go:nosplit
func (q *Queue) submit(request int) {
	for {
		again, now := false, request
		machine.Enter(func(ctx *machine.Context) { again = owner(ctx).here.Get().sequence(q, now) })
		if !again {
			return
		}
		request = lockfree.None
	}
}

// sequence takes one turn in the section, or leaves the request to the sequencer
// that is there. It reports whether another turn is needed.
//
//go:nosplit
func (c *cpu) sequence(q *Queue, request int) (again bool) {
	s, state := c.sys, 0
	for {
		state = q.state.Load()
		if state&occupied != 0 {
			if q.state.CAS(state, s.push(state, request)) {
				return false
			}
		} else if q.state.CAS(state, state&^newestRequest+request&oneWake|guarded|occupied) {
			break // one step has entered the section, and taken the stack away
		}
	}
	if state&newestRequest != lockfree.None {
		c.carryOutAll(q, state&newestRequest)
	}
	if request == oneWake {
		state += oneWake
	} else if request != lockfree.None {
		c.carryOut(q, request)
	}
	var served *node
	done := occupied
	if first := q.first.Get(); first != lockfree.None && state >= oneWake {
		served, done = s.nodes[first], occupied+oneWake
		s.unlink(q, served)
	}
	waiting := q.first.Get() != lockfree.None
	if waiting || !q.state.CAS(guarded+done, 0) {
		// Whoever has posted meanwhile relies on this sequencer.
		state = q.state.FetchAdd(-done) - done
		again = state&newestRequest != lockfree.None || waiting && state >= oneWake
	}
	if served != nil {
		c.serve(q, served)
	}
	return again
}

// push returns a state with one more request.
//
//go:noinline
func (s *System) push(state, request int) int {
	if request == oneWake || request == lockfree.None {
		return state + request
	}
	s.link(request).Set(state & newestRequest)
	return state&^newestRequest | request
}

// carryOutAll turns a stack of requests around, and carries them out in order.
//
//go:noinline
func (c *cpu) carryOutAll(q *Queue, newest int) {
	oldest := lockfree.None
	for newest != lockfree.None {
		link := c.sys.link(newest)
		older := link.Get()
		link.Set(oldest)
		oldest, newest = newest, older
	}
	for oldest != lockfree.None {
		request := oldest
		oldest = c.sys.link(request).Get() // first: once answered, it may be posted again
		c.carryOut(q, request)
	}
}

func (c *cpu) carryOut(q *Queue, request int) {
	if n := c.sys.requester(request); request&1 == joining {
		c.sys.enqueue(q, n)
	} else {
		c.dismiss(q, n)
	}
}

// serve ends the wait of a process that has been taken out of the line.
//
//go:nosplit
func (c *cpu) serve(q *Queue, n *node) {
	n.awaited.Store(0) // no release: the atomic step on the state was a fence
	if trace.On {
		trace.Cause(q, n.owner.ID)
	}
	c.wake(n.owner)
}

// dismiss answers a request to leave.
//
//go:noinline
func (c *cpu) dismiss(q *Queue, n *node) {
	reply := tooLate
	if n.next.Get() != lockfree.None {
		c.sys.unlink(q, n)
		reply = left
	}
	n.reply.StoreRelease(reply)
	c.wake(n.owner)
}

//go:nosplit
func (s *System) enqueue(q *Queue, n *node) {
	first, last := q.first.Get(), n.number
	if first == lockfree.None {
		first = n.number
		q.first.Set(first)
	} else {
		last = s.nodes[first].previous.Get()
	}
	s.connect(last, n.number)
	s.connect(n.number, first)
}

//go:nosplit
func (s *System) unlink(q *Queue, n *node) {
	next := n.next.Get()
	s.connect(n.previous.Get(), next)
	n.next.Set(lockfree.None)
	if next == n.number {
		q.first.Set(lockfree.None)
	} else if q.first.Get() == n.number {
		q.first.Set(next)
	}
}

func (s *System) connect(earlier, later int) {
	s.nodes[earlier].next.Set(later)
	s.nodes[later].previous.Set(earlier)
}
