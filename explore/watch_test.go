package explore_test

import (
	"sync/atomic"
	"testing"
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
)

// The pauses stand for a busy host. Together they are longer than the search waits for a step.
func TestSlowExecutionIsNotStuck(t *testing.T) {
	t.Parallel()
	const steps = 100
	var paused atomic.Int64
	r, err := explore.Search(t.Context(), func(t *explore.T) {
		var w elop.Word
		t.Go("slow", func() {
			for range steps {
				if w.FetchAdd(1); paused.Add(1) <= steps {
					time.Sleep(30 * time.Millisecond)
				}
			}
		})
	})
	if err != nil || r.Verdict != explore.Holds {
		t.Error(r, err)
	}
}
