//go:build prolaag

package torture

import (
	"time"

	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/kernel"
)

// A stall is so many looks that find the machine idle, with no operation done
// between the first and the last. Looks are counted, and not time: while the
// host keeps QEMU waiting there are none, and a CPU that it stops in the middle
// of its work is not idle.
const (
	lookEvery = 50 * time.Millisecond
	idleLooks = 60
)

var mostLooks elop.Word

// LongestStandstill returns how near the run has come to a stall. Unlike the time
// that the run takes, this does not grow when the host is busy.
func LongestStandstill() time.Duration { return time.Duration(mostLooks.Load()) * lookEvery }

// WatchForStalls ends the run at a stall. It stays on the kernel stack, where it
// goes on while Go's world is stopped. It interrupts no CPU but its own, since
// that could end a stall.
func WatchForStalls() {
	machine.Block(machine.Hold(), func(self *machine.Context) {
		machine.Unmask()
		for seen, looks := 0, 0; looks < idleLooks; kernel.Sleep(lookEvery) {
			if now := done.Load(); now != seen {
				seen, looks = now, 0
			} else if idleBut(kernel.PID(self.ID)) {
				looks++
				mostLooks.FetchMax(looks)
			}
		}
		machine.Mask()
		machine.Board.Survey("the torture has stalled: no work was done in 3 s of idling")
	})
}

// idleBut reports whether no CPU would have anything to run, but for the caller.
func idleBut(self kernel.PID) bool {
	if kernel.Scheduled().Idle < kernel.CPUs()-1 {
		return false
	}
	for id := range kernel.PID(2 * kernel.MaxProcesses) {
		if status, alive := id.Status(); alive && id != self && !status.Blocked && status.CPU == kernel.CPU() {
			return false
		}
	}
	return true
}
