package tests

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/internal/host/source"
	"github.com/prolaag/prolaag/tests/internal/harness"
)

// copyCheckout copies the working tree, without what is built from it.
func copyCheckout(t *testing.T) string {
	dir := t.TempDir()
	err := fs.WalkDir(os.DirFS(harness.Root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && (name == ".git" || name == "bin" || name == "dist"):
			return fs.SkipDir
		case entry.IsDir():
			return os.MkdirAll(filepath.Join(dir, name), 0o777)
		case name == ".git": // of a linked worktree
			return nil
		}
		data, err := os.ReadFile(filepath.Join(harness.Root, name))
		if err != nil {
			return err
		}
		return os.WriteFile(filepath.Join(dir, name), data, 0o666)
	})
	if err != nil {
		t.Fatal(err)
	}
	return dir
}

func tool(t *testing.T, dir string, env []string, program string, args ...string) string {
	t.Helper()
	return strings.TrimSpace(harness.Call{Program: program, Args: args, Dir: dir, Env: env}.Run(t).Exits(0).Stdout)
}

// useInstalled uses an installed command in an empty folder, far from the checkout.
func useInstalled(t *testing.T, program string) {
	// The cache outlives the test, because Go compiles again whatever has moved.
	cache := filepath.Join(harness.Root, "bin", ".cache")
	call := func(args ...string) harness.Result {
		return harness.Call{Program: program, Args: args, Dir: t.TempDir(), Env: []string{"PROLAAG_CACHE=" + cache}}.Run(t)
	}
	call("explore", "counter/plain").Exits(1).Prints("an update was lost")
	call("run").Exits(0).Prints("semaphore")
	call("replay", "counter/plain").Exits(1).Prints("in replay on the kernel", "an update was lost")

	hello := filepath.Join(t.TempDir(), "my kernel")
	call("new", hello).Exits(0)
	call("run", hello).Exits(0).Prints("pong on CPU")
}

func TestArchive(t *testing.T) {
	if !harness.Long() {
		t.Skip("for make test-long: TestGoInstall uses an installed command too")
	}
	t.Parallel()
	dir, name := t.TempDir(), "prolaag-"+runtime.GOOS+"-"+runtime.GOARCH
	tool(t, harness.Root, nil, "make", "dist", "DIST="+dir)
	tool(t, dir, nil, "tar", "-xzf", name+".tar.gz")
	useInstalled(t, filepath.Join(dir, name, "prolaag"))
}

// TestGoInstall needs no network: git is sent to a repository on disk, and the
// other modules come from those that Go has already.
func TestGoInstall(t *testing.T) {
	t.Parallel()
	harness.Need(t, "git")
	repository, home := copyCheckout(t), t.TempDir()
	env := []string{
		"GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file", "GIT_CONFIG_COUNT=1",
		"GIT_CONFIG_KEY_0=url.file://" + repository + ".insteadOf", "GIT_CONFIG_VALUE_0=https://" + source.Module,
		"GOPROXY=file://" + filepath.Join(tool(t, "", nil, "go", "env", "GOMODCACHE"), "cache", "download"),
		"GONOPROXY=" + source.Module, "GOSUMDB=off", "GOTOOLCHAIN=local",
		"GOMODCACHE=" + filepath.Join(home, "modules"), "GOBIN=" + home, "GOFLAGS=-modcacherw -trimpath",
	}
	for _, command := range []string{"init", "add .", "-c user.name=test -c user.email=test@example.com commit -m test", "tag v0.0.1"} {
		tool(t, repository, env, "git", strings.Fields(command)...)
	}
	tool(t, home, env, "go", "install", source.Module+"/cmd/prolaag@v0.0.1")
	os.RemoveAll(repository)
	useInstalled(t, filepath.Join(home, "prolaag"))
}
