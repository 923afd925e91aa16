//go:build !prolaag

package sync_test

import (
	"fmt"
	"testing"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

// Each reader stays until the other is in.
func TestSmartRWAdmitsReadersTogether(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		l, inside := sync.NewSmartRW(2), new(elop.Word)
		t.Each(2, func(slot int) {
			l.RLock(slot)
			inside.FetchAdd(1)
			inside.Await(2)
			l.RUnlock()
		})
	}, explore.MaxStaleReads(1))
}

// bySlot is a lock that has no use for slots.
type bySlot struct{ explore.Locker }

func (l bySlot) Lock(int)   { l.Locker.Lock() }
func (l bySlot) Unlock(int) { l.Locker.Unlock() }

// B queues, and is preempted. A must get the lock back without waiting for B's next slice.
func TestPreemptedWaiterIsPassedOver(t *testing.T) {
	for name, newLock := range map[string]func() explore.SlotLocker{
		"handshake":   func() explore.SlotLocker { return sync.NewHandshake(3) },
		"smart-queue": func() explore.SlotLocker { return sync.NewSmartQueue(3) },
		"safe-ticket": func() explore.SlotLocker { return bySlot{new(sync.SafeTicket)} },
	} {
		t.Run(name, func(t *testing.T) {
			explore.Test(t, func(t *explore.T) {
				l := newLock()
				t.CPUs(1)
				t.Go("A", func() {
					l.Lock(0)
					kernel.Yield()
					before := kernel.Now()
					l.Unlock(0)
					l.Lock(0)
					t.Assert(kernel.Now() == before, "A has waited for a process that was not running")
					l.Unlock(0)
				})
				t.Go("B", func() { l.Lock(1); l.Unlock(1) })
			}, explore.Under(explore.SC), explore.MaxTicks(0))
		})
	}
}

func TestSmartQueueServesAWaiterThatRuns(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		l, held, served := sync.NewSmartQueue(2), new(elop.Word), t.Counter("served")
		t.Go("A", func() {
			l.Lock(0)
			held.StoreRelease(1)
			elop.Await(func() bool { return l.Last() == 2 })
			l.Unlock(0)
			l.Lock(0)
			t.Assert(served.Load() == 1, "a waiter that had its CPU was passed over")
			l.Unlock(0)
		})
		t.Go("B", func() {
			held.Await(1)
			l.Lock(1)
			served.Add(1)
			l.Unlock(1)
		})
	}, explore.Under(explore.SC))
}

func TestSchedulerBarrierBlocksForWhoeverNeedsTheCPU(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		t.CPUs(1)
		b, first := sync.NewSchedulerBarrier(kernel.NewPartition(2)), new(elop.Word)
		t.Go("A", func() {
			first.Store(int(kernel.Hold()))
			b.Wait(0)
		})
		t.Go("B", func() {
			status, _ := kernel.PID(first.Load()).Status()
			t.Assert(status.Blocked, "the first to arrive spins")
			b.Wait(1)
		})
	}, explore.Under(explore.SC), explore.MaxTicks(0))
}

func TestConsciousLocksAndBarriersReportMisuse(t *testing.T) {
	wantFatal(t, "at least one slot", func() { sync.NewSmartQueue(0) })
	wantFatal(t, "at least one slot", func() { sync.NewAverageBarrier(-1) })
	wantFatal(t, "there is no slot -1", func() { sync.NewSmartQueue(2).Lock(-1) })
	wantFatal(t, "there is no slot 2", func() { sync.NewHandshake(2).Lock(2) })
	wantFatal(t, "there is no slot 2", func() { sync.NewFixedTimeBarrier(2).Wait(2) })
	wantFatal(t, "has no readers", sync.NewSmartRW(2).RUnlock)
}

// Four processes work in phases on all CPUs, until one is needed elsewhere.
func ExampleTreeBarrier() {
	const processes = 4
	partition := kernel.NewPartition(processes)
	barrier := sync.NewTreeBarrier(partition)
	var team []*kernel.Process
	for slot := range processes {
		team = append(team, kernel.Spawn("worker", func() {
			partition.Join(slot)
			defer partition.Leave(slot)
			for phase := range 3 {
				fmt.Println("phase", phase, "on CPU", kernel.CPU())
				barrier.Wait(slot)
			}
		}))
	}
	partition.Take(0)
	for _, p := range team {
		p.Join()
	}
}
