package harness

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/prolaag/prolaag/internal/both/wire"
	"github.com/prolaag/prolaag/internal/host/gotool"
	"github.com/prolaag/prolaag/qemu"
)

// A Guest is one boot of a program. Unlike a Call, it builds each program once,
// which suits a suite that boots the same one many times.
type Guest struct {
	Package string // relative to the checkout
	Test    bool   // its tests are booted
	Board   string
	Machine qemu.Machine // but for its Board
	Args    []string
	Env     []string
	Stdin   *os.File

	// On is called with each line of output, and reports whether the time is up.
	On func(line string) (timeUp bool)
}

// Boards has a board for each architecture.
var Boards = []string{"pc", "virt"}

// Exact is more arguments for QEMU, with which a boot under -icount repeats to the
// nanosecond, but gets no input.
//
// When the CPU idles, QEMU's main thread advances the clock by the time that is left
// to the next timer. It may do so before the CPU's thread has added its last
// instructions to the clock, and the CPU then wakes that much too late. While QEMU
// records, the two threads hold one lock, and so cannot race.
const Exact = "-icount rr=record,rrfile=" + os.DevNull

var sessions sync.Map // of functions that return a qemu.Session and an error

// Session returns the guest, built and ready to boot.
func (g Guest) Session(t testing.TB) qemu.Session {
	t.Helper()
	once, _ := sessions.LoadOrStore(fmt.Sprint(g.Package, g.Test, g.Board), sync.OnceValues(g.build))
	s, err := once.(func() (qemu.Session, error))()
	if err != nil {
		t.Fatal(err)
	}
	s.Machine, s.Stdin = g.Machine, g.Stdin
	s.Machine.Board = s.Kernel.Board
	if err := s.Machine.Complete(); err != nil {
		t.Fatal(err)
	}
	s.Params = qemu.Params{Args: append([]string{path.Base(g.Package)}, g.Args...), Env: g.Env}
	return s
}

func (g Guest) build() (s qemu.Session, err error) {
	ctx := context.Background()
	b := qemu.Builder{Test: g.Test}
	if b.Board, err = qemu.FindBoard(g.Board, ""); err != nil {
		return s, err
	}
	if b.Go, err = gotool.Find(ctx, Root, true); err != nil {
		return s, err
	}
	packages, err := b.List(ctx, "./"+g.Package)
	if err != nil {
		return s, err
	}
	if s.Kernel, err = b.Build(ctx, packages[0]); err != nil {
		return s, err
	}
	s.Emulator, err = qemu.FindEmulator(ctx, b.Board)
	return s, err
}

// Run boots the guest, and fails the test if it hangs or QEMU fails.
func (g Guest) Run(t testing.TB) Result {
	t.Helper()
	s := g.Session(t)
	timeUp, asked := make(chan time.Time, 2), false
	hung := time.AfterFunc(Call{}.limit(), func() { timeUp <- time.Now() })
	defer hung.Stop()
	out := &lines{each: func(line string) {
		if g.On != nil && !asked && g.On(line) {
			asked = true
			timeUp <- time.Now()
		}
	}}
	s.Stdout, s.TimeUp = out, timeUp
	status, err := s.Run(t.Context())
	r := Result{status, out.all.String(), "", t, fmt.Sprint(g.Package, g.Args, " on ", g.Board)}
	if asked && errors.Is(err, qemu.ErrTimeout) {
		r.Status, r.Stderr = wire.StatusTimeout, err.Error()
	} else if err != nil {
		t.Fatalf("%v: %v", err, r)
	}
	return r
}

type lines struct {
	all  strings.Builder
	seen int
	each func(string)
}

func (l *lines) Write(p []byte) (int, error) {
	l.all.Write(p)
	for {
		line, _, whole := strings.Cut(l.all.String()[l.seen:], "\n")
		if !whole {
			return len(p), nil
		}
		l.seen += len(line) + 1
		l.each(line)
	}
}
