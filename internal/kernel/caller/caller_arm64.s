#include "textflag.h"

// The frame pointer is still the caller's. Its return address lies just above.
TEXT ·Get(SB), NOSPLIT|NOFRAME, $0-8
	MOVD	8(R29), R0
	MOVD	R0, ret+0(FP)
	RET

TEXT ·Outer(SB), NOSPLIT|NOFRAME, $0-8
	MOVD	(R29), R0
	MOVD	8(R0), R0
	MOVD	R0, ret+0(FP)
	RET
