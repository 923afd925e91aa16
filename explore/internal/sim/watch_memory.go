package sim

import (
	"slices"
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// An access to ordinary memory is no step. If its place among the steps of others
// could matter, it is a data race, and is reported as one.

// A word is the record of 8 aligned bytes.
type word struct {
	at      unsafe.Pointer // to one of them: memory that has a record is never reused
	records []record       // the last write of each byte, and the accesses since
	objects []*Object      // that begin here
	unread  []*GoEvent     // writes whose values a trace still lacks

	written  uint8      // the bytes that this execution has changed
	fresh    uint8      // those of them that it has replaced whole
	leftover uint8      // the bytes that an earlier one changed
	writer   *seam.Site // of the first change
	shared   bool       // it is in Watcher.shared
}

// A record is an access to some bytes of a word.
type record struct {
	id    uint64 // its CPU's history
	site  *seam.Site
	event *GoEvent // if there is a trace
	actor
	steps int32 // that the actor had taken
	time  uint16
	cpu   uint8
	bytes uint8
	use   seam.Use

	shared   bool // see siteState
	unmasked bool
	inRound  bool
}

// An actor is a process, or a handler on top of it.
type actor struct{ thread, depth int8 }

var nobody = actor{thread: -1}

func (r *record) writes() bool { return r.use&seam.Writes != 0 }

func (r *record) conflicts(s *record) bool {
	return r.bytes&s.bytes != 0 && (r.use|s.use)&seam.Writes != 0 && r.use&s.use&seam.Atomic == 0
}

// before reports whether the access happens before c's next read or write.
func (r *record) before(c *cpu, writes bool) bool {
	known := &c.ordered(writes).reads
	if r.writes() {
		known = &c.ordered(writes).writes
	}
	return int(r.cpu) == c.id || known.get(int(r.cpu)) >= uint64(r.time)
}

// interrupted reports whether the actor has taken no step since the access, and
// could be interrupted there. Then whatever has run on its CPU since could as
// well have come before the access, or in the middle of it.
//
// The kernel may read its own CPU's fields with interrupts on, such as the depth,
// which every handler leaves as it found it.
func (w *Watcher) interrupted(r *record) bool {
	if !r.unmasked || r.site.Own && !r.writes() {
		return false
	}
	t := w.threads[r.thread]
	return int(r.depth) <= t.depth && t.steps[r.depth%maxDepth] == r.steps
}

// mostAccesses is far more than a process has use for between two steps.
const mostAccesses = 1 << 24

func (w *Watcher) word(at unsafe.Pointer) *word {
	key := uintptr(at) / 8
	x := w.words[key]
	if x != nil {
		return x
	}
	w.used = slices.Grow(w.used, 1)[:len(w.used)+1]
	if x = w.used[len(w.used)-1]; x == nil {
		x = new(word)
		w.used[len(w.used)-1] = x
	}
	*x = word{at: at, records: x.records[:0], objects: x.objects[:0], leftover: w.leftoverIn(key)}
	w.words[key] = x
	return x
}

// Touch implements [seam.Watcher].
func (w *Watcher) Touch(at unsafe.Pointer, size uintptr, variable any, use seam.Use, site *seam.Site) {
	if size == 0 || w.paused {
		return
	}
	c := w.here()
	if w.accesses++; w.accesses > mostAccesses && w.ticked[c.id] == w.Taken+1 {
		w.Uncontrolled("has used memory millions of times without a step", "if this loop waits, make it wait for an atomic, a channel or an elop cell")
	}
	r := record{site: site, actor: nobody, cpu: uint8(c.id), use: use}
	// What runs alone races with nothing, unless it has started a goroutine.
	concurrent := !w.direct() || w.phase == settingUp && len(w.goroutines) > 0
	if w.ticked[c.id] != w.Taken+1 {
		if w.ticked[c.id], w.accesses = w.Taken+1, 0; c.time >= never-1 {
			w.stop(TooLong, "")
		}
		c.tick()
	}
	r.time, r.shared = uint16(c.time), w.Watch.site(site).shared.Load()
	if !w.direct() {
		t := w.running
		r.actor, r.steps = actor{int8(t.id), int8(t.depth)}, t.steps[t.depth%maxDepth]
		r.unmasked, r.inRound = !c.masked, len(t.rounds) > 0
		if r.inRound {
			w.keepsRounds()
		}
		w.noteChange(at, variable, use, site)
	}
	if concurrent && w.Trace != nil {
		r.event = w.traceTouch(at, variable, &r)
	}
	for done := uintptr(0); done < size; {
		next := unsafe.Add(at, done)
		first := uintptr(next) % 8
		n := min(8-first, size-done)
		r.bytes, done = uint8(1<<n-1)<<first, done+n
		x := w.word(next)
		w.checkLeftover(x, &r)
		if concurrent {
			w.compare(c, x, &r)
		}
		if use == seam.Writes {
			x.forget(r.bytes)
		}
	}
}

// compare checks an access against the earlier ones to a word, and records it.
func (w *Watcher) compare(c *cpu, x *word, r *record) {
	var follows uint64
	kept := x.records[:0]
	for _, old := range x.records {
		if old.actor != r.actor && old.conflicts(r) {
			w.conflict(c, &old, r)
			if old.use&(seam.Writes|seam.Atomic) == seam.Writes {
				follows += mix(old.id, uint64(old.bytes&r.bytes))
			}
		}
		if r.use&(seam.Writes|seam.Atomic) == seam.Writes || old.actor == r.actor && old.use == r.use && old.cpu == r.cpu {
			old.bytes &^= r.bytes
		}
		if old.bytes != 0 {
			kept = append(kept, old)
		}
	}
	// The code is deterministic, so which write it follows stands for the value.
	c.observe(follows)
	r.id = c.history
	if x.records = append(kept, *r); r.shared && !x.shared {
		x.shared, w.shared = true, append(w.shared, x)
	}
}

// conflict handles two accesses by different actors, of which one writes.
func (w *Watcher) conflict(c *cpu, old, r *record) {
	if old.event != nil {
		old.event.shared, r.event.shared = true, true
	}
	if !w.Racy && (!old.before(c, r.writes()) || w.interrupted(old)) {
		w.stop(Race, w.raceMessage(old, r))
	}
	if old.cpu != r.cpu && !(old.shared && r.shared) {
		w.Watch.site(old.site).shared.Store(true)
		w.Watch.site(r.site).shared.Store(true)
		w.learnt = true
	}
	if old.inRound && r.writes() {
		w.threads[old.thread].stir()
	}
}

// forget drops the objects that an assignment has overwritten, as in
// wg = sync.WaitGroup{}.
func (x *word) forget(bytes uint8) {
	x.objects = slices.DeleteFunc(x.objects, func(o *Object) bool {
		gone := bytes&(1<<(uintptr(o.at)%8)) != 0
		if gone {
			o.name = 0
		}
		return gone
	})
}
