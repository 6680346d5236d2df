#include "textflag.h"

#define ROW(x, a, b, c) \
	VMOVUPD     (x)(AX*8), Y15; \
	VFMADD231PD Y12, Y15, a;    \
	VFMADD231PD Y13, Y15, b;    \
	VFMADD231PD Y14, Y15, c

// FOLD stores the sums of the lanes of four accumulators.
#define FOLD(a, b, c, d, offset) \
	VHADDPD    b, a, a;          \
	VHADDPD    d, c, c;          \
	VPERM2F128 $0x20, c, a, b;   \
	VPERM2F128 $0x31, c, a, d;   \
	VADDPD     d, b, b;          \
	VMOVUPD    b, offset(DI)

#define CLEAR(a, b, c) \
	VXORPD a, a, a; \
	VXORPD b, b, b; \
	VXORPD c, c, c

// func dotTileAVX2(dots *[12]float64, starts *[7]*float64, count int)
TEXT ·dotTileAVX2(SB), NOSPLIT, $0-24
	MOVQ dots+0(FP), DI
	MOVQ starts+8(FP), AX
	MOVQ count+16(FP), CX
	MOVQ (AX), R8
	MOVQ 8(AX), R9
	MOVQ 16(AX), R10
	MOVQ 24(AX), R11
	MOVQ 32(AX), BX
	MOVQ 40(AX), DX
	MOVQ 48(AX), SI
	XORQ AX, AX
	CLEAR(Y0, Y1, Y2)
	CLEAR(Y3, Y4, Y5)
	CLEAR(Y6, Y7, Y8)
	CLEAR(Y9, Y10, Y11)

four:
	VMOVUPD (BX)(AX*8), Y12
	VMOVUPD (DX)(AX*8), Y13
	VMOVUPD (SI)(AX*8), Y14
	ROW(R8, Y0, Y1, Y2)
	ROW(R9, Y3, Y4, Y5)
	ROW(R10, Y6, Y7, Y8)
	ROW(R11, Y9, Y10, Y11)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     four

	FOLD(Y0, Y3, Y6, Y9, 0)
	FOLD(Y1, Y4, Y7, Y10, 32)
	FOLD(Y2, Y5, Y8, Y11, 64)
	VZEROUPPER
	RET
