//go:build prolaag

package crash

import (
	"slices"

	"github.com/prolaag/prolaag/arch"
	"github.com/prolaag/prolaag/boot/internal/console"
	"github.com/prolaag/prolaag/boot/internal/raw"
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/both/wire"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/native"
	"github.com/prolaag/prolaag/kernel"
)

// A goroutine's panic or fault is for Go's runtime to report, since the program
// may recover. But the runtime knows nothing of processes, and cannot
// disassemble. So the kernel has the last word.

// A notedFault is one that Go's runtime has been handed.
type notedFault struct {
	fault
	of     goroutine
	serial int
}

var (
	faults []notedFault // the latest of each thread
	noted  elop.Word
)

// NoteFault remembers a fault that is handed to Go's runtime.
func NoteFault(f *native.Frame, self *machine.Context, cause arch.Cause) {
	faults[self.ID] = notedFault{faultOf(f, cause), goroutine(f.Goroutine()), noted.FetchAdd(1) + 1}
}

// latestFault returns g's latest fault, or nil. It may have been on any thread,
// since a goroutine can be preempted as it panics.
func (g goroutine) latestFault() (latest *fault) {
	serial := 0
	for i := range faults {
		if n := &faults[i]; n.of == g && n.serial > serial {
			latest, serial = &n.fault, n.serial
		}
	}
	return latest
}

// Printing sees what the system call in f is about to print. If that begins the
// runtime's report on an iterator of iter.Pull, which never names the cause, it
// ends the program with a report that does.
func Printing(f *native.Frame, self *machine.Context, text []byte) {
	if raw.Text(text) != "coro: got thread " || !goroutine(f.Goroutine()).isScheduler() {
		return
	}
	var t trace
	t.saved(goroutine(f.Goroutine()).running())
	t.origin(self)
	begin("\nprolaag: ")
	t.show(wire.ViewSite)
	say("an iter.Pull iterator can be used only where it was made: in the same process, or by plain goroutines under the same Hold or Shield or none\n")
	who()
	t.show(wire.ViewOwn)
	console.Exit(2)
}

// Exiting adds to the runtime's report, if the system call in f is the end of
// one. inSignal says that it comes from the signal handler of a fault.
func Exiting(f *native.Frame, self *machine.Context, inSignal bool) {
	if !inSignal && !goroutine(f.Goroutine()).isScheduler() {
		return // os.Exit, or the end of main
	}
	var t trace
	t.from(self, f)
	ft := goroutine(f.Goroutine()).running().latestFault()
	faulted := ft != nil && t.cutAt(ft)
	if !faulted { // it may be the runtime's own, on the scheduler's stack
		ft = &faults[self.ID].fault
		faulted = t.cutAt(ft)
	}
	if _, parked := goroutineOf(self).parked(); faulted || self.Dedicated && !parked {
		if !faulted {
			t.n = 0
			t.saved(goroutineOf(self)) // as it left its stack, even a full one
		}
		t.origin(self)
		begin("\nprolaag: ")
		t.show(wire.ViewSite)
		if faulted {
			ft.describe()
		} else {
			say("the failure above ends the program\n")
		}
		who()
		if faulted {
			ft.disassemble()
		}
		t.show(wire.ViewOnly)
	} else if onlyGoWaits() {
		begin("\nprolaag: these were the processes:\n")
		sayThreads(false)
	}
}

// cutAt makes a fault the start of t, and reports whether it is part of it: as a
// Detour, or as the call that the runtime makes of it. One that is not there has
// been recovered from.
func (t *trace) cutAt(ft *fault) bool {
	i := slices.IndexFunc(t.calls[:t.n], func(call uint64) bool { return uint64(ft.pc)-call <= 1 })
	if i < 0 {
		return false
	}
	whole := *t
	rest := whole.calls[i+1 : whole.n]
	t.n = 0
	if t.add(uint64(ft.pc)); len(rest) == 0 || rest[0]|wire.Return != ft.caller {
		t.add(ft.caller)
	}
	for _, call := range rest {
		t.add(call)
	}
	return true
}

// onlyGoWaits reports whether there are processes, and all wait in Go's
// scheduler, as they do when it finds that all goroutines are asleep.
func onlyGoWaits() (some bool) {
	for id := range slots {
		if _, alive := kernel.PID(id).Status(); alive && system.Process(id).Dedicated {
			if why, parked := goroutineOf(system.Process(id)).parked(); !parked || why != waiting {
				return false
			}
			some = true
		}
	}
	return some
}
