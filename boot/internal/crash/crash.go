//go:build prolaag

// Package crash says the kernel's last words. It allocates nothing and waits
// for nothing but the console, so it works in any context. The host turns its
// addresses into source lines.
package crash

import (
	"github.com/prolaag/prolaag/arch"
	"github.com/prolaag/prolaag/boot/internal/console"
	"github.com/prolaag/prolaag/boot/internal/raw"
	"github.com/prolaag/prolaag/internal/both/wire"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/native"
	"github.com/prolaag/prolaag/kernel"
)

var (
	system *kernel.System
	slots  int // of its process table
)

// Start names the kernel that reports are about.
func Start(s *kernel.System, processSlots int) {
	system, slots = s, processSlots
	faults = machine.Table[notedFault](slots)
}

// dying counts the reports begun. One that faults must not start another.
var dying int

func begin(heading string) {
	native.Mask()
	console.Seize()
	if dying++; dying > 1 {
		console.Print("\nprolaag: the report itself has failed\n")
		console.Exit(wire.StatusPanic)
	}
	console.Print(heading)
}

// Refuse ends a start-up that cannot succeed, with one line.
func Refuse(cause, detail string) {
	begin("prolaag: cannot start: ")
	say(cause, detail, "\n")
	console.Exit(wire.StatusPanic)
}

func beginPanic(t *trace) {
	t.origin(native.Self())
	begin("\nkernel panic: ")
	t.show(wire.ViewSite)
}

// Fatal reports a broken rule, with the calls that led to it.
func Fatal(cause string) {
	machine.Enter(func(self *machine.Context) {
		var t trace
		t.follow(self, native.FramePointer())
		beginPanic(&t)
		say(cause, "\n")
		who()
		t.show(wire.ViewOwn)
		console.Exit(wire.StatusPanic)
	})
}

// Trap reports a fault that nothing can handle.
func Trap(f *native.Frame, cause arch.Cause) {
	fault := faultOf(f, cause)
	var t trace
	t.from(native.Self(), f)
	beginPanic(&t)
	if fault.hasAddr && fault.addr-arch.NoThread < arch.PageSize {
		// The fault is only how Go's runtime found that it is not here.
		say("code in interrupt context ")
		if t.show(wire.ViewCall); !console.Hosted() {
			say("allocates, panics or otherwise calls Go's runtime")
		}
		sayPanicValue(f)
		say("\n")
		who()
		t.show(wire.ViewOwn)
	} else {
		fault.describe()
		who()
		fault.disassemble()
		t.show(wire.ViewAll)
	}
	console.Exit(wire.StatusPanic)
}

// A fault is what a trap says of itself.
type fault struct {
	cause    arch.Cause
	pc, addr uintptr
	hasAddr  bool
	caller   uint64 // as a trace has it
}

func faultOf(f *native.Frame, cause arch.Cause) (ft fault) {
	ft.cause = cause
	ft.addr, ft.hasAddr = f.Address() // first, before another fault replaces it
	ft.pc, _ = f.Place()
	ft.caller = callerAt(f.ReturnAt())
	return ft
}

func (ft *fault) describe() {
	switch ft.cause {
	case arch.Syscall:
		say("a system call in interrupt context")
	case arch.PageFault, arch.Protection:
		switch {
		case ft.hasAddr && ft.addr < arch.PageSize:
			say("a nil pointer")
		case ft.cause == arch.PageFault:
			say("a wild pointer")
		default:
			say("a wild pointer or a forbidden access")
		}
		if ft.hasAddr {
			say(", at address ")
			hex(ft.addr)
		}
	case arch.Illegal:
		say("an illegal instruction")
	case arch.Divide:
		say("a division by zero")
	case arch.Breakpoint:
		say("a breakpoint")
	case arch.Overflow:
		say("a stack overflow in interrupt context")
	default:
		say("an unexpected trap")
	}
	say("\n")
}

func (ft *fault) disassemble() {
	say("  instruction at ")
	hex(ft.pc)
	say(":")
	if console.Hosted() {
		say(" ")
		console.Send(wire.Instruction, uint64(ft.pc), 8)
	} else if isCode(ft.pc) {
		for _, b := range raw.Bytes(ft.pc, 8) {
			say(" ")
			console.PrintNumber(uint64(b>>4), 16)
			console.PrintNumber(uint64(b&15), 16)
		}
	}
	say("\n")
}

// who says what the calling CPU is running.
func who() {
	if id := kernel.PID(native.Self().ID); id != 0 {
		say("  on CPU ")
		decimal(kernel.CPU())
		say(", in ")
		occupation(kernel.CPU(), id)
		say("\n")
	}
}

// occupation names the handlers under way on a CPU, and the process under them.
func occupation(cpu int, id kernel.PID) {
	handlers, n := serving(cpu)
	for _, h := range handlers[:n] {
		h.say()
		say(", on top of ")
	}
	name(id)
}

func name(id kernel.PID) {
	switch status, ok := id.Status(); {
	case !ok:
		say("the idle process")
	case system.Process(int(id)).Dedicated:
		say("process \"", status.Name, "\"")
	default:
		say("a goroutine")
	}
}

func say(texts ...string) {
	for _, text := range texts {
		console.Print(text)
	}
}

func decimal(n int) { console.PrintNumber(uint64(n), 10) }

func hex(n uintptr) {
	say("0x")
	console.PrintNumber(uint64(n), 16)
}
