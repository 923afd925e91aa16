package sim

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/seam"
	"github.com/prolaag/prolaag/kernel"
)

// A Move lets one CPU take its next step, or an interrupt.
type Move int32

// What a move does, beside interrupting on a line.
const (
	takeStep = -1
	passTime = machine.Lines // for a spin loop that watches the clock
)

func move(cpu, line int) Move { return Move((line+1)*machine.MaxCPUs + cpu) }

// CPU returns the CPU that moves.
func (v Move) CPU() int { return int(v) % machine.MaxCPUs }

// IsStep reports whether the move is a step rather than an interrupt.
func (v Move) IsStep() bool { return v.line() == takeStep }

// IsTick reports whether the move lets time pass.
func (v Move) IsTick() bool { return v.line() == machine.TimerLine || v.line() == passTime }

func (v Move) line() int { return int(v)/machine.MaxCPUs - 1 }

// An Option is a move that is possible now.
type Option struct {
	Move     Move
	Preempts bool  // it stops code that could have gone on
	Asleep   uint8 // the CPUs that sleep after it
}

// An intent is the step that a thread is about to take.
type intent struct {
	op     seam.Op
	cell   *cell
	writes bool
	orders bool // it does not commute with another CPU's step that orders
	global bool // it commutes with nothing
}

// reads reports whether the step is a load or a read-modify-write.
func (in *intent) reads() bool { return in.cell != nil && in.op != seam.Read && !isStore(in.op) }

func (in *intent) plain() bool { return in.op == seam.Read || in.op == seam.Write }

func (in *intent) fences() bool { return in.op >= seam.LoadLoad && in.op <= seam.StoreLoad }

func (in *intent) links() bool { return in.op == seam.LoadLinked || in.op == seam.StoreConditional }

// step returns when the running thread may take a step. It may be interrupted
// first, and so be on another CPU by then. visible says whether another CPU
// could tell if the step came later.
func (m *Machine) step(in intent, visible bool) *cpu {
	t := m.running
	for {
		t.intent = in
		granted := m.await(t, visible)
		if granted.IsStep() {
			break
		}
		m.interrupt(t, granted.line())
		if in.op == OpIdle {
			return t.cpu
		}
	}
	if t.operating {
		m.countOperation(t)
	}
	m.count()
	t.steps[t.depth%maxDepth]++
	if m.byReads != nil {
		m.byReads.step(m, t.cpu, &in)
	}
	if m.Asleep != 0 {
		m.wake(in, t.waiting)
	}
	t.waiting = false
	if t.cpu.returning && !in.plain() {
		m.stampReturns(t.cpu)
	}
	if t.calling != nil {
		m.stampCall(t)
	}
	if m.fruitless > 0 && t.depth == 0 && len(t.rounds) == 0 && !t.cpu.masked {
		m.fruitless = 0
	}
	t.cpu.observe(uint64(in.op))
	return t.cpu
}

func (m *Machine) count() {
	if m.Taken == m.Steps {
		m.stop(TooLong, "")
	}
	m.Taken++
	if m.Stepped != nil && !m.Stepped.Load() { // a store each time would slow the other workers
		m.Stepped.Store(true)
	}
}

// await returns the next move of t's CPU.
func (m *Machine) await(t *thread, visible bool) Move {
	c := t.cpu
	if m.transaction != noTransaction && m.undivided() {
		return move(c.id, takeStep)
	}
	if m.phase == starting {
		m.suspend(t, nil)
		return m.granted
	}
	if !t.waiting && t.intent.op != OpIdle {
		var quiet bool
		if len(m.script) > 0 {
			quiet = m.script[0].At != m.At
		} else if m.byReads != nil {
			quiet = !m.byReads.decides(c) || m.last == c && !m.byReads.ending && m.byReads.goesOn(m, c)
		} else {
			quiet = m.driver == nil || m.Sharing != nil && !visible && t.calling == nil && (!c.returning || t.intent.plain()) && !m.interruptible(c)
		}
		if quiet {
			m.At++
			return move(c.id, takeStep)
		}
	}
	granted, ok := m.decide()
	if !ok {
		panic(unwind{})
	}
	if m.last != c {
		m.granted = granted
		m.suspend(t, m.last.thread)
		return m.granted
	}
	return granted
}

// decide settles the next move, or ends the execution.
func (m *Machine) decide() (Move, bool) {
	options := m.list()
	if len(options) == 0 && m.watcher.rouse() {
		options = m.list()
	}
	if len(options) == 0 {
		m.conclude()
		return 0, false
	}
	picked := -1
	switch {
	case len(m.script) > 0 && m.script[0].At == m.At:
		want := Move(m.scripted())
		for i, o := range options {
			if o.Move == want {
				picked = i
			}
		}
	case len(m.script) > 0 || m.driver == nil:
		if m.IsDefault(options[0].Move) {
			picked = 0
		}
	default:
		if picked = m.driver.Pick(m, options); picked < 0 {
			m.end(Abandoned, "")
			return 0, false
		}
	}
	if picked < 0 {
		m.end(Diverged, "the CPU that the schedule names cannot move")
		return 0, false
	}
	o := options[picked]
	if m.Trace != nil && o.Preempts {
		m.Trace.Preemptions++
	}
	m.At++
	m.last = &m.cpus[o.Move.CPU()]
	return o.Move, true
}

// IsDefault reports whether a script may leave the move out.
func (m *Machine) IsDefault(v Move) bool { return m.last != nil && v == move(m.last.id, takeStep) }

func (m *Machine) scripted() int32 {
	value := m.script[0].Value
	if m.script = m.script[1:]; len(m.script) == 0 {
		m.Asleep = m.sleep
	}
	return value
}

// choose returns one of n outcomes. Unless free, the driver is not told of any
// but the first.
func (m *Machine) choose(n int, free bool) int {
	outcome := 0
	if len(m.script) == 0 {
		if free && m.driver != nil {
			outcome = m.driver.Choose(m, n)
		}
	} else if m.script[0].At == m.At {
		if outcome = int(m.scripted()); outcome >= n {
			m.stop(Diverged, "the schedule makes a choice that does not exist")
		}
	}
	m.At++
	return outcome
}

func (c *cpu) canStep() bool {
	t := c.thread
	return t.intent.op != OpIdle && (!t.waiting || t.stirred())
}

// list returns the possible moves.
func (m *Machine) list() []Option {
	m.options = m.options[:0]
	busy := m.last != nil && m.last.canStep()
	others := m.Asleep
	if busy {
		c := m.last
		m.offer(c.id, takeStep, false, m.Asleep)
		// If c is preempted, and its step commutes with all that happens until it
		// goes on, then preempting it one step later does as well, at no more cost.
		if t := c.thread; m.Sharing != nil && !t.intent.global && !t.waiting && !m.interruptible(c) {
			others |= 1 << c.id
		}
	}
	var runnable uint
	for i := range m.cpus {
		c := &m.cpus[i]
		if c == m.last && busy {
			runnable |= 1 << i
		} else if c.canStep() {
			runnable |= 1 << i
			m.offer(i, takeStep, busy, others)
		}
		if !c.masked {
			for lines := c.pending; lines != 0; lines &= lines - 1 {
				m.offer(i, bits.TrailingZeros(lines), busy && c != m.last, 0)
			}
		}
	}
	for _, s := range m.sources {
		if c := &m.cpus[s.cpu]; s.left > 0 && !c.masked && c.pending&(1<<s.line) == 0 {
			m.offer(s.cpu, s.line, busy || runnable&(1<<s.cpu) != 0, 0)
		}
	}
	if m.alive > 0 {
		m.listTimers(busy, runnable)
	}
	return m.options
}

func (m *Machine) offer(cpu, line int, preempts bool, asleep uint8) {
	m.options = append(m.options, Option{move(cpu, line), preempts, asleep})
}

// listTimers adds the moves that let time pass. While anything else can happen
// they are bounded by Config.Ticks. After that the earliest timer fires for
// free, until every process has had its turns and none has got anywhere.
func (m *Machine) listTimers(busy bool, runnable uint) {
	lastResort := len(m.options) == 0
	m.lastResort = lastResort
	if lastResort && m.fruitless > 3*m.nthreads*len(m.cpus) || !lastResort && m.ticks >= m.Ticks {
		for i := 0; i < len(m.cpus) && !m.Reached.Ticks; i++ {
			t := m.cpus[i].thread
			m.Reached.Ticks = t.waiting && t.watches(&m.now)
		}
		return
	}
	var earliest *cpu
	for i := range m.cpus {
		c := &m.cpus[i]
		if t := c.thread; t.waiting && runnable&(1<<i) == 0 && t.watches(&m.now) {
			m.offer(i, passTime, busy, 0)
			m.Reached.Ticks = true
		}
		switch {
		case c.masked || c.deadline == machine.Never:
		case !lastResort:
			m.offer(i, machine.TimerLine, busy || c.thread.intent.op != OpIdle, 0)
		case earliest == nil || c.deadline < earliest.deadline:
			earliest = c
		}
	}
	if earliest != nil {
		m.offer(earliest.id, machine.TimerLine, false, 0)
	}
}

// wake wakes the CPUs whose next step does not commute with this one.
func (m *Machine) wake(in intent, all bool) {
	for asleep := m.Asleep; asleep != 0; asleep &= asleep - 1 {
		i := bits.TrailingZeros8(asleep)
		other := &m.cpus[i].thread.intent
		sameCell := in.cell != nil && in.cell == other.cell
		if all || in.global || in.orders && other.orders || sameCell && (in.writes || other.writes) {
			m.Asleep &^= 1 << i
		}
	}
}

// conclude ends an execution in which nothing can move.
func (m *Machine) conclude() {
	var stuck []string
	for _, t := range m.threads[:m.nthreads] {
		switch why := m.watcher.stuck(t); {
		case m.watcher.excuses(t):
		case why != "":
			stuck = append(stuck, why)
		case t.waiting && (!t.daemon || t.depth > 0):
			stuck = append(stuck, fmt.Sprintf("%s spins%s", t.who(), m.Trace.watched(t, t.watch)))
		case t.interrupted.waiting && !t.daemon:
			stuck = append(stuck, fmt.Sprintf("%s spins%s", t.name, m.Trace.watched(t, t.interrupted.watch)))
		case !t.daemon && !t.finished:
			stuck = append(stuck, fmt.Sprintf("%s is never %s%s", t.name, t.fate(), m.Trace.lastSeen(t)))
		}
	}
	switch {
	case len(m.script) > 0:
		m.end(Diverged, "the execution is over before the schedule is")
	case stuck == nil:
		m.end(Finished, "")
	case m.Shape.Kernel && !m.Shape.Sliced && m.anyReady():
		// It has pinned itself to a CPU that was taken to need no scheduler.
		m.Shape.Sliced, m.Shape.Roaming = true, true
		m.end(Reshaped, "")
	default:
		m.end(Deadlock, "nothing can move any more: "+strings.Join(stuck, "; "))
	}
}

// anyReady reports whether the kernel has a process that neither runs nor sleeps.
func (m *Machine) anyReady() bool {
	defer func(was phase) { m.phase = was }(m.phase)
	m.phase = checking
	return slices.ContainsFunc(m.threads[:m.nthreads], func(t *thread) bool {
		if t.daemon || t.finished || t.cpu != nil {
			return false
		}
		status, _ := kernel.PID(t.context.ID).Status()
		return !status.Blocked
	})
}

func (t *thread) fate() string {
	if t.started {
		return "woken"
	}
	return "started"
}
