//go:build !prolaag

package sync_test

import (
	"errors"
	"slices"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

func TestTwoPhaseRollsBackAnErrorOrAPanic(t *testing.T) {
	explore.Test(t, func(t *explore.T) {
		m, refused := sync.NewTwoPhase(1, 2), errors.New("refused")
		add := func(slot, n int, end func() error) error {
			return m.Run(slot, func(x *sync.Txn) error {
				for range 2 {
					t.Assert(x.Lock(0) == nil, "a lone transaction cannot lock a cell twice")
				}
				t.Assert(n == 1 || x.Get(0) == 1, "the cell does not hold what was committed")
				x.Set(0, x.Get(0)+n)
				return end()
			})
		}
		t.Go("A", func() {
			t.Assert(add(0, 1, func() error { return nil }) == nil, "a commit fails")
			t.Assert(add(0, 10, func() error { return refused }) == refused, "Run loses the error")
			defer func() {
				t.Assert(recover() == refused && add(1, 0, func() error { return nil }) == nil, "Run loses the panic")
			}()
			_ = add(0, 100, func() error { panic(refused) })
		})
	}, explore.Under(explore.SC))
}

// A move asks for a cell's lock in its turn, and adds 1 to the cell. One with no cell only waits for its turn.
type move struct{ turn, cell int }

const noCell = -1

// Transactions take turns on one CPU. A run that is repeated waits only for turns that are still to come.
func TestTwoPhaseRollsBackTheYoungest(t *testing.T) {
	for name, c := range map[string]struct {
		moves   [][]move // by slot
		victims []int
	}{
		"the younger closes the cycle": {[][]move{{{0, 0}, {2, 1}}, {{1, 1}, {3, 0}}}, []int{1}},
		"the older closes the cycle":   {[][]move{{{0, 0}, {3, 1}}, {{1, 1}, {2, 0}}}, []int{1}},
		"the older has the later slot": {[][]move{{{1, 1}, {2, 0}}, {{0, 0}, {3, 1}}}, []int{0}},
		"a victim keeps its age": {
			[][]move{{{0, 0}, {3, 1}}, {{1, 1}, {4, 0}, {6, 2}}, {{2, 2}, {5, noCell}, {7, 1}}}, []int{1, 2}},
		"a victim leaves the lock to its owner": {
			[][]move{{{0, 0}, {2, 1}, {5, noCell}}, {{1, 1}, {3, 0}}, {{4, 0}}}, []int{1}},
		"a path ends at a free cell": {
			[][]move{{{0, 0}, {3, 1}}, {{1, 1}, {4, noCell}}, {{2, 0}}}, nil},
	} {
		t.Run(name, func(t *testing.T) {
			explore.Test(t, func(t *explore.T) {
				m, turn := sync.NewTwoPhase(3, len(c.moves)), t.Counter("turn")
				var victims []int
				var want, holders [3]int
				t.CPUs(1)
				t.Each(len(c.moves), func(slot int) {
					// A slot's earlier transaction must not count towards the age of the next.
					_ = m.Run(slot, func(x *sync.Txn) error { return x.Lock(0) })
					kernel.Yield()
					_ = m.Run(slot, func(x *sync.Txn) error {
						for _, mv := range c.moves[slot] {
							for turn.Load() < mv.turn {
								kernel.Yield()
							}
							if turn.Load() == mv.turn {
								turn.Add(1)
							}
							if mv.cell == noCell {
								continue
							}
							if x.Lock(mv.cell) != nil {
								victims = append(victims, slot)
								t.Assert(x.Lock(2) == sync.ErrDeadlock, "a victim gets another lock")
								return nil // which must not commit it
							}
							holders[mv.cell]++
							defer func() { holders[mv.cell]-- }()
							t.Assert(holders[mv.cell] == 1, "two transactions have the same lock")
							x.Set(mv.cell, x.Get(mv.cell)+1)
						}
						return nil
					})
				})
				for _, mv := range slices.Concat(c.moves...) {
					if mv.cell != noCell {
						want[mv.cell]++
					}
				}
				t.Go("auditor", func() {
					for turn.Load() < len(slices.Concat(c.moves...)) {
						kernel.Yield()
					}
					kernel.Sleep(1) // time passes when all others have ended
					_ = m.Run(0, func(x *sync.Txn) error {
						for cell := range want {
							t.Assert(x.Lock(cell) == nil && x.Get(cell) == want[cell], "a cell does not hold what was committed")
						}
						return nil
					})
					if !slices.Equal(victims, c.victims) {
						t.Failf("the victims are %v, want %v", victims, c.victims)
					}
				})
			}, explore.Under(explore.SC), explore.MaxPreemptions(0), explore.MaxTicks(0))
		})
	}
}
