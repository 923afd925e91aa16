//go:build !prolaag

package lockfree_test

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
	"github.com/prolaag/prolaag/lockfree"
)

var unbounded = explore.MaxPreemptions(explore.Unbounded)

func long() bool { return os.Getenv(exploreenv.Long) == "1" }

// spurious leaves store-conditionals that fail for no reason to stack/llsc and
// the long tests: they make a search several times as large.
func spurious() explore.Option {
	if long() {
		return explore.MaxSpurious(1)
	}
	return explore.MaxSpurious(0)
}

// A container is a stack or a queue, with its links.
type container struct {
	put  func(node int)
	take func() int
}

func (c container) Push(node int)    { c.put(node) }
func (c container) Pop() int         { return c.take() }
func (c container) Enqueue(node int) { c.put(node) }
func (c container) Dequeue() int     { return c.take() }

func kind[S any](put func(*S, lockfree.Links, int), take func(*S, lockfree.Links) int) func(nodes int) container {
	return func(nodes int) container {
		s, links := new(S), make(lockfree.Links, 1+nodes)
		return container{func(node int) { put(s, links, node) }, func() int { return take(s, links) }}
	}
}

var (
	tagged     = kind((*lockfree.TaggedStack).Push, (*lockfree.TaggedStack).Pop)
	doubleWord = kind((*lockfree.DoubleWordStack).Push, (*lockfree.DoubleWordStack).Pop)
	llsc       = kind((*lockfree.LLSCStack).Push, (*lockfree.LLSCStack).Pop)
	interrupt  = kind((*lockfree.InterruptQueue).Enqueue, (*lockfree.InterruptQueue).Dequeue)
	mpsc       = kind((*lockfree.MPSC).Enqueue, (*lockfree.MPSC).Dequeue)
	takeFour   = kind((*lockfree.TakeFour).Enqueue, (*lockfree.TakeFour).Dequeue)
	inbox      = kind((*lockfree.Inbox).Post, (*lockfree.Inbox).Take)

	stacks = map[string]func(int) container{"tagged": tagged, "double-word": doubleWord, "llsc": llsc}
)

func michaelScott(values int) container {
	q := lockfree.NewMichaelScott(values)
	return container{q.Enqueue, func() int { value, _ := q.Dequeue(); return value }}
}

// Each of two threads does any two operations, on a stack of 0 to 2 nodes. A push
// takes the node that its thread has popped, if there is one.
func TestStacksWithNoBound(t *testing.T) {
	for name, newStack := range stacks {
		t.Run(name, func(t *testing.T) {
			explore.Test(t, func(t *explore.T) {
				s := newStack(6)
				history := explore.Linearizable(t, "", func(nodes string, c explore.Call) (string, bool) {
					switch {
					case c.Name == "push":
						return string(rune(c.Arg)) + nodes, true
					case c.Result == lockfree.None:
						return nodes, nodes == ""
					}
					return strings.CutPrefix(nodes, string(rune(c.Result)))
				})
				push := func(node int) { history.Do("push", node, func() int { s.put(node); return 0 }) }
				pop := func() int { return history.Do("pop", 0, s.take) }
				for i := range t.Choose(3) {
					push(5 + i)
				}
				t.Each(2, func(i int) {
					held := lockfree.None
					for round := range 2 {
						if t.Choose(2) == 0 {
							held = pop()
						} else if held != lockfree.None {
							push(held)
						} else {
							push(1 + 2*i + round)
						}
					}
				})
				t.Finally(func() {
					for pop() != lockfree.None {
					}
				})
			}, unbounded, spurious())
		})
	}
}

// Two against two cannot bring a node back with another link. The contract can.
func TestStacksAgainstABAWithNoBound(t *testing.T) {
	for name, newStack := range stacks {
		t.Run(name, func(t *testing.T) { explore.Test(t, explore.Stack(newStack, explore.Load{}), unbounded, spurious()) })
	}
}

func TestMPSCWithNoBound(t *testing.T) {
	for _, load := range []explore.QueueLoad{
		{Producers: 1, Items: 2},
		{Producers: 1, Items: 2, Queued: 1, Recycle: true},
		{Producers: 2, Items: 1, Recycle: true},
	} {
		load.FalseEmpty = true
		explore.Test(t, explore.Queue(mpsc, load), unbounded)
	}
}

func TestInbox(t *testing.T) {
	explore.Test(t, explore.Queue(inbox, explore.QueueLoad{Producers: 1, Queued: 1, Recycle: true}), unbounded)
	explore.Test(t, explore.Queue(inbox, explore.QueueLoad{Items: 1, Queued: 1, Recycle: true}))
}

func TestQueuesFromInterrupts(t *testing.T) {
	for name, newQueue := range map[string]func(int) container{"inbox": inbox, "mpsc": mpsc, "michael-scott": michaelScott} {
		t.Run(name, func(t *testing.T) {
			load := explore.QueueLoad{Items: 1, Queued: 1, Interrupts: true, Recycle: true}
			explore.Test(t, explore.Queue(newQueue, load), explore.Under(explore.SC)) // one CPU sees its own stores
		})
	}
}

// The owner's appends keep their order, and so do a poster's posts.
func TestInboxAppend(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		var q lockfree.Inbox
		links := make(lockfree.Links, 5)
		var taken []int
		t.Go("owner", func() {
			for node := 1; node <= 2; node++ {
				q.Append(links, node)
				t.Assert(q.Len(links) > 0, "an appended node is not counted")
			}
			taken = append(taken, q.Take(links))
		})
		t.Go("poster", func() { q.Post(links, 3); q.Post(links, 4) })
		t.Finally(func() {
			for q.Len(links) > 0 {
				taken = append(taken, q.Take(links))
			}
			t.Assert(slices.Equal(slices.Sorted(slices.Values(taken)), []int{1, 2, 3, 4}), "a node is lost or doubled")
			t.Assert(slices.Index(taken, 1) < slices.Index(taken, 2) && slices.Index(taken, 3) < slices.Index(taken, 4), "a node has overtaken")
		})
	}, unbounded)
}

// Every Add ends in one Withdraw or one Detach, also if the node is added again
// as soon as the rule for reuse allows.
func TestWaitlist(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		var list lockfree.Waitlist
		var listed [3]elop.Word
		links := make(lockfree.Links, len(listed))
		release := func(node int) {
			t.Assert(listed[node].Swap(0) == 1, "a node has left the list twice")
		}
		detach := func() {
			for node := list.Detach(); node != lockfree.None; {
				next := links[node].Load()
				release(node)
				node = next
			}
		}
		t.Each(2, func(i int) {
			for node, rounds := 1+i, 2-i; rounds > 0 && listed[node].CAS(0, 1); rounds-- {
				list.Add(links, node)
				if list.Withdraw(links, node) {
					release(node)
				}
			}
		})
		t.Go("waker", detach)
		t.Finally(func() {
			detach()
			t.Assert(list.Empty() && listed[1].Load()+listed[2].Load() == 0, "a node is lost")
		})
	})
}

// A node has one borrower at a time, and what one wrote is visible to the next.
func TestPool(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		t.Claim(explore.LockFree)
		pool := lockfree.NewPool(2)
		contents := []*explore.Section{1: t.Section("node 1", 1), t.Section("node 2", 1)}
		t.Each(2, func(i int) {
			var held []int
			for range 1 + i {
				if node := pool.TryGet(); node != lockfree.None {
					contents[node].Write()
					held = append(held, node)
				}
			}
			for _, node := range held {
				t.Operation(func() { pool.Put(node) })
			}
		})
		t.Finally(func() {
			t.Assert(pool.Get()+pool.Get() == 3 && pool.TryGet() == lockfree.None, "a node is lost or doubled")
		})
	})
}

// An Insert in front of a node spoils its unlinking. Remove must free the node all the same.
func TestRemoveFreesItsNode(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		list := lockfree.NewList(2)
		list.Insert(2)
		t.Go("A", func() { list.Remove(2) })
		t.Go("B", func() { list.Insert(1) })
		t.Finally(func() { t.Assert(list.Insert(0), "a new key is refused") })
	})
}

// The type's head says wait-free: no call grows with the other side's work.
func TestMPSCIsWaitFree(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		t.Claim(explore.WaitFree)
		q := mpsc(t.Work())
		t.Each(2, func(i int) {
			for n := range t.Work() {
				t.Operation([]func(){func() { q.put(1 + n) }, func() { q.take() }}[i])
			}
		})
	}, explore.Under(explore.SC))
}

func TestLargerLoads(t *testing.T) {
	if !long() {
		t.Skip("set " + exploreenv.Long + "=1")
	}
	for name, scenario := range map[string]explore.Scenario{
		"llsc":          explore.Stack(llsc, explore.Load{Threads: 3}),
		"preempted":     explore.Stack(tagged, explore.Load{Threads: 2, CPUs: 1}),
		"interrupt":     explore.Queue(interrupt, explore.QueueLoad{Queued: 1, Interrupts: true, Recycle: true, Unordered: true}),
		"take-four":     explore.Queue(takeFour, explore.QueueLoad{Consumers: 2, Items: 1, Queued: 1, FalseEmpty: true}),
		"michael-scott": explore.Queue(michaelScott, explore.QueueLoad{Producers: 1, Consumers: 2, Items: 1, Queued: 1, Recycle: true}),
	} {
		t.Run(name, func(t *testing.T) { explore.Test(t, scenario) })
	}
}
