//go:build !prolaag

package binding

import (
	"github.com/prolaag/prolaag/internal/kernel/caller"
	"github.com/prolaag/prolaag/internal/kernel/native"
)

// Runtime is all that the protocol asks of Go's runtime. On the host it is a model.
type Runtime interface {
	// Enter calls fn on the kernel stack. EnterAside gives up the caller's P for as long.
	Enter(fn func(*Context))
	EnterAside(c *Context, fn func(*Context))
	// TakeSignals runs the handler of the caller's pending signals.
	TakeSignals()
	// Serve does what the kernel has requested, if anything.
	Serve()

	// Procs is GOMAXPROCS. SetProcs stops the world to change it.
	Procs() int
	SetProcs(n int)
	CPUs() int

	// One of Go's own locks: to wait for it is to wait in Go's scheduler.
	Lock()
	Unlock()
}

// Model, if a test sets it, returns the binding of a simulated process, or nil.
var Model func(*Context) *Binding

// Modelled reports whether a simulated process blocks through Block.
func Modelled(c *Context) bool { return Model != nil && Model(c) != nil }

func Block(c *Context, fn func(*Context)) {
	if !Modelled(c) {
		panic(native.NoKernel)
	}
	Model(c).Block(c, fn)
}

func GoroutineID() int { panic(native.NoKernel) }
func Hold() *Context   { panic(native.NoKernel) }
func Release(*Context) { panic(native.NoKernel) }

func Spawn(_ [2]caller.Site, _, _ func()) { panic(native.NoKernel) }
