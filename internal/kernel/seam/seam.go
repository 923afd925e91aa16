// Package seam is where the explorer and the replayer step between an
// algorithm and the hardware.
//
// Every operation of elop and of package machine first asks for the calling
// goroutine's [Hook]. In a kernel build [Enabled] is the constant false, and
// the compiler drops the question.
package seam

import (
	"unsafe"

	"github.com/prolaag/prolaag/arch"
)

// Op names an operation on shared memory.
type Op uint8

// The operations, with the meaning of a, b and the result of [Memory.Access].
const (
	Load             Op = iota // returns the value
	LoadAcquire                // returns the value
	Store                      // stores a
	StoreRelease               // stores a
	Swap                       // stores a, returns the old value
	TestAndSet                 // stores 1, returns the old value
	FetchAdd                   // adds a, returns the old value
	FetchMax                   // raises to a, returns the old value
	CAS                        // stores b if the cell holds a; returns 1 if so, else 0
	LoadLinked                 // returns the value
	StoreConditional           // a is the linked value; stores b and returns 1, or returns 0
	Read                       // of a plain cell; returns the value
	Write                      // of a plain cell; stores a
	LoadPair
	CASPair
	LoadLoad
	LoadStore
	StoreStore
	StoreLoad
)

// Memory stands in for the elementary operations.
type Memory interface {
	Access(op Op, cell *int64, a, b int64) int64
	// AccessPair does LoadPair or CASPair, and returns what the pair held.
	AccessPair(op Op, pair *[2]int64, old, new [2]int64) [2]int64
	Fence(op Op)
	Transact(body func() (commit bool)) Outcome

	// BeginAwait and EndAwait bracket one evaluation of a spin loop's
	// condition. After EndAwait(false) the loop evaluates it again. They nest.
	BeginAwait()
	EndAwait(met bool)

	// BeginTry and EndTry bracket one evaluation of a bounded spin loop's condition.
	// EndTry reports whether that has left something that the next would add to.
	BeginTry() Mark
	EndTry(Mark) (effect bool)

	// BeginAttempt and EndAttempt bracket one attempt of a retry loop.
	BeginAttempt()
	EndAttempt(succeeded bool)
}

// A Mark says how things stood when a try began.
type Mark struct {
	Cells            uint64
	Changes, Effects int
}

// CPU stands in for the processor. Package machine documents each method.
type CPU interface {
	Self() *Context
	Mask() (wasMasked bool)
	Unmask()
	Idle()
	Switch(from, to *Context)
	Raise(cpu, line int)
	Now() int
	SetTimer(deadline int)
	Go(name string, cpu int, body, done func())
	Reserve(size uintptr) unsafe.Pointer // for Table
}

// Hook is a simulated or replayed machine, as one goroutine sees it.
type Hook interface {
	Memory
	CPU
}

// Context is the machine's part of a process control block.
type Context = arch.Context
