package explore

import (
	"context"
	"fmt"
	"os"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/prolaag/prolaag/explore/internal/search"
	"github.com/prolaag/prolaag/explore/internal/sim"
	"github.com/prolaag/prolaag/explore/internal/stall"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
)

// If this program's ordinary Go cannot be seen, one of these says why. Prolaag's
// own packages are written on elop, and have nothing to see.
var (
	unwatched   string // it could not be tried
	watchFailed error
)

// search searches under one model. It gives up if an execution never ends.
func (s *settings) search(ctx context.Context, scenario Scenario, model Model) (r *Result, err error) {
	start := time.Now()
	os.Getenv(exploreenv.Watch) // go test caches a result by the variables that the test itself reads
	incomplete := func(why string) *Result {
		return &Result{Name: s.name, Mode: Searched, Verdict: Incomplete, Message: why, Model: model, Bounds: s.Bounds, Unwatched: unwatched, Elapsed: time.Since(start)}
	}
	if watchFailed != nil {
		return incomplete(fmt.Sprintf("the test could not be built again with its ordinary Go watched (PROLAAG_WATCH=off searches without): %v", watchFailed)), nil
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	var (
		stepped atomic.Bool
		found   *Result
		failed  error
	)
	stuck, returned := stall.Run(&stepped, func() {
		found, failed = s.searchWatched(ctx, func(t *T) { stepped.Store(true); scenario(t) }, model, &stepped)
	})
	switch {
	case stuck != "":
		return incomplete(stuck), nil
	case !returned:
		runtime.Goexit() // as the set-up has done
	}
	return found, failed
}

// refused makes the result that of a scenario that the explorer cannot control.
func (s *searcher) refused(o search.Outcome) {
	s.result.Verdict, s.result.Message = Incomplete, s.config.Watch.Refusal()
	// An execution with a trace knows more names.
	config := s.config
	config.Shape, config.Unanchored = o.Shape, o.Unanchored
	if run := follow(config, o.Script, nil); run.ending == sim.Invalid {
		s.result.Message = run.message
	}
}
