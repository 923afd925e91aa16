//go:build !prolaag

package kernel_test

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"go/ast"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
)

// A mutant is the shipped source with one repair taken out.
type mutant struct {
	name    string
	site    site   // a statement or a condition
	instead string // what the mutant has there
	witness string // a lab or a corner that holds, and that the mutant must fail
}

// mutantVariable selects one mutant of the patched test binary.
const mutantVariable = "PROLAAG_MUTANT"

// TestMutants builds this package's tests once more, from the real source with
// every mutant behind a switch, and runs that binary for each of them.
func TestMutants(t *testing.T) {
	if name := os.Getenv(mutantVariable); name != "" {
		m := mutants[slices.IndexFunc(mutants, func(m mutant) bool { return m.name == name })]
		r, err := witness(t, m.witness).Explore(t.Context(), explore.Under(explore.Models()...))
		if err != nil || r.Verdict != explore.Fails {
			t.Fatal("the mutant survives: ", r, err)
		}
		fmt.Printf("killed by %s: %s\n", r.Summary(), r.Message)
		return
	}
	if os.Getenv(exploreenv.Long) != "1" {
		t.Skip("for make test-long: it builds the kernel again")
	}
	t.Parallel()
	binary := filepath.Join(t.TempDir(), "mutants.test")
	build := exec.CommandContext(t.Context(), "go", "test", "-c", "-vet=off", "-ldflags=-w", "-overlay", overlay(t), "-o", binary)
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("cannot build the mutants: %v\n%s", err, out)
	}
	for _, m := range mutants {
		t.Run(m.name, func(t *testing.T) {
			t.Parallel()
			// A mutant may loop without taking a step, which no search can end.
			ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
			defer cancel()
			run := exec.CommandContext(ctx, binary, "-test.run=^TestMutants$")
			run.Env = append(os.Environ(), mutantVariable+"="+m.name)
			out, err := run.CombinedOutput()
			verdict, _, _ := strings.Cut(string(out), "\n")
			if err != nil || !strings.HasPrefix(verdict, "killed by ") {
				t.Fatalf("%v\n%s", err, out)
			}
			t.Log(verdict)
		})
	}
}

// TestPatchesApply says at once when an edit has moved the ground under a mutant.
func TestPatchesApply(t *testing.T) {
	for _, m := range mutants {
		m.site.find(t)
		witness(t, m.witness)
	}
}

// An insertion is text that goes into a file. A patch only inserts, before and
// after its site: so with its switch off the code is the original, and patches nest.
type insertion struct {
	at, rank int
	text     string
}

func (m mutant) insertions(f *file, n ast.Node) []insertion {
	start, end := f.offset(n.Pos()), f.offset(n.End())
	before, after := fmt.Sprintf("if mutant == %q { %s } else { ", m.name, m.instead), " }"
	if _, isCondition := n.(ast.Expr); isCondition {
		before, after = fmt.Sprintf("(mutant == %q && (%s) || mutant != %[1]q && (", m.name, m.instead), "))"
	}
	// At one place, the longest site opens first and closes last.
	return []insertion{{start, start - end, before}, {end, end - start, after}}
}

// overlay writes the patched files, and returns the argument for go's -overlay.
func overlay(t *testing.T) string {
	dir, replace := t.TempDir(), map[string]string{}
	write := func(text string) string {
		name := filepath.Join(dir, fmt.Sprint(len(replace)))
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		return name
	}
	files, patches := map[string]*file{}, map[string][]insertion{}
	for _, m := range mutants {
		f, n := m.site.find(t)
		files[f.path], patches[f.path] = f, append(patches[f.path], m.insertions(f, n)...)
	}
	for path, f := range files {
		slices.SortStableFunc(patches[path], func(a, b insertion) int { return cmp.Or(a.at-b.at, a.rank-b.rank) })
		text := f.text
		for _, p := range slices.Backward(patches[path]) {
			text = text[:p.at] + p.text + text[p.at:]
		}
		replace[path] = write(text)
		if added := filepath.Join(filepath.Dir(path), "mutant.go"); replace[added] == "" {
			replace[added] = write(fmt.Sprintf("package %s; import \"os\"; var mutant = os.Getenv(%q)", f.tree.Name, mutantVariable))
		}
	}
	index, err := json.Marshal(map[string]map[string]string{"Replace": replace})
	if err != nil {
		t.Fatal(err)
	}
	return write(string(index))
}
