package ordinary

import (
	"container/list"
	"runtime"
	"sort"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/tests/testdata/ordinary/bank"
)

func lock[L any, P interface {
	*L
	explore.Locker
}](threads, rounds int) explore.Scenario {
	return explore.Lock(func(int) P { return new(L) }, explore.Load{Threads: threads, Rounds: rounds})
}

type plainTicket struct {
	drawn  int
	called elop.Word
}

func (l *plainTicket) Lock() {
	l.drawn++ // here
	l.called.Await(l.drawn - 1)
}
func (l *plainTicket) Unlock() { l.called.FetchAdd(1) }

type lookThenSet struct{ busy atomic.Bool }

func (l *lookThenSet) Unlock() { l.busy.Store(false) }
func (l *lookThenSet) Lock() {
	for l.busy.Load() {
		runtime.Gosched()
	}
	l.busy.Store(true)
}

// An impatient lock enters after some tries, whatever it has found.
type impatient struct{ busy atomic.Bool }

func (l *impatient) Unlock() { l.busy.Store(false) }
func (l *impatient) Lock() {
	for tries := 0; !l.busy.CompareAndSwap(false, true); tries++ {
		if tries == 20 {
			return
		}
		runtime.Gosched()
	}
}

type node struct {
	next  *node
	value int
}

type stack struct{ top atomic.Pointer[node] }

func (s *stack) push(n *node) {
	for {
		n.next = s.top.Load()
		if s.top.CompareAndSwap(n.next, n) {
			return
		}
	}
}

func (s *stack) pop() *node {
	for {
		top := s.top.Load()
		if top == nil || s.top.CompareAndSwap(top, top.next) {
			return top
		}
	}
}

type copied struct {
	mu sync.Mutex
	n  *int
}

func (c copied) add() {
	c.mu.Lock()
	*c.n++ // here
	c.mu.Unlock()
}

var broken = []program{
	{"ticket", explore.Race, `on l.drawn: nothing orders A's \w+ at \S+ and B's read at @`, lock[plainTicket](2, 1)},
	{"look-then-set", explore.Exclusion, "at once", lock[lookThenSet](2, 1)},
	{"impatient", explore.Exclusion, "at once", lock[impatient](2, 1)},
	{"load-then-store", explore.Assertion, "lost", func(t *T) {
		var n int32
		t.Each(2, func(int) { atomic.StoreInt32(&n, atomic.LoadInt32(&n)+1) })
		t.Finally(func() { t.Assert(n == 2, "lost") })
	}},
	{"atomic-and-plain", explore.Race, `on n: .*atomic write at @`, func(t *T) {
		var n int64
		t.Go("A", func() { atomic.AddInt64(&n, 1) }) // here
		t.Go("B", func() { t.Step(); t.Assert(n < 2, "too many") })
	}},
	{"lock-order", explore.Deadlock, `A waits in right.Lock\(\) at @ \(B holds it\); B waits in left.Lock\(\) at @ \(A holds it\)`, func(t *T) {
		var left, right sync.Mutex
		t.Go("A", func() { left.Lock(); right.Lock(); right.Unlock(); left.Unlock() }) // here
		t.Go("B", func() { right.Lock(); left.Lock(); left.Unlock(); right.Unlock() }) // here
	}},
	{"philosophers", explore.Deadlock, `A waits in forks\[1\].Lock\(\) at @ \(B holds it\).*C waits in forks\[0\]`, func(t *T) {
		forks := make([]sync.Mutex, 3)
		t.Each(3, func(i int) {
			forks[i].Lock()
			forks[(i+1)%3].Lock() // here
			forks[i].Unlock()
			forks[(i+1)%3].Unlock()
		})
	}},
	{"copied-mutex", explore.Race, `on \*c.n: .* at @ and .* at @`, func(t *T) {
		c := copied{n: new(int)}
		t.Each(2, func(int) { c.add() })
	}},
	{"unlock-twice", explore.Panic, "not locked", func(t *T) {
		var mu sync.Mutex
		t.Go("A", func() { mu.Lock(); defer mu.Unlock(); mu.Unlock() })
	}},
	{"write-under-rlock", explore.Race, "on hits", func(t *T) {
		var mu sync.RWMutex
		hits := 0
		t.Each(2, func(int) { mu.RLock(); hits++; mu.RUnlock() })
	}},
	{"rlock-twice", explore.Deadlock, `reader waits in mu.RLock\(\) at @ \(it is held for reading by reader, and writer is next\)`, func(t *T) {
		var mu sync.RWMutex
		t.Go("reader", func() { mu.RLock(); mu.RLock(); mu.RUnlock(); mu.RUnlock() }) // here
		t.Go("writer", func() { mu.Lock(); mu.Unlock() })
	}},
	// In one order the lock happens to order the accesses, and the CPUs see the same in both.
	{"ordered-by-luck", explore.Race, "on x", func(t *T) {
		var mu sync.Mutex
		var x int
		passed := t.Counter("passed")
		t.Go("A", func() { x = 1; mu.Lock(); mu.Unlock(); passed.Add(1) })
		t.Go("B", func() {
			mu.Lock()
			mu.Unlock()
			elop.Await(func() bool { return passed.Load() == 1 })
			t.Step()
			t.Assert(x == 1, "x is not set")
		})
	}},
	// Only ordinary memory tells the two orders apart.
	{"last-writer", explore.Assertion, "wrong winner", func(t *T) {
		var mu sync.Mutex
		var wg sync.WaitGroup
		last, loser := -1, t.Choose(2)
		wg.Add(2)
		t.Each(2, func(i int) { mu.Lock(); last = i; mu.Unlock(); wg.Done() })
		t.Go("judge", func() { wg.Wait(); t.Step(); t.Assert(last != 1 || loser != 1, "wrong winner") })
	}},
	{"one-cpu", explore.Race, `on n: .* at @ and .* at @`, func(t *T) {
		t.CPUs(1)
		n := 0
		t.Each(2, func(int) { n++ }) // here
	}},
	{"handler", explore.Race, `on ticks: .* at @ and .* at @`, func(t *T) {
		ticks := 0
		t.Interrupt(explore.Interrupt{Name: "clock", Times: 1, Prelude: func() { ticks++ }}) // here
		t.Go("A", func() { ticks = 0 })                                                      // here
	}},
	{"plain-flag", explore.Race, "on ready", func(t *T) {
		ready := false
		t.Go("A", func() {
			for !ready {
			}
		})
		t.Go("B", func() { t.Step(); ready = true })
	}},
	{"double-checked", explore.Race, "on instance", func(t *T) {
		var mu sync.Mutex
		var instance *node
		t.Each(2, func(int) {
			if instance == nil {
				mu.Lock()
				if instance == nil {
					instance = &node{}
				}
				mu.Unlock()
			}
		})
	}},
	{"map", explore.Race, `on seen: .* at @`, func(t *T) {
		seen := map[int]bool{}
		t.Each(2, func(i int) { seen[i] = true }) // here
	}},
	{"map-order", explore.Assertion, "b came first", func(t *T) {
		t.Go("A", func() {
			for name := range map[string]int{"a": 1, "b": 2} {
				t.Assert(name == "a", "b came first")
				break
			}
		})
	}},
	{"map-adds-to-itself", explore.Assertion, "1 came first", func(t *T) {
		t.Go("A", func() {
			m := map[int]int{0: 1, 1: 1}
			for _, v := range m {
				m[1] += v
			}
			t.Assert(m[1] == 4, "1 came first")
		})
	}},
	{"map-adds-to-its-alias", explore.Assertion, "1 came first", func(t *T) {
		t.Go("A", func() {
			m := map[int]int{0: 1, 1: 1}
			alias := m
			for _, v := range m {
				alias[1] += v
			}
			t.Assert(m[1] == 4, "1 came first")
		})
	}},
	{"map-reads-its-sum", explore.Assertion, "1 came first", func(t *T) {
		t.Go("A", func() {
			sums, sum, weighted := make([]int, 1), 0, 0
			alias, pointer := sums, &sum
			for _, v := range map[int]int{0: 1, 1: 2} {
				sums[0] += v
				weighted += alias[0]
			}
			for _, v := range map[int]int{0: 1, 1: 2} {
				sum += v
				weighted += *pointer
			}
			t.Assert(weighted != 10, "1 came first, twice")
		})
	}},
	{"await-for-adds", explore.Assertion, "all three tries", func(t *T) {
		var n elop.Word
		t.Go("A", func() {
			tries := 0
			elop.AwaitFor(3, func() bool { return n.FetchAdd(1) < 0 })
			elop.AwaitFor(3, func() bool { tries++; return n.Load() < 0 })
			t.Assert(n.Load() != 3 || tries != 3, "all three tries were made")
		})
	}},
	{"append", explore.Race, "on an element of shared", func(t *T) {
		shared := make([]int, 0, 4)
		t.Each(2, func(i int) { _ = append(shared, i) })
	}},
	{"copy-and-range", explore.Race, "data race", func(t *T) {
		buffer := make([]byte, 20)
		t.Go("A", func() { copy(buffer[17:], "ab") })
		t.Go("B", func() {
			for _, b := range buffer {
				t.Assert(b < 'z', "too large")
			}
		})
	}},
	{"sort", explore.Race, "data race", func(t *T) {
		prices := []int{2, 1}
		t.Go("A", func() { sort.Ints(prices) })
		t.Go("B", func() { bank.Cheapest(prices) })
	}},
	{"container", explore.Race, `on queue: .* at @`, func(t *T) {
		queue := list.New()
		t.Each(2, func(i int) { queue.PushBack(i) }) // here
	}},
	{"builder", explore.Race, "on log", func(t *T) {
		var log strings.Builder
		t.Each(2, func(int) { log.WriteString("x") })
	}},
	{"imported", explore.Race, `on a.balance: .* at bank.go:7`, func(t *T) {
		account := new(bank.Account)
		t.Each(2, func(int) { account.Deposit(1) })
	}},
	{"publish-early", explore.Race, `data race on \S+: .* at @`, func(t *T) {
		var s stack
		t.Go("A", func() { n := new(node); s.push(n); n.value = 7 }) // here
		t.Go("B", func() {
			if n := s.pop(); n != nil {
				t.Assert(n.value == 7, "no value") // here
			}
		})
	}},
	{"aba", explore.Race, `on \w+.next`, func(t *T) {
		var s stack
		s.push(new(node))
		s.push(new(node))
		t.Go("A", func() { s.pop() })
		t.Go("B", func() { a := s.pop(); s.pop(); s.push(a) })
	}},
	{"goroutines", explore.Race, `on sum: nothing orders go\d's write at @ and go\d's read at @`, func(t *T) {
		t.Go("main", func() {
			var wg sync.WaitGroup
			sum := 0
			for i := range 2 {
				wg.Go(func() { sum += i }) // here
			}
			wg.Wait()
		})
	}},
	{"add-inside", explore.Race, "on done", func(t *T) {
		t.Go("main", func() {
			var wg sync.WaitGroup
			done := false
			go func() { wg.Add(1); done = true; wg.Done() }()
			wg.Wait()
			_ = done
		})
	}},
	{"sleep-to-wait", explore.Race, "on result", func(t *T) {
		t.Go("main", func() {
			result := 0
			go func() { result = 1 }()
			time.Sleep(time.Hour)
			_ = result
		})
	}},
	{"named-result", explore.Race, "on n", func(t *T) {
		t.Go("main", func() {
			func() (n int) {
				go func() { n = 1 }()
				return 0
			}()
		})
	}},
	{"set-up-goes-on", explore.Race, "on config", func(t *T) {
		config := 0
		go func() { _ = config }()
		config = 1
	}},
	{"never-closed", explore.Deadlock, `main waits in <-jobs at @`, func(t *T) {
		t.Go("main", func() {
			jobs := make(chan int)
			go func() { jobs <- 1 }()
			for range jobs { // here
			}
		})
	}},
	{"closed-twice", explore.Panic, "close of closed channel", func(t *T) {
		done := make(chan struct{})
		t.Each(2, func(int) {
			select {
			case <-done:
			default:
				close(done)
			}
		})
	}},
	{"send-on-closed", explore.Panic, "send on closed channel", func(t *T) {
		ch := make(chan int)
		t.Go("A", func() { ch <- 1 })
		t.Go("B", func() { close(ch) })
	}},
	{"buffer-orders-nothing-back", explore.Race, "on x", func(t *T) {
		ch, x := make(chan int, 1), 0
		t.Go("A", func() { x = 1; <-ch })
		t.Go("B", func() { ch <- 0; _ = x })
	}},
	{"select-is-random", explore.Assertion, "took the second", func(t *T) {
		a, b := make(chan int, 1), make(chan int, 1)
		a <- 1
		b <- 2
		t.Go("A", func() {
			select {
			case <-a:
			case <-b:
				t.Failf("took the second")
			}
		})
	}},
	{"lost-signal", explore.Deadlock, `A waits in cond.Wait\(\) at @`, func(t *T) {
		cond := sync.NewCond(new(sync.Mutex))
		t.Go("A", func() { cond.L.Lock(); cond.Wait(); cond.L.Unlock() }) // here
		t.Go("B", cond.Signal)
	}},
	{"if-for-while", explore.Assertion, "took nothing", func(t *T) {
		var mu sync.Mutex
		cond, items := sync.Cond{L: &mu}, 0
		t.Each(2, func(int) {
			mu.Lock()
			defer mu.Unlock()
			if items == 0 {
				cond.Wait()
			}
			items--
			t.Assert(items >= 0, "took nothing")
		})
		t.Go("producer", func() {
			for range 2 {
				mu.Lock()
				items++
				cond.Broadcast()
				mu.Unlock()
			}
		})
	}},
	{"spins-for-ever", explore.Deadlock, `A spins on ready at @`, func(t *T) {
		var ready atomic.Bool
		t.Go("A", func() {
			for !ready.Load() { // here
				runtime.Gosched()
			}
		})
	}},
	{"exits-with-the-lock", explore.Deadlock, "holds it", func(t *T) {
		var mu sync.Mutex
		t.Each(2, func(int) { mu.Lock(); runtime.Goexit() })
	}},
}
