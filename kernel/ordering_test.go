//go:build !prolaag

package kernel_test

import (
	"fmt"
	"go/ast"
	"slices"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/explore"
)

// An ordering is a fence, an acquire, a release, or a read-modify-write that
// serves as one. It has a witness that fails without it, or a reason to stay.
type ordering struct {
	site    site
	witness string
	unseen  string
}

// What the explorer cannot see.
const (
	ordinaryMemory = "it publishes ordinary memory, such as a stack or a field, and only cells are simulated"
	loadBuffering  = "it keeps a load before a later store, and no simulated load sees a store that is yet to come"
)

var orderings = []ordering{
	{site: "sync/wakeallbinary.go V: s.open.StoreRelease(1)", witness: "sema/binary"},
	{site: "sync/wakeallbinary.go TryP: s.open.CAS(1, 0)", witness: "sema/binary"},
	{site: "sync/wakeall.go P: s.gate.FetchAdd(-1)", witness: "sema/general"},
	{site: "sync/wakeall.go V: s.gate.FetchAdd(1)", witness: "sema/general"},
	{site: "sync/gate.go takeOne: w.CAS(n, n-1)", witness: "sema/try"},
	{site: "sync/wakeall.go TryP: elop.FenceStoreLoad()", witness: "try-is-fresh"},
	{site: "sync/wakeall.go PTimeout: s.gate.FetchAdd(-1)", witness: "sema/timeout"},
	{site: "sync/wakeall.go PTimeout: s.tokens.LoadAcquire()", witness: "timeout-at-once"},

	{site: "sync/semaphore.go P: s.gate.FetchAdd(-1)", witness: "sema/queue"},
	{site: "sync/semaphore.go V: s.gate.FetchAdd(1)", witness: "sema/queue"},
	{site: "sync/semaphore.go TryP: elop.FenceStoreLoad()", witness: "try-is-fresh"},
	{site: "sync/semaphore.go PTimeout: s.gate.FetchAdd(-1)", witness: "sema/timeout"},
	{site: "sync/binary.go V: s.units.gate.CAS(...", witness: "sema/queue"},
	{site: "sync/binary.go TryP: s.units.gate.CAS(1, 0)", witness: "sema/try"},

	{site: "kernel/queue.go Join: q.state.CAS(0, request)", witness: "posted-in-order"},
	{site: "kernel/sequencer.go sequence: q.state.CAS(state, state&^...", witness: "wakes-are-kept"},
	{site: "kernel/sequencer.go sequence: q.state.FetchAdd(-done)", witness: "wakes-are-kept"},
	{site: "kernel/sequencer.go dismiss: n.reply.StoreRelease(reply)", witness: "leave-and-join-again"},
	{site: "kernel/queue.go Leave: n.reply.LoadAcquire()", witness: "leave-and-join-again"},

	{site: "kernel/latch.go sleep: self.latch.FetchAdd(-1)", witness: "sched/latch"},
	{site: "kernel/latch.go sleep: self.latch.Swap(latchClear)", witness: "poke"},
	{site: "kernel/latch.go wake: p.latch.Swap(latchSet)", witness: "sched/latch"},

	{site: "kernel/event.go Catch: n.awaited.Swap(e.table)", witness: "sema/binary-table"},
	{site: "kernel/event.go Coast: w.node.awaited.LoadAcquire()", witness: "cause-publishes"},
	{site: "kernel/event.go CoastUntil: w.node.awaited.LoadAcquire()", witness: "cause-publishes"},
	{site: "kernel/event.go Signaller: w.node.awaited.LoadAcquire()", unseen: ordinaryMemory},
	{site: "kernel/event.go Clean: w.node.awaited.LoadAcquire()", unseen: loadBuffering},
	{site: "kernel/event.go CauseCount: elop.FenceStoreLoad()", witness: "sema/binary"},
	{site: "kernel/event.go release: n.awaited.StoreRelease(0)", unseen: loadBuffering},
	{site: "lockfree/waitlist.go Add: l.newest.CAS(newest, node)", witness: "sema/binary"},
	{site: "lockfree/waitlist.go Detach: l.newest.Swap(None)", witness: "signal-in-flight"},

	{site: "kernel/sched.go rest: c.sys.idle.FetchAdd(c.bit)", witness: "sched/kick"},
	{site: "kernel/sched.go finishSwitch: p.pending.StoreRelease(0)", unseen: ordinaryMemory},
	{site: "kernel/balance.go place: p.pending.LoadAcquire()", unseen: ordinaryMemory},
	{site: "kernel/sched.go finishSwitch: p.used.StoreRelease(0)", unseen: ordinaryMemory},
	{site: "kernel/process.go finish: p.ended.StoreRelease(1)", witness: "join"},
	{site: "kernel/process.go Join: p.ended.LoadAcquire()", witness: "join"},

	{site: "kernel/source.go connect: l.open.StoreRelease(l.serial)", unseen: ordinaryMemory},
	{site: "kernel/guardian.go interrupt: source.open.LoadAcquire()", witness: "attach-publishes"},
	{site: "kernel/source.go Detach: src.sys.attached[src.line].StoreRelease(0)", unseen: ordinaryMemory},
	{site: "kernel/source.go Counts: elop.FenceLoadLoad()", unseen: ordinaryMemory},
}

// TestOrderings takes each ordering away in turn.
func TestOrderings(t *testing.T) {
	for _, o := range orderings {
		t.Run(strings.ReplaceAll(string(o.site), "/", " "), func(t *testing.T) {
			if o.witness == "" {
				t.Skip("the explorer cannot show the need for it: ", o.unseen)
			}
			t.Parallel()
			r, err := witness(t, o.witness).Explore(t.Context(), explore.Under(explore.Weak), explore.Weaken(o.line(t)))
			if err != nil || r.Verdict != explore.Fails {
				t.Fatal("it is not missed: ", r, err)
			}
			t.Log(r.Summary())
		})
	}
}

func (o ordering) line(t *testing.T) string {
	f, n := o.site.find(t)
	return fmt.Sprintf("%s:%d", o.site.file(), f.fset.Position(n.Pos()).Line)
}

// TestOrderingsAreListed keeps the table complete, for the files that it covers.
func TestOrderingsAreListed(t *testing.T) {
	var files, lines []string
	for _, o := range orderings {
		files, lines = append(files, o.site.file()), append(lines, o.line(t))
	}
	slices.Sort(files)
	for _, name := range slices.Compact(files) {
		f := parse(t, name)
		for n := range ast.Preorder(f.tree) {
			if s, ok := n.(*ast.SelectorExpr); ok && orders(s.Sel.Name) {
				if line := fmt.Sprintf("%s:%d", name, f.fset.Position(s.Pos()).Line); !slices.Contains(lines, line) {
					t.Errorf("%s: give %s a row in the table of orderings, or do without it", line, f.says(s))
				}
			}
		}
	}
}

func orders(operation string) bool {
	return operation == "LoadAcquire" || operation == "StoreRelease" || strings.HasPrefix(operation, "Fence")
}
