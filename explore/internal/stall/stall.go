// Package stall finds an execution that waits or loops where the explorer cannot
// see, and would otherwise hang the search.
package stall

import (
	"fmt"
	"path"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"github.com/prolaag/prolaag/explore/internal/code"
)

// An execution has stalled when it has taken no step, and has been seen in the
// same state, at so many looks in a row.
const (
	lookEvery    = 500 * time.Millisecond
	waitingLooks = 4
	runningLooks = 12
	aloneLooks   = 60 // the set-up or a final check may have much to compute
)

// Run calls search on a goroutine of its own, and reports whether it returned.
// The search sets stepped as it goes. If it ceases to because the scenario is
// stuck, Run says where, and leaves the goroutine behind.
func Run(stepped *atomic.Bool, search func()) (stuck string, returned bool) {
	root, ended := make(chan string, 1), make(chan bool, 1)
	go func() {
		returned := false
		defer func() { ended <- returned }()
		root <- dump(false)[0].id
		search()
		returned = true
	}()
	ticker := time.NewTicker(lookEvery)
	defer ticker.Stop()
	searcher, looks := <-root, map[string]int{}
	for {
		select {
		case returned := <-ended:
			return "", returned
		case <-ticker.C:
		}
		if stepped.Swap(false) {
			clear(looks)
			continue
		}
		for _, g := range descendants(searcher) {
			why, patience := g.diagnose()
			if looks[g.id+g.state]++; why != "" && looks[g.id+g.state] >= patience {
				return why, false
			}
		}
	}
}

type goroutine struct{ id, parent, state, stack string }

var (
	heading = regexp.MustCompile(`^goroutine (\d+) [^\[]*\[([^,\]]*)`)
	creator = regexp.MustCompile(`\ncreated by .* in goroutine (\d+)`)
	frame   = regexp.MustCompile(`(?m)^(.+)\(.*\n\t(.+):(\d+)`)
)

func dump(all bool) (found []goroutine) {
	text := make([]byte, 1<<12)
	n := runtime.Stack(text, all)
	for all && n == len(text) {
		text = make([]byte, 4*n)
		n = runtime.Stack(text, all)
	}
	for stack := range strings.SplitSeq(string(text[:n]), "\n\n") {
		if head := heading.FindStringSubmatch(stack); head != nil {
			g := goroutine{id: head[1], state: head[2], stack: stack}
			if g.state == "runnable" {
				g.state = "running"
			}
			if parent := creator.FindStringSubmatch(stack); parent != nil {
				g.parent = parent[1]
			}
			found = append(found, g)
		}
	}
	return found
}

// descendants returns a goroutine and all that it has started, the latest first.
func descendants(id string) (family []goroutine) {
	all, ids := dump(true), []string{id}
	for i := 0; i < len(ids); i++ {
		for _, g := range all {
			if g.id == ids[i] {
				family = append(family, g)
			} else if g.parent == ids[i] {
				ids = append(ids, g.id)
			}
		}
	}
	slices.Reverse(family)
	return family
}

// diagnose says what is wrong if a goroutine stays as it is for so many looks.
// It returns "" for one that is not in the scenario's code.
func (g goroutine) diagnose() (why string, looks int) {
	who, isProcess := "a process", strings.Contains(g.stack, "sim.(*Machine).live(")
	if !isProcess {
		who = "the set-up or a final check"
	}
	switch {
	case g.state == "coroutine", strings.HasPrefix(g.state, "GC"), !isProcess && !strings.Contains(g.stack, "explore.simulate.") && !strings.Contains(g.stack, "sim.(*Machine).check(") && !strings.Contains(g.stack, "sim.(*Machine).Apart."),
		strings.Contains(g.stack, "explore.(*History).check("):
		return "", 0
	case g.line() == "":
		return "", 0
	case g.state != "running":
		return fmt.Sprintf("%s waits at %s, where the explorer cannot see (%s): wait in elop.Await, in the kernel, or in Go's own primitives with ordinary Go watched", who, g.line(), g.state), waitingLooks
	case isProcess:
		looks = runningLooks
	default:
		looks = aloneLooks
	}
	return fmt.Sprintf("%s has run for seconds without a step, at %s: if it waits there, the explorer cannot see what for", who, g.line()), looks
}

// line returns the innermost line that is neither Go's nor the explorer's, or "".
func (g goroutine) line() string {
	stack, _, _ := strings.Cut(g.stack, "\ncreated by ")
	library := path.Dir(path.Dir(standardFile()))
	for _, f := range frame.FindAllStringSubmatch(stack, -1) {
		folder := code.Folder(f[2])
		standard := library != "." && strings.HasPrefix(f[2], library+"/") || library == "." && !strings.Contains(strings.Split(f[2], "/")[0], ".")
		if !standard && (!strings.HasPrefix(folder, "explore") || strings.HasPrefix(path.Base(f[2]), "contract")) && !strings.HasPrefix(folder, "internal/") && folder != "elop" {
			return path.Base(f[2]) + ":" + f[3]
		}
	}
	return ""
}

// standardFile returns the name of a file of package runtime, as stacks have it.
func standardFile() string {
	var pc [1]uintptr
	runtime.Callers(0, pc[:])
	f, _ := runtime.CallersFrames(pc[:]).Next()
	return f.File
}
