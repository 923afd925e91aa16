//go:build !prolaag

package sync_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	gosync "sync"
	"sync/atomic"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
	"github.com/prolaag/prolaag/sync"
)

func moveAmount(amount int, balance sync.Values) sync.Values {
	return sync.Values{balance[0] - amount, balance[1] + amount}
}

// The owner is frozen in its update function: it owns both cells, and has written
// neither. When it thaws, its writes must not land a second time.
func TestSTMFinishesAFrozenTransaction(t *testing.T) {
	frozen, thaw, before := make(chan bool), make(chan bool), make(chan sync.Values)
	var updates atomic.Int32
	m := sync.NewSTM(2, 2)
	transfer := m.Define(func(amount int, balance sync.Values) sync.Values {
		if updates.Add(1) == 1 {
			close(frozen)
			<-thaw
		}
		return moveAmount(amount, balance)
	})
	go func() { before <- transfer.Run(0, 5, 1, 0) }()
	<-frozen
	if got := m.Read(1, 0, 1); got != (sync.Values{5, -5}) {
		t.Errorf("with the owner frozen, another reads %v, want the transfer done", got)
	}
	transfer.Run(1, 5, 0, 1) // back to the old values: A, B, A
	close(thaw)
	if got := <-before; got != (sync.Values{}) {
		t.Errorf("the owner is told of the old values %v, want zeros", got)
	}
	if got := m.Read(1, 0, 1); got != (sync.Values{}) {
		t.Errorf("the thawed owner has left %v, want zeros", got)
	}
}

// A slow helper takes a cell for an attempt that has failed, and is frozen with
// it. That takes more preemptions than a lab allows, so the transactions are few.
func TestSTMWithSlowHelpers(t *testing.T) {
	options := []explore.Option{explore.Under(explore.SC), explore.MaxPreemptions(5)}
	if os.Getenv(exploreenv.Long) == "1" {
		options = []explore.Option{explore.MaxPreemptions(6), explore.MaxStaleReads(1)}
	}
	explore.Test(t, func(t *explore.T) {
		t.Claim(explore.LockFree)
		m := sync.NewSTM(2, 2)
		count := m.Define(func(_ int, n sync.Values) sync.Values { return sync.Values{n[0] + 1, n[1] + 1} })
		t.Go("A", func() { t.Operation(func() { count.Run(0, 0, 0, 1) }) })
		t.Go("B", func() {
			t.Operation(func() { count.Run(1, 0, 1) })
			t.Operation(func() { count.Run(1, 0, 0) })
		})
		t.Finally(func() { t.Assert(m.Read(0, 0, 1) == sync.Values{2, 2}, "a transaction was lost, or made twice") })
	}, options...)
}

func TestSTMOnTheHost(t *testing.T) {
	const callers, rounds = 4, 2000
	m := sync.NewSTM(sync.MaxDataSet, callers)
	transfer := m.Define(moveAmount)
	var want [sync.MaxDataSet]atomic.Int64
	var all gosync.WaitGroup
	for slot := range callers {
		all.Go(func() {
			random := rand.New(rand.NewPCG(1, uint64(slot)))
			for range rounds {
				cells, amount := random.Perm(sync.MaxDataSet), random.IntN(100)
				transfer.Run(slot, amount, cells[:2]...)
				want[cells[0]].Add(int64(-amount))
				want[cells[1]].Add(int64(amount))
				sum := 0
				for _, balance := range m.Read(slot, cells...) {
					sum += balance
				}
				if sum != 0 {
					t.Errorf("the balances add up to %d", sum)
					return
				}
			}
		})
	}
	all.Wait()
	for cell := range want {
		if got := m.Read(0, cell)[0]; got != int(want[cell].Load()) {
			t.Errorf("cell %d holds %d, want %d", cell, got, want[cell].Load())
		}
	}
}

func TestSTMReportsMisuse(t *testing.T) {
	m := sync.NewSTM(9, 1)
	wantFatal(t, "no such slot", func() { m.Read(1, 0) })
	wantFatal(t, "no such cell", func() { m.Read(0, 9) })
	wantFatal(t, "no such slot", func() { m.Read(-1, 0) })
	wantFatal(t, "no such cell", func() { m.Read(0, -1) })
	wantFatal(t, "not 1 and 0", func() { sync.NewSTM(1, 0) })
	wantFatal(t, "same cell twice", func() { m.Read(0, 1, 2, 1) })
	wantFatal(t, "MaxDataSet", func() { m.Read(0, 0, 1, 2, 3, 4, 5, 6, 7, 8) })
	wantFatal(t, "not 0 and 1", func() { sync.NewSTM(0, 1) })
	wantFatal(t, "needs an update", func() { m.Define(nil) })
	wantFatal(t, "made by Define", func() { sync.Transaction{}.Run(0, 0, 0) })
	wantFatal(t, "same slot", func() {
		m.Define(func(int, sync.Values) sync.Values { return m.Read(0, 1) }).Run(0, 0, 0)
	})
}

func TestDCASComparesBothCells(t *testing.T) {
	d, cells := sync.NewDCAS(2, 1), [2]int{0, 1}
	for _, old := range [][2]int{{1, 0}, {0, 1}} {
		if d.CAS(0, cells, old, [2]int{5, 5}) || d.Load(0, cells) != [2]int{} {
			t.Errorf("cells of 0 were taken for %v", old)
		}
	}
}

// Both would hold too if they always fell back.
func TestHardwareTransactionsAreUsed(t *testing.T) {
	r, err := explore.Search(t.Context(), func(t *explore.T) {
		l, m := new(sync.Elided), sync.NewSTM(2, 1)
		transfer := m.Define(moveAmount)
		t.Go("A", func() {
			var locked bool
			l.Do(func() { locked = l.Locked() })
			if transfer.RunHybrid(0, 1, 0, 1); !locked && m.Attempts(0) == 0 {
				t.Outcome("both in hardware")
			}
		})
	})
	if err != nil || r.Verdict != explore.Holds || len(r.Outcomes) != 1 {
		t.Errorf("no execution has both in hardware: %v, %v", r, err)
	}
}

func ExampleSTM() {
	const slot, alice, bob = 0, 0, 1
	bank := sync.NewSTM(2, 1)
	transfer := bank.Define(func(amount int, balance sync.Values) sync.Values {
		return sync.Values{balance[0] - amount, balance[1] + amount}
	})
	transfer.Run(slot, 30, alice, bob)
	balance := bank.Read(slot, alice, bob)
	fmt.Println(balance[0], balance[1])
	// Output: -30 30
}
