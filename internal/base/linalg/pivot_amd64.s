#include "textflag.h"

// func eliminateAVX2(dst, src, log []float64, terms []Term)
// Sixteen columns of both halves stay in registers while every term passes.
TEXT ·eliminateAVX2(SB), NOSPLIT, $0-96
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	SHLQ $2, R8                  // bytes in one half
	MOVQ src_base+24(FP), SI
	MOVQ log_base+48(FP), DX
	MOVQ terms_base+72(FP), R9
	MOVQ terms_len+80(FP), R10
	SHLQ $5, R10
	ADDQ R9, R10
	MOVQ R8, CX

columns:
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1
	VMOVUPD 64(SI), Y2
	VMOVUPD 96(SI), Y3
	VMOVUPD (SI)(R8*1), Y4
	VMOVUPD 32(SI)(R8*1), Y5
	VMOVUPD 64(SI)(R8*1), Y6
	VMOVUPD 96(SI)(R8*1), Y7
	MOVQ    R9, BX

term:
	MOVQ         (BX), AX
	LEAQ         (DX)(AX*8), AX
	VBROADCASTSD 8(BX), Y8
	VBROADCASTSD 16(BX), Y9
	VBROADCASTSD 24(BX), Y10
	VMOVUPD      (AX), Y11
	VMOVUPD      32(AX), Y12
	VMOVUPD      64(AX), Y13
	VMOVUPD      96(AX), Y14
	VFNMADD231PD Y11, Y8, Y0
	VFNMADD231PD Y12, Y8, Y1
	VFNMADD231PD Y13, Y8, Y2
	VFNMADD231PD Y14, Y8, Y3
	VFNMADD231PD Y11, Y9, Y4
	VFNMADD231PD Y12, Y9, Y5
	VFNMADD231PD Y13, Y9, Y6
	VFNMADD231PD Y14, Y9, Y7
	VFNMADD231PD (AX)(R8*1), Y10, Y4
	VFNMADD231PD 32(AX)(R8*1), Y10, Y5
	VFNMADD231PD 64(AX)(R8*1), Y10, Y6
	VFNMADD231PD 96(AX)(R8*1), Y10, Y7
	ADDQ         $32, BX
	CMPQ         BX, R10
	JLT          term

	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VMOVUPD Y4, (DI)(R8*1)
	VMOVUPD Y5, 32(DI)(R8*1)
	VMOVUPD Y6, 64(DI)(R8*1)
	VMOVUPD Y7, 96(DI)(R8*1)
	ADDQ    $128, SI
	ADDQ    $128, DI
	ADDQ    $128, DX
	SUBQ    $128, CX
	JGT     columns
	VZEROUPPER
	RET

// func pivotAVX2(row, diagonals []float64, scale, shift float64)
TEXT ·pivotAVX2(SB), NOSPLIT, $0-64
	MOVQ         row_base+0(FP), SI
	MOVQ         row_len+8(FP), R8
	SHLQ         $2, R8
	MOVQ         diagonals_base+24(FP), DI
	VBROADCASTSD scale+48(FP), Y0
	VBROADCASTSD shift+56(FP), Y1
	MOVQ         R8, CX

four:
	VMOVUPD      (SI), Y2
	VMOVUPD      (SI)(R8*1), Y3
	VFNMADD231PD Y2, Y1, Y3
	VMULPD       Y0, Y3, Y3
	VMOVUPD      Y3, (SI)(R8*1)
	VMULPD       Y0, Y2, Y4
	VFNMADD213PD (DI), Y2, Y4
	VMOVUPD      Y4, (DI)
	VADDPD       Y2, Y2, Y2
	VFNMADD213PD (DI)(R8*1), Y2, Y3
	VMOVUPD      Y3, (DI)(R8*1)
	ADDQ         $32, SI
	ADDQ         $32, DI
	SUBQ         $32, CX
	JGT          four
	VZEROUPPER
	RET

// func firstBelowAVX2(y []float64, a float64, x []float64) int
TEXT ·firstBelowAVX2(SB), NOSPLIT, $0-64
	MOVQ         y_base+0(FP), DI
	VBROADCASTSD a+24(FP), Y0
	MOVQ         x_base+32(FP), SI
	MOVQ         x_len+40(FP), CX
	LEAQ         -8(CX), DX
	XORQ         AX, AX

eight:
	CMPQ      AX, DX
	JGT       one
	VADDPD    (SI)(AX*8), Y0, Y1
	VADDPD    32(SI)(AX*8), Y0, Y2
	VCMPPD    $1, (DI)(AX*8), Y1, Y1
	VCMPPD    $1, 32(DI)(AX*8), Y2, Y2
	VORPD     Y1, Y2, Y3
	VMOVMSKPD Y3, BX
	TESTL     BX, BX
	JNE       found
	ADDQ      $8, AX
	JMP       eight

found:
	VMOVMSKPD Y1, BX
	VMOVMSKPD Y2, DX
	SHLL      $4, DX
	ORL       DX, BX
	BSFL      BX, BX
	ADDQ      BX, AX
	JMP       done

one:
	CMPQ     AX, CX
	JGE      done
	VADDSD   (SI)(AX*8), X0, X1
	VMOVSD   (DI)(AX*8), X2
	VUCOMISD X1, X2
	JHI      done
	INCQ     AX
	JMP      one

done:
	MOVQ AX, ret+56(FP)
	VZEROUPPER
	RET
