package classroom

import (
	"encoding/csv"
	"encoding/json"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"unicode/utf16"

	"github.com/prolaag/prolaag/tests/internal/harness"
)

type mark struct {
	Folder, Failure, Story string
	Passed                 bool
	Points, MaxPoints      int
}

// A class is a folder of submissions, each with what its mark must say.
type class struct {
	module
	exercise string
	want     map[string]string // part of the first failure, or "passes"
}

func newClass(t *testing.T, exercise string) class {
	return class{module{t, t.TempDir()}, exercise, map[string]string{}}
}

// submit takes pairs of a file's name and its text.
func (c class) submit(folder, want string, files ...string) {
	c.want[folder] = want
	os.Mkdir(c.path(folder), 0o777)
	for file := range slices.Chunk(files, 2) {
		name := filepath.Join(c.dir, folder, file[0])
		os.MkdirAll(filepath.Dir(name), 0o777)
		write(c.t, name, file[1])
	}
}

// submitSamples adds those files of testdata/submissions whose names are chosen.
// The first line of each says what is wanted.
func (c class) submitSamples(chosen func(name string) bool) {
	for name, text := range contents(c.t, os.DirFS(filepath.Join("testdata", "submissions", c.exercise))) {
		if name = strings.TrimSuffix(name, ".go"); chosen(name) {
			want, _, _ := strings.Cut(strings.TrimPrefix(text, "// Want: "), "\n")
			c.submit(name, want, fileOf(c.exercise), text)
		}
	}
}

func (c class) grade(flags ...string) map[string]mark {
	c.t.Helper()
	before, folders := c.contents(), slices.Sorted(maps.Keys(c.want))
	r := c.prolaag(slices.Concat([]string{"grade", "-exercise", c.exercise, "-json"}, flags, folders)...)
	var list []mark
	if err := json.Unmarshal([]byte(r.Stdout), &list); err != nil || len(list) != len(folders) {
		c.t.Fatal(err, r)
	}
	marks, status := map[string]mark{}, 0
	for i, m := range list {
		want := c.want[folders[i]]
		if marks[m.Folder] = m; want != "passes" {
			status = 1
		}
		if m.Folder != folders[i] || m.Passed != (want == "passes") || m.Passed != (m.Points == m.MaxPoints) || !m.Passed && !strings.Contains(m.Failure, want) {
			c.t.Errorf("%s: want %q, got %+v", folders[i], want, m)
		}
	}
	if !maps.Equal(before, c.contents()) {
		c.t.Error("a submission has changed")
	}
	r.Exits(status)
	return marks
}

func inUTF16(text string) string {
	var b strings.Builder
	for _, unit := range utf16.Encode([]rune("\ufeff" + text)) {
		b.Write([]byte{byte(unit), byte(unit >> 8)})
	}
	return b.String()
}

func isRunaway(name string) bool { return name == "endless" || name == "hog" }

func TestGradeAClass(t *testing.T) {
	t.Parallel()
	c, solved := newClass(t, "lock"), solution(t, "lock")
	untouched := read(t, "testdata/first-release/lock.go")
	c.submitSamples(func(name string) bool {
		return !isRunaway(name) && (harness.Long() || !slices.Contains([]string{"forged", "ticket", "three-slots", "atomic", "panic"}, name))
	})
	c.submit("=1+1", "passes", "unpacked/my lock/Lock.go", inUTF16(strings.ReplaceAll(solved, "\n", "\r\n")))
	c.submit("own tests", "are inside the critical section", "lock.go", untouched, "go.mod", "module broken",
		"lock_test.go", "package lock\n", "main_test.go", "package lock\n\nimport \"testing\"\n\nfunc TestMain(*testing.M) {}\n")
	c.submit("007", "there is no lock.go")
	c.submit("twice", "more than one lock.go", "a/lock.go", solved, "b/lock.go", solved)
	c.submit("link", "lock.go cannot be read")
	os.Symlink("../twice/a/lock.go", c.path("link/lock.go"))
	c.submit("pipe", "not a regular file")
	syscall.Mkfifo(c.path("pipe/lock.go"), 0o666)

	table := filepath.Join(t.TempDir(), "marks.csv")
	marks := c.grade("-o", table)
	if m := marks["unordered"]; m.Points == 0 || !strings.Contains(m.Story, "fails (data race) under weak") || !strings.Contains(m.Story, "lock.go:") {
		t.Errorf("half a repair must get some points, and its story: %+v", m)
	}
	rows, err := csv.NewReader(strings.NewReader(read(t, table))).ReadAll()
	if err != nil || len(rows) != 1+len(marks) || rows[1][0] != "./007" || strings.Join(rows[2], " ") != "./=1+1 true 4 4 1 1 1 1 " || rows[3][0] != "alias" {
		t.Errorf("the table is %q: %v", rows, err)
	}
}

func TestRunawayCostsOnlyItself(t *testing.T) {
	if !harness.Long() {
		t.Skip("for make test-long: it waits for the limits")
	}
	t.Parallel()
	c := newClass(t, "lock")
	c.submitSamples(isRunaway)
	c.submit("solved", "passes", "lock.go", solution(t, "lock"))
	c.grade("-timeout", "2s", "-mem", "150M")
}

func TestGradescope(t *testing.T) {
	t.Parallel()
	c := newClass(t, "semaphore")
	c.submitSamples(func(name string) bool { return name == "spins" })
	c.prolaag("grade", "-exercise", "semaphore", "-o", "results.json", "spins", "spins").Exits(2).Says("for one submission")
	c.prolaag("grade", "spins").Exits(2).Says("-exercise NAME")
	c.prolaag("grade", "-exercise", "semaphore", "-o", "results.json", "spins").Exits(1).Prints("spins: fails, with 2 of 3 points", "A spins while there is no unit")
	var results struct {
		Score int
		Tests []struct {
			Name, Status string
			Max          int `json:"max_score"`
		}
	}
	err := json.Unmarshal([]byte(read(t, c.path("results.json"))), &results)
	if err != nil || results.Score != 2 || len(results.Tests) != 3 || results.Tests[2].Status != "failed" || results.Tests[2].Max != 1 {
		t.Errorf("the results are %+v: %v", results, err)
	}
}

func TestGradeOtherExercises(t *testing.T) {
	if !harness.Long() {
		t.Skip("a long test")
	}
	t.Parallel()
	for name := range exercises {
		if name != "lock" {
			t.Run(name, func(t *testing.T) {
				c := newClass(t, name)
				c.submitSamples(func(string) bool { return true })
				c.grade()
			})
		}
	}
}
