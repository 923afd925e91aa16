package sync

import (
	"math"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
)

// A general semaphore's gate holds its units, if it is positive. If negative, it
// counts the processes that have lodged a claim which no V has answered yet.

func checkUnits(units int) int {
	if units < 0 {
		panic("sync: a semaphore cannot start with a negative number of units")
	}
	return units
}

// checkOverflow is for a V that has left its gate at 0 or below. Either it has
// answered a claim, or the count has wrapped round.
func checkOverflow(gate int) {
	if gate == math.MinInt {
		machine.Fatal("sync: V overflows a semaphore: it holds 9223372036854775807 units (math.MaxInt), which is the limit")
	}
}

// withdraw takes back a lodged claim. It fails if every claim has been
// answered: then a wake-up is on its way, and must not be left behind.
func withdraw(gate *elop.Word) bool {
	for {
		n := gate.Load()
		if n >= 0 {
			return false
		}
		if gate.CAS(n, n+1) {
			return true
		}
	}
}

// takeOne decrements w if it is positive, and reports whether it did.
func takeOne(w *elop.Word) bool {
	for {
		n := w.Load()
		if n <= 0 {
			return false
		}
		if w.CAS(n, n-1) {
			return true
		}
	}
}
