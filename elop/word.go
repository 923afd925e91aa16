package elop

import (
	"runtime"
	"sync/atomic"

	"github.com/prolaag/prolaag/internal/kernel/native"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// Where the compiler emits the one right instruction in line, it is asked for it
// right here: every wrapper in between would leave a NOP behind.
const x86 = runtime.GOARCH == "amd64"

// A Word is a shared integer that any number of CPUs and interrupts may use at
// once. The zero value holds 0. A Word must not be copied once it is shared.
type Word struct{ v int64 }

// Load reads the word, in no particular order with accesses to other cells.
func (w *Word) Load() int {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return int(h.Access(seam.Load, &w.v, 0, 0))
		}
	}
	return int(atomic.LoadInt64(&w.v))
}

// LoadAcquire reads the word before any later access.
func (w *Word) LoadAcquire() int {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return int(h.Access(seam.LoadAcquire, &w.v, 0, 0))
		}
	}
	return int(atomic.LoadInt64(&w.v))
}

// Store writes the word, in no particular order with accesses to other cells.
func (w *Word) Store(v int) {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			h.Access(seam.Store, &w.v, int64(v), 0)
			return
		}
	}
	w.v = int64(v)
	runtime.KeepAlive(nil) // no instruction, but the compiler may no longer drop a store across it
}

// StoreRelease writes the word after every earlier access. A later load may
// still overtake it: see [FenceStoreLoad].
func (w *Word) StoreRelease(v int) {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			h.Access(seam.StoreRelease, &w.v, int64(v), 0)
			return
		}
	}
	if x86 {
		w.v = int64(v) // MOV
		runtime.KeepAlive(nil)
	} else {
		atomic.StoreInt64(&w.v, int64(v)) // STLR
	}
}

// Swap stores v and returns the old value: fetch-and-store, FAS.
func (w *Word) Swap(v int) int {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return int(h.Access(seam.Swap, &w.v, int64(v), 0))
		}
	}
	old := atomic.SwapInt64(&w.v, int64(v)) // XCHG, or an LDAXR/STLXR loop
	if !x86 {
		atomic.LoadInt64(&w.v) // LDAR, which makes the loop a full fence: see arch/arm64
	}
	return int(old)
}

// TestAndSet stores 1 and reports whether the word was set already: TAS.
func (w *Word) TestAndSet() (wasSet bool) {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return h.Access(seam.TestAndSet, &w.v, 0, 0) != 0
		}
	}
	return native.Swap(&w.v, 1) != 0
}

// FetchAdd adds delta and returns the old value: FAA.
func (w *Word) FetchAdd(delta int) int {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return int(h.Access(seam.FetchAdd, &w.v, int64(delta), 0))
		}
	}
	sum := atomic.AddInt64(&w.v, int64(delta)) // LOCK XADD, or an LDAXR/STLXR loop
	if !x86 {
		atomic.LoadInt64(&w.v) // as in Swap
	}
	return int(sum) - delta
}

// FetchMax raises the word to at least v and returns the old value.
func (w *Word) FetchMax(v int) int {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return int(h.Access(seam.FetchMax, &w.v, int64(v), 0))
		}
	}
	return int(native.FetchMax(&w.v, int64(v)))
}

// CAS stores new if the word holds old, and reports whether it did:
// compare-and-swap. It cannot tell a word that was never changed from one that
// was changed and changed back, which is the ABA problem.
func (w *Word) CAS(old, new int) bool {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			return h.Access(seam.CAS, &w.v, int64(old), int64(new)) != 0
		}
	}
	if x86 {
		return atomic.CompareAndSwapInt64(&w.v, int64(old), int64(new)) // LOCK CMPXCHG
	}
	if atomic.CompareAndSwapInt64(&w.v, int64(old), int64(new)) { // an LDAXR/STLXR loop
		atomic.LoadInt64(&w.v) // as in Swap
		return true
	}
	// That has stored nothing, and so was no fence. This is one, even if it fails.
	return native.CAS(&w.v, int64(old), int64(new))
}
