//go:build prolaag

package boot

import (
	"unsafe"

	"github.com/prolaag/prolaag/boot/internal/board"
	"github.com/prolaag/prolaag/boot/internal/crash"
	"github.com/prolaag/prolaag/boot/internal/memory"
	"github.com/prolaag/prolaag/boot/internal/watch"
)

// platform is what package machine needs: the board, and what is the same on all of them.
type platform struct{ hardware }

var _ board.Board = (*hardware)(nil)

func (*platform) Reserve(size uintptr) unsafe.Pointer { return memory.Reserve(size) }
func (*platform) Fatal(cause string)                  { crash.Fatal(cause) }
func (*platform) Survey(cause string)                 { crash.Survey(cause) }
func (*platform) Attached(line int, name string)      { watch.Attached(line, name) }

//go:nosplit
func (p *platform) Raise(cpu, line int) {
	p.hardware.Raise(cpu, line)
	watch.Raised(line)
}

//go:nosplit
func (p *platform) Done(line int) { p.hardware.Done(line) }

func (p *platform) Route(line, irq int, level bool) bool {
	ok := p.hardware.Route(line, irq, level)
	watch.Routed(line, ok)
	return ok
}

func (p *platform) Mute(line int) {
	p.hardware.Mute(line)
	watch.Routed(line, false)
}
