package classroom

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/tests/internal/harness"
)

// exercises has what the tests say of each starter.
var exercises = map[string]string{
	"lock":      "fails (exclusion) under sc",
	"barrier":   "fails (assertion) under sc",
	"semaphore": "fails (deadlock) under sc",
	"driver":    "fails (deadlock) under sc",
	"stack":     "fails (assertion) under sc",
	"queue":     "fails (assertion) under sc",

	"philosophers":    "fails (panic) under sc",
	"readers-writers": "fails (panic) under sc",
	"barbershop":      "fails (panic) under sc",
}

// fileOf returns the name of the file that the student writes.
func fileOf(exercise string) string { return strings.ReplaceAll(exercise, "-", "") + ".go" }

func solution(t *testing.T, exercise string) string {
	return read(t, filepath.Join("testdata", "solutions", fileOf(exercise)))
}

// cache outlives the tests, because Go compiles again whatever has moved.
var cache = filepath.Join(harness.Root, "bin", ".cache")

// folder returns an empty folder, which for the same reason has the same name each
// time, unless that is in use. It is outside the checkout, as a student's is.
func folder(t *testing.T) string {
	dir := filepath.Join(os.TempDir(), "prolaag-"+regexp.MustCompile(`\W`).ReplaceAllString(t.Name(), "-"))
	if os.Mkdir(dir, 0o700) != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

// A module is what `prolaag new` has made.
type module struct {
	t   *testing.T
	dir string
}

func newModule(t *testing.T, flags ...string) module {
	m := module{t, filepath.Join(folder(t), "a student's, work")}
	harness.Run(t, append([]string{"new", m.dir}, flags...)...).Exits(0)
	return m
}

func (m module) call(env []string, program string, args ...string) harness.Result {
	m.t.Helper()
	env = append(env, "GOPROXY=off", "GOFLAGS=", "GOWORK=off", "PROLAAG_CACHE="+cache, "PROLAAG_LONG=")
	return harness.Call{Program: program, Args: args, Dir: m.dir, Env: env}.Run(m.t)
}

func (m module) prolaag(args ...string) harness.Result { m.t.Helper(); return m.call(nil, "", args...) }

// goAlone runs the go command as on a machine that has downloaded nothing.
func (m module) goAlone(args ...string) harness.Result {
	m.t.Helper()
	return m.call([]string{"GOMODCACHE=" + m.t.TempDir()}, "go", args...)
}

func (m module) goTest() harness.Result {
	m.t.Helper()
	return m.call(nil, "go", "test", "-vet=off", "-count=1")
}

// quick has a module use the checkout, which Go has compiled already, unless this
// is a long run.
func (m module) quick() module {
	if !harness.Long() {
		user := harness.Module(m.t, nil)
		for _, name := range []string{"go.mod", "go.sum"} {
			write(m.t, m.path(name), read(m.t, filepath.Join(user, name)))
		}
	}
	return m
}

func (m module) path(name string) string { return filepath.Join(m.dir, name) }

func (m module) solve(name string) { write(m.t, m.path(fileOf(name)), solution(m.t, name)) }

// TestExercises takes a repair and a puzzle through the host, and one of them
// through the kernel. A long run takes all the exercises there, on both architectures.
func TestExercises(t *testing.T) {
	t.Parallel()
	if files, _ := os.ReadDir(filepath.Join("testdata", "solutions")); len(files) != len(exercises) {
		t.Errorf("there are %d solutions for %d exercises", len(files), len(exercises))
	}
	for name, verdict := range exercises {
		t.Run(name, func(t *testing.T) {
			if !harness.Long() && !slices.Contains([]string{"driver", "philosophers"}, name) {
				t.Skip("a long test")
			}
			t.Parallel()
			var archs []string
			if harness.Long() {
				archs = harness.Archs
			} else if name == "driver" {
				archs = harness.Archs[:1]
			}
			m := newModule(t, "-exercise", name).quick()
			_, schedule, _ := strings.Cut(m.goTest().Exits(1).Prints(verdict, "schedule: ").Stdout, "schedule: ")
			if strings.Contains(schedule, "schedule: ") {
				t.Error("more than one story is told")
			}
			for _, arch := range archs {
				m.prolaag("replay", "-arch", arch, "-timeout", "2m", ".", strings.Fields(schedule)[0]).Exits(1).
					Prints(strings.Replace(verdict, "under sc", "in replay on the kernel", 1))
			}
			m.solve(name)
			m.goTest().Exits(0)
			for _, arch := range archs {
				m.prolaag("test", "-arch", arch, "-timeout", "2m", "-v").Exits(0).Prints("holds at scale")
			}
		})
	}
}

func TestHello(t *testing.T) {
	t.Parallel()
	m := newModule(t).quick()
	m.goTest().Exits(0)
	if harness.Long() { // the tests of the installed command boot it too
		m.prolaag("run", "-timeout", "2m", ".").Exits(0).Prints("ping on CPU", "pong on CPU")
		m.prolaag("test").Exits(0)
	}
}

func TestNewOverwritesNothing(t *testing.T) {
	t.Parallel()
	m := module{t, t.TempDir()}
	for _, mine := range []string{"README.md", "lock_test.go"} {
		write(t, m.path(mine), "mine")
	}
	m.prolaag("new", "-exercise", "SpinLock", ".").Exits(2).Says("lock_test.go exists already")
	m.prolaag("new", "lock_test.go").Exits(2).Says("not a directory")
	m.prolaag("new", "-exercise", "stak", "x").Exits(2).Says("did you mean stack?")
	if entries, _ := os.ReadDir(m.dir); len(entries) != 2 {
		t.Errorf("the folder has changed: %v", entries)
	}
	m.prolaag("new", "-exercise", "Readers and Writers", ".").Exits(0)
	if slices.ContainsFunc([]string{"README.md", "lock_test.go"}, func(mine string) bool { return read(t, m.path(mine)) != "mine" }) {
		t.Error("a file is overwritten")
	}
}
