//go:build !prolaag

package kernel_test

import (
	"math"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

// succession has one process end, and then another run with the same PID.
func succession(t *explore.T, first, second func()) {
	var pid kernel.PID
	kernel.SpawnOn(0, "first", func() { pid = kernel.Hold(); first() }).Join()
	kernel.Yield()
	kernel.SpawnOn(0, "second", func() {
		t.Assert(kernel.Hold() == pid, "the PID was not given out again")
		second()
	}).Join()
}

func TestSuccessorInheritsNothing(t *testing.T) {
	explore.Test(t, alone(func(t *explore.T) {
		p := kernel.NewPartition(1, 0, 1)
		succession(t, func() { kernel.Shield(); p.Join(0) }, func() {
			t.Assert(kernel.Hold().Context().State.Load() == kernel.Preemptable, "it has inherited a shield")
			kernel.Pin(kernel.AnyCPU)
			p.Take(0)
			status, _ := kernel.Hold().Status()
			t.Assert(!status.Pinned, "it has inherited a slot of a partition")
			p.Give(0)
			p.Join(0)
		})
	}), explore.Under(explore.SC), explore.MaxPreemptions(0))
}

func catchTwice() {
	var e kernel.Event
	e.Catch()
	e.Catch()
}

func inPostlude(f func()) func(*explore.T) {
	return func(t *explore.T) { attach(t, kernel.Edge, postlude(f)).Raise(0) }
}

func TestEndsAtOnceWithItsCause(t *testing.T) {
	const stranger = `process "second" `
	for _, c := range []struct {
		says   []string
		misuse func(*explore.T)
	}{
		{[]string{stranger + "released a mutex that process 6 took", "retire_test.go:", "ended holding"}, func(t *explore.T) {
			var m sync.Mutex
			succession(t, func() { m.Lock() }, m.Unlock)
		}},
		{[]string{stranger + "left a monitor", "retire_test.go:", "ended holding"}, func(t *explore.T) {
			var m sync.Monitor
			succession(t, func() { m.Enter() }, m.Leave)
		}},
		{[]string{"process 5 released a mutex that process 6 took", "ended holding"}, func(*explore.T) {
			var m sync.Mutex
			kernel.SpawnOn(0, "first", m.Lock).Join()
			kernel.Yield()
			m.Unlock()
		}},
		{[]string{"node is queued twice"}, func(*explore.T) { catchTwice() }},
		{[]string{"tried to block"}, inPostlude(catchTwice)},
		{[]string{"tried to block"}, inPostlude(kernel.Yield)},
		{[]string{"a CPU that does not exist"}, func(t *explore.T) { attach(t, kernel.Edge, new(counting)).Raise(4) }},
		{[]string{"Unshield without Shield"}, func(t *explore.T) { succession(t, func() { kernel.Shield() }, kernel.Unshield) }},
		{[]string{"ended on a waitlist"}, func(t *explore.T) { succession(t, func() { new(kernel.Event).Catch() }, t.Step) }},
		{[]string{"overflows", "MaxInt"}, func(*explore.T) { sync.NewSemaphore(math.MaxInt, kernel.Linked).V() }},
		{[]string{"overflows", "MaxInt"}, func(*explore.T) { sync.NewWakeAllSemaphore(math.MaxInt, kernel.Table).V() }},
	} {
		r, err := explore.Search(t.Context(), alone(c.misuse), explore.MaxPreemptions(0))
		for _, want := range c.says {
			if err != nil || r.Failure != explore.Panic || !strings.Contains(r.Message, want) {
				t.Errorf("want a panic that says %q: %v, %v", want, r, err)
			}
		}
	}
}
