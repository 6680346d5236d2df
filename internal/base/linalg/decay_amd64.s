#include "textflag.h"

// 1/ln 2, ln 2, and the Taylor coefficients of exp from 1/12! to 1/0!.
DATA series<>+0(SB)/8, $1.4426950408889634
DATA series<>+8(SB)/8, $0.6931471805599453
DATA series<>+16(SB)/8, $2.08767569878681e-09
DATA series<>+24(SB)/8, $2.505210838544172e-08
DATA series<>+32(SB)/8, $2.755731922398589e-07
DATA series<>+40(SB)/8, $2.7557319223985893e-06
DATA series<>+48(SB)/8, $2.48015873015873e-05
DATA series<>+56(SB)/8, $0.0001984126984126984
DATA series<>+64(SB)/8, $0.001388888888888889
DATA series<>+72(SB)/8, $0.008333333333333333
DATA series<>+80(SB)/8, $0.041666666666666664
DATA series<>+88(SB)/8, $0.16666666666666666
DATA series<>+96(SB)/8, $0.5
DATA series<>+104(SB)/8, $1.0
DATA series<>+112(SB)/8, $1.0
GLOBL series<>(SB), RODATA|NOPTR, $120

#define HORNER(offset) \
	VBROADCASTSD offset(R9), Y5 \
	VFMADD213PD  Y5, Y1, Y4

// func correlateAVX2(out, x, y, scale []float64, curve *Curve, fromX, fromY float64)
// exp(z) is 2ⁿ × exp(z - n ln 2), with the nearest whole n.
TEXT ·correlateAVX2(SB), NOSPLIT, $0-120
	MOVQ         out_base+0(FP), DI
	MOVQ         out_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	MOVQ         y_base+48(FP), DX
	MOVQ         scale_base+72(FP), BX
	MOVQ         curve+96(FP), R8
	LEAQ         series<>(SB), R9
	VBROADCASTSD fromX+104(FP), Y6
	VBROADCASTSD fromY+112(FP), Y7
	VBROADCASTSD (R8), Y8
	VBROADCASTSD 8(R8), Y9
	VBROADCASTSD 16(R8), Y10
	VBROADCASTSD 24(R8), Y11
	VBROADCASTSD 32(R8), Y12
	VBROADCASTSD 40(R8), Y13
	VBROADCASTSD 48(R8), Y14
	XORQ         AX, AX

four:
	VSUBPD      (SI)(AX*8), Y6, Y0
	VSUBPD      (DX)(AX*8), Y7, Y1
	VMULPD      Y0, Y0, Y0
	VFMADD231PD Y1, Y1, Y0
	VSQRTPD     Y0, Y0
	VMULPD      Y8, Y0, Y0
	VMINPD      Y9, Y0, Y0         // r

	VMOVAPD      Y14, Y1
	VFMADD213PD  Y13, Y0, Y1
	VMULPD       Y0, Y1, Y1        // z
	VMOVAPD      Y12, Y2
	VFMADD213PD  Y11, Y0, Y2
	VFMADD213PD  Y10, Y0, Y2
	VBROADCASTSD 112(R9), Y5
	VFMADD213PD  Y5, Y0, Y2
	VMULPD       (BX)(AX*8), Y2, Y2 // scale × the polynomial

	VBROADCASTSD (R9), Y3
	VMULPD       Y1, Y3, Y3
	VROUNDPD     $0, Y3, Y3        // n
	VBROADCASTSD 8(R9), Y5
	VFNMADD231PD Y5, Y3, Y1
	VBROADCASTSD 16(R9), Y4
	HORNER(24)
	HORNER(32)
	HORNER(40)
	HORNER(48)
	HORNER(56)
	HORNER(64)
	HORNER(72)
	HORNER(80)
	HORNER(88)
	HORNER(96)
	HORNER(104)
	HORNER(112)
	VCVTPD2DQY Y3, X3
	VPMOVSXDQ  X3, Y3
	VPSLLQ     $52, Y3, Y3
	VPADDQ     Y3, Y4, Y4
	VMULPD     Y2, Y4, Y4
	VMOVUPD    Y4, (DI)(AX*8)
	ADDQ       $4, AX
	CMPQ       AX, CX
	JLT        four
	VZEROUPPER
	RET
