package ordinary

import (
	"iter"
	"unsafe"

	"github.com/prolaag/prolaag/explore/internal/sim"
	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// A Site is an expression in the source.
type Site = seam.Site

// Announce is called once for each rewritten file.
func Announce(goroutines bool) bool { return seam.Announce(goroutines) }

// Get announces a read of *p, and returns p.
func Get[T any](p *T, site *Site) *T { return seam.Get(p, site) }

// Set announces a write of *p, and returns p.
func Set[T any](p *T, site *Site) *T { return seam.Set(p, site) }

// Update announces a read and then a write of *p, and returns p.
func Update[T any](p *T, site *Site) *T { return seam.Update(p, site) }

func touchAll[E any](s []E, use seam.Use, site *Site) {
	if w := sim.Current(); w != nil && len(s) > 0 {
		w.Touch(unsafe.Pointer(&s[0]), uintptr(len(s))*unsafe.Sizeof(s[0]), nil, use, site)
	}
}

// GetAll announces a read of every element, and returns s.
func GetAll[S ~[]E, E any](s S, site *Site) S {
	touchAll(s, seam.Reads, site)
	return s
}

// SetAll announces a write of every element, and returns s.
func SetAll[S ~[]E, E any](s S, site *Site) S {
	touchAll(s, seam.Writes, site)
	return s
}

// UpdateAll announces a read and a write of every element, and returns s.
func UpdateAll[S ~[]E, E any](s S, site *Site) S { return SetAll(GetAll(s, site), site) }

// Appended announces what append did to make after out of before, and returns after.
func Appended[S ~[]E, E any](after, before S, site *Site) S {
	if unsafe.SliceData(after) != unsafe.SliceData(before) {
		touchAll(before, seam.Reads, site)
	}
	touchAll(after[min(len(before), len(after)):], seam.Writes, site)
	return after
}

// Copy is copy.
func Copy[To, From ~[]E, E any](to To, from From, toSite, fromSite *Site) int {
	n := min(len(to), len(from))
	return copy(SetAll(to[:n], toSite), GetAll(from[:n], fromSite))
}

// Elements is range over a slice.
func Elements[S ~[]E, E any](s S, site *Site) iter.Seq2[int, E] {
	return func(yield func(int, E) bool) {
		for i := range s {
			if !yield(i, *Get(&s[i], site)) {
				return
			}
		}
	}
}

// address returns the one word of a map or a channel.
func address[T any](v T) unsafe.Pointer { return *(*unsafe.Pointer)(unsafe.Pointer(&v)) }
