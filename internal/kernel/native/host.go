//go:build !prolaag

package native

import "github.com/prolaag/prolaag/arch"

// NoKernel is what a host program is told if it calls for the processor.
const NoKernel = "prolaag: this call needs the kernel: run the program with `prolaag run`, or call it inside an explorer scenario"

func Self() *arch.Context       { panic(NoKernel) }
func Settled() *arch.Context    { panic(NoKernel) }
func Mask()                     { panic(NoKernel) }
func Unmask()                   { panic(NoKernel) }
func Enter(func(*arch.Context)) { panic(NoKernel) }
func Idle()                     { panic(NoKernel) }
func Switch(_, _ *arch.Context) { panic(NoKernel) }
