//go:build !prolaag

package kernel

import (
	"testing"

	"github.com/prolaag/prolaag/lockfree"
)

// A sequencer that comes back for another turn may find a second in the section, and
// the request of a third on the stack. That takes more CPUs and preemptions than a search has.
func TestPushOfNoRequestKeepsTheStack(t *testing.T) {
	const state = guarded | occupied | 5
	if got := new(System).push(state, lockfree.None); got != state {
		t.Errorf("the state is %#x, want %#x", got, state)
	}
}
