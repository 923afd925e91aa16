//go:build prolaag

#include "go_asm.h"
#include "textflag.h"
#include "system_arm64.h"

TEXT ·Self(SB), NOSPLIT, $0-8
	MRS	TPIDR_EL1, R0
	MOVD	R0, ret+0(FP)
	RET

TEXT ·Settled(SB), NOSPLIT, $0-8
	MRS	TPIDR_EL1, R0
	MOVHU	context_InKernel(R0), R1	// and Dedicated, the next byte
	CBZ	R1, plain
	MOVD	R0, ret+0(FP)
	RET
plain:
	MOVD	ZR, ret+0(FP)
	RET

// Go has no callee-saved registers, so there is next to nothing to save. A Go
// function keeps its caller's frame pointer just below its stack pointer, and
// spills its arguments just above.
TEXT ·Enter(SB), NOSPLIT|NOFRAME, $0-8
	MOVD	fn+0(FP), R26
	MOVD	(R26), R3
	MRS	TPIDR_EL1, R0
	MOVBU	context_InKernel(R0), R1
	CBNZ	R1, inside
	MASK
	MOVD	RSP, R2
	MSR	$1, SPSel	// at the top, with room above it for these and fn's argument
	STP	(R2, g), 16(RSP)
	STP	(R0, R30), 32(RSP)
	MOVD	$1, R1
	MOVB	R1, context_InKernel(R0)
	MOVD	$·standIn(SB), g
	CALL	(R3)
	LDP	16(RSP), (R2, g)
	LDP	32(RSP), (R0, R30)
	MOVB	ZR, context_InKernel(R0)
	MSR	$0, SPSel
	MOVD	R2, RSP
	UNMASK
	RET
inside:
	MRS	DAIF, R2
	MASK
	SUB	$48, RSP
	STP	(R2, R30), 16(RSP)
	CALL	(R3)
	LDP	16(RSP), (R2, R30)
	ADD	$48, RSP
	MSR	R2, DAIF
	RET

TEXT ·Switch(SB), NOSPLIT|NOFRAME, $0-16
	LDP	from+0(FP), (R0, R1)
	SUB	$32, RSP, R2
	STP	(R29, R30), (R2)
	MOVD	R2, context_SP(R0)
	MOVD	context_SP(R1), R2
	LDP	(R2), (R29, R30)
	ADD	$32, R2, RSP
	MSR	R1, TPIDR_EL1
	CLREX
	RET

TEXT ·Become(SB), NOSPLIT|NOFRAME, $0-16
	MOVD	self+0(FP), R0
	MOVD	fn+8(FP), R26
	MSR	R0, TPIDR_EL1
	MOVD	$1, R1
	MOVB	R1, context_InKernel(R0)
	MOVD	context_Top(R0), R1
	SUB	$16, R1, RSP
	END_BACKTRACE
	MOVD	(R26), R1
	CALL	(R1)
	UNDEF

TEXT ·Mask(SB), NOSPLIT, $0-0
	MASK
	RET

TEXT ·Unmask(SB), NOSPLIT, $0-0
	UNMASK
	RET

TEXT ·Idle(SB), NOSPLIT, $0-0
	DSB	SY
	WFI
	UNMASK
	ISB	SY
	MASK
	RET

TEXT ·Halt(SB), NOSPLIT, $0-0
	MASK
again:
	WFI
	B	again

TEXT ·Counter(SB), NOSPLIT, $0-8
	ISB	SY	// not before the instructions that precede it
	MRS	CNTVCT_EL0, R0
	MOVD	R0, ret+0(FP)
	RET

TEXT ·Frequency(SB), NOSPLIT, $0-8
	MRS	CNTFRQ_EL0, R0
	MOVD	R0, ret+0(FP)
	RET

TEXT ·SetTimer(SB), NOSPLIT, $0-8
	MOVD	ticks+0(FP), R0
	MSR	R0, CNTV_CVAL_EL0
	MOVD	$1, R0	// ENABLE
	MSR	R0, CNTV_CTL_EL0
	ISB	SY
	RET

TEXT ·StopTimer(SB), NOSPLIT, $0-0
	MSR	ZR, CNTV_CTL_EL0
	ISB	SY
	RET

TEXT ·Affinity(SB), NOSPLIT, $0-8
	MRS	MPIDR_EL1, R0
	AND	$0xff00ffffff, R0
	MOVD	R0, ret+0(FP)
	RET

TEXT ·Identity(SB), NOSPLIT, $0-16
	MRS	MIDR_EL1, R0
	MRS	REVIDR_EL1, R1
	STP	(R0, R1), midr+0(FP)
	RET

TEXT ·OuterFrame(SB), NOSPLIT|NOFRAME, $0-8
	MOVD	(R29), R0
	MOVD	R0, ret+0(FP)
	RET

TEXT ·Goroutine(SB), NOSPLIT, $0-8
	MOVD	g, ret+0(FP)
	RET

TEXT ·Read32(SB), NOSPLIT, $0-12
	MOVD	addr+0(FP), R0
	MOVWU	(R0), R0
	DMB	OSHLD
	MOVW	R0, ret+8(FP)
	RET

TEXT ·Write32(SB), NOSPLIT, $0-12
	MOVD	addr+0(FP), R0
	MOVWU	v+8(FP), R1
	DMB	OSHST
	MOVW	R1, (R0)
	RET

TEXT ·HVC(SB), NOSPLIT, $0-40
	MOVD	function+0(FP), R0
	MOVD	a+8(FP), R1
	MOVD	b+16(FP), R2
	MOVD	c+24(FP), R3
	DSB	SY
	HVC
	MOVD	R0, ret+32(FP)
	RET

TEXT ·SMC(SB), NOSPLIT, $0-40
	MOVD	function+0(FP), R0
	MOVD	a+8(FP), R1
	MOVD	b+16(FP), R2
	MOVD	c+24(FP), R3
	DSB	SY
	SMC
	MOVD	R0, ret+32(FP)
	RET
