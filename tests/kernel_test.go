package tests

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/labs"
	"github.com/prolaag/prolaag/tests/internal/harness"
)

// eachMachine runs f for both architectures with each number of CPUs.
func eachMachine(t *testing.T, cpus []int, f func(t *testing.T, cpus int, machine []string)) {
	harness.EachArch(t, func(t *testing.T, arch string) {
		for _, n := range cpus {
			t.Run(fmt.Sprint(n, "cpus"), func(t *testing.T) {
				f(t, n, []string{"-arch", arch, "-cpus", fmt.Sprint(n), "-timeout", "3m"})
			})
		}
	})
}

func call(t *testing.T, command string, machine []string, args ...string) harness.Result {
	t.Helper()
	return harness.Call{Dir: harness.Root, Args: append(append([]string{command}, machine...), args...)}.Run(t)
}

func TestKernelSuites(t *testing.T) {
	counts := []int{1, 4}
	if harness.Long() {
		counts = []int{1, 2, 4}
	}
	eachMachine(t, counts, func(t *testing.T, cpus int, machine []string) {
		call(t, "test", machine, "-env", fmt.Sprint("PROLAAG_CPUS=", cpus), "./tests/suite", "./labs/internal/drill", "-v", "-bench=.", "-benchtime=3x").
			Exits(0).Prints("--- PASS: TestMillionItems", "--- PASS: TestStorm", "--- PASS: Example", "BenchmarkSpawn")
	})
}

// Under -icount the CPUs take turns on one thread of the host.
func TestCountedCPUsTakeTurns(t *testing.T) {
	eachMachine(t, []int{3}, func(t *testing.T, _ int, machine []string) {
		call(t, "test", machine, "-icount", "./tests/suite", "-v", "-run=StarveNoOther|AwaitStops").
			Exits(0).Prints("--- PASS: TestBusyCPUs", "--- PASS: TestAwaitStops")
	})
}

func TestBindingUnderOtherSettings(t *testing.T) {
	eachMachine(t, []int{1}, func(t *testing.T, _ int, machine []string) {
		run := func(env, tests string) harness.Result {
			return call(t, "test", machine, "-icount", "-env", env, "./tests/suite", "-v", "-run="+tests).Exits(0)
		}
		run("PROLAAG_ICOUNT=1", "HandOffI").Prints("--- PASS: TestHandOffIgnoresGOMAXPROCS", "--- PASS: TestHandOffInACrowd")
		run("GODEBUG=asyncpreemptoff=1", "NoSignalSetting/notify").Prints("--- PASS: TestNoSignalSetting")
	})
}

func TestLabsAtScale(t *testing.T) {
	var names, verdicts []string
	for _, l := range labs.All() {
		if l.Expect(explore.Weak) == explore.Holds {
			names, verdicts = append(names, l.Name), append(verdicts, l.Name+": holds")
		}
	}
	cpus := []int{2}
	if harness.Long() {
		cpus = []int{1, 2, 4}
	}
	eachMachine(t, cpus, func(t *testing.T, _ int, machine []string) {
		call(t, "run", machine, append([]string{"./labs/shell", "--", "run"}, names...)...).Exits(0).Prints(verdicts...)
	})
}

func TestLabThatSpinsForEverEnds(t *testing.T) {
	eachMachine(t, []int{1}, func(t *testing.T, _ int, machine []string) {
		call(t, "lab", machine, "lock/filter-printed").Exits(3).Prints("these have not ended: A")
	})
}

func TestTour(t *testing.T) {
	eachMachine(t, []int{8}, func(t *testing.T, _ int, machine []string) {
		r := call(t, "run", machine, "-mem", "64M").Exits(0).Prints("with 8 CPUs", "0 lost, 0 doubled", "0 overlapping", "in replay on the kernel")
		lines := strings.Split(r.Stdout, "\n")
		for _, line := range lines {
			if len(line) > 80 || len(lines) > 24 {
				t.Fatalf("the tour does not fit one screen:\n%s", r.Stdout)
			}
		}
	})
}

func TestShell(t *testing.T) {
	t.Parallel()
	tty := harness.Call{Args: []string{"run", "-timeout", "3m", "--", "shell"}}.OnTerminal(t)
	for _, step := range [][2]string{
		{"help\r", "count the interrupts"},
		{"ru\tcounter/fa\t\r", "counter/faa: holds"},
		{"\x1b[A\x7f\x7f\x7f\x7fcas\r", "counter/cas: holds"}, // from the history, edited
		{"LIST litmus\r", "litmus/sb"},
		{"run counter/fab\r", "did you mean counter/faa?"},
		{"ps\r", "(this shell)"},
		{"interrupts\r", "console"},
	} {
		tty.Await("prolaag> ")
		tty.Type(step[0])
		tty.Await(step[1])
	}
	tty.Await("prolaag> ")
	tty.Type("exit\r")
	tty.Wait().Exits(0)
	if tty.Changed() {
		t.Error("the terminal was not restored")
	}
}

// Under -icount a figure is a count of instructions, the same in every run.
func TestInstructionBudgets(t *testing.T) {
	// The crowds may take a fifth of what Linux does, and with 500 processes half.
	both := map[string]float64{"SemPingPong": 740, "Yield": 205, "Barrier": 1180, "TimerWake": 540, "TimerWakeBusy": 600, "Mutex": 129,
		"Interrupt/prelude": 240, "Interrupt/postlude": 400, "SpawnJoin": 17_700}
	budgets := map[string]map[string]float64{
		"amd64": {"SemUncontended": 17, "Waitlist/Linked/sleepers=5": 735, "Pool/n=50": 6853. / 5, "Ring/n=50": 3828. / 5, "Convoy/n=50": 7693. / 5},
		"arm64": {"SemUncontended": 35, "Waitlist/Linked/sleepers=5": 905, "Pool/n=50": 9420. / 5, "Ring/n=50": 4956. / 5, "Convoy/n=50": 9000. / 5},
	}
	if !harness.Long() {
		t.Skip("a benchmark: the counts depend on the compiler's release")
	}
	harness.EachArch(t, func(t *testing.T, arch string) {
		r := harness.Run(t, "bench", "-arch", arch, "-icount", "-qemu", harness.Exact, "-timeout", "3m", "^(Sem|Yield|Barrier$|Timer|Mutex|Interrupt|SpawnJoin|Waitlist/Linked/sleepers=5$|(Pool|Ring|Convoy)/n=50$)").Exits(0)
		maps.Copy(budgets[arch], both)
		for name, budget := range budgets[arch] {
			var ops int
			var got float64
			_, line, _ := strings.Cut(r.Stdout, "Benchmark"+name+" ")
			if _, err := fmt.Sscan(line, &ops, &got); err != nil || got > budget {
				t.Errorf("%s takes %v instructions, more than %v (%v)", name, got, budget, err)
			}
		}
	})
}

func TestBench(t *testing.T) {
	t.Parallel()
	harness.Run(t, "bench", "-cpus", "1", "-timeout", "3m", "^(boot|SemPingPong)").Exits(0).
		Prints("BenchmarkSemPingPong 10000 ", " 0 allocs/op", "BenchmarkBoot 1 ")
	harness.Run(t, "bench", "(").Exits(2).Says("regular expression")
}
