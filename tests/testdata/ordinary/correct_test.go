package ordinary

import (
	"fmt"
	"maps"
	"math/rand"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	prolaag "github.com/prolaag/prolaag/sync"
)

type swapLock struct{ busy int32 }

func (l *swapLock) Unlock() { atomic.StoreInt32(&l.busy, 0) }
func (l *swapLock) Lock() {
	for atomic.SwapInt32(&l.busy, 1) == 1 {
	}
}

type backoffLock struct{ busy elop.Word }

func (l *backoffLock) Unlock() { l.busy.StoreRelease(0) }
func (l *backoffLock) Lock() {
	for delay, spins := 1, 0; l.busy.TestAndSet(); spins++ {
		if spins > 100 {
			runtime.Gosched()
		} else {
			elop.Pause(delay)
		}
		delay = min(2*delay, 1024)
	}
}

type countingLock struct {
	busy    atomic.Bool
	retries atomic.Int64
}

func (l *countingLock) Unlock()   { l.busy.Store(false) }
func (l *countingLock) try() bool { return l.busy.CompareAndSwap(false, true) }
func (l *countingLock) Lock() {
	for !l.try() {
		l.retries.Add(1)
		time.Sleep(time.Millisecond)
	}
}

type waiter struct {
	next atomic.Pointer[waiter]
	free atomic.Bool
}

type queueLock struct {
	tail   atomic.Pointer[waiter]
	holder *waiter
}

func (l *queueLock) Lock() {
	self := new(waiter)
	if before := l.tail.Swap(self); before != nil {
		before.next.Store(self)
		for !self.free.Load() {
			runtime.Gosched()
		}
	}
	l.holder = self
}

func (l *queueLock) Unlock() {
	self := l.holder
	if l.tail.CompareAndSwap(self, nil) {
		return
	}
	var next *waiter
	for next == nil {
		next = self.next.Load()
	}
	next.free.Store(true)
}

type channelLock chan struct{}

func (l channelLock) Lock()   { l <- struct{}{} }
func (l channelLock) Unlock() { <-l }

type servedLock struct{ enter, leave chan bool }

func newServedLock(int) servedLock {
	l := servedLock{make(chan bool), make(chan bool)}
	go func() {
		for {
			l.enter <- true
			<-l.leave
		}
	}()
	return l
}

func (l servedLock) Lock()   { <-l.enter }
func (l servedLock) Unlock() { l.leave <- true }

type embedded struct{ sync.Mutex }

var (
	globalMutex sync.Mutex
	globalCount int
	table       = []int{1, 2}
)

var correct = []program{
	{name: "swap", run: lock[swapLock](3, 1)},
	{name: "backoff", run: lock[backoffLock](2, 2)},
	{name: "counting", message: "2 yields in vain", run: lock[countingLock](2, 1)},
	{name: "queue-lock", run: lock[queueLock](2, 2)},
	{name: "mutex", run: lock[embedded](3, 1)},
	{name: "rwmutex-as-lock", run: lock[sync.RWMutex](2, 2)},
	{name: "channel-lock", run: explore.Lock(func(int) channelLock { return make(channelLock, 1) }, explore.Load{Threads: 2})},
	{name: "served-lock", run: explore.Lock(newServedLock, explore.Load{Threads: 2, Rounds: 1})},
	{name: "mutex-on-one-cpu", run: func(t *T) {
		t.CPUs(1)
		var mu sync.Mutex
		n := 0
		t.Each(2, func(int) { mu.Lock(); n++; mu.Unlock() })
		t.Finally(func() { t.Assert(n == 2, "lost") })
	}},
	{name: "behind-prolaags-mutex", run: func(t *T) {
		var mu prolaag.Mutex
		seen := map[int]int{}
		t.Each(2, func(i int) { mu.Lock(); seen[i]++; mu.Unlock() })
		t.Finally(func() {
			sum := 0
			for _, n := range seen {
				sum += n
			}
			t.Assert(sum == 2 && slices.Equal(slices.Sorted(maps.Keys(seen)), []int{0, 1}), "lost")
		})
	}},
	{name: "histogram-of-a-large-map", run: func(t *T) {
		seen := map[int]int{0: 1, 1: 1, 2: 2, 3: 2, 4: 2}
		t.Go("A", t.Step)
		t.Finally(func() {
			counts, turns := map[int]int{}, 0
			for k, v := range seen {
				counts[v]++
				seen[k]++
			}
			for range seen {
				turns++
			}
			t.Assert(counts[2] == 3 && seen[4] == 3 && turns == 5, "miscounted")
		})
	}},
	{name: "await-for-keeps-a-value", run: func(t *T) {
		var n elop.Word
		t.Go("A", func() {
			var last int
			met := elop.AwaitFor(100_000, func() bool { last = n.Load(); return last == 1 })
			t.Assert(met == (last == 1), "the last value is not the one that decided")
		})
		t.Go("B", func() { n.Store(1) })
	}},
	{name: "goroutine-with-a-semaphore", run: func(t *T) {
		var ready prolaag.Semaphore
		t.Go("main", func() {
			data := 0
			go func() { data = 1; ready.V() }()
			ready.P()
			t.Assert(data == 1, "too soon")
		})
	}},
	{name: "one-slot-each", run: func(t *T) {
		var n elop.Word
		drew := make([]int8, 3)
		t.Each(3, func(i int) { drew[i] = int8(n.FetchAdd(table[0])) })
		t.Finally(func() { t.Assert(drew[0]+drew[1]+drew[2] == 3, "a number was drawn twice") })
	}},
	{name: "peterson", run: func(t *T) {
		var wants [2]atomic.Bool
		var turn atomic.Int32
		n := 0
		t.Each(2, func(i int) {
			wants[i].Store(true)
			turn.Store(int32(1 - i))
			for wants[1-i].Load() && turn.Load() != int32(i) {
				runtime.Gosched()
			}
			n++
			wants[i].Store(false)
		})
	}},
	{name: "atomic-publishes-cells", run: func(t *T) {
		var data elop.Word
		var ready atomic.Value
		t.Go("A", func() { data.Store(1); ready.Store("yes") })
		t.Go("B", func() { t.Assert(ready.Load() == nil || data.Load() == 1, "stale") })
	}},
	{name: "stack", run: func(t *T) {
		var s stack
		got := make([]int, 2)
		t.Each(2, func(i int) { s.push(&node{value: i + 1}); got[i] = s.pop().value })
		t.Finally(func() { t.Assert(got[0]+got[1] == 3 && s.pop() == nil, "lost") })
	}},
	{name: "readers-and-a-writer", run: func(t *T) {
		var mu sync.RWMutex
		var pair [2]int
		t.Each(2, func(int) { mu.RLock(); t.Assert(pair[0] == pair[1], "torn"); mu.RUnlock() })
		t.Go("writer", func() { mu.Lock(); pair = [2]int{1, 1}; mu.Unlock() })
	}},
	{name: "poll-under-a-lock", run: func(t *T) {
		var mu sync.Mutex
		ready := false
		isReady := func() bool { mu.Lock(); defer mu.Unlock(); return ready }
		t.Go("A", func() { elop.Await(isReady) })
		t.Go("B", func() {
			for !isReady() {
				time.Sleep(time.Second)
			}
		})
		t.Go("C", func() { mu.Lock(); ready = true; mu.Unlock() })
	}},
	{name: "await-keeps-its-value", run: func(t *T) {
		var w elop.Word
		t.Go("A", func() {
			var v int
			elop.Await(func() bool { v = w.Load(); return v == 2 })
			t.Assert(v == 2, "another value")
		})
		t.Go("B", func() { w.Store(1); w.Store(2) })
	}},
	{name: "once", run: func(t *T) {
		var once sync.Once
		runs := 0
		value := sync.OnceValue(func() int { return 7 })
		t.Each(2, func(int) { once.Do(func() { runs++ }); t.Assert(runs == 1 && value() == 7, "not once") })
	}},
	{name: "bounded-buffer", run: func(t *T) {
		var mu sync.Mutex
		changed, buffer := sync.NewCond(&mu), []int{}
		t.Go("producer", func() {
			for i := range 2 {
				mu.Lock()
				for len(buffer) == 1 {
					changed.Wait()
				}
				buffer = append(buffer, i)
				changed.Signal()
				mu.Unlock()
			}
		})
		t.Go("consumer", func() {
			for i := range 2 {
				mu.Lock()
				for len(buffer) == 0 {
					changed.Wait()
				}
				t.Assert(buffer[0] == i, "out of order")
				buffer = buffer[1:]
				changed.Signal()
				mu.Unlock()
			}
		})
	}},
	{name: "workers", run: func(t *T) {
		t.Go("main", func() {
			jobs, results := make(chan int, 2), make([]int, 2)
			var wg sync.WaitGroup
			work := func(jobs <-chan int, factor int) {
				defer wg.Done()
				for job := range jobs {
					results[job] = factor * job
				}
			}
			wg.Add(2)
			go work(jobs, 3)
			go work(jobs, 3)
			jobs <- 0
			jobs <- 1
			close(jobs)
			wg.Wait()
			t.Assert(fmt.Sprint(results) == "[0 3]", "wrong results")
		})
	}},
	{name: "receive-then-write", run: func(t *T) {
		ch, sum := make(chan int), 0
		t.Go("A", func() { sum += <-ch })
		t.Go("B", func() { sum = 1; ch <- 2 })
		t.Finally(func() { t.Assert(sum == 3, "lost") })
	}},
	{name: "unbuffered-orders-back", run: func(t *T) {
		ch, x := make(chan int), 0
		t.Go("A", func() { x = 1; <-ch })
		t.Go("B", func() { ch <- 0; t.Assert(x == 1, "too soon") })
	}},
	{name: "select-until-quit", run: func(t *T) {
		values, quit, got := make(chan int), make(chan bool), 0
		t.Go("A", func() {
			for {
				select {
				case v := <-values:
					got += v
				case <-quit:
					return
				default:
					runtime.Gosched()
				}
			}
		})
		t.Go("B", func() { values <- 1; values <- 2; close(quit) })
		t.Finally(func() { t.Assert(got == 3, "lost") })
	}},
	{name: "virtual-time", run: func(t *T) {
		t.Each(2, func(int) {
			start := time.Now()
			time.Sleep(24 * time.Hour)
			t.Assert(time.Since(start) >= 24*time.Hour, "woke early")
		})
	}},
	{name: "goexit", run: func(t *T) {
		var mu sync.Mutex
		n := 0
		leave := func() { mu.Lock(); defer mu.Unlock(); n++; runtime.Goexit() }
		t.Go("A", leave)
		t.Go("B", leave)
		t.Finally(func() { t.Assert(n == 2, "lost") })
	}},
	{name: "goexit-in-spawned", run: func(t *T) {
		t.Go("A", func() { kernel.Spawn("child", runtime.Goexit).Join() })
	}},
	{name: "globals-that-are-reset", run: func(t *T) {
		globalCount = 0
		t.Each(2, func(int) { globalMutex.Lock(); globalCount++; globalMutex.Unlock() })
		t.Finally(func() { t.Assert(globalCount == 2, "lost") })
	}},
	{name: "seeded", run: func(t *T) {
		t.Each(2, func(i int) { t.Assert(rand.New(rand.NewSource(int64(i))).Intn(5) < 5, "out of range") })
	}},
}
