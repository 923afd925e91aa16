package sim

import (
	"iter"

	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// Places for a process, beside the number of a CPU.
const (
	AnyCPU  = -1 // starts on the next CPU, and may move
	NextCPU = -2 // pinned to the next CPU
	Nowhere = -3 // on a bare machine: waits to be switched to
)

// A Fiber is a flow of control that runs only while its resumer waits.
type Fiber interface {
	Resume()  // returns when the fiber has suspended itself or ended
	Suspend() // called by the fiber
}

type coroutine struct {
	next  func() (struct{}, bool)
	yield func(struct{}) bool
}

func newCoroutine(run func()) Fiber {
	c := new(coroutine)
	c.next, _ = iter.Pull(func(yield func(struct{}) bool) {
		c.yield = yield
		run()
	})
	return c
}

func (c *coroutine) Resume()  { c.next() }
func (c *coroutine) Suspend() { c.yield(struct{}{}) }

// A thread is a simulated process. Its fiber serves one execution after another.
type thread struct {
	fiber  Fiber
	closed bool
	exited bool // its goroutine is inside runtime.Goexit, and serves no further execution
	life
}

// life is the part of a thread that starts from zero in each execution.
type life struct {
	id      int
	name    string
	body    func() // nil for the kernel's idle process
	done    func() // follows body, however that ends; may be nil
	home    int
	pinned  bool
	daemon  bool // the execution does not wait for it
	context *machine.Context

	started  bool
	finished bool // its body has returned
	gone     bool // it has left a bare machine
	returned bool // its fiber is free

	cpu     *cpu   // nil while it is switched out
	history uint64 // of its CPU, when it was switched out
	intent  intent
	depth   int             // interrupts on top of it
	steps   [maxDepth]int32 // taken at each depth
	activity
	interrupted spin // its own, while depth > 0
}

// maxDepth is more interrupts than ever nest.
const maxDepth = 8

// activity is what an interrupt sets aside.
type activity struct {
	spin
	calling   *Span // its next step is the first of this span
	span      *Span // the innermost that it is in
	operating bool
	opSteps   int
	handler   string
}

func (m *Machine) newThread(name string, body func(), daemon bool) *thread {
	if m.nthreads == len(m.threads) {
		m.threads = append(m.threads, nil)
	}
	if old := m.threads[m.nthreads]; old == nil || old.exited {
		if old != nil {
			old.close()
		}
		t := new(thread)
		serve := func() { m.serve(t) }
		if m.Hardware != nil {
			t.fiber = m.Hardware.Fiber(serve)
		} else {
			t.fiber = newCoroutine(serve)
		}
		m.threads[m.nthreads] = t
	}
	t := m.threads[m.nthreads]
	log, rounds := t.log[:0], t.rounds[:0]
	t.life = life{id: m.nthreads, name: name, body: body, daemon: daemon, history: mix(2, uint64(m.nthreads))}
	t.log, t.rounds = log, rounds
	m.nthreads++
	if !daemon {
		m.alive++
	}
	return t
}

func (m *Machine) serve(t *thread) {
	defer func() {
		if t.closed {
			return
		}
		// The body has called runtime.Goexit, which ends a process like a return.
		t.exited = true
		m.noticeFatal()
		m.guarded(func() { m.retire(t) })
		t.returned = true
		t.fiber.Suspend()
	}()
	live := func() { m.live(t) }
	for !t.closed {
		seam.Install(m.binding)
		t.started = true
		m.guarded(live)
		t.returned = true
		t.fiber.Suspend()
	}
}

func (t *thread) close() {
	t.closed = true
	if _, passesExitOn := t.fiber.(*coroutine); !t.exited || !passesExitOn {
		t.fiber.Resume()
		return
	}
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		t.fiber.Resume()
	}()
	<-ended
}

// live is a thread's whole life in one execution.
func (m *Machine) live(t *thread) {
	m.follow(t)
	if switchedTo := t.cpu.switches > 0; switchedTo && m.Shape.Kernel {
		m.system.Begin()
		if t.body != nil {
			m.Unmask()
		}
	}
	if t.body == nil {
		m.system.Idle()
	}
	t.body()
	m.retire(t)
}

// retire is the rest of a thread's life, once its body has ended.
func (m *Machine) retire(t *thread) {
	if m.direct(); t.done != nil {
		t.done()
	}
	m.finish(t)
	if m.Shape.Roaming {
		m.system.Exit()
	}
	// Nothing else will run here, so the scheduler's steps can be spared.
	t.cpu.deadline, t.cpu.masked = machine.Never, true
	for m.Shape.Kernel || m.bare {
		m.Idle()
	}
	t.intent = intent{op: OpIdle}
	t.cpu.off = true
}

func (m *Machine) finish(t *thread) {
	m.direct()
	if !t.daemon && !t.finished {
		m.alive--
	}
	t.finished, m.fruitless = true, 0
}

// suspend hands over to next, and returns when t is resumed.
func (m *Machine) suspend(t, next *thread) {
	m.handoff = next
	t.fiber.Suspend()
	m.direct()
	m.follow(t)
}

// follow brings a replay's fiber to the real CPU that t is on.
func (m *Machine) follow(t *thread) {
	if m.Hardware != nil {
		m.Hardware.MoveTo(t.cpu.id)
	}
}

// Add declares a process, and returns its number.
func (m *Machine) Add(name string, place int, daemon bool, body func()) int {
	m.checkRoom(m.nthreads + 1)
	t := m.newThread(name, body, daemon)
	t.home, t.pinned = place, place != AnyCPU
	return t.id
}

func (m *Machine) checkRoom(threads int) {
	if threads > MaxThreads {
		m.Refuse("the scenario has more than %d processes", MaxThreads)
	}
}

// Go implements [seam.CPU].
func (m *Machine) Go(name string, cpu int, body, done func()) {
	if m.direct() {
		m.Refuse("kernel.Spawn was called outside a process: use T.Go")
	}
	want := m.Shape
	want.Roaming, want.Sliced = true, true
	m.spawning++ // Create takes steps, so several may be here at once
	want.Threads = max(want.Threads, m.nthreads+m.spawning-len(m.cpus))
	m.checkRoom(want.Threads)
	m.reshape(want)
	context := m.system.Create()
	m.spawning--
	for _, old := range m.threads[:m.nthreads] {
		if old.context == context {
			old.context = nil
		}
	}
	t := m.newThread(name, body, false)
	t.context, t.history, t.done = context, m.running.cpu.history, done
	machine.Enter(func(*machine.Context) { m.system.Start(context, cpu) })
}

// who names the code that is running, for a message.
func (m *Machine) who() string {
	switch m.phase {
	case settingUp:
		return "the set-up"
	case checking:
		return "the final check"
	}
	return m.running.who()
}

func (t *thread) who() string {
	if t.handler != "" {
		return t.handler
	}
	return t.name
}
