//go:build !prolaag

package kernel_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/lockfree"
	"github.com/prolaag/prolaag/sync"
)

// Cases that need no interleaving, and that no other scenario passes through.
var edgeCorners = []corner{
	{name: "out-of-range", scenario: outOfRange},
	{name: "status", scenario: status},
	{name: "two-partitions", scenario: twoPartitions},
	{name: "spawn-on", scenario: spawnOn},
	{name: "served-in-time", scenario: servedInTime},
	{name: "shielded-hand-over", scenario: shieldedHandOver},
	{name: "closed-binary", scenario: closedBinary},
}

func TestAddSaturates(t *testing.T) {
	for _, c := range []struct {
		from kernel.Time
		d    time.Duration
		want kernel.Time
	}{{1, 2, 3}, {1, math.MaxInt64, kernel.Never}, {kernel.Never, -1, kernel.Never - 1}, {-5, -1, -6}} {
		if got := c.from.Add(c.d); got != c.want {
			t.Errorf("%d + %d = %d, want %d", c.from, c.d, got, c.want)
		}
	}
}

func outOfRange(t *explore.T) {
	t.Go("A", func() {
		refuses := func(want string, call func()) {
			defer func() {
				t.Assert(strings.Contains(fmt.Sprint(recover()), want), "no panic that says: "+want)
			}()
			call()
		}
		refuses("no process has this PID", func() { kernel.PID(0).Context() })
		refuses("no process has this PID", func() { kernel.PID(1 << 20).Context() })
		refuses("there is no CPU -2", func() { kernel.Pin(-2) })
		refuses("not 1001", func() { kernel.NewPartition(kernel.MaxProcesses + 1) })
		refuses("there is no slot -1", func() { kernel.NewPartition(1).Join(-1) })
		refuses("at least one process", func() { sync.NewBarrier(0) })
		refuses("a guard can have", func() { sync.NewGuard(lockfree.MaxNode+1, func(int) {}) })
		refuses("no monitor discipline -1", func() { sync.NewMonitor(-1) })
		refuses("no part of the banker's units", func() { sync.NewBanker([]int{1}, []int{2}) })
		refuses("no part of the banker's units", func() { sync.NewBanker([]int{1}, []int{-1}) })
		_, err := kernel.Attach("nothing", kernel.Edge, nil)
		t.Assert(err != nil, "a nil handler is attached")
	})
}

// status looks at a sleeper, at itself, and at slots that are no process's.
func status(t *explore.T) {
	var pid elop.Word
	var wake sync.Semaphore
	t.CPUs(1)
	t.Go("sleeper", func() {
		pid.Store(int(kernel.Hold()))
		wake.PTimeout(time.Hour)
	})
	t.Go("watcher", func() {
		for pid.Load() == 0 {
			kernel.Yield()
		}
		self, _ := kernel.Hold().Status()
		t.Assert(self.Pinned && !self.Blocked && self.Alarm == kernel.Never, "the watcher's own status is wrong")
		if sleeper, alive := kernel.PID(pid.Load()).Status(); kernel.Now() == 0 {
			t.Assert(alive && sleeper.Blocked && sleeper.Alarm == kernel.Time(time.Hour), "the sleeper's status is wrong")
			t.Assert(slices.Equal(kernel.Processes(), []kernel.Status{sleeper, self}), "the list is not of these two")
		}
		for _, id := range []kernel.PID{-1, 0, 1, self.PID + 1, 1 << 20} {
			_, alive := id.Status()
			t.Assert(!alive, "a slot that no process has is alive")
		}
		var ended kernel.PID
		kernel.Spawn("child", func() { ended = kernel.Hold() }).Join()
		kernel.Yield()
		_, alive := ended.Status()
		t.Assert(!alive, "a process that has ended is alive")
		t.Assert(len(kernel.Sources()) == 2, "there are sources beside the timer and the kick")
		wake.V()
	})
}

// twoPartitions has a process leave one of its three slots, and end with the others.
func twoPartitions(t *explore.T) {
	t.CPUs(1)
	t.Go("parent", func() {
		p, q := kernel.NewPartition(2, 0), kernel.NewPartition(1, 0)
		joinAll := func() { p.Join(0); p.Join(1); q.Join(0) }
		kernel.Spawn("child", func() { joinAll(); p.Leave(0) }).Join()
		joinAll() // which panics if a slot is still taken
	})
}

func spawnOn(t *explore.T) {
	t.CPUs(2)
	t.Go("parent", func() {
		for _, cpu := range []int{1, kernel.AnyCPU} {
			kernel.SpawnOn(cpu, "child", func() {
				self, _ := kernel.Hold().Status()
				t.Assert(self.Pinned == (cpu == 1) && (cpu != 1 || self.CPU == 1), "the child is not where it was spawned")
			}).Join()
		}
	})
}

func servedInTime(t *explore.T) {
	t.Go("A", func() {
		var q kernel.Queue
		place := q.Join()
		t.Assert(!place.WaitUntil(0), "it is served before any Wake")
		q.Wake()
		t.Assert(place.WaitUntil(0), "it is not served after a Wake")
	})
}

// shieldedHandOver hands a mutex to a process on the same CPU, and must go on running.
func shieldedHandOver(t *explore.T) {
	var m sync.Mutex
	var entered elop.Word
	t.CPUs(1)
	t.Go("A", func() {
		m.Lock()
		waiter := kernel.Spawn("B", func() { m.Lock(); entered.Store(1); m.Unlock() })
		kernel.Yield()
		kernel.Shield()
		m.Unlock()
		t.Assert(entered.Load() == 0, "a shielded process has given way")
		kernel.Unshield()
		waiter.Join()
	})
}

func closedBinary(t *explore.T) {
	t.Go("A", func() { t.Assert(!sync.NewBinary(false, kernel.Linked).TryP(), "a closed semaphore is open") })
}
