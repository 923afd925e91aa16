package sim

import (
	"fmt"
	"time"
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/seam"
	"github.com/prolaag/prolaag/kernel"
)

// slice is the time slice of a simulated CPU.
const slice = int(10 * time.Millisecond)

// A Machine runs executions, one after another, and reuses its memory.
type Machine struct {
	Config
	execution

	// Worst is the most steps that an operation has taken in any execution.
	Worst int
	// Reached says which bounds may have kept any execution from something.
	Reached Reached
	// Outcomes holds whatever any execution has noted.
	Outcomes map[string]bool

	watcher    *Watcher // nil without a Watch
	binding    *seam.Binding
	cpus       []cpu
	threads    []*thread // the pool; the first nthreads are in use
	cells      cellTable
	ended      []*Span // those that can be stretched
	options    []Option
	facts      []fact
	weights    []uint64 // see State
	views      viewTable
	byReads    *byReads // nil unless that search is running
	candidates []int    // see pick
	sources    []source
	finals     []func()

	system kernel.System
	arena  [arenaWords]int64 // the kernel's tables, at the same place each time
}

// execution is the part of a machine that starts from zero each time.
type execution struct {
	Ending   Ending
	Message  string
	Taken    int   // steps so far
	Writes   int   // steps so far that changed a cell
	At       int32 // moves and choices so far
	Asleep   uint8 // CPUs whose next step has been tried first in another execution
	Claim    Claim
	Sections bool // a critical section has been entered

	phase  phase
	script []Decision
	sleep  uint8 // becomes Asleep where the script ends
	driver Driver

	running *thread // whose code runs now
	last    *cpu    // made the last move
	granted Move    // for the thread that is being resumed
	handoff *thread // to be resumed next

	nthreads, alive int
	spawning        int // threads that have yet to get their slot
	alone           int // direct accesses
	declaredCPUs    int
	preempt         bool
	bare            bool
	entry           func(line int) // of a bare machine's interrupts
	reserved        int            // words of the arena

	now                    int64
	ticks, stale, spurious int
	fruitless              int  // ticks of last resort since a process got anywhere
	lastResort             bool // only a timer can move

	transaction transactionPhase
	commits     int64 // a cell that only orders them

	rules           rules
	public          view // what a full fence learns
	scratch, missed view
	missable        int // the stores in missed; see gather
	spans
}

type phase uint8

const (
	settingUp phase = iota // memory is accessed directly
	starting               // each CPU runs up to its first step
	stepping
	unwinding // every hook panics
	checking  // memory is accessed directly
)

// unwind is the panic that takes a thread out of an execution that has ended.
type unwind struct{}

// New returns a machine. It must be closed.
func New(config Config) *Machine {
	m := &Machine{Config: config, Outcomes: map[string]bool{}}
	m.binding = seam.Bind(m.hook())
	return m
}

// Close ends the machine's fibers.
func (m *Machine) Close() {
	m.unwind() // in case a scenario has called runtime.Goexit
	for _, t := range m.threads {
		t.close()
	}
	m.threads, m.nthreads = nil, 0
}

// Run runs one execution. It follows the script, puts the given CPUs to sleep,
// and from there asks the driver, if there is one.
func (m *Machine) Run(script []Decision, asleep uint8, driver Driver) Ending {
	seam.Install(m.binding)
	defer seam.Install(nil)
	m.reset()
	m.script, m.sleep, m.driver = script, asleep, driver
	m.watcher.begin()
	m.guarded(m.setUp)
	if m.phase == settingUp {
		m.schedule()
	}
	m.unwind()
	if m.Ending == Finished {
		m.phase = checking
		m.guarded(m.check)
	}
	m.watcher.conclude()
	return m.Ending
}

// unwind takes every thread out of its code.
func (m *Machine) unwind() {
	m.phase = unwinding
	for _, t := range m.threads[:m.nthreads] {
		if t.started && !t.returned {
			m.running = t
			t.fiber.Resume()
		}
	}
}

func (m *Machine) reset() {
	clear(m.arena[:m.reserved])
	m.execution = execution{}
	m.cells.reset()
	m.sources, m.finals, m.ended = m.sources[:0], m.finals[:0], m.ended[:0]
	m.cpus = m.cpus[:0]
	for id := range max(m.Shape.CPUs, 1) {
		m.cpus = append(m.cpus, cpu{id: id, history: mix(1, uint64(id)), deadline: machine.Never})
	}
	m.resetMemory()
}

func (m *Machine) setUp() {
	if m.Shape.Kernel {
		config := machine.Config{CPUs: len(m.cpus), Threads: m.Shape.Threads}
		if m.Shape.Sliced {
			config.Slice = slice
		}
		m.system = kernel.System{}
		m.system.Init(config)
	}
	m.Scenario(m)
	m.fit()
	m.watcher.addSpares()
	m.install()
}

// fit ends the execution unless the machine is the one that the scenario needs.
func (m *Machine) fit() {
	want := m.Shape
	want.CPUs = max(want.CPUs, m.place())
	want.Threads = max(want.Threads, m.nthreads)
	var used uint
	for _, t := range m.threads[:m.nthreads] {
		if t.home == Nowhere {
			continue
		}
		shares := used&(1<<t.home) != 0
		used |= 1 << t.home
		if m.bare && shares {
			m.Refuse("two processes start on CPU %d of a bare machine, which has no scheduler", t.home)
		}
		want.Sliced = want.Sliced || shares || m.preempt
		want.Roaming = want.Roaming || want.Sliced || !t.pinned
	}
	want.Kernel = want.Kernel || want.Roaming
	m.reshape(want)
}

// place gives each process a CPU to start on, and returns the number of CPUs.
func (m *Machine) place() int {
	cpus, next := max(m.declaredCPUs, 1), 0
	for _, s := range m.sources {
		cpus = max(cpus, s.cpu+1)
	}
	for _, t := range m.threads[:m.nthreads] {
		if t.home == NextCPU || t.home == AnyCPU {
			t.home = next
			if next++; m.declaredCPUs > 0 {
				next %= m.declaredCPUs
			}
		}
		cpus = max(cpus, t.home+1)
	}
	if m.declaredCPUs > 0 && cpus > m.declaredCPUs {
		m.Refuse("the scenario uses CPU %d, but asked for only %d CPUs", cpus-1, m.declaredCPUs)
	}
	if cpus > machine.MaxCPUs {
		m.Refuse("the scenario needs %d CPUs, and a machine has at most %d", cpus, machine.MaxCPUs)
	}
	return cpus
}

func (m *Machine) reshape(want Shape) {
	if want == m.Shape {
		return
	}
	if m.bare && want.Kernel {
		m.Refuse("a bare machine has no kernel, but the scenario needs one")
	}
	m.Shape = want
	m.stop(Reshaped, "")
}

// needKernel ends the execution if the machine has no kernel.
func (m *Machine) needKernel() {
	if !m.Shape.Kernel {
		want := m.Shape
		want.Kernel = true
		m.reshape(want)
	}
}

// install puts the processes on their CPUs, and an idle one on every other.
func (m *Machine) install() {
	for _, t := range m.threads[:m.nthreads] {
		first := t.home != Nowhere
		if m.Shape.Kernel {
			t.context = m.system.Create()
			first = m.system.Install(t.context, t.home, t.pinned)
		}
		if first {
			m.cpus[t.home].seat(t)
		}
	}
	for i := range m.cpus {
		c := &m.cpus[i]
		switch {
		case m.Shape.Kernel:
			idler := m.newThread("idle", nil, true)
			idler.context = m.system.Idler(i)
			if c.thread == nil {
				c.seat(idler)
				c.masked = true
			} else if m.Shape.Sliced {
				c.deadline, m.Reached.Ticks = slice, true
			}
		case c.thread == nil:
			c.seat(m.newThread("idle", func() {}, true))
		}
	}
}

// schedule resumes one thread after another until the execution ends.
func (m *Machine) schedule() {
	if m.Trace != nil {
		m.Trace.begin(m)
	}
	m.phase = starting
	for i := 0; i < len(m.cpus) && m.phase == starting; i++ {
		m.resume(m.cpus[i].thread)
	}
	if m.phase == starting {
		m.phase = stepping
	}
	for m.phase == stepping {
		move, ok := m.decide()
		if ok {
			m.granted = move
			m.resume(m.last.thread)
		}
	}
}

// resume runs t, and whomever it hands over to, until one hands over to nobody.
func (m *Machine) resume(t *thread) {
	for t != nil {
		m.running, m.handoff = t, nil
		t.fiber.Resume()
		t = m.handoff
	}
}

func (m *Machine) check() {
	for _, final := range m.finals {
		final()
	}
}

// guarded calls fn, and turns a panic of the scenario into a failure.
func (m *Machine) guarded(fn func()) {
	defer func() {
		m.traceEnd()
		if cause := recover(); cause != nil && cause != (unwind{}) {
			m.end(Panic, fmt.Sprintf("%s panics: %v", m.who(), cause))
		}
	}()
	fn()
}

// end records the first ending of the execution.
func (m *Machine) end(ending Ending, message string) {
	if m.phase != unwinding {
		m.phase, m.Ending, m.Message, m.handoff = unwinding, ending, message, nil
	}
}

// stop is end, and does not return.
func (m *Machine) stop(ending Ending, message string) {
	m.end(ending, message)
	panic(unwind{})
}

// Fail ends the execution with a failure, and does not return.
func (m *Machine) Fail(ending Ending, format string, args ...any) {
	m.stop(ending, fmt.Sprintf(format, args...))
}

// Refuse rejects the scenario, and does not return.
func (m *Machine) Refuse(format string, args ...any) { m.Fail(Invalid, format, args...) }

// direct reports whether the caller is set-up or a final check, which run alone.
func (m *Machine) direct() bool {
	if m.phase == unwinding {
		panic(unwind{})
	}
	return m.phase == settingUp || m.phase == checking
}

// aloneLimit is far more accesses than any set-up or final check has use for.
const aloneLimit = 1 << 18

// accessAlone counts a direct access, so that a loop of them is not a hang.
func (m *Machine) accessAlone() {
	if m.alone++; m.alone > aloneLimit {
		m.Fail(Deadlock, "%s never ends: it waits or loops, and nothing else is running", m.who())
	}
}

// Declare refuses a call that belongs in the set-up, anywhere else.
func (m *Machine) Declare(call string) {
	if m.direct(); m.phase != settingUp {
		m.Refuse("%s was called after the processes had started: it belongs in the scenario's own body", call)
	}
}

// SetCPUs fixes the number of CPUs.
func (m *Machine) SetCPUs(n int) {
	m.declaredCPUs = n
	// At once: the rest of the set-up may ask the kernel how many there are.
	want := m.Shape
	want.CPUs = max(want.CPUs, n)
	m.reshape(want)
}

// Preempt starts the timer even of a CPU that has only one process.
func (m *Machine) Preempt() { m.preempt = true }

// Finally adds a check of the final state.
func (m *Machine) Finally(check func()) { m.finals = append(m.finals, check) }

const arenaWords = 1 << 12

// Reserve implements [seam.CPU].
func (m *Machine) Reserve(size uintptr) unsafe.Pointer {
	start := m.reserved
	m.reserved += int(size+7) / 8
	return unsafe.Pointer(&m.arena[start:m.reserved][0])
}
