//go:build prolaag && amd64

package pc

import (
	"time"

	"github.com/usbarmory/tamago/amd64/lapic"

	"github.com/prolaag/prolaag/arch"
	"github.com/prolaag/prolaag/arch/amd64"
	"github.com/prolaag/prolaag/boot/internal/acpi"
	"github.com/prolaag/prolaag/boot/internal/board"
	"github.com/prolaag/prolaag/boot/internal/memory"
	"github.com/prolaag/prolaag/boot/internal/raw"
	"github.com/prolaag/prolaag/elop"
	"github.com/prolaag/prolaag/internal/kernel/machine"
	"github.com/prolaag/prolaag/kernel"
)

// apics are the interrupt controllers. Line n is vector amd64.FirstVector+n.
type apics struct {
	local      lapic.LAPIC
	x2         bool // they are in x2APIC mode
	ids        [machine.MaxCPUs]uint32
	cpus       int
	online     elop.Word // CPUs that take an NMI
	rate       rate
	trampoline uintptr // the page at which a secondary CPU starts
	router
}

// The registers that TamaGo's driver does not name.
const (
	taskPriority = 0x080
	lint0        = 0x350
	lint1        = 0x360
	lvtError     = 0x370
	initialCount = 0x380
	currentCount = 0x390
	divide       = 0x3e0

	masked      = 1 << 16
	divideByOne = 0b1011
	assert      = 1 << lapic.ICR_INIT
	timerVector = amd64.FirstVector + machine.TimerLine
)

func (a *apics) read(r uintptr) uint32 {
	if a.x2 {
		return uint32(amd64.ReadMSR(msrOf(r)))
	}
	return amd64.Read32(uintptr(a.local.Base) + r)
}

func (a *apics) write(r uintptr, v uint32) {
	if a.x2 {
		amd64.WriteMSR(msrOf(r), uint64(v))
	} else {
		amd64.Write32(uintptr(a.local.Base)+r, v)
	}
}

func (a *apics) start(firmware *acpi.Machine, trampoline uintptr) {
	a.trampoline = trampoline
	memory.Map(trampoline, arch.PageSize, arch.Data)
	amd64.Trampoline(raw.Bytes(trampoline, arch.PageSize))

	const picMasks1, picMasks2 = 0x21, 0xa1
	amd64.Out8(picMasks1, 0xff)
	amd64.Out8(picMasks2, 0xff)

	a.local.Base, a.x2 = uint32(firmware.LAPIC), lockedInX2APIC()
	memory.Map(uintptr(firmware.LAPIC), arch.PageSize, arch.Device)
	a.enable()
	// TamaGo's ID reads only four bits.
	if a.ids[0] = a.read(lapic.LAPIC_ID); !a.x2 {
		a.ids[0] >>= lapic.ID
	}
	a.cpus = firmware.Choose(a.ids[:], threadBits())
	a.router.start(firmware, a.ids[0])
}

// threadBits returns how many bits of an APIC ID tell the threads of a core apart.
func threadBits() uint32 {
	const topology, levelSMT = 0x0b, 1
	if highest, _, _, _ := amd64.CPUID(0); highest >= topology {
		if ax, _, cx, _ := amd64.CPUID(topology); cx>>8&0xff == levelSMT {
			return ax & 0x1f
		}
	}
	return 0
}

// enable switches the calling CPU's APIC on, and connects its timer.
func (a *apics) enable() {
	if a.x2 {
		enableX2APIC()
		return
	}
	leaveX2APIC()
	a.write(lapic.LAPIC_SVR, amd64.SpuriousVector)
	a.local.Enable()
	a.local.SetTimer(timerVector, lapic.TIMER_MODE_ONE_SHOT)
}

func (a *apics) CPUs() int { return a.cpus }

func (a *apics) InitCPU(int) {
	a.enable()
	a.write(taskPriority, 0)
	a.write(lint0, masked)
	a.write(lint1, masked)
	a.write(lvtError, masked)
	a.write(divide, divideByOne)
	a.write(initialCount, 0)
	a.online.FetchAdd(1)
}

// send sends an IPI. TamaGo's IPI waits in Go's scheduler.
func (a *apics) send(cpu int, command uint32) {
	if a.x2 {
		sendX2APIC(a.ids[cpu], command|assert)
		return
	}
	amd64.SendIPI(uintptr(a.local.Base)+lapic.LAPIC_ICRL, a.ids[cpu]<<lapic.ID, command|assert)
}

// StartCPU is Intel's INIT, SIPI, SIPI. Only old processors need the manual's
// 10 ms after INIT, and they get a third SIPI then.
func (a *apics) StartCPU(cpu int) {
	sipi := lapic.ICR_DLV_SIPI | uint32(a.trampoline>>arch.PageBits)
	a.send(cpu, lapic.ICR_DLV_INIT)
	for _, pause := range [...]time.Duration{10 * time.Microsecond, 200 * time.Microsecond, 10 * time.Millisecond} {
		until := kernel.Now().Add(pause)
		elop.Await(func() bool { return a.online.Load() > cpu || kernel.Now() >= until })
		if a.online.Load() == cpu {
			a.send(cpu, sipi) // a CPU that has started ignores it
		}
	}
}

func (a *apics) Acknowledge(f *amd64.Frame) int {
	if line := f.Number() - amd64.FirstVector; line < machine.Lines {
		return line
	}
	if f.Number() != amd64.SpuriousVector {
		a.Done(board.Spurious) // a stray one in service would hold back every line
	}
	return board.Spurious
}

func (a *apics) Done(int) { a.write(lapic.LAPIC_EOI, 0) }

func (a *apics) Raise(cpu, line int) { a.send(cpu, uint32(amd64.FirstVector+line)) }

//go:nosplit
func (a *apics) SetTimer(deadline int) {
	if deadline == machine.Never {
		a.write(initialCount, 0)
		return
	}
	a.write(initialCount, uint32(a.rate.ticksUntil(deadline)))
}

func (a *apics) Shootdown() {
	self, online := kernel.CPU(), a.online.Load()
	amd64.BeginShootdown()
	for cpu := range online {
		if cpu != self {
			a.send(cpu, lapic.ICR_DLV_NMI)
		}
	}
	for cpu := range online {
		elop.Await(func() bool { return cpu == self || amd64.Flushed(cpu) })
	}
}
