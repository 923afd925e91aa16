package elop

import (
	"github.com/prolaag/prolaag/internal/kernel/native"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// Await spins until met returns true. It is the only way to wait for another
// CPU: the processor gets its pause hint, and the explorer sees a wait rather
// than an endless loop.
//
// The explorer calls met again only once a cell that it read has changed. So
// when met returns false it must leave nothing behind that a second call would
// add to: a failed TestAndSet or CAS is fine, a FetchAdd is not.
func Await(met func() bool) {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			for done := false; !done; h.EndAwait(done) {
				h.BeginAwait()
				done = met()
			}
			return
		}
	}
	for !met() {
		pause()
	}
}

// Await spins until the word holds v, and acquires it.
func (w *Word) Await(v int) {
	Await(func() bool { return w.LoadAcquire() == v })
}

// AwaitFor is [Await] that gives up after the given number of tries, and
// reports whether met returned true. The explorer makes one try, at every
// possible moment: the earlier, failed ones leave no trace. If one does leave a
// trace, as a FetchAdd would, it makes the next as well.
func AwaitFor(tries int, met func() bool) bool {
	if seam.Enabled {
		if h := seam.Current(); h != nil {
			for range tries {
				began := h.BeginTry()
				done := met()
				if effect := h.EndTry(began); done || !effect {
					return done
				}
			}
			return false
		}
	}
	for range tries {
		if met() {
			return true
		}
		pause()
	}
	return false
}

// Pause wastes time in proportion to turns, without touching memory: the
// back-off of a spin lock. It takes no step in the explorer.
func Pause(turns int) {
	if seam.Enabled && seam.Current() != nil {
		return
	}
	for range turns {
		pause()
	}
}

// pause is a call of its own, because Go can stop a goroutine as it enters a
// function. A signal would not do: it mostly finds a spinner at the pause
// instruction, which is assembly, and a collection would wait for it in vain.
//
//go:noinline
func pause() { native.Pause() }
