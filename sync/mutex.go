package sync

import (
	"fmt"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/caller"
	"github.com/prolaag/prolaag/internal/kernel/holder"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/seam"
	"github.com/prolaag/prolaag/kernel"
)

// A Mutex is a binary semaphore that knows its owner, and panics if anyone else
// releases it. Unlock hands it to the process that has waited longest. A caller
// that finds it taken first spins for a bounded time, and may be overtaken until
// it joins the line. The zero value is unlocked.
//
// If processes wait for each other's mutexes or monitors in a cycle, or one
// waits for its own, or for one whose owner has ended, the program prints who
// holds and who waits, and ends with status 1.
//
// Overlap: any number of processes; no prelude or postlude.
// Progress: blocking. Waiters are served in order, and none starves.
type Mutex struct {
	claims elop.Word // the owner's and the waiters'
	owner  elop.Word // a holder.ID; 0 also while the mutex changes hands
	queue  kernel.Queue
	taken  caller.Site // where the owner took it
	graph  *graph      // in place of the kernel's wait-for graph, or nil
}

// NewMutex returns an unlocked mutex. The waitlist makes no difference.
func NewMutex(waitlist kernel.Waitlist) *Mutex { return new(Mutex) }

// Lock blocks until the caller owns the mutex.
//
//go:noinline
//go:nosplit
func (m *Mutex) Lock() {
	if !m.claim() {
		m.await(caller.Get())
	}
	m.own(caller.Get())
}

// TryLock takes the mutex if it is free, and reports whether it did.
//
//go:noinline
func (m *Mutex) TryLock() bool {
	if !m.claims.CAS(0, 1) {
		return false
	}
	m.own(caller.Get())
	return true
}

// Unlock releases the mutex, which the caller must own.
//
//go:noinline
//go:nosplit
func (m *Mutex) Unlock() {
	if self := holder.Drop(machine.Settled()); m.owner.Load() != int(self) {
		holder.Take(machine.Settled())
		m.stranger("released a mutex")
	}
	m.owner.Store(0)
	if m.claims.FetchAdd(-1) != 1 {
		m.queue.Wake()
	}
}

// acquire is Lock for a monitor, which knows the site.
func (m *Mutex) acquire(site caller.Site) {
	if !m.claim() {
		m.await(site)
	}
	m.own(site)
}

// claim reports whether the caller has the mutex at once. If not, it must await it.
func (m *Mutex) claim() bool {
	if m.claims.Load() != 0 {
		m.hesitate()
	}
	return m.claims.FetchAdd(1) == 0
}

// hesitate gives the line a chance to get shorter. If each owner joined it again
// at once, it never would, and every section would cost a switch: a convoy.
//
//go:noinline
func (m *Mutex) hesitate() {
	spins := 200 // about as long as it takes to wake a process on another CPU
	if seam.Current() != nil {
		spins = 1 // the explorer tries that one at every moment, and more would only yield again
	}
	if kernel.CPUs() == 1 {
		m.giveWay()
		return
	}
	elop.AwaitFor(spins, func() bool {
		m.giveWay()
		return m.claims.Load() == 0
	})
}

// giveWay yields if the mutex has been handed to a process, which may need this CPU.
func (m *Mutex) giveWay() {
	if m.holder() == 0 {
		kernel.Yield()
	}
}

//go:noinline
func (m *Mutex) await(site caller.Site) {
	g, settled, self := m.waitFor(), machine.Settled(), machine.Hold()
	g.add(kernel.PID(self.ID), holder.Of(settled), m, site)
	if holder.MayHold(settled) || anyAbandoned() { // a cycle has only processes that hold a lock
		g.check(kernel.PID(self.ID))
	}
	m.queue.Join().Wait()
	g.remove(kernel.PID(self.ID))
	machine.Release(self)
}

func (m *Mutex) release() {
	if m.claims.FetchAdd(-1) != 1 {
		m.queue.Wake()
	}
}

func (m *Mutex) own(site caller.Site) {
	m.taken = site
	m.owner.Store(int(holder.Take(machine.Settled())))
}

func (m *Mutex) mustOwn(action string) {
	if m.holder() != holder.Self() {
		m.stranger(action)
	}
}

func (m *Mutex) disown() {
	holder.Drop(machine.Settled())
	m.owner.Store(0)
}

func (m *Mutex) holder() holder.ID { return holder.ID(m.owner.LoadAcquire()) }

//go:noinline
func (m *Mutex) stranger(action string) {
	self, owner := describe(holder.Self()), m.holder()
	if hasEnded(owner) {
		panic(fmt.Sprintf("sync: %s %s that %s took at %v, and ended holding", self, action, describe(owner), m.taken))
	}
	panic(fmt.Sprintf("sync: %s %s that %s holds", self, action, describe(owner)))
}
