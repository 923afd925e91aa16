package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/prolaag/prolaag/explore"
	"github.com/prolaag/prolaag/internal/both/exploreenv"
	"github.com/prolaag/prolaag/internal/host/source"
	"github.com/prolaag/prolaag/labs"
)

func init() {
	exploreenv.Source = source.Embedded
	register(&command{
		name:    "explore",
		args:    "[-model sc|tso|weak] [-json] [-html FILE] [-unfold] [flags] NAME|PKG",
		summary: "check a lab or a package under every interleaving",
		about: `Explore runs a lab, or the tests of PKG that call explore.Test, on simulated CPUs
under every interleaving within the bounds. It needs no QEMU. A failure is told
step by step, with one row for a call into the library, and ends with a schedule
for "prolaag replay".

The exit status is 0 if the property holds, 1 if it fails, and 3 if the search
was cut short. A lab is searched under sc unless -model says otherwise, and a
package under the models that its tests choose.`,
		examples: []string{"prolaag explore -html aba.html stack/aba", "prolaag explore -model tso -json litmus/sb", "prolaag explore ./mylock"},
		minArgs:  1,
		maxArgs:  1,
		usesLabs: true,
		setup: func(flags *flag.FlagSet) action {
			s := searchFlags(flags)
			asJSON := flags.Bool("json", false, "print the result as JSON, with verdict, bounds, executions and schedule")
			unfold := flags.Bool("unfold", false, "tell every step, those inside the library and the kernel too")
			html := pageFlag(flags)
			return func(ctx context.Context, in input) error {
				if !*asJSON {
					s.each = func(r *explore.Result) { printStory(r, *unfold) }
				}
				r, err := s.run(ctx, in.args[0])
				if err != nil {
					return err
				}
				if *asJSON {
					err = printJSON(r)
				}
				status := r.Verdict.ExitStatus()
				if r.Expected {
					status = 0
				}
				return exitWith(status, cmp.Or(writePage(*html, r.Result, isPackage(in.args[0])), err))
			}
		},
	})
}

// A search is the settings of `prolaag explore`.
type search struct {
	model   explore.Model // empty for the default
	timeout time.Duration
	options []explore.Option      // for a lab
	tests   string                // for a package: which to run
	each    func(*explore.Result) // if set, gets each result as it comes
}

// A finding is the result that decides a verdict. A package may have many more.
type finding struct {
	*explore.Result
	Searches []*explore.Result `json:"searches,omitempty"`
}

func modelFlag(flags *flag.FlagSet, model *explore.Model) {
	flags.Func("model", "the memory `MODEL`: sc, tso or weak", func(s string) (err error) {
		*model, err = explore.ParseModel(s)
		return err
	})
}

func searchFlags(flags *flag.FlagSet) *search {
	s := new(search)
	modelFlag(flags, &s.model)
	timeoutFlag(flags, &s.timeout, "give up after `D`, such as 30s, with the verdict incomplete")
	flags.StringVar(&s.tests, "run", "", "of a package, run only the tests that match `REGEXP`")
	bound := func(name, usage string, option func(int) explore.Option) {
		flags.Func(name, usage, func(text string) error {
			n, err := strconv.Atoi(text)
			_, alternative, _ := strings.Cut(usage, ",")
			if strings.EqualFold(text, "unbounded") {
				n = explore.Unbounded
			} else if err != nil || n < 0 {
				return errors.New(strings.TrimSuffix("want a number from 0,"+alternative, ","))
			}
			s.options = append(s.options, option(n))
			return nil
		})
	}
	bound("preemptions", "allow a lab `N` preemptions, or unbounded", explore.MaxPreemptions)
	bound("stale", "allow a lab `N` stale reads, or unbounded", explore.MaxStaleReads)
	bound("ticks", "allow a lab `N` timer interrupts", explore.MaxTicks)
	return s
}

func printResult(r *explore.Result) { printStory(r, false) }

func printStory(r *explore.Result, unfolded bool) {
	fmt.Println(strings.TrimRight(r.Text(explore.Style{Colour: colourful(os.Stdout), Unfolded: unfolded}), "\n"))
}

// run explores a lab or a package.
func (s *search) run(ctx context.Context, name string) (finding, error) {
	if isPackage(name) {
		if len(s.options) > 0 {
			return finding{}, usagef("a package's tests set their own bounds, with options such as explore.MaxPreemptions")
		}
		return s.searchPackage(ctx, name)
	}
	l, err := findLab(name)
	if err != nil {
		return finding{}, err
	}
	if s.tests != "" {
		return finding{}, usagef("-run chooses among a package's tests, and %s is a lab", l.Name)
	}
	r, err := s.searchLab(ctx, l)
	return finding{Result: r}, err
}

func (s *search) searchLab(ctx context.Context, l labs.Lab) (*explore.Result, error) {
	if s.timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeoutCause(ctx, s.timeout, fmt.Errorf("the timeout of %v was up", s.timeout))
		defer cancel()
	}
	var line progress
	r, err := l.Explore(ctx, append(s.options, explore.Under(cmp.Or(s.model, explore.SC)),
		explore.OnProgress(func(status explore.Status) { line.show(l.Name + ": " + status.String()) }))...)
	line.clear()
	if err != nil {
		return nil, usageError{err}
	}
	if s.each != nil {
		s.each(r)
	}
	return r, nil
}
