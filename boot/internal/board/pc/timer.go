//go:build prolaag && amd64

package pc

import (
	"math/bits"

	"github.com/prolaag/prolaag/internal/kernel/machine"
)

// A rate is a timer's ticks in a nanosecond, shifted left by 32 bits.
type rate uint64

// rateOf returns the rate of a timer of the given frequency.
func rateOf(hertz uint64) rate {
	high, low := bits.Mul64(hertz, 1<<32)
	r, _ := bits.Div64(high, low, 1e9)
	return rate(r + 1)
}

// longestWait keeps a count within 32 bits. A timer that fires early is set again.
const longestWait = 1e9

// ticksUntil returns the ticks from now to a deadline, and at least one.
func (r rate) ticksUntil(deadline int) uint64 {
	wait := deadline - machine.Now()
	if uint(wait) > longestWait { // one test for both ends: time spent here makes the timer late
		wait = clamp(wait)
	}
	return uint64(wait)*uint64(r)>>32 + 1
}

//go:noinline
func clamp(wait int) int { return min(max(wait, 0), longestWait) }
