package sim

import (
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// A spin loop is run one round at a time. After a round that fails, the thread
// waits until the same round would read something else.

// spin is a thread's state in its spin loops.
type spin struct {
	rounds []round // under way, the innermost last
	log    []touch // their accesses

	waiting bool    // its last round failed, and it has taken no step since
	watch   []touch // what that round depended on
	again   bool    // that round may go differently even if nothing changes
	failure uint64  // that round's history
	fresh   bool    // the present round may not read stale values

	written uint64 // a sum over its changes to cells, in which those that undo each other cancel
}

type round struct {
	start    int // in the log
	history  uint64
	cpu      *cpu
	upsets   int
	unsteady bool
}

type touch struct {
	cell     *cell
	old, new int64
	read     bool
	stale    bool
}

func (s *spin) remember(x *cell, e effect, read bool) {
	if e.new != e.old {
		cell := uint64(uintptr(unsafe.Pointer(x)))
		s.written += mix(cell, uint64(e.new)) - mix(cell, uint64(e.old))
	}
	if len(s.rounds) > 0 {
		s.log = append(s.log, touch{x, e.old, e.new, read, e.stale})
	}
}

// unsettle notes that the rounds under way depend on more than memory.
func (s *spin) unsettle() {
	for i := range s.rounds {
		s.rounds[i].unsteady = true
	}
}

// stirred reports whether another round is worth running.
func (s *spin) stirred() bool {
	for _, w := range s.watch {
		if fold(*w.cell.at, w.cell.second()) != w.old {
			return true
		}
	}
	return s.again
}

func (s *spin) watches(at *int64) bool {
	for _, w := range s.watch {
		if w.cell.at == at {
			return true
		}
	}
	return false
}

// BeginAwait implements [seam.Memory].
func (m *Machine) BeginAwait() {
	if m.direct() {
		return
	}
	t := m.running
	if m.byReads != nil {
		m.byReads.beginRound(m, t.cpu)
	}
	t.rounds = append(t.rounds, round{start: len(t.log), history: t.cpu.history, cpu: t.cpu, upsets: t.cpu.upsets})
}

// EndAwait implements [seam.Memory].
func (m *Machine) EndAwait(met bool) {
	if m.direct() {
		if !met {
			m.Fail(Deadlock, "%s spins, and nothing else is running", m.who())
		}
		return
	}
	t := m.running
	if t.waiting { // the round took no step
		m.Pause()
	}
	r := t.rounds[len(t.rounds)-1]
	t.rounds, t.fresh = t.rounds[:len(t.rounds)-1], false
	switch {
	case m.byReads == nil:
	case m.byReads.endRound(m, t.cpu, met):
		t.log = t.log[:r.start]
		return
	case !met && !m.byReads.ending: // whether its next round differs depends on the order of turns
		m.byReads.giveUp(m)
	}
	if met {
		m.fruitless = 0
		if len(t.rounds) == 0 {
			t.log = t.log[:0]
		}
		return
	}
	m.wait(t, r)
}

// BeginTry implements [seam.Memory].
func (m *Machine) BeginTry() seam.Mark {
	if m.direct() {
		return seam.Mark{}
	}
	return seam.Mark{Cells: m.running.written}
}

// EndTry implements [seam.Memory]. What runs alone takes no step, and so makes every try.
func (m *Machine) EndTry(began seam.Mark) bool { return m.direct() || m.running.written != began.Cells }

// wait makes t wait after the failed round r.
func (m *Machine) wait(t *thread, r round) {
	c := t.cpu
	t.waiting, t.again, t.failure = true, r.unsteady, c.history
	m.Asleep = 0
	wrote, changed, stale := t.summarise(t.log[r.start:])
	if !changed && c == r.cpu && c.upsets == r.upsets {
		// The round has left no trace, so the CPU is where it was before.
		if stale && !wrote && m.driver != nil {
			m.stop(Abandoned, "")
		}
		c.history, t.log = r.history, t.log[:r.start]
	} else if len(t.rounds) == 0 {
		t.log = t.log[:0]
	}
	t.fresh = stale // every store arrives in the end
	if m.Trace != nil {
		m.Trace.spun(t)
	}
	if t.operating && m.Claim != NoClaim && !t.stirred() {
		m.Fail(NoProgress, "with its rivals frozen here, %s never finishes its operation: it spins%s", t.who(), m.Trace.watched(t, t.watch))
	}
}

// summarise sets the watch to one entry for each cell of a round. old is the
// value with which the round would repeat itself.
func (s *spin) summarise(log []touch) (wrote, changed, stale bool) {
	s.watch = s.watch[:0]
next:
	for _, a := range log {
		wrote, stale = wrote || a.new != a.old, stale || a.stale
		for i := range s.watch {
			if w := &s.watch[i]; w.cell == a.cell {
				s.again = s.again || a.read && a.old != w.new
				// Another CPU's change in the meantime is not this round's.
				changed = changed || a.old != w.new && (a.old != a.new || w.old != w.new)
				w.new = a.new
				continue next
			}
		}
		s.watch = append(s.watch, a)
	}
	for i := range s.watch {
		w := &s.watch[i]
		changed = changed || wrote && w.new != w.old
		if !w.read {
			w.old = w.new
		}
	}
	return wrote, changed, stale
}
