//go:build !prolaag

package kernel_test

import (
	"os"
	"slices"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
)

// A corner is a scenario for a rare path through the kernel. Those that teach
// something are labs.
type corner struct {
	name       string
	scenario   explore.Scenario
	bounds     bounds
	twiceStale bool     // two loads may be stale, not just one
	reaches    []string // outcomes, without which it would hold for the wrong reason
}

// bounds are as wide as the time for tests allows. The long tests add a preemption.
type bounds struct{ preemptions, ticks int }

func (b bounds) options() []explore.Option {
	if os.Getenv(exploreenv.Long) == "1" && b.preemptions != explore.Unbounded {
		b.preemptions++
	}
	return []explore.Option{explore.MaxPreemptions(b.preemptions), explore.MaxTicks(b.ticks), explore.MaxStaleReads(1)}
}

func (c corner) options() []explore.Option {
	if c.twiceStale {
		return append(c.bounds.options(), explore.MaxStaleReads(2))
	}
	return c.bounds.options()
}

func corners() []corner {
	return slices.Concat(semaphoreCorners, eventCorners, queueCorners, schedulerCorners, clockCorners, processCorners, sourceCorners, bindingCorners, edgeCorners)
}

func TestCorners(t *testing.T) {
	for _, c := range corners() {
		t.Run(c.name, func(t *testing.T) {
			t.Parallel()
			for _, model := range explore.Models() {
				if model == explore.TSO && os.Getenv(exploreenv.Long) != "1" {
					continue // weak has all that it has
				}
				r, err := explore.Search(t.Context(), c.scenario, append(c.options(), explore.Under(model))...)
				if err != nil || r.Verdict != explore.Holds {
					t.Fatal(r, err)
				}
				for _, outcome := range c.reaches {
					if !slices.Contains(r.Outcomes, outcome) {
						t.Errorf("under %s no execution reaches %q, only %q", model, outcome, r.Outcomes)
					}
				}
				t.Log(r.Summary())
			}
		})
	}
}
