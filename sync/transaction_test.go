//go:build !prolaag

package sync

import "testing"

// A search would need three CPUs and many preemptions to make a helper this slow.
// So these tests set up what it finds.

// afterOneTransaction returns a memory whose slot has added 1 to cell 0, and that attempt.
func afterOneTransaction() (*STM, Transaction, attempt) {
	m := NewSTM(2, 1)
	add := m.Define(func(_ int, old Values) Values { return Values{old[0] + 1} })
	add.Run(0, 0, 0)
	return m, add, attempt{stamp: m.records[0].status.Load() / outcomes, update: add.update, size: 1}
}

func TestOutcomeOfAnEarlierAttempt(t *testing.T) {
	m, add, first := afterOneTransaction()
	add.Run(0, 0, 1)
	if got := m.records[0].outcome(first.stamp); got != bygone {
		t.Errorf("the outcome is %d, which is the next attempt's", got)
	}
}

func TestCellOfABygoneAttemptIsFreed(t *testing.T) {
	m, add, first := afterOneTransaction()
	add.Run(0, 0, 1)
	m.cells[0].CAS(1, -first.stamp, 1, first.stamp)
	m.help(0)
	if value, owner := m.cells[0].Load(); value != 1 || owner > 0 {
		t.Errorf("the cell holds %d, and its owner is %d", value, owner)
	}
}

func TestOldValuesOfALaterAttemptAreNotUsed(t *testing.T) {
	m, _, first := afterOneTransaction()
	m.records[0].old[0].CAS(0, first.stamp, 7, first.stamp+1)
	if outcome, old := m.execute(&first); outcome != bygone {
		t.Errorf("the outcome is %d, on the values %v", outcome, old)
	}
}
