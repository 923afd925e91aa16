//go:build prolaag

package watch

import (
	"time"

	"github.com/prolaag/prolaag/boot/internal/crash"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/native"
	"github.com/prolaag/prolaag/kernel"
)

// However many interrupts a CPU takes, it is healthy as long as a process gets
// to run an instruction now and then. Neither the clock nor the interrupted PC
// can tell that, so it is tried: on its way out of a trap, a CPU that has been
// busy opens a window for interrupts. If that stays empty for a moment, there
// was a gap.

const (
	probeAfter = 16 // interrupts since the last gap

	// A real controller takes a while to signal an interrupt that is already due.
	shortestGap = time.Microsecond

	// A source is masked after so many interrupts without a gap, or after fewer
	// if they take long.
	stormLength = 1 << 17
	slowLength  = 1 << 10
	slowTime    = 5 * time.Second

	// A gap forgives a device only so many. QEMU's IOAPIC makes a gap of its own
	// after each 10,000 interrupts of a line that stays high.
	deviceCredit = 256
)

// A streak is the interrupts of one CPU since its last gap.
type streak struct {
	length int
	since  kernel.Time // when it reached probeAfter
	byLine [machine.Lines]int
	total  int                // never forgiven
	raised [machine.Lines]int // as of the last look
}

var (
	streaks [machine.MaxCPUs]streak
	probing []bool // by process: it has a window open
)

// Dropped reports whether a line's interrupts are kept from the guardian.
func Dropped(line int) bool { return crash.Dropped.Load()>>(line&63)&1 != 0 }

// Served counts the interrupt f, on a program's line. It comes after the guardian,
// so that no handler waits for it.
func Served(f *native.Frame, self *machine.Context, line int) {
	cpu := kernel.CPU()
	s := &streaks[cpu]
	if s.extend(line) {
		s.silence(f)
	}
	if depth, _ := system.Interrupts(cpu); depth == 0 && s.length >= probeAfter && !probing[self.ID] {
		probing[self.ID] = true
		awaitGap()
		probing[self.ID] = false
		streaks[kernel.CPU()].forgive() // the process may be on another CPU by now
	}
}

// awaitGap admits interrupts until none is left. Where a device has a share in the
// streak, none may come for shortestGap. A program's own interrupts get no such
// time, or one that starts a new burst as soon as the last has ended would never
// be forgiven. Reading the clock makes the unmasking take effect, which on ARM
// needs an ISB.
func awaitGap() {
	for quiet := false; !quiet; {
		s := &streaks[kernel.CPU()]
		total, device, until := s.total, s.hasDevice(), kernel.Now().Add(shortestGap)
		native.Unmask()
		for kernel.Now() < until && device {
		}
		native.Pause()
		native.Mask()
		quiet = s.total == total || !device
	}
}

func (s *streak) hasDevice() bool {
	for line, n := range s.byLine {
		if n > 0 && sources[line].device.Load() != 0 {
			return true
		}
	}
	return false
}

// extend counts an interrupt, and reports whether that makes a storm.
func (s *streak) extend(line int) bool {
	s.total++
	s.byLine[line]++
	if s.length++; s.length == probeAfter {
		s.since = kernel.Now()
	}
	if s.length%slowLength != 0 {
		return false
	}
	s.forgiveRaised()
	return s.length >= stormLength || kernel.Now().Sub(s.since) > slowTime
}

// forgiveRaised forgives the lines that a process has raised meanwhile. One on another
// CPU may start each burst before the last has ended, and so leave no gap. But it is
// running, and the interrupts end when it stops asking for them.
//
//go:noinline
func (s *streak) forgiveRaised() {
	for line := range sources {
		if raised := sources[line].raised.Load(); raised != s.raised[line] && sources[line].device.Load() == 0 {
			s.raised[line], s.since = raised, kernel.Now()
			s.length, s.byLine[line] = s.length-s.byLine[line], 0
		}
	}
}

func (s *streak) forgive() {
	s.length, s.since = 0, kernel.Now()
	for line, n := range s.byLine {
		s.byLine[line] = max(n-deviceCredit, 0) * sources[line].device.Load()
		s.length += s.byLine[line]
	}
}

// silence masks the source that had the largest share.
func (s *streak) silence(f *native.Frame) {
	worst := 0
	for line, n := range s.byLine {
		if n > s.byLine[worst] {
			worst = line
		}
	}
	if crash.Drop(1<<worst, true) {
		machine.Mute(worst)
		crash.Masked(f, worst, s.byLine[worst])
	}
	*s = streak{total: s.total, raised: s.raised}
}
