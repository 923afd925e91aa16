// Package sim is the simulated machine: it runs one execution of a scenario,
// one step at a time, and leaves every choice to a script or a [Driver].
//
//	config.go     what a machine is told, and what it answers
//	machine.go    one execution, from set-up to the final checks
//	thread.go     simulated processes, and the fibers that carry them
//	moves.go      who may go next, and at what cost
//	access.go     the elementary operations
//	llsc.go       load-linked and store-conditional
//	cell.go       cells and their stores
//	memory.go     which store an access finds
//	view.go       sets of stores
//	strong.go     the models SC and TSO
//	arm.go        the model Weak
//	firstweak.go  Weak, as the oldest schedules mean it
//	race.go       the race detector
//	gaps.go       the orderings that would have prevented an execution
//	byreads.go    a search with one execution for each choice of stores
//	loops.go      spin loops and retry loops in that search
//	await.go      spin loops
//	cpu.go        masking, switching, interrupts and time
//	observe.go    what a scenario uses to watch itself
//	span.go       the calls of a history
//	sharing.go    which steps no other CPU can notice
//	hash.go       when two states are the same
//	watch.go      ordinary Go
//	trace.go      the record from which a story is told
package sim

import (
	"sync/atomic"

	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// Model is a memory model.
type Model uint8

// The memory models, from strongest to weakest.
const (
	SC Model = iota
	TSO
	Weak
)

// Limits of the simulation.
const (
	MaxThreads = 32
	MaxSteps   = never - 1 // clocks count steps
	Unlimited  = 1 << 30
)

// A Shape is the machine that a scenario needs. It is found by running the
// scenario: an execution that needs more ends with [Reshaped].
type Shape struct {
	CPUs    int
	Threads int  // slots in the process table
	Kernel  bool // package kernel runs on the CPUs
	Sliced  bool // the timer preempts
	Roaming bool // a CPU may get work after its own process has ended
}

// Config is what stays the same from one execution to the next.
type Config struct {
	Scenario func(*Machine)
	Shape    Shape
	Model    Model

	// The most that one execution may have of each.
	Steps, Ticks, StaleReads, Spurious int

	// FirstRules has TSO and Weak mean what they do in the oldest schedules: see
	// firstweak.go. Also, no load-linked is stale, and no Span is stretched.
	FirstRules bool
	// Unanchored lets a full fence take effect before one that ran earlier.
	Unanchored bool

	CompareSC bool // a store-conditional compares values
	Racy      bool // data races are let pass
	Work      int  // see Machine.Work
	OpSteps   int  // an operation that takes more steps fails; 0 for no limit

	Weaken   *Weakening
	Sharing  *Sharing // nil makes every step a choice
	Hardware Hardware // nil outside a replay
	Watch    *Watch   // nil unless ordinary Go is seen
	Trace    *Trace   // nil unless a story is wanted

	Stepped *atomic.Bool // if not nil, every step sets it
}

// Reached has a flag for each bound of Config that only some scenarios meet.
type Reached struct{ Ticks, StaleReads, Spurious bool }

// Add sets the flags that other has.
func (r *Reached) Add(other Reached) {
	*r = Reached{r.Ticks || other.Ticks, r.StaleReads || other.StaleReads, r.Spurious || other.Spurious}
}

// A Decision departs from the default, which is that the same CPU goes on and
// that every choice comes out as 0.
type Decision struct {
	At    int32 // counts the moves and choices of an execution
	Value int32 // a Move, or the outcome of a choice
}

// A Driver decides once the script has run out.
type Driver interface {
	// Pick returns the index of an option, or a negative number to abandon the
	// execution. If the running CPU can take its step, that is option 0.
	Pick(m *Machine, options []Option) int
	// Choose is told of a choice among n outcomes, and returns the one to take.
	Choose(m *Machine, n int) int
}

// Hardware carries an execution out on real CPUs.
type Hardware interface {
	// Fiber returns a suspended fiber that will call run.
	Fiber(run func()) Fiber
	// MoveTo moves the calling fiber to a CPU.
	MoveTo(cpu int)
	// Interrupt has the calling fiber's CPU take an interrupt.
	Interrupt(cpu int)
	// Execute runs an instruction, and returns its result. want is the result
	// that the schedule needs.
	Execute(op seam.Op, cell *int64, a, b, want int64) int64
	ExecutePair(pair *[2]int64, old, new [2]int64) [2]int64
}

// Ending says how an execution ended.
type Ending uint8

// The endings. Those from Assertion on are failures of the scenario.
const (
	Finished  Ending = iota
	Abandoned        // by the driver, or because another execution covers it
	Reshaped         // run again with Machine.Shape
	Invalid          // the scenario breaks a rule of the explorer
	Diverged         // the script cannot be followed
	TooLong          // Config.Steps were not enough

	Assertion
	Panic
	Exclusion
	Deadlock
	Race
	NotLinearizable
	NoProgress
)

// Failed reports whether the ending refutes the scenario.
func (e Ending) Failed() bool { return e >= Assertion }
