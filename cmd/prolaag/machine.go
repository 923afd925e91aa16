package main

import (
	"context"
	"errors"
	"flag"
	"os"
	"slices"
	"strconv"
	"strings"
	"time"

	"golang.org/x/term"

	"github.com/prolaag/prolaag/qemu"
)

// A machine holds the [machine] flags, and boots kernels on what they describe.
type machine struct {
	qemu.Machine
	arch, board string
	timeout     time.Duration
	env, tags   []string
	verbose     bool

	emulator *qemu.Emulator
}

func machineFlags(flags *flag.FlagSet) *machine {
	m := new(machine)
	flags.StringVar(&m.arch, "arch", "", "`ARCH` is amd64 or arm64 (default: the host's)")
	flags.StringVar(&m.board, "board", "", "`BOARD` is one of "+strings.Join(qemu.BoardNames(), ", ")+" (default: the architecture's first)")
	flags.Func("cpus", "`N` CPUs, 1 to 8 (default 2, or 1 with -icount)", func(s string) (err error) {
		if m.CPUs, err = strconv.Atoi(s); err != nil || m.CPUs < 1 {
			return errors.New("want a number of CPUs, from 1")
		}
		return nil
	})
	flags.Var(&m.Memory, "mem", "`SIZE` of RAM, such as 64M or 1G (default 256M)")
	flags.BoolVar(&m.ICount, "icount", false, "make a nanosecond one instruction, so that runs repeat")
	flags.BoolVar(&m.SingleStep, "singlestep", false, "let an interrupt in after any instruction (slow)")
	flags.Func("accel", "`NAME` is tcg (emulation, the default), kvm or hvf", func(s string) error {
		m.Accel = strings.ToLower(s)
		return nil
	})
	timeoutFlag(flags, &m.timeout, "after `D`, such as 30s, say what each CPU is doing and exit with 124")
	flags.Func("env", "set `NAME=VALUE` in the program's environment; may be repeated", func(s string) error {
		if strings.Index(s, "=") < 1 {
			return errors.New("want NAME=VALUE")
		}
		m.env = append(m.env, s)
		return nil
	})
	flags.Func("tags", "more build `TAGS`, separated by commas", func(s string) error {
		m.tags = append(m.tags, strings.Fields(strings.ReplaceAll(s, ",", " "))...)
		return nil
	})
	flags.Func("qemu", "more `ARGS` for QEMU, separated by spaces", func(s string) error {
		m.Extra = append(m.Extra, strings.Fields(s)...)
		return nil
	})
	flags.BoolVar(&m.verbose, "x", false, "print QEMU's command line and messages")
	return m
}

func timeoutFlag(flags *flag.FlagSet, d *time.Duration, usage string) {
	flags.Func("timeout", usage, func(s string) (err error) {
		if *d, err = time.ParseDuration(s); err != nil || *d < 0 {
			return errors.New("want a time with its unit, such as 30s or 2m")
		}
		return nil
	})
}

// prepare checks the flags and QEMU, before any time is spent on a build.
func (m *machine) prepare(ctx context.Context) (err error) {
	if m.Board, err = qemu.FindBoard(m.board, m.arch); err == nil {
		err = m.Complete()
	}
	if err != nil {
		return usageError{err}
	}
	m.emulator, err = qemu.FindEmulator(ctx, m.Board)
	return err
}

// builder returns a builder for the prepared machine's board.
func (m *machine) builder(tags ...string) qemu.Builder {
	return qemu.Builder{Board: m.Board, Tags: slices.Concat(tags, m.tags)}
}

// session returns a boot of k on the command's own input and output. args begins
// with the program's name.
func (m *machine) session(k *qemu.Kernel, args ...string) qemu.Session {
	s := qemu.Session{
		Emulator: m.emulator, Machine: m.Machine, Kernel: k,
		Params: qemu.Params{Args: args, Env: m.environment()},
		Stdin:  os.Stdin, Stdout: os.Stdout, Timeout: m.timeout,
	}
	if m.verbose {
		s.Log = os.Stderr
	}
	return s
}

// boot runs k, and returns its exit status as an error.
func (m *machine) boot(ctx context.Context, k *qemu.Kernel, args ...string) error {
	return exitWith(m.session(k, args...).Run(ctx))
}

func exitWith(status int, err error) error {
	if err == nil && status != 0 {
		return exit(status)
	}
	return err
}

// inherited are the host's variables that a program sees, beside PROLAAG_*.
// GOMAXPROCS is not among them: it describes the host.
var inherited = []string{"GODEBUG", "GOGC", "GOMEMLIMIT", "GOTRACEBACK", "NO_COLOR", "TERM"}

// givenEnvironment returns the variables of -env, last first: of two with one
// name, Go takes the first.
func (m *machine) givenEnvironment() []string {
	env := slices.Clone(m.env)
	slices.Reverse(env)
	return env
}

// environment returns the program's variables.
func (m *machine) environment() []string {
	env := m.givenEnvironment()
	for _, variable := range os.Environ() {
		name, _, _ := strings.Cut(variable, "=")
		if slices.Contains(inherited, name) || strings.HasPrefix(name, "PROLAAG_") && name != "PROLAAG_CACHE" {
			env = append(env, variable)
		}
	}
	if columns, lines, err := term.GetSize(int(os.Stdout.Fd())); err == nil && columns > 0 {
		env = append(env, "COLUMNS="+strconv.Itoa(columns), "LINES="+strconv.Itoa(lines))
	}
	return env
}
