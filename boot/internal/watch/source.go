//go:build prolaag

// Package watch looks for the two hangs that the kernel can be sure of: a source
// that never goes quiet, and a program that nothing can wake. It stays off the
// path of the timer and the kick.
package watch

import (
	"github.com/prolaag/prolaag/boot/internal/crash"
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/kernel"
)

var system *kernel.System

// Start names the kernel to watch.
func Start(s *kernel.System, processSlots int) {
	system, probing = s, machine.Table[bool](processSlots)
}

// A source is what is known of a program's line.
type source struct {
	device elop.Word // 1 while a device is routed to it
	raised elop.Word // by processes, so far
}

var sources [machine.Lines]source

// Attached is machine.Attached.
func Attached(line int, name string) {
	crash.Sources[line] = name
	crash.Drop(1<<line, false)
}

// Raised notes that the caller has raised a line.
func Raised(line int) {
	if line >= machine.FirstFreeLine && !machine.Self().InKernel {
		sources[line].raised.FetchAdd(1)
	}
}

// Routed notes whether a device can fire a line.
func Routed(line int, on bool) {
	if sources[line].device.Store(0); on {
		sources[line].device.Store(1)
	}
}
