//go:build prolaag

package suite

import (
	"runtime"
	"strings"
	"testing"
	"time"
	"weak"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/sync"
)

// each runs n processes to their end.
func each(n int, cpu func(i int) int, body func(i int)) {
	var all []*kernel.Process
	for i := range n {
		all = append(all, kernel.SpawnOn(cpu(i), "worker", func() { body(i) }))
	}
	for _, p := range all {
		p.Join()
	}
}

func anywhere(int) int { return kernel.AnyCPU }
func onZero(int) int   { return 0 }

// Each of the two spins until the other has run, on one CPU.
func TestTimerPreempts(t *testing.T) {
	var turn elop.Word
	each(2, onZero, func(i int) {
		for n := i; n < 6; n += 2 {
			turn.Await(n)
			turn.StoreRelease(n + 1)
		}
	})
	if turn.Load() != 6 {
		t.Errorf("%d turns", turn.Load())
	}
}

// All but the last CPU spin, with no pause hint, until the last has run.
func TestBusyCPUsStarveNoOther(t *testing.T) {
	var spinning, done elop.Word
	last := kernel.CPUs() - 1
	each(last+1, func(i int) int { return i }, func(i int) {
		if i == last {
			spinning.Await(last)
			done.StoreRelease(1)
			return
		}
		for spinning.FetchAdd(1); done.LoadAcquire() == 0; {
		}
	})
	if spinning.Load() != last {
		t.Errorf("%d of %d CPUs spun", spinning.Load(), last)
	}
}

// An interrupt tends to find a spinner at its pause instruction, where Go cannot
// stop it. Under -icount with several CPUs it always does.
func TestAwaitStopsForACollection(t *testing.T) {
	const rounds = 20
	var collected elop.Word
	last := kernel.CPUs() - 1
	each(last+2, func(i int) int { return min(i, last) }, func(i int) {
		if i > 0 {
			collected.Await(rounds)
			return
		}
		for range rounds {
			runtime.GC()
			collected.FetchAdd(1)
		}
	})
	if collected.Load() != rounds {
		t.Errorf("%d collections", collected.Load())
	}
}

func TestProcessesSpreadOverAllCPUs(t *testing.T) {
	visited := make([]elop.Word, kernel.CPUs())
	var count elop.Word
	each(kernel.CPUs(), anywhere, func(int) {
		elop.Await(func() bool {
			if !visited[kernel.CPU()].TestAndSet() {
				count.FetchAdd(1)
			}
			return count.Load() == len(visited)
		})
	})
	for cpu := range visited {
		if visited[cpu].Load() == 0 {
			t.Errorf("CPU %d ran nothing", cpu)
		}
	}
}

func TestPin(t *testing.T) {
	each(3, anywhere, func(i int) {
		for n := range 4 * kernel.CPUs() {
			want := (i + n) % kernel.CPUs()
			kernel.Pin(want)
			for _, then := range []func(){func() {}, kernel.Yield, runtime.Gosched, func() { kernel.Sleep(time.Microsecond) }} {
				if then(); kernel.CPU() != want {
					t.Errorf("pinned to CPU %d, but on %d", want, kernel.CPU())
				}
			}
		}
	})
	if got := recovered(func() { kernel.Pin(kernel.CPUs()) }); !strings.Contains(got, "there is no CPU") {
		t.Errorf("pinning past the last CPU: %q", got)
	}
}

// A pair that wake each other inherit the slice, but only until it ends.
func TestHandOffsStarveNobody(t *testing.T) {
	var stop elop.Word
	var turn [2]sync.Semaphore
	handOffs := 0
	turn[0].V()
	each(3, onZero, func(i int) {
		if i == 2 {
			for range 3 {
				kernel.Yield()
			}
			stop.Store(1)
			return
		}
		for done := false; !done; turn[1-i].V() {
			turn[i].P()
			handOffs++
			done = stop.Load() != 0
		}
	})
	if handOffs < 2 {
		t.Errorf("%d hand-offs", handOffs)
	}
}

func TestSleepNeverEndsEarly(t *testing.T) {
	each(8, anywhere, func(i int) {
		for n := range 5 {
			deadline := kernel.Now().Add(time.Duration((i*7+n*3)%5) * 300 * time.Microsecond)
			if kernel.SleepUntil(deadline); kernel.Now() < deadline {
				t.Error("woke early")
			}
		}
	})
}

func TestGoexitEndsAProcess(t *testing.T) {
	reached := false
	kernel.Spawn("leaver", func() {
		runtime.Goexit()
		reached = true
	}).Join()
	if reached {
		t.Error("Goexit returned")
	}
}

// The process table, which the collector does not see, points at each Process.
func TestUnjoinedProcessSurvivesACollection(t *testing.T) {
	var started, proceed sync.Semaphore
	forgotten := weak.Make(kernel.Spawn("forgotten", func() {
		started.V()
		proceed.P()
	}))
	started.P()
	runtime.GC()
	p := forgotten.Value()
	if p == nil {
		t.Fatal("a living process has been collected")
	}
	proceed.V()
	p.Join()
}

func TestTimeouts(t *testing.T) {
	type semaphore interface {
		V()
		TryP() bool
		PTimeout(time.Duration) bool
	}
	for _, waitlist := range []kernel.Waitlist{kernel.Linked, kernel.Table} {
		for _, s := range []semaphore{sync.NewSemaphore(0, waitlist), sync.NewBinary(false, waitlist)} {
			start := kernel.Now()
			if s.TryP() || s.PTimeout(time.Millisecond) || kernel.Now().Sub(start) < time.Millisecond {
				t.Errorf("%T: got through with no V, or gave up early", s)
			}
			kernel.Spawn("giver", s.V)
			if !s.PTimeout(time.Hour) || s.TryP() {
				t.Errorf("%T: one V did not make one unit", s)
			}
		}
	}
}

func TestMutexAmongGoroutines(t *testing.T) {
	var m sync.Mutex
	var done sync.Semaphore
	total := 0
	for range 4 {
		go func() {
			for n := range 500 {
				m.Lock()
				seen := total
				if n%100 == 0 {
					runtime.Gosched()
				}
				total = seen + 1
				m.Unlock()
			}
			done.V()
		}()
	}
	for range 4 {
		done.P()
	}
	if total != 2000 {
		t.Errorf("total = %d", total)
	}
}

func TestMutexChecksItsOwner(t *testing.T) {
	var m sync.Mutex
	var got string
	m.Lock()
	kernel.Spawn("stranger", func() { got = recovered(m.Unlock) }).Join()
	m.Unlock()
	if !strings.Contains(got, `"stranger" released a mutex`) {
		t.Errorf("recovered %q", got)
	}
}

// More processes than there are Ps to lend them.
func TestCrowd(t *testing.T) {
	const n = 100
	barrier := sync.NewBarrier(n)
	var arrived elop.Word
	before := runtime.GOMAXPROCS(0)
	each(n, anywhere, func(int) {
		for round := 1; round <= 3; round++ {
			arrived.FetchAdd(1)
			if barrier.Wait(); arrived.Load() < round*n {
				t.Error("left the barrier early")
			}
		}
	})
	if after := runtime.GOMAXPROCS(0); after != before {
		t.Errorf("GOMAXPROCS went from %d to %d", before, after)
	}
}
