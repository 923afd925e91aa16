package tests

import (
	"bytes"
	"io"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/tests/internal/harness"
)

func probe(flags string, args ...string) harness.Call {
	return harness.Call{Args: append(strings.Fields("run ./testdata/probe "+flags+" --"), args...)}
}

func TestArgumentsAndStatus(t *testing.T) {
	harness.EachArch(t, func(t *testing.T, arch string) {
		probe("-cpus 3 -env GREETING=no -env GREETING=hi -arch "+arch, "exit", "255", "", "a b,c", "-v", "é").Run(t).Exits(255).
			Prints(`["probe" "exit" "255" "" "a b,c" "-v" "é"] on 3 CPUs, GREETING=hi` + "\n")
	})
}

func TestAnyBytesPassBothWays(t *testing.T) {
	harness.EachArch(t, func(t *testing.T, arch string) {
		data := make([]byte, 8<<10)
		rand.NewChaCha8([32]byte{}).Read(data)
		data = append(data, "\xffx\x07\xffe\xffq\x03\x04\x01x\r\n\xff"...)
		call := probe("-arch "+arch, "cat")
		call.Stdin = bytes.NewReader(data)
		if r := call.Run(t).Exits(0); r.Stdout != string(data) {
			t.Fatalf("%d bytes went in, and %d others came out", len(data), len(r.Stdout))
		}
	})
}

func TestUnwantedInputIsLeftAlone(t *testing.T) {
	t.Parallel()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer r.Close()
	w.WriteString("for the next command")
	w.Close()
	call := probe("", "exit", "0")
	call.Stdin = r
	call.Run(t).Exits(0)
	if left, _ := io.ReadAll(r); string(left) != "for the next command" {
		t.Errorf("%q is left", left)
	}
}

func TestTerminal(t *testing.T) {
	t.Parallel()
	terminal := probe("", "ask").OnTerminal(t)
	terminal.Await("terminal true, name? ")
	terminal.Type("Edsgex\x7fr\r")
	terminal.Await(`hello "Edsger\n"`)
	terminal.Await("key? ")
	terminal.Type("\r")
	terminal.Wait().Exits(0).Prints(`got '\r'`)
	if terminal.Changed() {
		t.Error("the terminal was not restored")
	}
}

func TestICountRepeats(t *testing.T) {
	harness.EachArch(t, func(t *testing.T, arch string) {
		call := harness.Call{Args: []string{"run", "-arch", arch, "-icount", "-qemu", harness.Exact, "./testdata/probe", "--", "clock"}}
		if a, b := call.Run(t).Exits(0), call.Run(t).Exits(0); a.Stdout != b.Stdout || a.Stdout == "" {
			t.Errorf("main began at %q, and then at %q", a.Stdout, b.Stdout)
		}
	})
}

func TestTimeout(t *testing.T) {
	t.Parallel()
	r := probe("-cpus 1 -timeout 2s", "spin").Run(t).Exits(124).Says("timed out after 2s")
	// The kernel reports, or the command does if a busy host has not let it get that far.
	if !strings.Contains(r.Stdout+r.Stderr, "CPU 0") {
		t.Error(r)
	}
}

func TestTestsOnTheKernel(t *testing.T) {
	const pkg = "github.com/prolaag/prolaag/tests/testdata/verdicts"
	harness.EachArch(t, func(t *testing.T, arch string) {
		harness.Run(t, "test", "-arch", arch, "./testdata/verdicts").Exits(1).Prints("--- FAIL: TestFails", "as it should", "FAIL\t"+pkg+"\t")
	})
	harness.Run(t, "test", "-cpus=1", "./testdata/verdicts", "-v", "-short", "-skip", "Fails", "-bench=.", "-benchtime", "10x").Exits(0).
		Prints("1 CPUs, short true", "--- PASS: Example", "BenchmarkYield", "ok  \t"+pkg+"\t")
	harness.Run(t, "test", "./testdata/verdicts", "-run", "Early", "-env", "EXIT=1").Exits(1).Prints("unexpected call to os.Exit(0)")
}

const importBoot = `import _ "github.com/prolaag/prolaag/boot"` + "\n"

func TestAnotherModule(t *testing.T) {
	t.Parallel()
	dir := harness.Module(t, map[string]string{
		"main.go":            "package main\n" + importBoot + `func main() { println("booted") }`,
		"plain/main.go":      "package main\nfunc main() {}",
		"plain/main_test.go": "package main",
		"broken/main.go":     "package main\n" + importBoot + "func main() { nonsense() }",
		"kernel/k.go":        "package kernel",
		"kernel/k_test.go":   "package kernel_test\n" + importBoot + "import \"testing\"\nfunc TestQuiet(*testing.T) { println(\"chatter\") }",
		"allocates/handle.go": "package main\n" + importBoot + `import "github.com/prolaag/prolaag/kernel"
type handler struct{ log []int }
func (h *handler) Prelude() bool { return true }
func (h *handler) Postlude()     { h.log = append(h.log, 1) }
func main() { kernel.Attach("mine", kernel.Edge, new(handler)) }`,
	})
	in := func(args ...string) harness.Result {
		env := []string{"GOFLAGS=-race -ldflags=-s -buildmode=pie", "GOOS=windows", "GOARCH=386", "CGO_ENABLED=1", "GOAMD64=v4"}
		return harness.Call{Args: args, Dir: dir, Env: env}.Run(t)
	}
	in("run", "main.go").Exits(0).Prints("booted")
	harness.Run(t, "run", dir).Exits(0).Prints("booted")
	in("run", "plain").Exits(2).Says("example.com/user/plain does not import boot", strings.TrimSpace(importBoot))
	in("test", "./kernel", "./plain").Exits(2).Says("example.com/user/plain does not import boot")
	in("run", "./broken").Exits(125).Says("main.go:3", "undefined: nonsense")
	in("run", "./allocates").Exits(125).Says("allocates/handle.go:6: main.(*handler).Postlude allocates", "runtime.growslice")
	all := in("test", "./...").Exits(0).Prints("ok  \texample.com/user/kernel\t", "user/plain\t[does not import boot]", "user\t[no test files]")
	if strings.Contains(all.Stdout, "chatter") {
		t.Errorf("a passing test's output is shown without -v: %v", all)
	}
}

func TestDebug(t *testing.T) {
	harness.Need(t, "gdb-multiarch")
	harness.EachArch(t, func(t *testing.T, arch string) {
		call := probe("-cpus 1 -arch "+arch, "spin")
		call.Args[0], call.Env = "debug", []string{"TERM=dumb"}
		gdb := call.OnTerminal(t)
		gdb.Await("func main() {")
		gdb.Await("(gdb) ")
		gdb.Type("continue\r")
		gdb.Await("spinning")
		gdb.Type("\x03")
		gdb.Await("SIGINT")
		gdb.Await("(gdb) ")
		gdb.Type("print 'os.Args'\r")
		gdb.Await(`"spin"`)
		gdb.Type("quit\r")
		gdb.Wait().Exits(0)
	})
	call := probe("-cpus 1 -ex continue", "exit", "7")
	call.Args[0] = "debug"
	call.Run(t).Exits(7).Prints("on 1 CPUs").Says("the program exited with status 7")
}
