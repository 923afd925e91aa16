package caller_test

import (
	"fmt"
	"runtime"
	"testing"

	"github.com/prolaag/prolaag/internal/kernel/caller"
)

//go:noinline
func both() (caller.Site, string) {
	_, file, line, _ := runtime.Caller(1)
	return caller.Get(), fmt.Sprintf("%s:%d", file, line)
}

//go:noinline
func outer() (caller.Site, string) {
	_, file, line, _ := runtime.Caller(2)
	return caller.Outer(), fmt.Sprintf("%s:%d", file, line)
}

//go:noinline
func between() (caller.Site, string) { return outer() }

func inlined() (caller.Site, string) { return both() }

func TestSitesAgreeWithTheRuntime(t *testing.T) {
	if site, want := inlined(); site.String() != want {
		t.Errorf("the site is %v, want %s", site, want)
	}
	if site, want := between(); site.String() != want {
		t.Errorf("the outer site is %v, want %s", site, want)
	}
}
