package tests

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"strconv"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/internal/host/source"
	"github.com/prolaag/prolaag/tests/internal/harness"
)

// floors places every folder, with all that is under it. A folder imports only
// from lower floors, and from itself. The packages of internal/ are landings
// between two floors, so that none can smuggle an import upward.
var floors = map[string]float64{
	"cmd": 7, "tests": 7,
	".":    6.5, // the embedded source
	"labs": 6, "qemu": 6,
	"boot": 5, "explore": 5,
	"sync":     4,
	"kernel":   3,
	"lockfree": 2,
	"elop":     1,
	"arch":     0,

	"internal/host/gotool": 5.5, "internal/host/linked": 5.5, "internal/host/source": 5.5,
	"internal/kernel/trace": 1.8, "internal/kernel/holder": 1.8,
	"internal/host/rewrite": 4.5, "internal/host/cache": -1,
	"internal/kernel/machine": 1.6,
	"internal/kernel/binding": 1.3,
	"internal/kernel/seam":    0.5, "internal/kernel/native": 0.5, "internal/kernel/caller": 0.5,
	"internal/both/exploreenv": -1, "internal/both/suggest": -1, "internal/both/wire": -1,
}

// breach says what is wrong with one folder importing another, or returns "".
func breach(importer, imported string) string {
	var units [2]string
	for i, dir := range []string{importer, imported} {
		parts := strings.Split(dir, "/")
		if units[i] = parts[0]; parts[0] == "internal" && len(parts) > 2 {
			units[i] = path.Join(parts[:3]...)
		}
		if _, placed := floors[units[i]]; !placed {
			return units[i] + " is on no floor: give it one in tests/floors_test.go"
		}
	}
	if units[0] != units[1] && floors[units[1]] >= floors[units[0]] {
		return units[1] + " is not below " + units[0]
	}
	return ""
}

// TestFloors reads every file whatever its build tags. Only the tests of an
// external _test package may import upward.
func TestFloors(t *testing.T) {
	root, imports := os.DirFS(harness.Root), 0
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch base := path.Base(name); {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (base == "testdata" || base[0] == '.' || base[0] == '_' || name == "dist"):
			return fs.SkipDir
		case entry.IsDir() || path.Ext(name) != ".go":
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join(harness.Root, name), nil, parser.ImportsOnly)
		if err != nil || strings.HasSuffix(file.Name.Name, "_test") {
			return err
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if dir, ours := strings.CutPrefix(imported+"/", source.Module+"/"); ours {
				imports++
				if why := breach(path.Dir(name), path.Clean(dir)); why != "" {
					t.Errorf("%s imports %s: %s", name, imported, why)
				}
			}
		}
		return nil
	})
	if err != nil || imports == 0 {
		t.Fatalf("read %d imports: %v", imports, err)
	}
}

func TestFloorsRefuse(t *testing.T) {
	for _, c := range [][2]string{{"kernel", "sync"}, {"boot/pc", "explore"}, {"internal/kernel/machine", "lockfree"}, {"arch/arm64", "internal/kernel/seam"}, {"attic", "elop"}, {"sync", "internal/attic"}} {
		if breach(c[0], c[1]) == "" {
			t.Errorf("%s may import %s", c[0], c[1])
		}
	}
}
