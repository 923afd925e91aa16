// Package search drives simulated machines through every execution.
//
// It goes by levels: first all executions without a preemption, then those with
// one, and so on (Musuvathi and Qadeer, 2007). So the first failure has the
// fewest preemptions, and a state is first reached with the most left to spend,
// which makes it sound to cut off an execution that reaches it again. A
// preempted CPU sleeps until something conflicts with its step (Godefroid's
// sleep sets, 1990, kept to the one case that never costs a preemption).
package search

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/prolaag/prolaag/explore/internal/sim"
)

// Params describes a search.
type Params struct {
	Machine     sim.Config
	Preemptions int
	Workers     int
	Overlong    int   // so many executions that are too long are passed over
	Unreduced   bool  // try every order of all steps
	Memory      int64 // bytes for states and postponed work
	Progress    func(Tally)
}

// A Tally counts the work done.
type Tally struct {
	Executions, Steps int64
	Level             int // preemptions of the executions being tried
	Waiting           int // executions known to be still to come
}

// An Outcome is what a search found.
type Outcome struct {
	Tally
	Ending     sim.Ending // Finished, unless Script leads to another
	Message    string
	Script     []sim.Decision
	Shape      sim.Shape
	Unanchored bool // Script is for such a machine

	Cut      string // why the search gave up, if it did
	Bounded  bool   // some execution had too many preemptions to be tried
	Reached  sim.Reached
	Sections bool // the failed execution entered a critical section
	Worst    int
	Outcomes map[string]bool
}

// Run searches. Its ending and script do not depend on the number of workers.
// The tally of a search that finds nothing does: an execution is cut off at a
// known state, and the workers race to reach it.
func Run(ctx context.Context, p Params) Outcome { return runAfter(ctx, p, Tally{}) }

func runAfter(ctx context.Context, p Params, done Tally) Outcome {
	s := run(ctx, p, done)
	if s.parallel && s.Ending != sim.Finished {
		// Which failure comes first is a race between the workers. Alone, one
		// worker always finds the same, after the same number of executions.
		p.Workers = 1
		if again := run(ctx, p, done); again.Ending != sim.Finished {
			return again.Outcome
		}
	}
	return s.Outcome
}

// run repeats passes until one has had the right machine and the right guess at
// what CPUs share.
func run(ctx context.Context, p Params, tally Tally) *search {
	parallel := false
	if !p.Unreduced {
		p.Machine.Sharing = new(sim.Sharing)
	}
	for {
		s := &search{Params: p, ctx: ctx, parallel: parallel, reported: time.Now()}
		s.wake.L = &s.mu
		s.Outcome = Outcome{Tally: tally, Shape: p.Machine.Shape, Outcomes: map[string]bool{}}
		if s.pass() {
			return s
		}
		tally, parallel = s.Tally, s.parallel
		if s.Ending == sim.Reshaped {
			p.Machine.Shape = s.Shape
			if !p.Unreduced {
				p.Machine.Sharing = new(sim.Sharing)
			}
		}
	}
}

// A path is a script, last decision first. Paths share their beginnings.
type path struct {
	before *path
	last   sim.Decision
}

func (p *path) script(into []sim.Decision) []sim.Decision {
	for into = into[:0]; p != nil; p = p.before {
		into = append(into, p.last)
	}
	slices.Reverse(into)
	return into
}

// A task is an execution that is still to be run.
type task struct {
	path
	key    uint64 // of its last move, or 0
	asleep uint8
	root   bool // the path is empty
}

const taskBytes = 64 // with its share of the paths, and of its slice's slack

type search struct {
	Params
	ctx   context.Context
	cache cache

	mu sync.Mutex // for the rest
	Outcome
	wake      sync.Cond
	now, next []task // of this level and the next
	busy      int
	parallel  bool
	reported  time.Time
}

// soloExecutions is the size from which a search is worth more workers.
const soloExecutions = 2000

// pass goes through the levels, and reports whether its outcome is final.
func (s *search) pass() bool {
	first := s.newWorker()
	defer first.machine.Close()
	s.now = []task{{root: true}}
	for s.Level = 0; ; s.Level++ {
		var helpers sync.WaitGroup
		first.work(func() {
			s.parallel = true
			for range s.Workers - 1 {
				helpers.Go(func() {
					w := s.newWorker()
					defer w.machine.Close()
					w.work(nil)
				})
			}
		})
		helpers.Wait()
		if s.Cut == "" && (s.Machine.Sharing.Revise() || s.Ending == sim.Reshaped) {
			return false
		}
		if s.Ending.Failed() && !s.parallel {
			first.shorten()
		}
		if s.over() || len(s.next) == 0 {
			return true
		}
		s.now, s.next = s.next, s.now
	}
}

func (s *search) over() bool { return s.Ending != sim.Finished || s.Cut != "" }

// A worker runs tasks on a machine of its own.
type worker struct {
	*search
	machine  *sim.Machine
	script   []sim.Decision
	shortest int // the steps of the failure to beat, if there is one

	// Of the execution under way.
	path          *path
	free, delayed []task
	bounded       bool
}

func (s *search) newWorker() *worker { return &worker{search: s, machine: sim.New(s.Machine)} }

// work runs tasks until the level has none left. It calls recruit, at most
// once, when there is enough to do for more workers.
func (w *worker) work(recruit func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for !w.over() && (len(w.now) > 0 || w.busy > 0) {
		if len(w.now) == 0 {
			w.wake.Wait()
			continue
		}
		if recruit != nil && w.Workers > 1 && w.Executions >= soloExecutions {
			recruit()
			recruit = nil
		}
		t, fresh := w.take()
		if !fresh {
			continue
		}
		w.executeUnlocked(t)
	}
	w.wake.Broadcast()
	w.Reached.Add(w.machine.Reached)
	w.Worst = max(w.Worst, w.machine.Worst)
	maps.Copy(w.Outcomes, w.machine.Outcomes)
}

func (w *worker) executeUnlocked(t task) {
	returned := false
	w.busy++
	w.mu.Unlock()
	defer func() {
		w.mu.Lock()
		w.busy--
		if returned {
			w.account()
		} else {
			w.Ending, w.Message = sim.Invalid, "the scenario has ended its goroutine, as testing.T.Fatal does: use Assert or Failf of explore.T"
		}
		w.wake.Broadcast()
	}()
	w.execute(t)
	returned = true
}

// take removes the newest task, and reports whether it is still worth running.
func (w *worker) take() (t task, fresh bool) {
	t, w.now = w.now[len(w.now)-1], w.now[:len(w.now)-1]
	if t.key == 0 {
		return t, true
	}
	t.asleep, fresh = w.cache.visit(t.key, t.asleep, true)
	return t, fresh
}

// shorterTries bounds the executions that are spent on a better story.
const shorterTries = 3000

// shorten goes on with the level, for a failure of the same kind in fewer steps.
func (w *worker) shorten() {
	m := w.machine
	w.shortest = m.Taken
	for tries := 0; tries < shorterTries && len(w.now) > 0 && w.ctx.Err() == nil; {
		t, fresh := w.take()
		if !fresh {
			continue
		}
		tries++
		w.execute(t)
		w.account()
		if m.Ending == w.Ending && m.Taken < w.shortest {
			w.shortest, w.Message, w.Script = m.Taken, m.Message, w.path.script(nil)
		}
		m.Shape = w.Shape
	}
}

func (w *worker) execute(t task) {
	w.path, w.free, w.delayed = nil, w.free[:0], w.delayed[:0]
	if !t.root {
		w.path = &path{t.before, t.last}
	}
	w.script = w.path.script(w.script)
	w.machine.Run(w.script, t.asleep, w)
}

// account adds the last execution to the search.
func (w *worker) account() {
	m := w.machine
	w.Executions++
	w.Steps += int64(m.Taken)
	w.Bounded = w.Bounded || w.bounded
	w.now = append(w.now, w.free...)
	w.next = append(w.next, w.delayed...)
	w.Waiting = len(w.now) + len(w.next)
	switch {
	case w.over():
	case m.Ending == sim.TooLong && w.Overlong > 0:
		w.Overlong--
	case m.Ending != sim.Finished && m.Ending != sim.Abandoned:
		w.Ending, w.Message, w.Script, w.Shape = m.Ending, m.Message, w.path.script(nil), m.Shape
		w.Sections = m.Sections
	case w.ctx.Err() != nil:
		w.Cut = "it was stopped: " + context.Cause(w.ctx).Error()
	case w.cache.bytes.Load()+int64(w.Waiting)*taskBytes > w.Memory:
		w.Cut = "it ran out of memory for states"
	case w.Progress != nil && w.Executions%256 == 0 && time.Since(w.reported) >= time.Second:
		w.reported = time.Now()
		w.Progress(w.Tally)
	}
}

// Pick implements [sim.Driver]. It takes the first free move that is new, and
// leaves the others as tasks.
func (w *worker) Pick(m *sim.Machine, options []sim.Option) int {
	if w.shortest > 0 && m.Taken >= w.shortest {
		return -1
	}
	if len(options) == 1 && m.IsDefault(options[0].Move) {
		return 0
	}
	var state uint64
	if !w.Unreduced {
		state = m.State()
	}
	picked, asleep := -1, uint8(0)
	for i, o := range options {
		if o.Move.IsStep() && m.Asleep&(1<<o.Move.CPU()) != 0 {
			continue
		}
		tooMany := o.Preempts && w.Level >= w.Preemptions
		if tooMany && w.bounded {
			continue
		}
		t := task{path: path{w.path, sim.Decision{At: m.At, Value: int32(o.Move)}}, asleep: o.Asleep}
		take := picked < 0 && !o.Preempts
		if state != 0 {
			var fresh bool
			t.key = sim.Key(state, o.Move)
			if t.asleep, fresh = w.cache.visit(t.key, o.Asleep, take); !fresh {
				continue
			}
		}
		switch {
		case take:
			picked, asleep = i, t.asleep
		case tooMany:
			w.bounded = true
		case o.Preempts:
			w.delayed = append(w.delayed, t)
		default:
			w.free = append(w.free, t)
		}
	}
	if picked >= 0 && !m.IsDefault(options[picked].Move) {
		w.path = &path{w.path, sim.Decision{At: m.At, Value: int32(options[picked].Move)}}
	}
	m.Asleep = asleep
	return picked
}

// Choose implements [sim.Driver].
func (w *worker) Choose(m *sim.Machine, n int) int {
	for outcome := n - 1; outcome > 0; outcome-- {
		w.free = append(w.free, task{path: path{w.path, sim.Decision{At: m.At, Value: int32(outcome)}}, asleep: m.Asleep})
	}
	return 0
}
