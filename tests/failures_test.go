package tests

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/prolaag/prolaag/qemu"
	"github.com/prolaag/prolaag/tests/internal/harness"
)

// A failure is one way for testdata/failures to go wrong. In its texts, @name
// stands for the position of the line that is marked "at name", and a leading !
// says that the text must not be there.
type failure struct {
	args   string
	status int
	texts  []string
}

func fails(args string, status int, texts ...string) failure { return failure{args, status, texts} }

const (
	culprit    = `in process "culprit"`
	inPrelude  = `in the prelude of source "disk", on top of process "victim"`
	inPostlude = `in the postlude of source "disk", on top of process "victim"`
	stuck      = "kernel panic: every process is blocked for good"
	masked     = `source "noisy" never goes quiet, and is masked`
	ended      = "main has ended"
)

// A trap looks different on each architecture, so these always run on both.
var traps = []failure{
	fails("process wild", 2, "prolaag: @wild: a wild pointer, at address 0x6000dead0000", culprit, "instruction at 0x"),
	fails("process illegal", 2, "an illegal instruction", culprit, "main.illegal", "@illegal"),
	fails("prelude panic", 125, "@panic: code in interrupt context panics: it went wrong", inPrelude),
	fails("postlude recursion", 125, "a stack overflow in interrupt context", "@recursion", inPostlude),
	fails("stuck processes", 125, stuck, `processes "waiter", "waiter", "waiter" and 2 more are blocked`, "@waiter",
		`process "receiver" is waiting`, "runtime.chanrecv1", "@receiver", "@join"),
}

var failures = []failure{
	fails("process panic", 2, "panic: it went wrong", "prolaag: @panic: ", culprit, "!"+ended),
	fails("process nil", 2, "nil pointer dereference", "prolaag: @nil: a nil pointer", culprit, "instruction at 0x"),
	fails("process recovered", 2, "prolaag: @recovered: ", culprit, "!nil pointer"),
	fails("process recursion", 2, "fatal error: stack overflow", culprit, "@recursion"),
	fails("process stranger", 2, `"culprit" released a mutex that process "owner" holds`, "prolaag: @stranger: "),
	fails("process twice", 125, "@twice: a waitlist node is queued twice", culprit),
	fails("process pool", 125, "@pool: lockfree: a pool has run dry", culprit),
	fails("postlude requeue", 125, "@requeue: lockfree: a node is put back twice", inPostlude),
	fails("process hoard", 125, "out of memory", "@hoard", `process "culprit"`),
	fails("process bystander-hoard", 125, "out of memory", "@kept", `process "culprit"`), // no code of its own touches the last page
	fails("process pull", 2, "prolaag: @pull: an iter.Pull iterator can be used only", culprit, "!coro"),
	fails("goroutine held-pull", 2, "prolaag: @held: an iter.Pull iterator can be used only", "!coro"),
	fails("process readonly", 2, "prolaag: @readonly: a wild pointer or a forbidden access", culprit),
	fails("process crowd", 2, "too many processes: the limit is 1000", "prolaag: @crowd: ", culprit),
	fails("process exit", 2, "!prolaag:"),
	fails("goroutine panic", 2, "panic: it went wrong", "!prolaag:"),
	fails("goroutine moved", 2, "prolaag: @moved: a nil pointer", "in a goroutine"),
	fails("goroutine wild", 2, "prolaag: @wild: a wild pointer", "in a goroutine"),

	fails("prelude wild", 125, "@wild: a wild pointer, at address 0x6000dead0000", inPrelude, "instruction at 0x"),
	fails("prelude illegal", 125, "an illegal instruction", inPrelude, "@illegal"),
	fails("prelude allocate", 125, "@allocate: code in interrupt context allocates", inPrelude),
	fails("prelude index", 125, "@index: code in interrupt context panics: an index or a slice is out of range", inPrelude),
	fails("level block", 125, "@block: a prelude or postlude tried to block", inPrelude),
	fails("postlude error", 125, "@error: code in interrupt context panics: the disk is on fire", inPostlude),
	fails("postlude nil", 125, "@nil: a nil pointer", inPostlude),
	fails("postlude channel", 125, "@channel: code in interrupt context enters Go's scheduler", inPostlude),

	fails("stuck goroutine", 125, stuck, `process "waiter" is blocked`, "(spawned here) ", "@spawn", "a goroutine is waiting", "@receiver", "@select"),
	fails("stuck go", 2, "all goroutines are asleep", `process "receiver" is waiting`, "@receiver"),

	fails("storm edge", 0, masked, `held up process "victim"`, ended),
	fails("storm bursts", 0, "150000 interrupts", "!masked"),
}

var longFailures = []failure{
	fails("process divide", 2, "integer divide by zero", culprit, "@divide"),
	fails("process index", 2, "index out of range", culprit, "prolaag: @index: "),
	fails("goroutine recursion", 2, "fatal error: stack overflow", "@recursion"),
	fails("prelude nil", 125, "@nil: a nil pointer", inPrelude),
	fails("prelude recursion", 125, "a stack overflow in interrupt context", "@recursion", inPrelude),
	fails("prelude divide", 125, "@divide: code in interrupt context panics: integer divide by zero", inPrelude),
	fails("prelude twice", 125, "@twice: a prelude or postlude tried to block", inPrelude),
	fails("level panic", 125, "@panic: code in interrupt context panics: it went wrong", inPrelude),
	fails("postlude panic", 125, "@panic: code in interrupt context panics: it went wrong", inPostlude),
	fails("postlude wild", 125, "@wild: a wild pointer", inPostlude),
	fails("postlude illegal", 125, "an illegal instruction", inPostlude, "@illegal"),
	fails("postlude allocate", 125, "@allocate: code in interrupt context allocates", inPostlude),
	fails("postlude map", 125, "@map: code in interrupt context uses a map", inPostlude),
	fails("postlude print", 125, "@print: code in interrupt context ", inPostlude),
	fails("postlude block", 125, "@block: a prelude or postlude tried to block", inPostlude),
	fails("postlude sleep", 125, "@sleep: a prelude or postlude tried to block", inPostlude),
	fails("stuck alone", 125, stuck, "a goroutine is blocked", "@waiter"),
	fails("stuck timers", 125, stuck, "@waiter"),
	fails("storm level", 0, masked, ended),
	fails("storm postlude", 0, masked, ended),
	fails("storm device", 125, masked, stuck),
}

func (f failure) guest(board string) harness.Guest {
	g := harness.Guest{Package: "tests/testdata/failures", Board: board, Args: strings.Fields(f.args)}
	if board != "rpi3" && (strings.HasSuffix(f.args, "recursion") || strings.HasSuffix(f.args, "hoard")) {
		g.Machine.Memory = 48 * qemu.MiB // sooner used up
	}
	return g
}

var mark = regexp.MustCompile(`@\w+`)

func (f failure) check(t *testing.T, r harness.Result) {
	t.Helper()
	f.checkAgainst(t, r, "testdata/failures/main.go")
}

func (f failure) checkAgainst(t *testing.T, r harness.Result, file string) {
	t.Helper()
	source, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	r.Exits(f.status)
	for _, text := range f.texts {
		if unwanted, ok := strings.CutPrefix(text, "!"); ok {
			if strings.Contains(r.Stdout, unwanted) {
				t.Fatalf("want no %q: %v", unwanted, r)
			}
			continue
		}
		r.Prints(mark.ReplaceAllStringFunc(text, func(name string) string {
			before, _, found := strings.Cut(string(source), "// at "+name[1:]+"\n")
			if !found {
				t.Fatalf("no line is marked %s", name)
			}
			return fmt.Sprint(file, ":", strings.Count(before, "\n")+1)
		}))
	}
	t.Log(r.Stdout[max(0, len(r.Stdout)-1500):]) // for -v
}

func TestFailuresExplainThemselves(t *testing.T) {
	t.Parallel()
	run := func(f failure, board string, cpus int) {
		t.Run(fmt.Sprint(f.args, " ", board, " ", cpus), func(t *testing.T) {
			t.Parallel()
			g := f.guest(board)
			g.Machine.CPUs = cpus
			f.check(t, g.Run(t))
		})
	}
	for b, board := range harness.Boards {
		for _, f := range traps {
			run(f, board, 2)
		}
		for i, f := range failures {
			if harness.Long() || i%2 == b {
				run(f, board, 2)
			}
		}
		if harness.Long() {
			for _, f := range longFailures {
				run(f, board, 1+3*b)
			}
		}
	}
	if harness.Long() {
		for _, f := range append(traps, fails("storm level", 0, masked, ended)) {
			run(f, "rpi3", 4)
		}
	}
}

func eachBoard(t *testing.T, f func(t *testing.T, board string)) {
	t.Parallel()
	for _, board := range harness.Boards {
		t.Run(board, func(t *testing.T) {
			t.Parallel()
			f(t, board)
		})
	}
}

// Each wait is longer than a verdict takes, and each has something that can end it.
func TestHopeIsNoDeadlock(t *testing.T) {
	eachBoard(t, func(t *testing.T, board string) {
		if board == "pc" && !harness.Long() {
			t.Skip("for make test-long")
		}
		r, w, err := os.Pipe()
		if err != nil {
			t.Fatal(err)
		}
		defer r.Close()
		defer w.Close()
		f := fails("patient -", 0, ended)
		g := f.guest(board)
		g.Stdin, g.On = r, func(line string) bool {
			if line == "waiting for the console" {
				time.AfterFunc(3*time.Second, func() { w.WriteString("!") })
			}
			return false
		}
		f.check(t, g.Run(t))
	})
}

func TestTimeoutSaysWhoIsWhere(t *testing.T) {
	eachBoard(t, func(t *testing.T, board string) {
		for i, f := range []failure{
			// CPU 1 may be idle for a moment, when Go has just preempted both of its processes.
			fails("busy -", 124, "CPU 0 ", "CPU 1 ", `process "spinner"`, "@spin", `process "poller"`, "@await",
				`process "waiter" is `, "@waiter", `process "receiver" is `, "@receiver", `process "sleeper" is `, "@sleep", "main.busy "),
			fails("postlude hang", 124, `CPU 1 runs the postlude of source "disk", on top of process "victim"`, "main.hang "),
			fails("level hang", 124, `CPU 1 keeps interrupts masked, in the prelude of source "disk"`, "main.hang "),
		} {
			g := f.guest(board)
			g.On = func(line string) bool { return line == "all set" }
			if f.check(t, g.Run(t)); i == 1 && !harness.Long() {
				break
			}
		}
	})
}

func TestTimeoutNamesTheTests(t *testing.T) {
	const inner = `a goroutine of test "TestHangs/the_inner_one"`
	eachBoard(t, func(t *testing.T, board string) {
		for how, texts := range map[string][]string{
			"go":     {inner + " is waiting", "@timer"},
			"kernel": {inner + " is blocked", "@alarm"},
			"spin":   {inner, "@spin"},
		} {
			g := harness.Guest{Package: "tests/testdata/verdicts", Test: true, Board: board, Env: []string{"HANG=" + how}}
			g.On = func(line string) bool { return line == "all set" }
			f := fails("", 124, append(texts, `a goroutine of test "TestHangs" is waiting`, "@parent", "!TestPasses")...)
			f.checkAgainst(t, g.Run(t), "testdata/verdicts/verdicts_test.go")
		}
	})
}

func TestTimeoutShowsTheCallerOfAStoppedFunction(t *testing.T) {
	eachBoard(t, func(t *testing.T, board string) {
		for setting, f := range map[string]failure{
			"asyncpreemptoff=1": fails("unstoppable -", 124, `process "poller"`, "@stopped"),
			"asyncpreemptoff=0": fails("signalled -", 124, `process "leaf"`, "@signalled"),
		} {
			g := f.guest(board)
			g.Env = []string{"GODEBUG=" + setting}
			g.On = func(line string) bool {
				if line == "all set" {
					time.Sleep(200 * time.Millisecond) // for Go to stop it; the line must show if not, too
				}
				return line == "all set"
			}
			f.check(t, g.Run(t))
		}
	})
}
