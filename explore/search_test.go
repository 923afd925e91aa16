//go:build !prolaag

package explore_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

// increments has two processes count, in a way that loses an update.
func increments(step int) explore.Scenario {
	return func(t *explore.T) {
		var n elop.Word
		t.Name("n", &n)
		t.Each(2, func(int) { n.Store(n.Load() + step) })
		t.Finally(func() { t.Assert(n.Load() == 2*step, "an update was lost") })
	}
}

// claiming holds one operation to a claim, against a rival that does the same.
func claiming(claim explore.Progress, operation func(cells *[2]elop.Word, who int)) explore.Scenario {
	return func(t *explore.T) {
		var cells [2]elop.Word
		t.Name("cells", &cells)
		t.Claim(claim)
		t.Go("A", func() { t.Operation(func() { operation(&cells, 0) }) })
		t.Go("B", func() {
			for range t.Work() {
				t.Operation(func() { operation(&cells, 1) })
			}
		})
	}
}

func locked(cells *[2]elop.Word, _ int) {
	elop.Await(func() bool { return !cells[0].TestAndSet() })
	cells[0].StoreRelease(0)
}

func polite(cells *[2]elop.Word, who int) {
	for cells[0].Swap(who); cells[0].FetchAdd(0) != who; {
		cells[0].Swap(who)
	}
}

func retrying(cells *[2]elop.Word, _ int) {
	for n := cells[0].Load(); !cells[0].CAS(n, n+1); {
		n = cells[0].Load()
	}
}

func adding(cells *[2]elop.Word, _ int) { cells[0].FetchAdd(1) }

func TestProgress(t *testing.T) {
	expect(t, []expectation{
		{"a lock is not obstruction-free", claiming(explore.ObstructionFree, locked), explore.SC, explore.NoProgress, "spins on cells[0]", nil},
		{name: "obstruction-free", scenario: claiming(explore.ObstructionFree, polite)},
		{"but not lock-free", claiming(explore.LockFree, polite), explore.SC, explore.Livelock, " and ", nil},
		{name: "lock-free", scenario: claiming(explore.LockFree, retrying)},
		{"but not wait-free", claiming(explore.WaitFree, retrying), explore.SC, explore.NoProgress, "grow with its rivals' work", nil},
		{name: "wait-free", scenario: claiming(explore.WaitFree, adding)},
	})
}

func TestFailures(t *testing.T) {
	expect(t, []expectation{
		{"panic", func(t *explore.T) { t.Go("A", func() { _ = make([]int, 1)[t.Choose(2)] }) }, explore.SC, explore.Panic, "A panics: runtime error: index out of range", nil},
		{"in the set-up", func(t *explore.T) { t.Assert(t.Choose(3) < 2, "two") }, explore.SC, explore.Assertion, "two", nil},
		{"race", func(t *explore.T) {
			var n elop.Plain
			t.Name("n", &n)
			t.Go("reader", func() { n.Get() })
			t.Go("writer", func() { n.Set(1) })
		}, explore.SC, explore.Race, "data race on n: nothing orders reader's read in step 1 and writer's write in step 2", nil},
		{"spin outside Await", func(t *explore.T) {
			var flag elop.Word
			t.Go("A", func() {
				for flag.Load() == 0 {
				}
			})
			t.Go("B", func() { flag.Store(1) })
		}, explore.SC, explore.Livelock, "elop.Await", nil},
		{"spurious failure", func(t *explore.T) {
			var n elop.Word
			t.Go("A", func() { t.Assert(n.StoreConditional(n.LoadLinked(), 1), "it failed alone") })
		}, explore.SC, explore.Assertion, "alone", nil},
		{"an interrupt takes the reservation", func(t *explore.T) {
			var n elop.Word
			t.Go("A", func() { t.Assert(n.StoreConditional(n.LoadLinked(), 1), "it failed") })
			t.Interrupt(explore.Interrupt{Name: "device", Times: 1})
		}, explore.SC, explore.Assertion, "failed", []explore.Option{explore.MaxSpurious(0), explore.ValueCompareSC()}},
		{"a final check that blocks", func(t *explore.T) {
			t.Go("A", func() {})
			t.Finally(new(sync.Semaphore).P)
		}, explore.SC, explore.Deadlock, "the final check", nil},
		{"a choice of sizes", func(t *explore.T) {
			var n elop.Word
			t.Each(1+t.Choose(3), func(int) { t.Assert(n.FetchAdd(1) < 2, "three") })
		}, explore.SC, explore.Assertion, "three", nil},
		{"deferred steps", func(t *explore.T) {
			var n elop.Word
			t.Each(2, func(int) {
				defer n.FetchAdd(-1)
				t.Assert(n.FetchAdd(1) == 0, "both")
			})
		}, explore.SC, explore.Assertion, "both", nil},
	})
}

// alternation fails only if two processes take so many turns.
func alternation(turns int) explore.Scenario {
	return func(t *explore.T) {
		var last, changes elop.Word
		t.Each(3, func(i int) {
			for range 4 {
				if last.Swap(i+1) != i+1 {
					changes.FetchAdd(1)
				}
			}
		})
		t.Finally(func() { t.Assert(changes.Load() < turns, "enough turns") })
	}
}

func TestFewestPreemptionsWithAnyWorkers(t *testing.T) {
	alone := search(t, alternation(8), explore.MaxPreemptions(explore.Unbounded), explore.Workers(1), explore.WithoutLockstep())
	if alone.Verdict != explore.Fails || alone.Story.Preemptions != 5 || alone.Executions < 4000 {
		t.Fatalf("want a failure with 5 preemptions, after a long search: %v", alone)
	}
	if many := search(t, alternation(8), explore.MaxPreemptions(explore.Unbounded), explore.Workers(4), explore.WithoutLockstep()); many.Schedule != alone.Schedule || many.Executions != alone.Executions {
		t.Errorf("four workers find %s in %d executions, and one finds %s in %d", many.Schedule, many.Executions, alone.Schedule, alone.Executions)
	}
	if r := search(t, alternation(8), explore.MaxPreemptions(4), explore.WithoutLockstep()); r.Verdict != explore.Holds || r.Bounds.Preemptions != 4 {
		t.Errorf("it should hold, and say within what bound: %v", r)
	}
}

func TestCutShortIsIncomplete(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if r, err := explore.Search(ctx, lock(none, explore.Load{})); err != nil || r.Verdict != explore.Incomplete {
		t.Errorf("a cancelled search gives %v, %v", r, err)
	}
	if r := search(t, lock(none, explore.Load{}), explore.MaxMemory(20<<10)); r.Verdict != explore.Incomplete || !strings.Contains(r.Message, "memory") {
		t.Errorf("a search with no room gives %v", r)
	}
	long := func(t *explore.T) {
		var n elop.Word
		t.Go("A", func() {
			for range 200 {
				n.FetchAdd(1)
			}
		})
	}
	if r := search(t, long, explore.MaxSteps(100)); r.Verdict != explore.Incomplete || !strings.Contains(r.Message, "MaxSteps") {
		t.Errorf("a long execution gives %v", r)
	}
}

func TestMisuseIsAnError(t *testing.T) {
	var runs int
	for want, c := range map[string]struct {
		scenario explore.Scenario
		option   explore.Option
	}{
		"no memory model \"arm\"": {increments(1), explore.Under("arm")},
		"at least 0, not -2":      {increments(1), explore.MaxPreemptions(-2)},
		"memory, not 0 bytes":     {increments(1), explore.MaxMemory(0)},
		"write FILE:LINE":         {increments(1), explore.Weaken("event.go")},
		"no execution has":        {increments(1), explore.Weaken("event.go:1")},
		"needs 9 CPUs":            {func(t *explore.T) { t.Each(9, func(int) {}) }, nil},
		"asked for only 2":        {func(t *explore.T) { t.CPUs(2); t.GoOn(2, "A", func() {}) }, nil},
		"after the processes":     {func(t *explore.T) { t.Go("A", func() { t.Go("B", func() {}) }) }, nil},
		"a bare machine has no":   {func(t *explore.T) { t.Bare(); t.Go("A", kernel.Yield) }, nil},
		"must come at least once": {func(t *explore.T) { t.Interrupt(explore.Interrupt{Name: "disk"}) }, nil},
		"does not repeat itself":  {func(t *explore.T) { runs++; t.Each(2, func(int) { t.Choose(1 + runs%3); t.Step() }) }, nil},
	} {
		options := []explore.Option{explore.Workers(1)}
		if c.option != nil {
			options = append(options, c.option)
		}
		if r, err := explore.Search(t.Context(), c.scenario, options...); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("want an error that says %q, got %v, %v", want, r, err)
		}
	}
}

func TestGoexitEndsAProcess(t *testing.T) {
	r, err := explore.Search(t.Context(), func(t *explore.T) {
		var n elop.Word
		t.Each(3, func(i int) {
			defer n.FetchAdd(10)
			if n.FetchAdd(1); i == 1 && n.Load() == 2 {
				runtime.Goexit()
			}
			n.FetchAdd(100)
		})
		t.Finally(func() { t.Outcome(fmt.Sprint(n.Load())) })
	})
	if err != nil || r.Verdict != explore.Holds || !slices.Equal(r.Outcomes, []string{"233", "333"}) {
		t.Errorf("%v %q, %v", r, r.Outcomes, err)
	}
}

func TestWeaken(t *testing.T) {
	_, file, line, _ := runtime.Caller(0)
	scenario := func(t *explore.T) {
		var data, flag elop.Word
		t.Go("A", func() {
			data.Store(1)
			elop.FenceStoreStore() // line + 5
			flag.Store(1)
		})
		t.Go("B", func() {
			if flag.FetchAdd(0) == 1 { // line + 9
				t.Assert(data.Load() == 1, "stale")
			}
		})
	}
	for offset, want := range map[int]explore.Verdict{4: explore.Holds, 5: explore.Fails, 9: explore.Fails} {
		if r := search(t, scenario, explore.Under(explore.Weak), explore.Weaken(fmt.Sprintf("%s:%d", file, line+offset))); r.Verdict != want {
			t.Errorf("without the ordering of line %d: %v", line+offset, r)
		}
	}
}

// A call must not learn, merely by beginning, what a half-done rival has fenced.
func TestHistoryHidesNoMissingAcquire(t *testing.T) {
	publish := func(load func(*elop.Word) int) explore.Scenario {
		return func(t *explore.T) {
			var data, flag elop.Word
			h := explore.Linearizable(t, 0, func(n int, c explore.Call) (int, bool) { return max(n, c.Arg), c.Arg != 0 || c.Result == n })
			t.Go("A", func() { h.Do("set", 1, func() int { data.Store(1); flag.Swap(1); t.Step(); return 0 }) })
			t.Go("B", func() {
				h.Do("get", 0, func() int {
					set := load(&flag)
					t.Assert(set == 0 || data.Load() == 1, "stale data")
					return set
				})
			})
		}
	}
	expect(t, []expectation{
		{name: "acquire", scenario: publish((*elop.Word).LoadAcquire)},
		{"load", publish((*elop.Word).Load), explore.Weak, explore.Assertion, "stale data", nil},
	})
}

// Two calls overlap even if all accesses of one run before those of the other.
func TestHistoryOrdersNothingInsideACall(t *testing.T) {
	mailbox := func(writes, reads int, store func(*elop.Word, int), load func(*elop.Word) int) explore.Scenario {
		return func(t *explore.T) {
			var data, flag elop.Word
			h := explore.Linearizable(t, 0, func(int, explore.Call) (int, bool) { return 0, true })
			// calls does two things, in one call or in two.
			calls := func(n int, first, second func()) {
				if n == 2 {
					h.Do("first", 0, func() int { first(); return 0 })
					first = func() {}
				}
				h.Do("second", 0, func() int { first(); second(); return 0 })
			}
			t.Go("writer", func() { calls(writes, func() { data.Store(1) }, func() { store(&flag, 1) }) })
			t.Go("reader", func() {
				set := 0
				calls(reads, func() { set = load(&flag) }, func() { t.Assert(set == 0 || data.Load() == 1, "stale data") })
			})
		}
	}
	store, load := (*elop.Word).Store, (*elop.Word).Load
	expect(t, []expectation{
		{name: "ordered", scenario: mailbox(1, 1, (*elop.Word).StoreRelease, (*elop.Word).LoadAcquire)},
		{"one call each", mailbox(1, 1, store, load), explore.Weak, explore.Assertion, "stale data", nil},
		{"within the reader's call", mailbox(2, 1, store, load), explore.Weak, explore.Assertion, "stale data", nil},
		{"within the writer's call", mailbox(1, 2, store, load), explore.Weak, explore.Assertion, "stale data", nil},
	})
}

func TestStory(t *testing.T) {
	r := search(t, increments(1), explore.Named("lost"))
	var ops []string
	for _, step := range r.Story.Steps {
		if ops = append(ops, step.Op); step.Cell != "n" || !strings.HasSuffix(step.Source.File, "search_test.go") {
			t.Errorf("step %+v has the wrong cell or source", step)
		}
	}
	if !slices.Equal(ops, []string{"load", "load", "store", "store"}) || r.Story.Snapshot(2)["n"] != 0 || r.Story.Snapshot(3)["n"] != 1 {
		t.Errorf("wrong story: %v", r)
	}
	text := r.String()
	if !strings.HasPrefix(text, "lost: fails") || !strings.HasSuffix(text, "an update was lost.\nschedule: "+r.Schedule+"\n") || strings.Contains(text, "\x1b") {
		t.Errorf("wrong text: %s", text)
	}
	var back explore.Result
	if data, err := json.Marshal(r); err != nil || json.Unmarshal(data, &back) != nil || back.String() != text {
		t.Errorf("the result does not survive JSON: %v", err)
	}
}

func TestReplayOfChangedCode(t *testing.T) {
	r := search(t, increments(1), explore.Named("lost"))
	if again, err := explore.Replay(increments(1), " "+strings.ToUpper(r.Schedule)+"\r\n"); err != nil || again.Verdict != explore.Fails {
		t.Errorf("in capitals: %v, %v", again, err)
	}
	var d *explore.Divergence
	if _, err := explore.Replay(increments(2), r.Schedule); !errors.As(err, &d) || d.First != 3 || d.Last != 3 {
		t.Errorf("the first store is step 3, but: %v", err)
	}
	if _, err := explore.Replay(lock(none, explore.Load{}), r.Schedule); !errors.As(err, &d) {
		t.Errorf("another scenario: %v", err)
	}
	if _, err := explore.Replay(increments(1), r.Schedule, explore.Named("other")); err == nil {
		t.Error("a schedule passes for that of another name")
	}
}

func BenchmarkSearch(b *testing.B) {
	for _, c := range []struct {
		name     string
		scenario explore.Scenario
		model    explore.Model
	}{
		{"lock/sc", lock(none, explore.Load{Rounds: 3}), explore.SC},
		{"semaphore/sc", semaphore(explore.Load{Threads: 2}), explore.SC},
		{"semaphore/weak", semaphore(explore.Load{Threads: 2}), explore.Weak},
		{"stack/weak", explore.Stack(newTreiber(none), explore.Load{Threads: 3}), explore.Weak},
	} {
		b.Run(c.name, func(b *testing.B) {
			var steps, executions int64
			for b.Loop() {
				r := search(b, c.scenario, explore.Under(c.model), explore.Workers(1))
				steps, executions = steps+r.Steps, r.Executions
			}
			b.ReportMetric(float64(steps)/b.Elapsed().Seconds(), "steps/s")
			b.ReportMetric(float64(executions), "executions/op")
		})
	}
}
