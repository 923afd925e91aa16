package sim

import (
	"bytes"
	"reflect"
	"slices"
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// A turn of a loop that leaves its variables as they were is a failed round of a
// spin loop, as in elop.Await: the process waits until something that it read has
// changed. A loop on elop alone is taken for one only if it yields.
//
// A loop that yields and does change something, such as a count of its tries,
// takes FairTurns turns like any other code. Then it waits in the same way, but
// goes on if nothing else can. That is a bound, and the verdict names it. It does
// not apply where what changes can decide what the loop does next.

// FairTurns is how often a changing loop may yield before others must go on.
const FairTurns = 2

const (
	mostRousings = 16 // turns for loops that change only local variables, before it is a deadlock
	mostEffects  = 8  // failed rounds of an Await in a row that call for another
)

// looping is a thread's state in its loops.
type looping struct {
	origins []origin // one for each round under way, the innermost last
	changes []change // what those have overwritten
	tries   []int    // for each try of an AwaitFor under way, where its changes begin

	yields, primitives, effects int // so far

	restless bool // it waits only for the sake of fairness
	drifting bool // and it changes more than local variables
	streak   int  // see mostEffects
	changed  unsafe.Pointer
}

// An origin is how things stood when a round began.
type origin struct {
	loop                                 *Loop // nil for an Await
	changes, yields, primitives, effects int
	taken                                int
	steps                                int32
}

// A change is a round's first access to a variable, or a later one's first write.
type change struct {
	at       unsafe.Pointer
	site     *seam.Site
	variable reflect.Value // invalid for a map or a slice
	old      reflect.Value // invalid for a read
	read     bool
}

// A Loop is the state of one for statement in one call of its function.
type Loop struct {
	Eager   bool // it looks like a spin loop, so that its first turn counts too
	Decides bool // it assigns to memory that its conditions use

	depth  int // 1 + the index of its origin, or 0
	turns  int
	fair   int
	since  origin
	locals []any
}

func (w *Watcher) guest() *guest { return &w.guests[w.running.id] }

// Yield is runtime.Gosched.
func (w *Watcher) Yield() {
	if !w.direct() {
		w.guest().yields++
	}
}

// affect notes that the rounds under way have done what no variable shows.
func (w *Watcher) affect() {
	if w != nil && !w.direct() {
		w.guest().effects++
	}
}

// stir tells a thread that ordinary memory has changed which one of its rounds read.
func (t *thread) stir() {
	t.unsettle()
	t.interrupted.unsettle()
	t.again, t.interrupted.again = true, true
}

// keepsRounds rules out the search by reads, which takes a failed round back and
// knows nothing of what that did to ordinary variables.
func (w *Watcher) keepsRounds() {
	if w.byReads != nil {
		w.byReads.giveUp(w.Machine)
	}
}

func (w *Watcher) noteChange(at unsafe.Pointer, variable any, use seam.Use, site *seam.Site) {
	g := w.guest()
	if len(g.origins)+len(g.tries) == 0 || use&seam.Atomic != 0 {
		return
	}
	since := 0
	if n := len(g.origins); n > 0 {
		since = g.origins[n-1].changes
	}
	if n := len(g.tries); n > 0 {
		since = max(since, g.tries[n-1])
	}
	const lookBack = 64 // further back, a variable is only listed twice
	c := change{at: at, site: site, read: use&seam.Reads != 0}
	for _, earlier := range g.changes[max(since, len(g.changes)-lookBack):] {
		if earlier.at == at && (c.read || !earlier.read) {
			return
		}
	}
	if !c.read && variable != nil {
		c.variable = reflect.ValueOf(variable).Elem()
		c.old = snapshot(c.variable)
	}
	g.changes = append(g.changes, c)
}

func snapshot(v reflect.Value) reflect.Value {
	kept := reflect.New(v.Type()).Elem()
	kept.Set(v)
	return kept
}

// same reports whether two variables of one type hold the same bits.
func same(a, b reflect.Value) bool {
	bits := func(v reflect.Value) []byte { return unsafe.Slice((*byte)(v.Addr().UnsafePointer()), v.Type().Size()) }
	return bytes.Equal(bits(a), bits(b))
}

// altered returns a variable that a round has left changed, or nil. It prefers
// one that the round read first.
func (g *guest) altered(since *origin) (found *change, read bool) {
	changes := g.changes[since.changes:]
	for i := range changes {
		c := &changes[i]
		earlier := slices.IndexFunc(changes[:i], func(d change) bool { return d.at == c.at })
		if c.read || c.old.IsValid() && same(c.variable, c.old) ||
			slices.ContainsFunc(changes[:i], func(d change) bool { return d.at == c.at && !d.read }) {
			continue
		}
		if found = c; earlier >= 0 {
			return c, true
		}
	}
	return found, false
}

func (w *Watcher) origin(l *Loop) origin {
	t, g := w.running, w.guest()
	return origin{l, len(g.changes), g.yields, g.primitives, g.effects, w.Taken, t.steps[t.depth%maxDepth]}
}

func (w *Watcher) open(l *Loop) {
	g := w.guest()
	g.origins = append(g.origins, w.origin(l))
	w.Machine.BeginAwait()
}

// close ends the innermost round. Unless it is forgettable, a failed one stays
// in its CPU's history.
func (w *Watcher) close(met, forgettable bool) {
	t, g := w.running, w.guest()
	if !forgettable {
		t.rounds[len(t.rounds)-1].cpu = nil
	}
	w.Machine.EndAwait(met)
	if g.origins = g.origins[:len(g.origins)-1]; len(g.origins)+len(g.tries) == 0 {
		g.changes = g.changes[:0]
	}
	g.restless = false
}

// BeginAwait implements [seam.Memory].
func (w *Watcher) BeginAwait() {
	if !w.direct() {
		w.open(nil)
	}
}

// EndAwait implements [seam.Memory]. It refuses a condition that has an effect.
func (w *Watcher) EndAwait(met bool) {
	if w.direct() {
		w.Machine.EndAwait(met)
		return
	}
	t, g := w.running, w.guest()
	if met {
		g.streak = 0
		w.close(true, true)
		return
	}
	began := g.origins[len(g.origins)-1]
	c, read := g.altered(&began)
	what := "a cell"
	if read && (g.streak == 0 || g.changed == c.at) {
		what, g.changed = c.site.Name, c.at
		t.unsettle() // the next round starts from something else
	}
	w.close(false, c == nil && g.effects == began.effects)
	if !t.stirred() || !w.aloneSince(&began) {
		g.streak = 0
	} else if g.streak++; g.streak == mostEffects {
		w.Uncontrolled("waits in an Await whose condition changes "+what+" each time that it fails", "the explorer calls it only when something else has changed. Write a loop with elop.Pause, or keep the effect out of the condition")
	}
}

// BeginTry implements [seam.Memory].
func (w *Watcher) BeginTry() seam.Mark {
	mark := w.Machine.BeginTry()
	if !w.direct() {
		g := w.guest()
		mark.Changes, mark.Effects = len(g.changes), g.effects
		g.tries = append(g.tries, mark.Changes)
	}
	return mark
}

// EndTry implements [seam.Memory].
func (w *Watcher) EndTry(began seam.Mark) bool {
	if w.direct() {
		return true
	}
	g := w.guest()
	_, read := g.altered(&origin{changes: began.Changes})
	if g.tries = g.tries[:len(g.tries)-1]; len(g.origins)+len(g.tries) == 0 {
		g.changes = g.changes[:0]
	}
	return read || g.effects != began.Effects || w.Machine.EndTry(began)
}

// aloneSince reports whether the running code has taken all steps since an origin.
func (w *Watcher) aloneSince(began *origin) bool {
	t := w.running
	return w.Taken-began.taken == int(t.steps[t.depth%maxDepth]-began.steps)
}

// LeaveLoop ends a loop's round, if it has one, and readies it to be entered again.
func (w *Watcher) LeaveLoop(l *Loop) {
	if !w.direct() && w.closeInside(l) {
		w.close(true, true)
	}
	l.depth, l.turns, l.fair = 0, 0, 0
}

// closeInside ends the rounds of loops that a jump has left, and reports whether
// l's own is still open.
func (w *Watcher) closeInside(l *Loop) bool {
	g := w.guest()
	if l.depth == 0 || l.depth > len(g.origins) || g.origins[l.depth-1].loop != l {
		return false
	}
	for len(g.origins) > l.depth {
		w.close(true, true)
	}
	return true
}

// Turn begins a turn of a loop. locals are the variables that it carries from one
// turn to the next, of which so many at the front can decide what it does.
func (w *Watcher) Turn(l *Loop, deciding int, locals []any) {
	if w.direct() {
		return
	}
	now, began := w.origin(l), l.since
	spins := now.yields != began.yields || now.primitives != began.primitives || now.steps == began.steps
	if w.closeInside(l) {
		if spins {
			w.endTurn(l, deciding, locals)
		} else {
			w.close(true, true)
		}
	}
	l.since, l.locals, l.depth = w.origin(l), locals, 0
	if l.turns++; l.Eager || l.turns > 1 && spins {
		w.keepsRounds()
		w.open(l)
		l.depth = len(w.guest().origins)
	}
}

func sameLocal(a, b any) bool {
	x, y := reflect.ValueOf(a), reflect.ValueOf(b)
	if !x.IsValid() || !y.IsValid() || x.Type() != y.Type() {
		return x.IsValid() == y.IsValid() && !x.IsValid()
	}
	return same(snapshot(x), snapshot(y))
}

// endTurn decides whether the turn that has just ended was a wait.
func (w *Watcher) endTurn(l *Loop, deciding int, locals []any) {
	t, g := w.running, w.guest()
	began := g.origins[len(g.origins)-1]
	altered, _ := g.altered(&began)
	yielded := g.yields != began.yields
	decisive := g.effects != began.effects || altered != nil && l.Decides || !slices.EqualFunc(l.locals[:deciding], locals[:deciding], sameLocal)
	counts := altered != nil || !slices.EqualFunc(l.locals[deciding:], locals[deciding:], sameLocal)
	stores := t.leavesChanged(t.rounds[len(t.rounds)-1].start)
	switch {
	case decisive, !yielded && (counts || stores):
		w.close(true, true)
	case !counts && !stores:
		// An operation's steps are counted, so its rounds cannot be forgotten.
		w.close(false, !t.operating)
		g.yields = began.yields
	case l.fair < FairTurns:
		l.fair++
		w.close(true, true)
	default:
		w.Watch.FairTurns.Store(true)
		w.close(false, false)
		// Two that count in one cell must not keep each other going.
		t.watch = slices.DeleteFunc(t.watch, func(a touch) bool { return a.old != a.new })
		g.yields, g.restless, g.drifting = began.yields, true, altered != nil || stores
	}
}

// leavesChanged reports whether the thread's own accesses, from a place in its
// log on, have added up to a change of some cell.
func (s *spin) leavesChanged(from int) bool {
	log := s.log[from:]
	for _, a := range log {
		var sum int64
		for _, b := range log {
			if b.cell == a.cell {
				sum += b.new - b.old
			}
		}
		if sum != 0 {
			return true
		}
	}
	return false
}

// rouse lets the loops go on that wait only to be fair, and reports whether there are any.
func (w *Watcher) rouse() (any bool) {
	if w == nil {
		return false
	}
	for _, t := range w.threads[:w.nthreads] {
		if g := &w.guests[t.id]; g.restless && t.waiting && !t.again && (g.drifting || w.rousings < mostRousings) {
			t.again, any = true, true
		}
	}
	w.rousings++
	return any
}
