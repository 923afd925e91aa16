package qemu

import (
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/prolaag/prolaag/internal/both/wire"
	"github.com/prolaag/prolaag/internal/host/linked"
)

// A Kernel is a program that is linked for a board and has passed the image check.
type Kernel struct {
	Board   *Board
	Program *linked.Program
}

// Params is what an image tells its program.
type Params struct {
	Args []string // the program's name first
	Env  []string

	hosted, terminal bool
}

// layout holds the addresses that a boot loader's header needs.
type layout struct {
	load, entry uint64
	fileEnd     uint64 // of the bytes in the image
	end         uint64 // of the zeroed memory after them
}

func (k *Kernel) layout() layout {
	l := layout{load: k.Board.Load, entry: k.Program.Entry}
	for _, s := range k.Program.Segments() {
		l.end = max(l.end, s.Addr+s.Size)
		if len(s.Data) > 0 {
			l.fileEnd = max(l.fileEnd, s.Addr+uint64(len(s.Data)))
		}
	}
	// A Pi's firmware has been reported not to load a file that ends inside a word.
	l.fileEnd = (l.fileEnd + 7) &^ 7
	l.end = max(l.end, l.fileEnd)
	return l
}

// Image returns the flat file that a boot loader puts at the board's load
// address. The layout is in package wire.
func (k *Kernel) Image(p Params) ([]byte, error) {
	block, err := p.encode()
	if err != nil {
		return nil, err
	}
	l := k.layout()
	image := make([]byte, l.fileEnd-l.load)
	for _, s := range k.Program.Segments() {
		if len(s.Data) > 0 {
			copy(image[s.Addr-l.load:], s.Data)
		}
	}
	clear(image[:wire.TextOffset]) // the first segment begins with the ELF header
	k.Board.header(image[wire.HeaderOffset:wire.GoroutinesOffset], l)
	for _, s := range k.Program.Symbols() {
		if s.Name == "runtime.allgs" {
			binary.LittleEndian.PutUint64(image[wire.GoroutinesOffset:], s.Addr)
		}
	}
	copy(image[wire.ParamsOffset:], block)
	return image, nil
}

func (p Params) encode() ([]byte, error) {
	block := make([]byte, wire.StringsOffset)
	if p.hosted {
		block[wire.FlagsOffset] |= wire.Hosted
	}
	if p.terminal {
		block[wire.FlagsOffset] |= wire.Terminal
	}
	binary.LittleEndian.PutUint16(block[wire.ArgcOffset:], uint16(len(p.Args)))
	binary.LittleEndian.PutUint16(block[wire.EnvcOffset:], uint16(len(p.Env)))
	for _, s := range slices.Concat(p.Args, p.Env) {
		if strings.Contains(s, "\x00") {
			return nil, RequestError{fmt.Errorf("the argument or variable %q holds a zero byte", s)}
		}
		block = append(append(block, s...), 0)
	}
	if len(block) > wire.ParamsSize {
		return nil, RequestError{fmt.Errorf("the arguments and environment take %d bytes, and an image has room for %d",
			len(block)-wire.StringsOffset, wire.ParamsSize-wire.StringsOffset)}
	}
	return block, nil
}

// multiboot writes both headers: QEMU reads the first, and GRUB the second.
func multiboot(page []byte, l layout) {
	const second = 64
	multiboot1(page, l)
	multiboot2(page[second:], l.load+wire.HeaderOffset+second, l)
}

// multiboot2 writes the header of the Multiboot2 Specification 2.0, section 3.1,
// which will lie at an address.
func multiboot2(page []byte, address uint64, l layout) {
	const (
		magic  = 0xE85250D6
		i386   = 0
		length = 88

		addresses, entry, framebuffer, end = 2, 3, 5, 0
		optional                           = 1 << 16
	)
	putWords(page,
		magic, i386, length, 1<<32-magic-length,
		// Each tag has a type and a size, and is padded to 8 bytes.
		addresses, 24, address, l.load, l.fileEnd, l.end,
		entry, 12, l.entry, 0,
		framebuffer|optional, 20, 1024, 768, 32, 0,
		end, 8)
}

func putWords(to []byte, words ...uint64) {
	for i, word := range words {
		binary.LittleEndian.PutUint32(to[4*i:], uint32(word))
	}
}

// multiboot1 writes the header of the Multiboot Specification 0.6.96, section 3.1.
func multiboot1(page []byte, l layout) {
	const (
		magic      = 0x1BADB002
		memoryInfo = 1 << 1
		addresses  = 1 << 16
		flags      = memoryInfo | addresses
	)
	putWords(page, magic, flags, 1<<32-magic-flags, l.load+wire.HeaderOffset, l.load, l.fileEnd, l.end, l.entry)
}

// arm64Image writes the header that Linux's "Booting AArch64 Linux" describes.
func arm64Image(page []byte, l layout) {
	const (
		branch     = 0x14000000 // B, with a distance in instructions
		textOffset = 0x200000   // from the base of RAM
		pages4K    = 1 << 1     // and little-endian, and placed at the base of RAM
	)
	binary.LittleEndian.PutUint32(page, branch|uint32(l.entry-l.load)/4)
	binary.LittleEndian.PutUint64(page[8:], textOffset)
	binary.LittleEndian.PutUint64(page[16:], l.end-l.load)
	binary.LittleEndian.PutUint64(page[24:], pages4K)
	copy(page[56:], "ARM\x64")
}
