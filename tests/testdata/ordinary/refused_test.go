package ordinary

import (
	"context"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"github.com/prolaag/prolaag/elop"
	prolaag "github.com/prolaag/prolaag/sync"
)

var (
	served     int
	nextID     atomic.Int64
	registry   = map[int]bool{}
	sharedLock prolaag.Mutex
	jobs       elop.Word
	outside    = make(chan int, 1)
	roll       = rand.Int
)

var refused = []program{
	{name: "random", message: `A calls rand.IntN at @: .*t.Choose`, run: func(t *T) {
		t.Go("A", func() { rand.IntN(6) }) // here
	}},
	{name: "random-generic", message: `the set-up calls rand.N at @`, run: func(t *T) {
		rand.N(time.Second) // here
	}},
	{name: "random-by-value", message: `calls rand.Int at @`, run: func(t *T) {
		t.Go("A", func() { roll() }) // here
	}},
	{name: "map-order", message: `depends on the order of the map owners at @: .*slices.Sorted`, run: func(t *T) {
		owners := map[*node]string{new(node): "a", new(node): "b"}
		t.Go("A", func() {
			for _, name := range owners { // here
				t.Outcome(name)
				t.Step()
			}
		})
	}},
	{name: "map-grows", message: `adds a key to the map m in a range over it.* at @`, run: func(t *T) {
		t.Go("A", func() {
			m := map[int]bool{0: true}
			for k := range m { // here
				m[min(k+1, 2)] = true
			}
		})
	}},
	{name: "map-shrinks", message: `changes the keys of the map m in a range over it at @`, run: func(t *T) {
		t.Go("A", func() {
			m := map[int]bool{0: true, 1: true}
			for range m { // here
				delete(m, 0)
			}
		})
	}},
	{name: "map-keys", message: `calls maps.Keys at @`, run: func(t *T) {
		_ = slices.Collect(maps.Keys(map[int]int{1: 1, 2: 2})) // here
	}},
	{name: "timer", message: `calls time.After at @: .*time.Sleep`, run: func(t *T) {
		t.Go("A", func() { <-time.After(time.Second) }) // here
	}},
	{name: "context", message: `calls context.WithTimeout at @`, run: func(t *T) {
		_, cancel := context.WithTimeout(context.Background(), time.Second) // here
		cancel()
	}},
	{name: "print", message: `calls fmt.Println at @: .*t.Notef`, run: func(t *T) {
		t.Go("A", func() { fmt.Println("here") }) // here
	}},
	{name: "input", message: `calls os.ReadFile at @`, run: func(t *T) {
		t.Go("A", func() { os.ReadFile("input") }) // here
	}},
	{name: "sync-map", message: `calls sync.Map.Store at @`, run: func(t *T) {
		var m sync.Map
		t.Each(2, func(i int) { m.Store(i, i) }) // here
	}},
	{name: "global", message: `reads served at @: it is made outside the scenario`, run: func(t *T) {
		t.Go("A", func() { t.Step(); served++ }) // here
		t.Go("B", t.Step)
	}},
	{name: "global-atomic", message: `reads nextID at @`, run: func(t *T) {
		t.Each(2, func(int) { nextID.Add(1) }) // here
	}},
	{name: "global-map", message: `reads registry at @`, run: func(t *T) {
		registry[0] = true
		t.Assert(len(registry) == 1, "too many") // here
	}},
	{name: "global-cell", message: `uses jobs at @`, run: func(t *T) {
		t.Each(2, func(int) { jobs.FetchAdd(1) }) // here
	}},
	{name: "global-mutex", message: `uses sharedLock\S* at @`, run: func(t *T) {
		var n elop.Word
		t.Each(2, func(int) { sharedLock.Lock(); n.FetchAdd(1); sharedLock.Unlock() }) // here
	}},
	{name: "global-channel", message: `uses the channel outside at @`, run: func(t *T) {
		t.Go("A", func() { outside <- 1 }) // here
	}},
	{name: "await-counts", message: `Await whose condition changes tries .* at @`, run: func(t *T) {
		var ready elop.Word
		t.Go("A", func() {
			tries := 0
			elop.Await(func() bool { tries++; return ready.Load() == 1 || tries > 100 }) // here
		})
		t.Go("B", func() { ready.Store(1) })
	}},
	{name: "await-adds", message: `Await whose condition changes a cell .* at @`, run: func(t *T) {
		var n elop.Word
		t.Go("A", func() { elop.Await(func() bool { return n.FetchAdd(1) < 0 }) }) // here
	}},
	{name: "set-up-waits", message: `the set-up waits for a goroutine at @: .*t.Go`, run: func(t *T) {
		done := make(chan bool)
		go close(done)
		<-done // here
	}},
	{name: "many-goroutines", message: `one goroutine too many at @`, run: func(t *T) {
		t.Go("main", func() {
			for range 100 {
				go t.Step() // here
			}
		})
	}},
}
