//go:build !prolaag

package labs_test

import (
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
	"github.com/prolaag/prolaag/labs"
)

// TestLabs explores every lab under every model. With -v it prints the stories.
// Weak has all that TSO has, so only the long tests search both for a lab that holds,
// and only they allow it more than 2 preemptions under weak.
func TestLabs(t *testing.T) {
	for _, l := range labs.All() {
		for _, model := range explore.Models() {
			if model == explore.TSO && l.FailsUnder == "" && os.Getenv(exploreenv.Long) != "1" {
				continue
			}
			t.Run(l.Name+"/"+string(model), func(t *testing.T) {
				t.Parallel()
				check(t, l, model)
			})
		}
	}
}

func check(t *testing.T, l labs.Lab, model explore.Model) {
	options := []explore.Option{explore.Under(model)}
	quick := model == explore.Weak && l.FailsUnder == "" && os.Getenv(exploreenv.Long) != "1"
	if quick {
		options = append(options, explore.MaxPreemptions(2))
	}
	r, err := l.Explore(t.Context(), options...)
	if err == nil && r.Verdict == explore.Holds && os.Getenv(exploreenv.Long) == "1" {
		deeper := l.Deeper
		if deeper == nil && r.Bounds.Preemptions != explore.Unbounded {
			deeper = []explore.Option{explore.MaxPreemptions(r.Bounds.Preemptions + 1)}
		}
		r, err = l.Explore(t.Context(), append([]explore.Option{explore.Under(model)}, deeper...)...)
	}
	switch {
	case err != nil:
		t.Fatal(err)
	case r.Verdict != l.Expect(model):
		t.Fatalf("want the verdict %q, got:\n%v", l.Expect(model), r)
	case model == l.FailsUnder && r.Failure != l.Failure:
		t.Fatalf("want the failure %q, got:\n%v", l.Failure, r)
	case !quick && r.Verdict == explore.Holds && r.Bounds.Preemptions != explore.Unbounded && r.Bounds.Preemptions < 3:
		t.Fatalf("a lab must allow at least 3 preemptions: %v", r)
	}
	if model == l.FailsUnder {
		t.Log(r)
	} else {
		t.Log(r.Summary())
	}
	if r.Verdict == explore.Fails {
		again, err := l.Replay(r.Schedule)
		if err != nil || again.Message != r.Message {
			t.Fatalf("its schedule does not show the failure again: %v, %v", again, err)
		}
	}
}

func TestCatalogue(t *testing.T) {
	name, seen := regexp.MustCompile(`^[a-z]+/[a-z0-9]+(-[a-z0-9]+)*$`), map[string]bool{}
	for _, l := range labs.All() {
		if !name.MatchString(l.Name) || seen[l.Name] {
			t.Errorf("the name %q is malformed or taken", l.Name)
		}
		seen[l.Name] = true
		if l.Summary == "" || strings.HasSuffix(l.Summary, ".") || strings.Contains(l.Summary, "\n") {
			t.Errorf("%s: the summary must be one line, with no full stop", l.Name)
		}
		if found, ok := labs.Find(" " + strings.ToUpper(l.Name)); !ok || found.Name != l.Name {
			t.Errorf("Find does not find %s", l.Name)
		}
	}
	if _, ok := labs.Find("counter"); ok {
		t.Error("Find takes a topic for a lab")
	}
}

// Programs and courses rely on these names, and on each one's verdict under sc.
func TestPromisedLabs(t *testing.T) {
	for topic, names := range map[string]string{
		"counter":   "!plain faa cas llsc fetch-max",
		"consensus": "cas tas-two !tas-three",
		"litmus":    "sb mp lb iriw corr sb-fenced mp-fenced lb-fenced iriw-fenced corr-fenced",
		"sema":      "!naive binary general mutex",
		"sched":     "latch dualism",
		"guardian":  "edge level ast",
		"stack":     "!aba tagged !tag-wrap double-word llsc",
		"queue":     "!plain interrupt mpsc !take-one take-four deplete michael-scott",
		"list":      "harris",
		"guard":     "sequencer future",
		"lock":      "dekker peterson peterson-unfenced kessels filter bakery tas cas spin-on-read backoff exponential ticket mcs tas-conditional seqlock",
		"monitor":   "continue return wait urgent-wait automatic",
		"deadlock":  "!transfer !livelock big-lock split monitor banker rollback",
		"conscious": "handshake smart-queue ticket reader-writer",
		"barrier":   "fixed-time average-three scheduler-info tree",
		"stm":       "bank dcas",
		"htm":       "counter capacity elision !elision-unsubscribed hybrid",
		"reclaim":   "!too-soon hazard rcu !rcu-one-flip",
		"classic":   "buffer !philosophers philosophers-ordered readers-writers barbershop",
		"progress":  "obstruction-free lock-free wait-free",
	} {
		for name := range strings.FieldsSeq(names) {
			name, broken := strings.CutPrefix(name, "!")
			if l, ok := labs.Find(topic + "/" + name); !ok || broken != (l.Expect(explore.SC) == explore.Fails) {
				t.Errorf("%s/%s is missing, or has another verdict", topic, name)
			}
		}
	}
}
