#include "textflag.h"

// The frame pointer is still the caller's. Its return address lies just above.
TEXT ·Get(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ	8(BP), AX
	MOVQ	AX, ret+0(FP)
	RET

TEXT ·Outer(SB), NOSPLIT|NOFRAME, $0-8
	MOVQ	(BP), AX
	MOVQ	8(AX), AX
	MOVQ	AX, ret+0(FP)
	RET
