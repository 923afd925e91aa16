package qemu

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/prolaag/prolaag/internal/both/wire"
	"github.com/prolaag/prolaag/internal/host/gotool"
	"github.com/prolaag/prolaag/internal/host/linked"
	"github.com/prolaag/prolaag/internal/host/rewrite"
	"github.com/prolaag/prolaag/internal/host/source"
	"github.com/prolaag/prolaag/qemu/internal/check"
)

const bootPackage = source.Module + "/boot"

// A RequestError is the caller's mistake, not a failure of the build or of QEMU.
type RequestError struct{ error }

// A Builder makes kernels for one board.
type Builder struct {
	Go    *gotool.Tool
	Board *Board
	Tags  []string // beside prolaag and the board's own
	Test  bool     // build a package's tests, not the package

	Debug       bool   // keep DWARF, which takes time to link
	Unoptimised bool   // compile the package itself as a debugger likes it
	Overlay     string // a file for the go command's -overlay flag
}

// A Package is a Go package as a Builder sees it.
type Package struct {
	ImportPath string
	Dir        string
	Name       string
	GoFiles    []string
	HasTests   bool
	Boots      bool // it imports boot; for a Builder of tests, its tests do

	files []string // set if it was named by its files
}

// NoBoot is the error for a package that does not import boot.
func (p Package) NoBoot() error {
	name := p.ImportPath
	if p.files != nil {
		name = strings.Join(p.files, " ")
	}
	return RequestError{fmt.Errorf("%s does not import boot, so it is not a kernel; add this line to it:\n\timport _ %q", name, bootPackage)}
}

func (b Builder) run(ctx context.Context, verb string, args ...string) ([]byte, error) {
	tags := strings.Join(slices.Concat([]string{"prolaag"}, b.Board.tags, b.Tags), ",")
	return b.Go.ForKernel(b.Board.Arch).Output(ctx, append([]string{verb, "-tags", tags}, args...)...)
}

// List returns the packages that the go command's patterns name.
func (b Builder) List(ctx context.Context, patterns ...string) ([]Package, error) {
	out, err := b.run(ctx, "list", append([]string{"-e", fmt.Sprint("-test=", b.Test),
		"-json=ImportPath,Dir,Name,Match,ForTest,Deps,GoFiles,TestGoFiles,XTestGoFiles,Error,DepsErrors", "--"}, patterns...)...)
	if err != nil {
		return nil, RequestError{err}
	}
	var packages []Package
	boots := map[string]bool{}
	for list := json.NewDecoder(bytes.NewReader(out)); list.More(); {
		var p struct {
			ImportPath, Dir, Name, ForTest                  string
			Match, Deps, GoFiles, TestGoFiles, XTestGoFiles []string
			Error                                           *struct{ Err string }
			DepsErrors                                      []struct{}
		}
		if err := list.Decode(&p); err != nil {
			return nil, fmt.Errorf("go list: %w", err)
		}
		// Of a package with errors, go list knows too little. The build will report them.
		boots[p.ImportPath] = p.Error != nil || len(p.DepsErrors) > 0 || slices.ContainsFunc(p.Deps, func(dep string) bool {
			path, _, _ := strings.Cut(dep, " ")
			return path == bootPackage
		})
		if len(p.Match) == 0 || p.ForTest != "" {
			continue // made up for a test
		}
		found := Package{ImportPath: p.ImportPath, Dir: p.Dir, Name: p.Name, GoFiles: p.GoFiles, HasTests: len(p.TestGoFiles)+len(p.XTestGoFiles) > 0}
		if p.Error != nil && len(p.GoFiles) == 0 && !found.HasTests {
			return nil, RequestError{errors.New(p.Error.Err)}
		}
		if p.ImportPath == "command-line-arguments" {
			found.files = patterns
		}
		packages = append(packages, found)
	}
	if len(packages) == 0 {
		return nil, RequestError{fmt.Errorf("no package matches %s", strings.Join(patterns, " "))}
	}
	for i, p := range packages {
		packages[i].Boots = boots[p.ImportPath] || b.Test && boots[p.ImportPath+".test"]
	}
	return packages, nil
}

// Build links a package that List returned, and checks the result.
func (b Builder) Build(ctx context.Context, p Package) (*Kernel, error) {
	if !b.Test && p.Name != "main" {
		return nil, RequestError{fmt.Errorf("%s is not a main package", p.ImportPath)}
	}
	if !p.Boots {
		return nil, p.NoBoot()
	}
	program, err := b.Link(ctx, p)
	if err != nil {
		return nil, err
	}
	if err := check.Image(program); err != nil {
		return nil, err
	}
	return &Kernel{b.Board, program}, nil
}

// Link is Build without any check, for a program that will not be booted.
func (b Builder) Link(ctx context.Context, p Package) (*linked.Program, error) {
	ldflags := fmt.Sprintf("-ldflags=-T %#x -R 0x1000 -w=%t", b.Board.Load+wire.TextOffset, !b.Debug)
	if p.Boots {
		ldflags += " -E " + bootPackage + ".start"
	}
	targets := p.files
	if targets == nil {
		targets = []string{p.ImportPath}
	}
	elf, err := cached(ctx, fmt.Sprint(p.Dir, targets, b.Board.Name, b.Tags, b.Test, b.Debug, b.Overlay != ""), func(output string) error {
		verb, args := "build", []string{ldflags, "-o", output}
		if !b.Debug {
			args = append(args, tuning()...)
		}
		if b.Unoptimised {
			args = append(args, "-gcflags=-N -l")
		}
		if b.Overlay != "" {
			args = append(args, "-overlay", b.Overlay)
		} else if b.Test && slices.Contains(b.Tags, "replay") && !rewrite.IsOwn(p.ImportPath) && rewrite.Wanted() {
			// As the test has done for its search.
			dir, err := os.MkdirTemp("", "prolaag-")
			if err != nil {
				return err
			}
			defer os.RemoveAll(dir)
			list := func(args ...string) ([]byte, error) { return b.run(ctx, "list", args...) }
			overlay, err := rewrite.Write(rewrite.Request{List: list, Targets: targets, FromSource: true}, dir)
			if err != nil {
				return err
			}
			args = append(args, "-overlay", overlay.File)
		}
		if b.Test {
			verb, args = "test", append(args, "-c", "-vet=off")
		}
		_, err := b.run(ctx, verb, append(args, targets...)...)
		return err
	})
	if err != nil {
		return nil, fmt.Errorf("the build failed:\n%w", err)
	}
	return linked.Parse(elf)
}

// tuning returns the compiler's flags for Prolaag's own packages; a program's are
// compiled as usual. -l=4 also inlines small functions that make calls, so that
// short functions cost nothing. -B drops the bounds checks on the kernel's own
// tables, and disablenil the checks for nil, where the access itself faults anyway.
// Both stay on under the explorer.
func tuning() (flags []string) {
	for _, pattern := range []string{"arch/...", "internal/...", "elop", "lockfree", "boot/..."} {
		flags = append(flags, "-gcflags="+source.Module+"/"+pattern+"=-l=4")
	}
	return append(flags, "-gcflags="+source.Module+"/sync=-l=4 -d=disablenil=1", "-gcflags="+source.Module+"/kernel=-l=4 -B -d=disablenil=1")
}
