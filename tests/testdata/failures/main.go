// Failures goes wrong in the way that its arguments name. A comment that begins
// with "at" marks the line that a report must show.
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"time"
	"unsafe"

	_ "github.com/prolaag/prolaag/boot"
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/kernel"
	"github.com/prolaag/prolaag/lockfree"
	"github.com/prolaag/prolaag/sync"
)

var (
	nothing *int
	wild    = (*int)(unsafe.Add(nil, 0x6000_dead_0000))
	zero    int
	numbers []int
	kept    [][]byte
	never   sync.Semaphore
	pool    = lockfree.NewPool(4)
	broken  = errors.New("the disk is on fire")
	pipe    = make(chan int)
	table   = map[int]int{}
)

var next func() (int, bool) // main makes it

func illegal() // in assembly

//go:noinline
func recurse(n int) int {
	var room [64]int
	return recurse(n+1) + room[n%64] // at recursion
}

// An action is called through this table, where the build's check cannot follow.
var actions = map[string]func(){
	"panic":     func() { panic("it went wrong") }, // at panic
	"error":     func() { panic(broken) },          // at error
	"nil":       func() { *nothing = 1 },           // at nil
	"wild":      func() { *wild = 1 },              // at wild
	"index":     func() { numbers[zero] = 1 },      // at index
	"divide":    func() { zero = 1 / zero },        // at divide
	"illegal":   func() { illegal() },              // at illegal
	"recursion": func() { recurse(0) },
	"allocate":  func() { numbers = make([]int, 100) }, // at allocate
	"channel":   func() { pipe <- 1 },                  // at channel
	"map":       func() { table[zero] = 1 },            // at map
	"print":     func() { fmt.Println("hello") },       // at print
	"block":     func() { never.P() },                  // at block
	"sleep":     func() { kernel.Sleep(time.Hour) },    // at sleep
	"spin": func() {
		for { // at spin
		}
	},
	"hang": hang,
	"moved": func() {
		defer changeThread()
		*nothing = 1 // at moved
	},
	"stranger": func() {
		var m sync.Mutex
		var held sync.Semaphore
		kernel.Spawn("owner", func() { m.Lock(); held.V(); never.P() })
		held.P()
		m.Unlock() // at stranger
	},
	"twice": func() {
		var e kernel.Event
		e.Catch()
		e.Catch() // at twice
	},
	"pool": func() {
		for {
			pool.Get() // at pool
		}
	},
	"requeue": func() {
		node := pool.Get()
		pool.Put(node)
		pool.Put(node) // at requeue
	},
	"hoard": func() {
		for {
			kept = append(kept, fill(1<<20)) // at hoard
		}
	},
	"bystander-hoard": func() {
		kept = append(kept, fill(8<<20))
		go io.Copy(new(bytes.Buffer), rand.NewChaCha8([32]byte{}))
		never.P() // at kept
	},
	"pull": func() { next() }, // at pull
	"held-pull": func() {
		kernel.Hold()
		next() // at held
	},
	"readonly": func() {
		page := must(syscall.Mmap(-1, 0, 4096, syscall.PROT_READ, syscall.MAP_ANON|syscall.MAP_PRIVATE))
		page[0] = 1 // at readonly
	},
	"crowd": func() {
		for {
			kernel.Spawn("idler", never.P) // at crowd
		}
	},
	"recovered": func() {
		func() {
			defer func() { recover() }()
			*nothing = 1
		}()
		panic("later") // at recovered
	},
	"exit": func() { os.Exit(2) },
}

func hang() {
	for _, b := range "all set\n" {
		transmit(byte(b))
	}
	for {
	}
}

func fill(n int) []byte {
	b := make([]byte, n)
	for i := 0; i < n; i += 4096 {
		b[i] = 1
	}
	return b
}

type handler struct{ prelude, postlude func() }

func (h *handler) Prelude() bool {
	if h.prelude != nil {
		h.prelude()
	}
	return h.postlude != nil
}

func (h *handler) Postlude() { h.postlude() }

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// changeThread returns on another thread, as a goroutine may that is preempted.
func changeThread() {
	for thread := syscall.Gettid(); syscall.Gettid() == thread; runtime.Gosched() {
		go runtime.LockOSThread() // it ends, and takes its thread with it
	}
}

func last() int { return kernel.CPUs() - 1 }

// interrupt has a process on the last CPU interrupted.
func interrupt(src *kernel.Source) {
	kernel.SpawnOn(last(), "victim", func() {
		src.Raise(last())
		new(elop.Word).Await(1)
	}).Join()
}

func main() {
	scene, what := os.Args[1], os.Args[2]
	if strings.HasSuffix(what, "pull") {
		next, _ = iter.Pull(slices.Values([]int{1}))
	}
	switch action := actions[what]; scene {
	case "process":
		kernel.Spawn("culprit", action).Join()
	case "goroutine":
		action()
	case "prelude":
		interrupt(must(kernel.Attach("disk", kernel.Edge, &handler{prelude: action})))
	case "level":
		interrupt(must(kernel.Attach("disk", kernel.Level, &handler{prelude: action})))
	case "postlude":
		interrupt(must(kernel.Attach("disk", kernel.Edge, &handler{postlude: action})))
	case "stuck":
		stuck[what]()
	case "patient":
		patient()
	case "busy":
		busy()
	case "unstoppable":
		unstoppable()
	case "signalled":
		signalled()
	case "storm":
		storms[what]()
	}
	fmt.Println("main has ended")
}

func waiter() { never.P() } // at waiter

func receiver() { <-pipe } // at receiver

var stuck = map[string]func(){
	"processes": func() {
		for range 5 {
			kernel.Spawn("waiter", waiter)
		}
		kernel.Spawn("receiver", receiver).Join() // at join
	},
	"goroutine": func() {
		kernel.Spawn("waiter", never.P) // at spawn
		go func() { select {} }()       // at select
		receiver()
	},
	"alone": waiter,
	"go": func() {
		kernel.Spawn("receiver", receiver)
		select {}
	},
	// A stopped timer and the scavenger's both look like a reason to wait.
	"timers": func() {
		ctx, cancel := context.WithTimeout(context.Background(), time.Hour)
		time.Sleep(time.Millisecond)
		cancel()
		<-ctx.Done()
		for range 100 {
			kept = append(kept, fill(1<<20))
		}
		kept = nil
		runtime.GC()
		runtime.GC()
		waiter()
	},
}

// patient blocks every process for longer than a verdict takes, in each way
// that leaves one of them a hope.
func patient() {
	const long = 2500 * time.Millisecond
	var s sync.Semaphore
	kernel.Spawn("waiter", waiter)
	for _, wake := range []struct {
		name  string
		begin func()
	}{
		{"a Go timer", func() { time.AfterFunc(long+time.Second, s.V) }},
		{"a sleeper", func() { kernel.Spawn("sleeper", func() { kernel.Sleep(long); s.V() }) }},
		{"a timeout", func() { go func() { new(sync.Semaphore).PTimeout(long); s.V() }() }},
		{"a finalizer", func() { runtime.SetFinalizer(new([64]byte), func(*[64]byte) { s.V() }) }},
		{"a handler", func() {
			var began kernel.Time
			must(kernel.Attach("slow", kernel.Edge, &handler{postlude: func() {
				for began = kernel.Now(); kernel.Now().Sub(began) < long; {
				}
				s.V()
			}})).Raise(last())
		}},
		{"the console", func() { go func() { os.Stdin.Read(make([]byte, 1)); s.V() }() }},
	} {
		fmt.Println("waiting for", wake.name)
		wake.begin()
		s.P()
	}
	fmt.Println("waiting for a device")
	must(kernel.AttachDevice("clock", clockIRQ, kernel.Level, &handler{prelude: quietClock, postlude: s.V}))
	setClock(4)
	s.P()
}

// busy never ends, and has someone in each state.
func busy() {
	var started sync.Semaphore
	start := func(cpu int, name string, body func()) {
		kernel.SpawnOn(cpu, name, func() { started.V(); body() })
		started.P()
	}
	start(0, "waiter", waiter)
	start(0, "receiver", receiver)
	start(0, "sleeper", actions["sleep"])
	start(last(), "spinner", actions["spin"])
	start(last(), "poller", func() {
		new(elop.Word).Await(1) // at await
	})
	for settled := 0; settled < 3; kernel.Sleep(time.Millisecond) {
		settled = 0
		for _, status := range kernel.Processes() {
			if status.Blocked && slices.Contains([]string{"waiter", "receiver", "sleeper"}, status.Name) {
				settled++
			}
		}
	}
	time.AfterFunc(100*time.Millisecond, func() { fmt.Println("all set") })
	time.Sleep(time.Hour)
}

// unstoppable begins a collection that waits for ever, if Go sends no signals. The
// poller is stopped as it enters a function, which has no frame yet.
func unstoppable() {
	var spinning, polling elop.Word
	kernel.Spawn("spinner", func() {
		for spinning.Swap(1); ; {
		}
	})
	spinning.Await(1)
	kernel.Spawn("poller", func() {
		elop.Await(func() bool { polling.Store(1); return false }) // at stopped
	})
	polling.Await(1)
	fmt.Println("all set")
	runtime.GC()
}

// signalled has a signal stop a function that never makes a frame, for a
// collection that waits for ever.
func signalled() {
	var begun elop.Word
	kernel.Spawn("leaf", func() {
		leaf(&begun) // at signalled
		panic("it has returned")
	})
	begun.Await(1)
	kernel.Spawn("stubborn", func() { stubborn(&begun) })
	begun.Await(2)
	fmt.Println("all set")
	runtime.GC()
}

//go:noinline
func leaf(begun *elop.Word) {
	for begun.Store(1); begun.Load() > 0; {
	}
}

// No signal stops a function that is nosplit.
//
//go:nosplit
//go:noinline
func stubborn(begun *elop.Word) {
	for begun.Store(2); begun.Load() > 0; {
	}
}

func selfRaising(trigger kernel.Trigger, late bool) func() {
	return func() {
		var src *kernel.Source
		again := func() { src.Raise(kernel.CPU()) }
		h := &handler{prelude: again}
		if late {
			h = &handler{postlude: again}
		}
		src = must(kernel.Attach("noisy", trigger, h))
		kernel.SpawnOn(last(), "victim", func() { again() }).Join()
		src.Detach()
	}
}

var storms = map[string]func(){
	"edge":     selfRaising(kernel.Edge, false),
	"level":    selfRaising(kernel.Level, false),
	"postlude": selfRaising(kernel.Edge, true),
	"device": func() {
		must(kernel.AttachDevice("noisy", clockIRQ, kernel.Level, &handler{}))
		setClock(2)
		waiter() // for good, once the device is masked
	},
	// Long bursts, and more interrupts than a storm has, but a process starts each. From
	// another CPU it does so before the last has ended, which leaves no gap.
	"bursts": func() {
		const bursts = 30
		var src *kernel.Source
		var left, begun elop.Word
		src = must(kernel.Attach("bursty", kernel.Level, &handler{prelude: func() {
			burst := begun.Load()
			if left.FetchAdd(-1) > 1 {
				src.Raise(kernel.CPU())
			} else if kernel.CPU() != 0 && burst < bursts {
				elop.AwaitFor(1<<20, func() bool { return begun.Load() > burst })
			}
		}}))
		kernel.SpawnOn(0, "starter", func() {
			for range bursts {
				left.Store(5000)
				src.Raise(last())
				begun.FetchAdd(1)
				left.Await(0)
			}
		}).Join()
		fmt.Println(src.Counts().Preludes, "interrupts")
	},
}
