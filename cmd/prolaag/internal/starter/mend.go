package starter

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"go/parser"
	"go/version"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"

	"golang.org/x/mod/modfile"

	"github.com/prolaag/prolaag/internal/host/source"
)

var inCache = regexp.MustCompile(`/source/[0-9a-f]{16}$`)

// Tied returns the folder to which the module in dir is tied, if it is one that an
// earlier release made: its go.mod names the cache, or the checkout in which the
// command ran. A replace line that the user has written is not a tie, unless its
// folder is gone: the two then look alike.
func Tied(dir string) (to string, tied bool) {
	mod, err := readGoMod(dir)
	if err != nil || mod.Module == nil || exists(filepath.Join(dir, "vendor", "modules.txt")) { // that travels already
		return "", false
	}
	i := slices.IndexFunc(mod.Replace, func(r *modfile.Replace) bool {
		return r.Old.Path == source.Module && r.Old.Version == "" && filepath.IsAbs(r.New.Path)
	})
	if i < 0 {
		return "", false
	}
	to = mod.Replace[i].New.Path
	// The command listed all of Prolaag's requirements as indirect, also those that
	// no program needs.
	untidied := slices.ContainsFunc(mod.Require, func(r *modfile.Require) bool { return r.Mod.Path == "gonum.org/v1/plot" && r.Indirect })
	return to, inCache.MatchString(to) || strings.HasPrefix(mod.Module.Mod.Path, domain) && (untidied || !exists(to))
}

func readGoMod(dir string) (*modfile.File, error) {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err != nil {
		return nil, err
	}
	return modfile.Parse("go.mod", text, nil)
}

func exists(name string) bool {
	_, err := os.Stat(name)
	return !errors.Is(err, fs.ErrNotExist)
}

// Mend gives a tied module its own copy of Prolaag. Of the files that are there it
// changes only go.sum and go.mod, that one last: if it is cut short, the module is
// as it was, and the next call carries on.
func (s Source) Mend(ctx context.Context, dir string) error {
	lock, err := os.Open(dir)
	if err != nil {
		return err
	}
	defer lock.Close()
	syscall.Flock(int(lock.Fd()), syscall.LOCK_EX) // a file system may have no locks
	if _, tied := Tied(dir); !tied {
		return nil // another command was quicker
	}
	mod, err1 := readGoMod(dir)
	user, err2 := usersFiles(dir)
	if err := cmp.Or(err1, err2); err != nil {
		return err
	}
	// A module with dependencies of its own may need more of Prolaag's than a copy
	// would have, and Go has to download some anyway.
	alone := len(user.outside(mod.Module.Mod.Path)) == 0 && len(mod.Replace) == 1 && len(mod.Tool) == 0
	e := exerciseOf(user)
	files, d, err := s.carried(ctx, e, user, alone)
	if err != nil {
		return err
	}
	if err := s.addPages(files, e); err != nil {
		return err
	}
	files.Spare(dir)
	maps.DeleteFunc(files, func(name string, text []byte) bool {
		there, err := os.ReadFile(filepath.Join(dir, name))
		return err == nil && bytes.Equal(there, text)
	})
	text, err := d.mended(mod)
	if err != nil {
		return err
	}
	if err := files.Write(dir); err != nil {
		return err
	}
	if err := addSums(filepath.Join(dir, "go.sum"), d.sums); err != nil {
		return err
	}
	return replaceFile(filepath.Join(dir, "go.mod"), text)
}

// usersFiles returns the Go files of a module.
func usersFiles(dir string) (Files, error) {
	files, tree := Files{}, os.DirFS(dir)
	return files, fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch hidden := name != "." && strings.ContainsAny(path.Base(name)[:1], "._"); {
		case err != nil:
		case entry.IsDir() && name != "." && (hidden || exists(filepath.Join(dir, name, "go.mod"))):
			return fs.SkipDir
		case !entry.IsDir() && !hidden && path.Ext(name) == ".go":
			files[name], err = fs.ReadFile(tree, name)
		}
		return err
	})
}

// exerciseOf tells by the name of its package what a module was started from.
func exerciseOf(user Files) *Exercise {
	trees := user.parse(parser.PackageClauseOnly)
	for _, e := range Exercises() {
		if file := trees[e.Files()[0]]; file != nil && file.Name.Name == e.Name {
			return e
		}
	}
	return Hello
}

// mended returns a tied go.mod, untied.
func (d *dependencies) mended(mod *modfile.File) ([]byte, error) {
	var err error
	if mod.Go == nil || version.Compare("go"+mod.Go.Version, "go"+d.goVersion) < 0 {
		err = mod.AddGoStmt(d.goVersion)
	}
	for _, r := range mod.Require {
		if d.copies != nil && r.Indirect && r.Mod.Path != source.Module {
			err = cmp.Or(err, mod.DropRequire(r.Mod.Path))
		}
	}
	if err != nil {
		return nil, err
	}
	mod.Cleanup()
	return d.require(modfile.Format(mod.Syntax), "./"+libraryFolder, true)
}

func addSums(name string, sums []byte) error {
	old, err := os.ReadFile(name)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	var lines []string
	for line := range strings.Lines(string(old) + "\n" + string(sums)) {
		if line = strings.TrimSpace(line); line != "" {
			lines = append(lines, line+"\n")
		}
	}
	slices.Sort(lines)
	return replaceFile(name, []byte(strings.Join(slices.Compact(lines), "")))
}

// replaceFile writes a whole new file, or leaves the old one as it was.
func replaceFile(name string, text []byte) error {
	draft, mode := name+".prolaag-draft", fs.FileMode(0o666)
	if info, err := os.Stat(name); err == nil {
		mode = info.Mode().Perm()
	}
	defer os.Remove(draft)
	if err := os.WriteFile(draft, text, mode); err != nil {
		return err
	}
	return os.Rename(draft, name)
}
