package explore

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync/atomic"
	"time"

	"github.com/prolaag/prolaag/explore/internal/search"
	"github.com/prolaag/prolaag/explore/internal/sim"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// Search tries every execution of a scenario within the bounds, and stops at
// the first that fails. If ctx ends first, the verdict is [Incomplete]. An error
// means that the options or the scenario break a rule.
func Search(ctx context.Context, scenario Scenario, options ...Option) (*Result, error) {
	s, err := settle(options)
	if err != nil {
		return nil, err
	}
	if !seam.Enabled {
		return nil, errors.New("this kernel was built without the explorer: search on the host, with `prolaag explore`")
	}
	var r *Result
	for _, model := range s.models {
		if r, err = s.search(ctx, scenario, model); err != nil || r.Verdict != Holds {
			break
		}
	}
	return r, err
}

// A searcher makes one result, out of as many searches as that takes.
type searcher struct {
	*settings
	ctx      context.Context
	config   sim.Config
	result   *Result
	overlong int // see search.Params
}

func (s *settings) searchWatched(ctx context.Context, scenario Scenario, model Model, stepped *atomic.Bool) (*Result, error) {
	start := time.Now()
	weaken, err := s.weakening()
	if err != nil {
		return nil, err
	}
	r := &Result{Name: s.name, Mode: Searched, Verdict: Holds, Model: model, Bounds: s.Bounds, ValueCompareSC: s.compareSC, Unwatched: unwatched}
	sr := &searcher{s, ctx, sim.Config{
		Scenario: simulate(scenario), Model: model.simulated(), CompareSC: s.compareSC, Work: s.work, Weaken: weaken,
		Steps: s.Steps, Ticks: s.Ticks, StaleReads: limit(s.StaleReads), Spurious: s.Spurious, Watch: sim.NewWatch(), Stepped: stepped,
	}, r, 0}
	o, inLockstep := sr.find()
	if o.Ending == sim.Race {
		o = sr.preferExclusion(o)
	}
	if err := sr.conclude(o, inLockstep); err != nil {
		return nil, err
	}
	if watch := sr.config.Watch; watch != nil && watch.FairTurns.Load() {
		r.FairTurns = sim.FairTurns
	}
	if weaken != nil && !weaken.Used.Load() {
		return nil, fmt.Errorf("cannot weaken %s: no execution has an operation on that line", s.weaken)
	}
	r.Elapsed = time.Since(start)
	return r, nil
}

// find runs the searches that the scenario's claim calls for.
func (s *searcher) find() (o search.Outcome, inLockstep bool) {
	claim := s.claim()
	if claim == sim.WaitFree {
		// A bound on preemptions would bound the retries too, and hide their growth.
		s.result.Bounds.Preemptions = Unbounded
		s.config.Work = 1
	}
	for ; ; s.config.Work++ {
		if s.config.Work == s.work && claim == sim.WaitFree {
			s.config.OpSteps = max(o.Worst, 1)
		}
		if s.result.Bounds.Preemptions == Unbounded && claim != sim.ObstructionFree {
			if o, ok := s.settleQuickly(); ok {
				return o, false
			}
			// A livelock has no end of executions, so look for one first.
			stale := s.config.StaleReads
			s.config.StaleReads = min(stale, 1)
			o, inLockstep = s.run(1, true)
			if s.config.StaleReads = stale; o.Ending == sim.TooLong {
				return o, inLockstep
			}
		}
		o, inLockstep = s.run(limit(s.result.Bounds.Preemptions), claim != sim.ObstructionFree)
		if o.Worst > 0 && o.Ending == sim.Finished {
			s.result.WorstSteps = append(s.result.WorstSteps, o.Worst)
		}
		if s.config.Work == s.work || o.Ending != sim.Finished || o.Cut != "" {
			return o, inLockstep
		}
	}
}

// byReads reports whether a search with so many preemptions may go by reads.
func (s *searcher) byReads(preemptions int) bool {
	return s.config.Model == sim.Weak && preemptions == sim.Unlimited && s.config.StaleReads == sim.Unlimited && !s.unreduced && !s.byTurns
}

// settleQuickly tries a short search by reads, which spares a small scenario
// that holds the look for a livelock.
func (s *searcher) settleQuickly() (o search.Outcome, holds bool) {
	const executions = 1000
	if !s.byReads(sim.Unlimited) {
		return o, false
	}
	o, complete := search.TryByReads(s.ctx, search.Params{Machine: s.config}, executions)
	s.result.Executions += o.Executions
	s.result.Steps += o.Steps
	return o, complete && o.Ending == sim.Finished
}

// preferExclusion looks past a data race for two inside a critical section. A
// lock that admits two shows as a race a little sooner, but that explains less.
func (s *searcher) preferExclusion(race search.Outcome) search.Outcome {
	if race.Sections {
		s.config.Racy = true
		if o, _ := s.run(min(race.Level+1, limit(s.result.Bounds.Preemptions)), false); o.Ending == sim.Exclusion {
			return o
		}
		s.config.Racy = false
	}
	return race
}

// claim runs the set-up to learn what the scenario claims.
func (s *searcher) claim() sim.Claim {
	m := sim.New(s.config)
	defer m.Close()
	for m.Run(nil, 0, nil) == sim.Reshaped {
	}
	return m.Claim
}

func (s *searcher) run(preemptions int, lockstep bool) (o search.Outcome, inLockstep bool) {
	r := s.result
	p := search.Params{Machine: s.config, Preemptions: preemptions, Workers: s.workers, Overlong: s.overlong, Unreduced: s.unreduced, Memory: s.memory}
	if s.progress != nil {
		p.Progress = func(t search.Tally) {
			s.progress(Status{r.Model, t.Level, r.Executions + t.Executions, r.Steps + t.Steps, t.Waiting})
		}
	}
	if s.byReads(preemptions) {
		o = search.ByReads(s.ctx, p)
	} else {
		o = search.Run(s.ctx, p)
	}
	if inLockstep = lockstep && !s.noLockstep && o.Ending == sim.Finished && o.Cut == "" && o.Bounded; inLockstep {
		search.Lockstep(s.config, &o)
	}
	r.Executions += o.Executions
	r.Steps += o.Steps
	return o, inLockstep
}

var errUnsteady = errors.New("the scenario does not repeat itself: it must make all its state anew each time, " +
	"and use no random numbers, map order or input")

// conclude turns an outcome into the result.
func (s *searcher) conclude(o search.Outcome, inLockstep bool) error {
	r := s.result
	r.CPUs, r.Outcomes = o.Shape.CPUs, slices.Sorted(maps.Keys(o.Outcomes))
	for bound, reached := range map[*int]bool{
		&r.Bounds.Ticks: o.Reached.Ticks, &r.Bounds.StaleReads: o.Reached.StaleReads, &r.Bounds.Spurious: o.Reached.Spurious,
	} {
		if !reached {
			*bound = Unbounded
		}
	}
	switch {
	case s.config.Watch.Refusal() != "":
		s.refused(o)
	case o.Ending == sim.Invalid:
		return errors.New(o.Message)
	case o.Ending == sim.Diverged:
		return errUnsteady
	case o.Ending != sim.Finished:
		return s.tell(o, inLockstep)
	case o.Cut != "":
		r.Verdict = Incomplete
		r.Message = fmt.Sprintf("the search had got to executions with %s when %s", count(o.Level, "preemption"), o.Cut)
	case !o.Bounded:
		r.Bounds.Preemptions = Unbounded // the bound was never reached
	}
	return nil
}
