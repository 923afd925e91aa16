package main

import (
	"fmt"
	"runtime/debug"
	"time"

	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

type semaphore interface {
	P()
	V()
}

// crowds have the names, and do the work, of the Linux benchmarks; Stampede is
// Pool on the lecture's semaphore. Pool and Ring last long enough to include the
// preemptions by Go's monitor.
func crowds() []benchmark {
	all := []benchmark{{"SpawnJoin", 1, spawnJoin}}
	for _, n := range []int{5, 50, 500} {
		add := func(name string, run func() result) {
			all = append(all, benchmark{fmt.Sprintf("%s/n=%d", name, n), 1, run})
		}
		add("Pool", func() result { return pool(n, 40_000, new(sync.Semaphore)) })
		add("Ring", func() result { return ring(n, 100_000/n) })
		add("Convoy", func() result { return convoy(n, 1000/n) })
		add("Stampede", func() result { return pool(n, 5000/n, new(sync.WakeAllSemaphore)) })
	}
	return all
}

// A span is the part of a run that is timed.
type span struct {
	start, end kernel.Time
	switches   int
}

func (s *span) begin() { s.switches, s.start = kernel.Scheduled().Switches, kernel.Now() }

func (s *span) stop() { s.end, s.switches = kernel.Now(), kernel.Scheduled().Switches-s.switches }

func (s *span) per(ops int) result {
	return result{ops, []figure{{float64(s.end-s.start) / float64(ops), "ns/op"}, {float64(s.switches) / float64(ops), "switches/op"}}}
}

// tidy collects what earlier benchmarks have left, and returns it to the kernel.
// Go's runtime would otherwise do both during the next one.
func tidy() { debug.FreeOSMemory() }

// crowd runs n processes on CPU 0. Once they have all had the time to block, one
// more runs lead.
func crowd(n int, body func(id int), lead func()) {
	tidy()
	together(n+1, 1, func(id int) {
		if id < n {
			body(id)
			return
		}
		kernel.Sleep(200 * time.Millisecond)
		lead()
	})
}

// pool hands jobs, one at a time, to workers that wait on one semaphore.
func pool(workers, jobs int, work semaphore) result {
	var done sync.Semaphore
	var timed span
	over := false
	crowd(workers, func(int) {
		for work.P(); !over; work.P() {
			done.V()
		}
	}, func() {
		for job := -20; job < jobs; job++ {
			if job == 0 {
				timed.begin()
			}
			work.V()
			done.P()
			kernel.Yield()
		}
		timed.stop()
		over = true
		for range workers {
			work.V()
		}
	})
	return timed.per(jobs)
}

// ring passes a token round processes that each have a semaphore of their own.
func ring(n, laps int) result {
	turns := make([]sync.Semaphore, n)
	var timed span
	crowd(n, func(id int) {
		mine, next := &turns[id], &turns[(id+1)%n]
		for lap := -2; lap < laps; lap++ {
			if mine.P(); id == 0 && lap == 0 {
				timed.begin()
			} else if id == n-1 && lap == laps-1 {
				timed.stop()
			}
			next.V()
		}
	}, turns[0].V)
	return timed.per(n * laps)
}

// convoy has all processes want one mutex, whose holder yields.
func convoy(n, rounds int) result {
	var m sync.Mutex
	var gate sync.Semaphore
	var timed span
	left := n * rounds
	crowd(n, func(int) {
		gate.P()
		for range rounds {
			m.Lock()
			kernel.Yield()
			if left--; left == 0 {
				timed.stop()
			}
			m.Unlock()
			kernel.Yield()
		}
	}, func() {
		timed.begin()
		for range n {
			gate.V()
		}
	})
	return timed.per(n * rounds)
}

// spawnJoin starts empty processes, and waits for each to end.
func spawnJoin() result {
	const children = 200
	var timed span
	tidy()
	together(1, 1, func(int) {
		for child := -20; child < children; child++ {
			if child == 0 {
				timed.begin()
			}
			kernel.Spawn("child", func() {}).Join()
		}
		timed.stop()
	})
	return timed.per(children)
}
