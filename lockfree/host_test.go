//go:build !prolaag

package lockfree_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/prolaag/prolaag/lockfree"
)

// These tests are an ordinary host program: real goroutines, and no explorer.

const goroutines, rounds = 4, 5000

// together runs body on several goroutines, each with a seeded source of its own.
func together(body func(i int, random *rand.Rand)) {
	var all sync.WaitGroup
	for i := range goroutines {
		all.Go(func() { body(i, rand.New(rand.NewPCG(1, uint64(i)))) })
	}
	all.Wait()
}

func checkEachOnce(t *testing.T, nodes []int, n int) {
	t.Helper()
	slices.Sort(nodes)
	if len(nodes) != n || len(slices.Compact(nodes)) != n || nodes[0] != 1 || nodes[n-1] != n {
		t.Errorf("want each of the nodes 1 to %d once, got %d nodes", n, len(nodes))
	}
}

// drain tries so many times to take a node.
func drain(c container, tries int) (nodes []int) {
	for range tries {
		if node := c.take(); node != lockfree.None {
			nodes = append(nodes, node)
		}
	}
	return nodes
}

func TestRecyclingOnTheHost(t *testing.T) {
	pool := func(n int) container {
		p := lockfree.NewPool(n)
		for range n {
			p.Get()
		}
		return container{p.Put, p.TryGet}
	}
	for name, newContainer := range map[string]func(int) container{
		"tagged": tagged, "double-word": doubleWord, "michael-scott": michaelScott, "pool": pool,
	} {
		t.Run(name, func(t *testing.T) {
			c, held := newContainer(2*goroutines), make([][]int, goroutines)
			together(func(i int, random *rand.Rand) {
				mine := []int{1 + 2*i, 2 + 2*i}
				for range rounds {
					if len(mine) > 0 && random.IntN(2) == 0 {
						c.put(mine[0])
						mine = mine[1:]
					} else if node := c.take(); node != lockfree.None {
						mine = append(mine, node)
					}
				}
				held[i] = mine
			})
			checkEachOnce(t, append(slices.Concat(held...), drain(c, 2*goroutines+1)...), 2*goroutines)
		})
	}
}

func TestQueuesKeepOrderOnTheHost(t *testing.T) {
	const nodes = (goroutines - 1) * rounds
	for name, newQueue := range map[string]func(int) container{
		"mpsc": mpsc, "take-four": takeFour, "michael-scott": michaelScott, "inbox": inbox,
	} {
		t.Run(name, func(t *testing.T) {
			q := newQueue(nodes)
			var taken []int
			together(func(i int, _ *rand.Rand) {
				for round := range rounds {
					if i > 0 {
						q.put((i-1)*rounds + round + 1)
					} else {
						taken = append(taken, drain(q, 2)...)
					}
				}
			})
			taken = append(taken, drain(q, nodes+1)...)
			var latest [goroutines]int
			for _, node := range taken {
				if producer := (node - 1) / rounds; node < latest[producer] {
					t.Fatalf("node %d came out after node %d", node, latest[producer])
				} else {
					latest[producer] = node
				}
			}
			checkEachOnce(t, taken, nodes)
		})
	}
}

// Each goroutine has keys of its own, between those of the others. So it knows
// every answer, while the nodes around its own come and go.
func TestListOnTheHost(t *testing.T) {
	const each = 4
	list := lockfree.NewList(goroutines * (each + 1))
	together(func(i int, random *rand.Rand) {
		model := map[int]bool{}
		for range rounds {
			key := (random.IntN(each)-each/2)*goroutines + i
			was, got := model[key], false
			switch random.IntN(3) {
			case 0:
				got, model[key] = !list.Insert(key), true
			case 1:
				got, model[key] = list.Remove(key), false
			default:
				got = list.Contains(key)
			}
			if got != was {
				t.Errorf("key %d: want it found %t, got %t", key, was, got)
				return
			}
		}
	})
}

func TestListOfOneNode(t *testing.T) {
	list := lockfree.NewList(1)
	if !list.Insert(1) || list.Insert(1) || !list.Remove(1) || !list.Insert(2) {
		t.Error("a key that is there needs no node, and one that is removed gives its node back")
	}
}

// The node that is put back was not the last to be taken.
func TestPrependToAnEmptyInbox(t *testing.T) {
	var q lockfree.Inbox
	links := make(lockfree.Links, 4)
	q.Append(links, 1)
	q.Append(links, 2)
	q.Take(links)
	q.Take(links)
	q.Prepend(links, 1)
	q.Append(links, 3)
	if got := []int{q.Take(links), q.Take(links), q.Take(links)}; !slices.Equal(got, []int{1, 3, lockfree.None}) {
		t.Errorf("the nodes come out as %v", got)
	}
}

func TestAnyValueIsCarried(t *testing.T) {
	values := []int{0, math.MinInt, math.MaxInt, -1}
	q, list := lockfree.NewMichaelScott(len(values)), lockfree.NewList(len(values))
	for _, v := range values {
		if !q.TryEnqueue(v) || !list.Insert(v) {
			t.Fatalf("%d is refused", v)
		}
	}
	if q.TryEnqueue(1) {
		t.Error("a full queue takes a value")
	}
	for _, v := range values {
		if got, ok := q.Dequeue(); got != v || !ok || !list.Remove(v) {
			t.Errorf("%d does not come back: the queue has %d, %t", v, got, ok)
		}
	}
}

func TestMisuseIsReported(t *testing.T) {
	twice := func(newContainer func(int) container) func() {
		return func() { c := newContainer(1); c.put(1); c.put(1) }
	}
	for i, c := range []struct {
		want   string
		misuse func()
	}{
		{"run dry", func() { p := lockfree.NewPool(1); p.Get(); p.Get() }},
		{"run dry", twice(michaelScott)},
		{"run dry", func() { l := lockfree.NewList(1); l.Insert(1); l.Insert(2) }},
		{"put back twice", func() { p := lockfree.NewPool(2); a, b := p.Get(), p.Get(); p.Put(a); p.Put(b); p.Put(a) }},
		{"put back twice", func() { lockfree.NewPool(2).Put(2) }},
		{"queued twice", twice(tagged)},
		{"queued twice", twice(doubleWord)},
		{"queued twice", twice(interrupt)},
		{"queued twice", twice(mpsc)},
		{"queued twice", twice(takeFour)},
		{"no such node", func() { tagged(1).put(lockfree.None) }},
		{"no such node", func() { mpsc(1).put(2) }},
		{"no such node", func() { lockfree.NewPool(1).Put(-1) }},
		{"not -1", func() { lockfree.NewPool(-1) }},
		{"no such node", func() { tagged(lockfree.MaxNode + 1).put(lockfree.MaxNode + 1) }},
		{"not 16777216", func() { lockfree.NewPool(lockfree.MaxNode + 1) }},
		{"a list can have 0 to 16777215 nodes, not -1", func() { lockfree.NewList(-1) }},
		{"a list can have", func() { lockfree.NewList(lockfree.MaxNode + 1) }},
		{"values, not -1", func() { lockfree.NewMichaelScott(-1) }},
		{"not 16777215", func() { lockfree.NewMichaelScott(lockfree.MaxNode) }},
	} {
		t.Run(fmt.Sprint(i, " ", c.want), func(t *testing.T) {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, c.want) {
					t.Errorf("want a panic that says %q, got %s", c.want, got)
				}
			}()
			c.misuse()
		})
	}
}
