package kernel

import (
	"fmt"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/caller"
	"github.com/prolaag/prolaag/internal/kernel/holder"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/trace"
)

// AnyCPU, in place of a CPU's number, lets the scheduler choose.
const AnyCPU = -1

// A pcb is a process control block: one for each thread of Go's runtime, and
// one for each CPU's idle process.
type pcb struct {
	holder.Block // first, so that the machine's pointer to its Context is one to the pcb
	sys          *System

	// Shared between CPUs.
	used    elop.Word // the slot is taken
	latch   elop.Word // see latch.go
	pending elop.Word // the process is tied to its CPU; see sched.go
	cpu     elop.Word // the CPU that runs it, or last ran it
	pin     elop.Word // 1 + the CPU that it must run on, or 0
	nodes   [nodesPerProcess]node
	block   ContextBlock

	// Its CPU's.
	here machine.Ref[cpu] // the same CPU; it may change whenever interrupts are on
	alarmEntry

	// Its own.
	process    *Process // set if Spawn started it
	partitions int      // that it has joined
}

const exited = -1 // in place of an alarm: it will never wake

func owner(c *machine.Context) *pcb { return machine.Owner[pcb](c) }

// A Process is a function that runs on a thread of its own, scheduled by the
// kernel. It is ordinary Go: it may allocate, print and use channels.
type Process struct {
	name  string
	ended elop.Word
	end   Event

	memberships []membership // its own
}

// Spawn starts fn as a process, on any CPU. It panics if [MaxProcesses] are
// alive already.
func Spawn(name string, fn func()) *Process { return SpawnOn(AnyCPU, name, fn) }

// MaxProcesses is how many spawned processes may be alive at once.
const MaxProcesses = machine.MaxProcesses

// SpawnOn is [Spawn] for a process that is pinned to a CPU.
//
//go:noinline
func SpawnOn(cpu int, name string, fn func()) *Process {
	checkCPU(cpu)
	if trace.On {
		fn = trace.Process(name, fn)
	}
	p := &Process{name: name}
	machine.Go(name, cpu, [2]caller.Site{caller.Get(), caller.Outer()}, func() {
		owner(machine.Self()).process = p
		if cpu != AnyCPU {
			Pin(cpu)
		}
		fn()
	}, p.finish) // which keeps p from the collector: that does not scan a pcb
	return p
}

func (p *Process) finish() {
	owner(machine.Self()).retire()
	p.ended.StoreRelease(1)
	p.end.Cause()
}

// Name returns the name that the process was spawned with.
func (p *Process) Name() string { return p.name }

// Join blocks until the process has ended.
func (p *Process) Join() {
	for p.ended.LoadAcquire() == 0 {
		w := p.end.Catch()
		if p.ended.Load() == 0 {
			w.Coast()
		}
		w.Clean()
	}
}

// A PID is the number of a thread's slot in the process table, from 1. It is
// given out again after the thread has ended.
type PID int

func (id PID) pcb() *pcb {
	procs := owner(machine.Self()).sys.procs
	if id < 1 || int(id) >= len(procs) {
		panic("kernel: no process has this PID")
	}
	return &procs[id]
}

// Hold returns the caller's PID. A spawned process has one PID for life. A
// plain goroutine has that of whichever thread runs it, so Hold keeps it on
// this one until [Release]. Holds nest.
func Hold() PID { return PID(machine.Hold().ID) }

// Release undoes one [Hold].
func Release() { machine.Release(machine.Self()) }

// CPUs returns the number of CPUs.
func CPUs() int { return len(owner(machine.Self()).sys.cpus) }

// CPU returns the number of the caller's CPU, from 0. Unless the caller is
// pinned or is a handler, that may have changed by the time it looks.
func CPU() int { return owner(machine.Self()).cpu.Load() }

// Pin moves the calling process to a CPU and keeps it there; AnyCPU frees it.
// A plain goroutine must [Hold] its thread for as long as it is pinned.
func Pin(cpu int) {
	checkCPU(cpu)
	machine.Enter(func(ctx *machine.Context) {
		self := owner(ctx)
		self.pin.Store(cpu + 1)
		if c := self.here.Get(); c.mustLeave(self) {
			c.yield(self)
		}
	})
}

// Pin pins another process, which moves within a time slice of running.
// The process must stay alive until Pin returns.
func (id PID) Pin(cpu int) {
	checkCPU(cpu)
	p := id.pcb()
	machine.Enter(func(*machine.Context) {
		p.pin.Swap(cpu + 1)
		machine.Raise(p.cpu.Load(), machine.KickLine)
	})
}

func checkCPU(cpu int) {
	if n := CPUs(); cpu < AnyCPU || cpu >= n {
		panic(fmt.Sprintf("kernel: there is no CPU %d: this machine has CPUs 0 to %d", cpu, n-1))
	}
}
