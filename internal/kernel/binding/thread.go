//go:build prolaag

package binding

import (
	"runtime"
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/caller"
	"github.com/prolaag/prolaag/internal/kernel/native"
)

// A process is a goroutine that is locked to a thread for life. A plain goroutine
// is locked to one only while it needs to be.

// GoroutineID returns the number that Go's tracebacks give the caller.
func GoroutineID() int {
	const goid = 152 // its offset in a g; tests/suite checks it
	return *(*int)(unsafe.Add(nil, native.Goroutine()+goid))
}

// Hold returns the running process, and keeps the calling goroutine on its thread.
func Hold() *Context {
	if c := native.Settled(); c != nil {
		return c
	}
	return lockThread()
}

// Release undoes the Hold that returned c.
func Release(c *Context) {
	if !c.Dedicated && !c.InKernel {
		unlockThread()
	}
}

//go:noinline
func lockThread() *Context {
	runtime.LockOSThread()
	return native.Self()
}

//go:noinline
func unlockThread() { runtime.UnlockOSThread() }

// Spawned holds what reports need to know of each Dedicated thread, by its ID.
var Spawned [2 * MaxProcesses]struct {
	G      uintptr        // its goroutine
	Origin [2]caller.Site // the calls that spawned it
}

// So many Ps are a crowd's.
const crowd = 16

// Spawn runs body and then done on a thread of their own.
func Spawn(origin [2]caller.Site, body, done func()) {
	booted.Admit()
	go func() {
		c := lockThread()
		Spawned[c.ID].G, Spawned[c.ID].Origin = native.Goroutine(), origin
		c.Dedicated = true
		returned := false
		defer func() { // deferred, because body may end in runtime.Goexit
			// A panic must not end the process: whoever joins it could end the
			// program, with status 0, before the panic is printed.
			if !returned && panicking() {
				return
			}
			booted.Dismiss(c)
			done()
			// A thread that stays looks for work at every P, which with a crowd's
			// costs more than a new thread would. A locked one ends with its goroutine.
			if booted.total.Load() < crowd {
				unlockThread()
			}
		}()
		body()
		returned = true
	}()
}

// panicking reports whether a panic, rather than runtime.Goexit, is running the
// deferred function that calls it. Unlike recover, it leaves the panic as it is.
func panicking() bool {
	var pc [1]uintptr
	runtime.Callers(3, pc[:])
	frame, _ := runtime.CallersFrames(pc[:]).Next()
	return frame.Function != "runtime.Goexit"
}
