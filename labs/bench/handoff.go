package main

import (
	"fmt"
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

// handOffs have the names, and do the work, of the Linux benchmarks.
func handOffs() []benchmark {
	return []benchmark{
		team{1, 1, 50_000, 1, always(func(_, n int) { spin(n * spinInstructions / 2) })}.named("Spin1000"),
		team{1, 1, 100_000, 1, always(clockRead)}.named("ClockRead"),
		team{1, 1, 1_000_000, 1, uncontended}.named("SemUncontended"),
		team{2, 1, 10_000, 1, pingPong}.named("SemPingPong"),
		team{2, 2, 2000, 1, pingPong}.named("SemPingPong2CPU"),
		team{2, 1, 10_000, 2, always(yield)}.named("Yield"),
		team{4, 1, 4000, 1, barrier}.named("Barrier"),
		team{4, 2, 2000, 1, barrier}.named("Barrier2CPU"),
		team{8, 1, 200_000, 8, mutex}.named("Mutex"),
		team{8, 2, 200_000, 8, mutex}.named("Mutex2CPU"),
	}
}

// waitlists are SemPingPong on the lecture's semaphore, among sleepers. The table is as long as the most
// threads that there have ever been, so the numbers only go up.
func waitlists() (all []benchmark) {
	for _, n := range []int{5, 50, 500} {
		for waitlist, name := range []string{kernel.Linked: "Linked", kernel.Table: "Table"} {
			t := team{2, 1, 10_000, 1, wakeAllPingPong(kernel.Waitlist(waitlist))}
			if kernel.Waitlist(waitlist) == kernel.Table {
				t.n = 1000
			}
			all = append(all, benchmark{fmt.Sprintf("Waitlist/%s/sleepers=%d", name, n), 1, func() result {
				defer sleepers(n, kernel.Waitlist(waitlist))()
				return t.measure()
			}})
		}
	}
	return all
}

func always(body func(id, n int)) func() func(id, n int) {
	return func() func(id, n int) { return body }
}

const spinInstructions = 1000

// spin takes two instructions a turn: a known number, to check the clock against.
func spin(turns int)

func clockRead(_, n int) {
	for range n {
		kernel.Now()
	}
}

var ping, pong sync.Semaphore

func uncontended() func(id, n int) {
	ping = *sync.NewSemaphore(1, kernel.Linked)
	return takeAndGive
}

func takeAndGive(_, n int) {
	for range n {
		ping.P()
		ping.V()
	}
}

func pingPong() func(id, n int) {
	ping, pong = sync.Semaphore{}, sync.Semaphore{}
	return rally
}

func wakeAllPingPong(waitlist kernel.Waitlist) func() func(id, n int) {
	return func() func(id, n int) {
		turns := [2]*sync.WakeAllSemaphore{sync.NewWakeAllSemaphore(1, waitlist), sync.NewWakeAllSemaphore(0, waitlist)}
		return func(id, n int) { alternate(turns[id], turns[1-id], n) }
	}
}

//go:noinline
func alternate(mine, other *sync.WakeAllSemaphore, n int) {
	for range n {
		mine.P()
		other.V()
	}
}

func rally(id, n int) {
	if id == 0 {
		for range n {
			ping.V()
			pong.P()
		}
		return
	}
	for range n {
		ping.P()
		pong.V()
	}
}

func yield(_, n int) {
	for range n {
		kernel.Yield()
	}
}

func barrier() func(id, n int) {
	b := sync.NewBarrier(4)
	return func(_, n int) {
		for range n {
			b.Wait()
		}
	}
}

// counter is what the lock benchmarks protect.
var counter elop.Word

// criticalSection is ten increments, each a load and a store, and no loop: as on Linux.
//
//go:noinline
func criticalSection(c *elop.Word) {
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
	c.Store(c.Load() + 1)
}

func mutex() func(id, n int) {
	var m sync.Mutex
	return func(_, n int) {
		for ; n > 0; n-- {
			m.Lock()
			criticalSection(&counter)
			m.Unlock()
		}
	}
}

// sleepers starts n processes that block on one semaphore until end is called.
func sleepers(n int, waitlist kernel.Waitlist) (end func()) {
	var asleep sync.Semaphore
	alarm := sync.NewWakeAllSemaphore(0, waitlist)
	all := make([]*kernel.Process, n)
	for i := range all {
		all[i] = kernel.SpawnOn(0, "sleeper", func() {
			asleep.V()
			alarm.P()
		})
	}
	for range n {
		asleep.P()
	}
	kernel.Sleep(50 * time.Millisecond) // until Go's runtime has noticed them all
	return func() {
		for range n {
			alarm.V()
		}
		for _, p := range all {
			p.Join()
		}
	}
}
