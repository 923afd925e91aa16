package sim

import (
	"slices"
	"unsafe"

	"github.com/prolaag/prolaag/internal/kernel/seam"
)

// A speculation is the hook of a transaction's body. It takes no step and changes
// no cell: the body sees memory as it is at that instant, and its own stores.
type speculation struct {
	*Machine
	entries  []entry
	accesses int
}

// An entry is a transaction's copy of one cell. Only a pair has a second word.
type entry struct {
	words         []int64
	old, new      [2]int64
	plain         bool
	read, written bool // read, if it was before any write
}

func (e *entry) current() (now [2]int64) {
	copy(now[:], e.words)
	return now
}

// abort is the panic that ends a body early.
type abort seam.Outcome

// run returns Committed if the body has ended, and asks for that.
func (s *speculation) run(body func() bool) (outcome seam.Outcome) {
	seam.Install(seam.Bind(s))
	s.transaction = speculating
	defer func() {
		seam.Install(s.binding)
		s.transaction = noTransaction
		switch cause := recover().(type) {
		case nil:
		case abort:
			outcome = seam.Outcome(cause)
		default:
			panic(cause)
		}
	}()
	return s.Transact(body)
}

// entry returns the copy of the cell at words, which the body is about to use.
func (s *speculation) entry(words []int64, reads bool) *entry {
	if s.accesses++; s.accesses > MaxSteps { // a timer would have ended it by now
		panic(abort(seam.Unexplained))
	}
	i := slices.IndexFunc(s.entries, func(e entry) bool { return &e.words[0] == &words[0] })
	if i >= 0 {
		return &s.entries[i]
	}
	if len(s.entries) == seam.TransactionCells {
		panic(abort(seam.Capacity))
	}
	e := entry{words: words, read: reads}
	e.old, e.new = e.current(), e.current()
	if reads {
		s.running.cpu.observe(uint64(fold(e.old[0], e.old[1])))
	}
	s.entries = append(s.entries, e)
	return &s.entries[len(s.entries)-1]
}

func (s *speculation) Access(op seam.Op, at *int64, a, b int64) (result int64) {
	e := s.entry(unsafe.Slice(at, 1), !isStore(op))
	e.new[0], result = Apply(op, e.new[0], a, b)
	failed := (op == seam.CAS || op == seam.StoreConditional) && result == 0
	e.plain, e.written = op == seam.Read || op == seam.Write, e.written || !isLoad(op) && !failed
	return result
}

func (s *speculation) AccessPair(op seam.Op, pair *[2]int64, old, new [2]int64) [2]int64 {
	e := s.entry(pair[:], true)
	was := e.new
	if op == seam.CASPair && was == old {
		e.new, e.written = new, true
	}
	return was
}

// Touch passes an access to ordinary memory on. It is no part of the transaction.
func (s *speculation) Touch(at unsafe.Pointer, size uintptr, variable any, use seam.Use, site *seam.Site) {
	if s.watcher != nil {
		s.watcher.Touch(at, size, variable, use, site)
	}
}

// Transact makes an inner transaction part of the outer one.
func (s *speculation) Transact(body func() bool) seam.Outcome {
	if !body() {
		panic(abort(seam.Cancelled))
	}
	return seam.Committed
}

func (s *speculation) Fence(seam.Op)   {}
func (s *speculation) BeginAwait()     {}
func (s *speculation) BeginAttempt()   {}
func (s *speculation) EndAttempt(bool) {}

func (s *speculation) BeginTry() seam.Mark { return seam.Mark{} }

// EndTry asks for every try: here they take no step.
func (s *speculation) EndTry(seam.Mark) bool { return true }

// EndAwait aborts a wait: whatever could end it would be a conflict.
func (s *speculation) EndAwait(met bool) {
	if !met {
		panic(abort(seam.Unexplained))
	}
}

// Every way into the kernel aborts, as a system call does.

func (s *speculation) Mask() bool          { panic(abort(seam.Unexplained)) }
func (s *speculation) Now() int            { panic(abort(seam.Unexplained)) }
func (s *speculation) Self() *seam.Context { panic(abort(seam.Unexplained)) }
