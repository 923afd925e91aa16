// Package machine is the one interface between the kernel and a processor.
//
// On a board each function is an assembly routine or a call to the board. Under
// the explorer or the replayer it is a method of [seam.CPU].
package machine

import (
	"math"
	"runtime"
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/binding"
	"github.com/prolaag/prolaag/internal/kernel/caller"
	"github.com/prolaag/prolaag/internal/kernel/native"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// Context is the machine's part of a process control block.
type Context = seam.Context

// Config describes a machine to the kernel.
type Config struct {
	CPUs    int
	Threads int // slots in the process table, beside those of the idle processes
	Slice   int // nanoseconds between preemptions, or 0 for none
}

// Limits of every machine.
const (
	MaxCPUs = 8
	Lines   = 16 // interrupt lines of one CPU

	MaxProcesses = binding.MaxProcesses // alive at once, of those that Go started
)

// The lines that the kernel keeps for itself.
const (
	TimerLine = iota
	KickLine
	FirstFreeLine
)

// Never is the deadline that does not come.
const Never = math.MaxInt

// Owner returns the control block of which c is the first field.
func Owner[Block any](c *Context) *Block { return (*Block)(unsafe.Pointer(c)) }

// A Ref points into a [Table]. Unlike a pointer, it can be stored in interrupt
// context: it needs no write barrier. Zero is nil.
type Ref[Element any] uintptr

// Get returns the element.
func (r *Ref[Element]) Get() *Element { return *(**Element)(unsafe.Pointer(r)) }

// Set points r at an element.
func (r *Ref[Element]) Set(e *Element) { *r = Ref[Element](unsafe.Pointer(e)) }

func hooked() bool { return seam.Enabled && seam.Current() != nil }

// Self returns the running process. A plain goroutine may be on another thread
// an instant later, unless it calls Hold.
func Self() *Context {
	if seam.Enabled && hooked() {
		return seam.Current().Self()
	}
	return native.Self()
}

// Settled is Self for a caller that has its thread to itself: a spawned process,
// or the kernel. For a plain goroutine it returns nil.
func Settled() *Context {
	if seam.Enabled && hooked() {
		return seam.Current().Self()
	}
	return native.Settled()
}

// GoroutineID returns Go's number for the calling plain goroutine. It is
// positive, and never given out again.
func GoroutineID() int { return binding.GoroutineID() }

// Hold is Self, and keeps the calling goroutine on its thread until Release.
func Hold() *Context {
	if seam.Enabled && hooked() {
		return seam.Current().Self()
	}
	return binding.Hold()
}

// Release undoes the Hold that returned c.
func Release(c *Context) {
	if seam.Enabled && hooked() {
		return
	}
	binding.Release(c)
}

// Mask keeps interrupts from this CPU. Only code inside Enter or a trap may
// call it or Unmask.
func Mask() {
	if seam.Enabled && hooked() {
		seam.Current().Mask()
		return
	}
	native.Mask()
}

// Unmask admits interrupts to this CPU.
func Unmask() {
	if seam.Enabled && hooked() {
		seam.Current().Unmask()
		return
	}
	native.Unmask()
}

// Enter calls fn with interrupts masked, on the process's kernel stack, where
// Go's runtime cannot step in. fn must not allocate or store a pointer.
func Enter(fn func(self *Context)) {
	if seam.Enabled && hooked() {
		h := seam.Current()
		wasMasked := h.Mask()
		fn(h.Self())
		if !wasMasked {
			h.Unmask()
		}
		return
	}
	native.Enter(fn)
}

// Block is Enter for a function that may sleep; c is the held caller. Where
// Go's runtime needs to know that the goroutine is away, Block tells it.
func Block(c *Context, fn func(self *Context)) {
	if seam.Enabled && hooked() && !binding.Modelled(c) {
		Enter(fn)
		return
	}
	binding.Block(c, fn)
}

// Idle unmasks interrupts, halts until one has been served, and masks again.
// No interrupt can slip in between the unmasking and the halt.
func Idle() {
	if seam.Enabled && hooked() {
		seam.Current().Idle()
		return
	}
	native.Idle()
}

// Switch suspends from, the running process, and resumes to. It returns when
// some CPU switches back. Interrupts are masked.
func Switch(from, to *Context) {
	if seam.Enabled && hooked() {
		seam.Current().Switch(from, to)
		return
	}
	native.Switch(from, to)
}

// Raise interrupts a CPU on a line, after every earlier store. Raising a line
// that is still pending there has no further effect.
func Raise(cpu, line int) {
	if seam.Enabled && hooked() {
		seam.Current().Raise(cpu, line)
		return
	}
	Board.Raise(cpu, line)
}

// Done tells the interrupt controller that a line may fire again. Only a PC's
// waits to be told. ARM's withdraw an interrupt when its device lowers the wire,
// so there each is ended as it is acknowledged.
func Done(line int) {
	if runtime.GOARCH == "amd64" && !(seam.Enabled && hooked()) {
		Board.Done(line)
	}
}

// Route connects a device's interrupt to a line of CPU 0, and reports whether
// the board has that interrupt. Interrupts are masked.
func Route(line, irq int, level bool) bool {
	return !hooked() && Board.Route(line, irq, level)
}

// Mute disconnects whatever Route connected to a line. Interrupts are masked.
func Mute(line int) {
	if !hooked() {
		Board.Mute(line)
	}
}

// Attached tells a board that a line has a new source, and what to call it in a report.
func Attached(line int, name string) {
	if !hooked() {
		Board.Attached(line, name)
	}
}

// Now returns the nanoseconds since the machine started.
func Now() int {
	if seam.Enabled && hooked() {
		return seam.Current().Now()
	}
	return now()
}

// SetTimer has this CPU interrupted once on TimerLine, at the deadline. It
// replaces the previous deadline.
func SetTimer(deadline int) {
	if seam.Enabled && hooked() {
		seam.Current().SetTimer(deadline)
		return
	}
	Board.SetTimer(deadline)
}

// Go runs body and then done as a new process. cpu is where it will pin
// itself, or negative, and origin the calls that spawn it. By the time of done,
// the process no longer counts against the machine's limits.
func Go(name string, cpu int, origin [2]caller.Site, body, done func()) {
	if seam.Enabled && hooked() {
		seam.Current().Go(name, cpu, body, done)
		return
	}
	binding.Spawn(origin, body, done)
}

// Table returns n zeroed elements that the collector neither moves, frees nor
// scans. On a board it works before Go's runtime has started.
func Table[Element any](n int) []Element {
	var one Element
	if seam.Enabled && hooked() {
		return unsafe.Slice((*Element)(seam.Current().Reserve(uintptr(n)*unsafe.Sizeof(one))), n)
	}
	return unsafe.Slice((*Element)(Board.Reserve(uintptr(n)*unsafe.Sizeof(one))), n)
}

// Fatal reports a broken rule of the kernel, and does not return.
func Fatal(cause string) {
	if seam.Enabled && (Board == nil || hooked()) {
		fail(cause)
	}
	Board.Fatal(cause)
}

//go:noinline
func fail(cause string) { panic(cause) }

// Board is set by package boot before the kernel starts.
var Board interface {
	Raise(cpu, line int)
	Done(line int)
	Route(line, irq int, level bool) bool
	Mute(line int)
	Attached(line int, name string)
	SetTimer(deadline int)
	Reserve(size uintptr) unsafe.Pointer
	Fatal(cause string)
	// Survey is Fatal with a report of every CPU and process. Interrupts are masked.
	Survey(cause string)
}

// Facts is what package boot has found out about the machine.
var Facts struct {
	Board     string
	Hertz     int          // of the counter behind Now
	CoreHertz int          // of the CPUs, where the firmware says
	Leads     [MaxCPUs]int // the ticks by which each CPU's counter is ahead of CPU 0's; Now allows for them
}
