package tests

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/prolaag/prolaag/internal/host/gotool"
	"github.com/prolaag/prolaag/qemu"
	"github.com/prolaag/prolaag/tests/internal/harness"
)

// A torturer boots the torture kernel of one board, as often as asked.
type torturer struct {
	emulator *qemu.Emulator
	kernel   *qemu.Kernel
}

// A planted fault replaces one piece of text in one source file.
type planted struct{ file, old, new string }

func must[T any](t *testing.T) func(T, error) T {
	return func(v T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

func newTorturer(t *testing.T, board string, fault *planted) torturer {
	return buildWith(t, board, "./labs/internal/torture/main", fault)
}

// emulated returns the boards that the installed QEMU has.
func emulated(t *testing.T) []string {
	return slices.DeleteFunc(qemu.BoardNames(), func(name string) bool {
		_, err := qemu.FindEmulator(t.Context(), must[*qemu.Board](t)(qemu.FindBoard(name, "")))
		return err != nil && name == "rpi4"
	})
}

func buildWith(t *testing.T, board, pkg string, fault *planted) torturer {
	b := qemu.Builder{Go: must[*gotool.Tool](t)(gotool.Find(t.Context(), harness.Root, true)), Board: must[*qemu.Board](t)(qemu.FindBoard(board, ""))}
	if fault != nil {
		b.Overlay = fault.overlay(t)
	}
	packages := must[[]qemu.Package](t)(b.List(t.Context(), pkg))
	return torturer{must[*qemu.Emulator](t)(qemu.FindEmulator(t.Context(), b.Board)), must[*qemu.Kernel](t)(b.Build(t.Context(), packages[0]))}
}

func (p planted) overlay(t *testing.T) string {
	original, dir := filepath.Join(harness.Root, p.file), t.TempDir()
	text := string(must[[]byte](t)(os.ReadFile(original)))
	if strings.Count(text, p.old) != 1 {
		t.Fatalf("%s must hold %q exactly once", p.file, p.old)
	}
	changed, overlay := filepath.Join(dir, filepath.Base(p.file)), filepath.Join(dir, "overlay.json")
	index := must[[]byte](t)(json.Marshal(map[string]map[string]string{"Replace": {original: changed}}))
	for name, data := range map[string][]byte{changed: []byte(strings.Replace(text, p.old, p.new, 1)), overlay: index} {
		if err := os.WriteFile(name, data, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return overlay
}

// A boot is one run of the torture.
type boot struct {
	qemu.Machine
	seed, operations int
}

// String is the command that repeats it.
func (b boot) String() string {
	return fmt.Sprintf("prolaag run -board %s -cpus %d -mem %v -icount=%t -singlestep=%t -qemu=%q ./labs/internal/torture/main -- %d %d",
		b.Board.Name, b.CPUs, b.Memory, b.ICount, b.SingleStep, strings.Join(b.Extra, " "), b.seed, b.operations)
}

// run returns the output, and the operations survived or an error.
func (r torturer) run(t *testing.T, b boot, limit time.Duration) (output string, survived int, err error) {
	if b.Board = r.kernel.Board; strings.HasPrefix(b.Board.Name, "rpi") {
		b.CPUs = 4
	} else {
		b.Memory = 64 << 20 // so that a leak of frames shows
	}
	if err := b.Complete(); err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	status, err := qemu.Session{Emulator: r.emulator, Machine: b.Machine, Kernel: r.kernel, Stdout: &out, Timeout: limit,
		Params: qemu.Params{Args: []string{"torture", fmt.Sprint(b.seed), fmt.Sprint(b.operations)}}}.Run(t.Context())
	if _, unread := fmt.Sscanf(out.String(), "survived %d operations", &survived); err != nil || status != 0 || unread != nil {
		return out.String(), 0, fmt.Errorf("%v\nexit status %d, %v\n%s", b, status, err, &out)
	}
	return out.String(), survived, nil
}

// bootOf varies the machine with the seed: three in five have parallel CPUs,
// one counts instructions, and one takes interrupts after any instruction.
func bootOf(seed, operations int) boot {
	b := boot{qemu.Machine{CPUs: 1 + seed%8}, seed, operations}
	switch seed % 5 {
	case 3:
		b.ICount, b.CPUs = true, 1+seed%2
	case 4:
		b.SingleStep, b.operations = true, operations/10
	}
	return b
}

// TestTorture is a short slice, unless `make torture` says how many boots.
func TestTorture(t *testing.T) {
	t.Parallel()
	boards, boots, operations := emulated(t), 9, 20_000
	if n, err := strconv.Atoi(os.Getenv("PROLAAG_BOOTS")); err == nil {
		boots, operations = n, 125_000
	}
	first, _ := strconv.Atoi(os.Getenv("PROLAAG_SEED"))
	var booted, total atomic.Int64
	t.Cleanup(func() { t.Logf("%d boots survived %d operations", booted.Load(), total.Load()) })
	var torturers []torturer
	for _, board := range boards {
		torturers = append(torturers, newTorturer(t, board, nil))
	}
	for seed := first; seed < first+boots; seed++ {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			t.Parallel()
			// Without seed/24, each of four boards would meet only two of the eight counts of CPUs.
			_, survived, err := torturers[(seed+seed/24)%len(torturers)].run(t, bootOf(seed, operations), 2*time.Minute)
			if err != nil {
				t.Fatal(err)
			}
			booted.Add(1)
			total.Add(int64(survived))
		})
	}
}

// TestSoak looks for stalls: many short boots of one board, which start and end
// processes often, with an interrupt possible after any instruction.
func TestSoak(t *testing.T) {
	board := os.Getenv("PROLAAG_SOAK")
	if board == "" {
		t.Skip("for `make soak`")
	}
	boots := must[int](t)(strconv.Atoi(os.Getenv("PROLAAG_BOOTS")))
	first := must[int](t)(strconv.Atoi(cmp.Or(os.Getenv("PROLAAG_SEED"), "0")))
	r := newTorturer(t, board, nil)
	took := make([]time.Duration, boots) // 0 unless it passed
	stood := make([]time.Duration, boots)
	var next atomic.Int64
	var machines sync.WaitGroup
	// One more than the host has cores, so that it preempts them too.
	for range must[int](t)(strconv.Atoi(cmp.Or(os.Getenv("PROLAAG_MACHINES"), fmt.Sprint(runtime.NumCPU()+1)))) {
		machines.Go(func() {
			for i := int(next.Add(1)) - 1; i < boots; i = int(next.Add(1)) - 1 {
				began := time.Now()
				output, _, err := r.run(t, boot{qemu.Machine{SingleStep: true}, first + i, 400}, 2*time.Minute)
				if _, standstill, _ := strings.Cut(output, "longest standstill: "); err == nil {
					stood[i], err = time.ParseDuration(strings.TrimSpace(standstill))
				}
				if err != nil {
					t.Error(err)
				} else {
					took[i] = time.Since(began).Round(time.Millisecond)
				}
			}
		})
	}
	machines.Wait()
	passed := slices.DeleteFunc(slices.Sorted(slices.Values(took)), func(d time.Duration) bool { return d == 0 })
	if len(passed) == 0 {
		t.Fatal("no boot passed")
	}
	slowest, longest := slices.Max(passed), slices.Max(stood)
	t.Logf("%s: %d of %d boots passed; median %v, slowest %v (seed %d); longest standstill %v (seed %d); go on with SEED=%d",
		board, len(passed), boots, passed[len(passed)/2], slowest, first+slices.Index(took, slowest), longest, first+slices.Index(stood, longest), first+boots)
}

// With -icount the time is a count of instructions, however busy the host is.
func TestStoppingTheWorldOverlooksNobody(t *testing.T) {
	t.Parallel()
	for i, board := range emulated(t) {
		if i > 0 && !harness.Long() {
			break
		}
		// A process has given up its P. One in a system call is found by the monitor.
		for victim, limit := range map[string]int{"process": 10, "syscall": 100} {
			r := harness.Guest{Package: "tests/testdata/overlooked", Board: board, Machine: qemu.Machine{ICount: true}, Args: []string{victim}}.Run(t).Exits(0)
			var took int
			if _, err := fmt.Sscanf(r.Stdout, "stopped the world in %d ms", &took); err != nil || took > limit {
				t.Errorf("want at most %d ms: %v", limit, r)
			}
		}
	}
}

var repeatable = boot{qemu.Machine{CPUs: 1, ICount: true, Extra: strings.Fields(harness.Exact)}, 1, 20_000}

func TestTortureRepeats(t *testing.T) {
	t.Parallel()
	for _, board := range []string{"pc", "virt"} {
		r := newTorturer(t, board, nil)
		first, _, err := r.run(t, repeatable, 2*time.Minute)
		second, _, _ := r.run(t, repeatable, 2*time.Minute)
		if err != nil || first != second {
			t.Errorf("%s: %v\n%s%s", board, err, first, second)
		}
	}
}

// TestTortureRepeats shows that the same boot passes without the fault.
func TestTortureCatchesPlantedFaults(t *testing.T) {
	needPlanting(t)
	for name, c := range map[string]struct {
		board string
		planted
	}{
		"the latch readies a process that is not asleep": {"pc", planted{"kernel/latch.go", "Swap(latchSet) == latchAsleep", "Swap(latchSet) != latchSet"}},
		"the guardian drops its own postlude":            {"virt", planted{"kernel/guardian.go", "first++\n\t\t} else if wanted {", "first++\n\t\t} else if wanted && c.postludes.Len(c.links[:]) == 0 {"}},
		"a trap forgets four vector registers":           {"virt", planted{"arch/arm64/trap_arm64.s", "VLD1.P\t64(R0), [V28.D2, V29.D2, V30.D2, V31.D2]", "ADD\t$64, R0"}},
		"a trap forgets the SSE registers":               {"pc", planted{"arch/amd64/trap_amd64.s", "FXRSTOR64\tFrame_Vectors(SP)", "XORPS\tX15, X15"}},
		"a signal forgets the SSE registers":             {"pc", planted{"boot/internal/linux/abi_amd64.go", "c.flags, c.vectors", "c.flags, f.Vectors"}},
	} {
		t.Run(name, func(t *testing.T) {
			output, _, err := newTorturer(t, c.board, &c.planted).run(t, repeatable, 30*time.Second)
			if err == nil {
				t.Fatalf("not caught: %s", output)
			}
			t.Logf("caught: %.400s", err)
		})
	}
}

// Go then tries for ever to stop the world, so the CPU wakes often and is never stuck.
func TestTortureCatchesAStall(t *testing.T) {
	needPlanting(t)
	noWakeUp := planted{"sync/semaphore.go", "gate <= 0 {", "gate <= 0 && false {"}
	output, _, err := newTorturer(t, "pc", &noWakeUp).run(t, boot{qemu.Machine{CPUs: 2}, 1, 20_000}, 2*time.Minute)
	if !strings.Contains(output, "the torture has stalled") || !strings.Contains(output, `"worker `) {
		t.Errorf("no report of a stall: %v", err)
	}
}

func needPlanting(t *testing.T) {
	if !harness.Long() && os.Getenv("PROLAAG_BOOTS") == "" {
		t.Skip("builds a kernel for each fault: see `make torture`")
	}
}
