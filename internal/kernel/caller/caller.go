// Package caller notes where a function was called from, in a few instructions.
// runtime.Caller takes thousands.
package caller

import (
	"fmt"
	"runtime"
)

// A Site is a return address.
type Site uintptr

// Get returns the site of the call to its caller, which must be go:noinline.
func Get() Site

// Outer returns the site of the call to the function that holds Get's site.
func Outer() Site

// String returns the file and line of the call.
func (s Site) String() string {
	frame, _ := runtime.CallersFrames([]uintptr{uintptr(s)}).Next()
	return fmt.Sprintf("%s:%d", frame.File, frame.Line)
}
