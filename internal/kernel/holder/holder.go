// Package holder says who holds a lock. A PID would not do: it is given out
// again, and a plain goroutine has none of its own.
package holder

import "github.com/prolaag/prolaag/internal/kernel/machine"

// An ID names one process or plain goroutine, and never another. That of a
// process is its serial number and its PID; that of a goroutine is Go's number
// for it, negated. Zero is nobody.
type ID int

const pidBits = 12

// PID returns the process's PID, or 0 for a goroutine.
func (id ID) PID() int { return int(max(id, 0) & (1<<pidBits - 1)) }

// Serial counts the processes that had the same PID before.
func (id ID) Serial() int { return int(id >> pidBits) }

// A Block is how a process control block begins.
type Block struct {
	machine.Context

	// The process's own.
	Holder ID
	Locks  int // that it holds
}

// Renew gives the block to its next process.
func (b *Block) Renew() {
	b.Holder, b.Locks = b.Holder+1<<pidBits, 0
}

// Self returns the caller.
func Self() ID { return Of(machine.Settled()) }

// The rest are given what [machine.Settled] has returned to their caller. A
// plain goroutine's locks are not counted.

// Of returns the caller.
func Of(c *machine.Context) ID { return count(c, 0) }

// Take notes that the caller holds one lock more, and returns the caller.
func Take(c *machine.Context) ID { return count(c, +1) }

// Drop undoes Take, and returns the same.
func Drop(c *machine.Context) ID { return count(c, -1) }

func count(c *machine.Context, locks int) ID {
	if b := machine.Owner[Block](c); b != nil {
		b.Locks += locks
		return b.Holder
	}
	return ID(-machine.GoroutineID())
}

// MayHold reports whether the caller may hold a lock.
func MayHold(c *machine.Context) bool { return c == nil || machine.Owner[Block](c).Locks != 0 }

// Abandoned is called by a spawned process that ends with locks held. Package
// sync sets it.
var Abandoned func(id ID, name string)
