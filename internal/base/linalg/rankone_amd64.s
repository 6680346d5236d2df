#include "textflag.h"

// func rankOneAVX2(matrix []float64, column int, scale float64, pivot []float64)
TEXT ·rankOneAVX2(SB), NOSPLIT, $0-64
	MOVQ         matrix_base+0(FP), DI
	MOVQ         matrix_len+8(FP), R8
	LEAQ         (DI)(R8*8), R8       // the matrix's end
	MOVQ         column+24(FP), R9
	VBROADCASTSD scale+32(FP), Y15
	MOVQ         pivot_base+40(FP), R10
	MOVQ         pivot_len+48(FP), R11

row:
	VBROADCASTSD (DI)(R9*8), Y0
	VMULPD       Y15, Y0, Y0
	MOVQ         R10, SI
	MOVQ         R11, CX
	CMPQ         CX, $16
	JLT          four

sixteen:
	VMOVUPD     (DI), Y1
	VMOVUPD     32(DI), Y2
	VMOVUPD     64(DI), Y3
	VMOVUPD     96(DI), Y4
	VFMADD231PD (SI), Y0, Y1
	VFMADD231PD 32(SI), Y0, Y2
	VFMADD231PD 64(SI), Y0, Y3
	VFMADD231PD 96(SI), Y0, Y4
	VMOVUPD     Y1, (DI)
	VMOVUPD     Y2, 32(DI)
	VMOVUPD     Y3, 64(DI)
	VMOVUPD     Y4, 96(DI)
	ADDQ        $128, SI
	ADDQ        $128, DI
	SUBQ        $16, CX
	CMPQ        CX, $16
	JGE         sixteen
	TESTQ       CX, CX
	JEQ         next

four:
	VMOVUPD     (DI), Y1
	VFMADD231PD (SI), Y0, Y1
	VMOVUPD     Y1, (DI)
	ADDQ        $32, SI
	ADDQ        $32, DI
	SUBQ        $4, CX
	JNE         four

next:
	CMPQ DI, R8
	JCS  row
	VZEROUPPER
	RET

// func columnSquaresAVX2(sums, matrix []float64)
TEXT ·columnSquaresAVX2(SB), NOSPLIT, $0-48
	MOVQ sums_base+0(FP), DI
	MOVQ sums_len+8(FP), CX
	MOVQ matrix_base+24(FP), R10
	MOVQ matrix_len+32(FP), R8
	LEAQ (R10)(R8*8), R8         // the matrix's end
	MOVQ CX, R9
	SHLQ $3, R9                  // a row's bytes

columns:
	VXORPD Y0, Y0, Y0
	MOVQ   R10, SI

down:
	VMOVUPD     (SI), Y1
	VFMADD231PD Y1, Y1, Y0
	ADDQ        R9, SI
	CMPQ        SI, R8
	JCS         down
	VMOVUPD     Y0, (DI)
	ADDQ        $32, DI
	ADDQ        $32, R10
	SUBQ        $4, CX
	JNE         columns
	VZEROUPPER
	RET

// func addRowsAVX2(sum, matrix, factors []float64)
// A block of columns stays in registers while all rows are added to it.
TEXT ·addRowsAVX2(SB), NOSPLIT, $0-72
	MOVQ sum_base+0(FP), DI
	MOVQ sum_len+8(FP), CX
	MOVQ matrix_base+24(FP), R10
	MOVQ factors_base+48(FP), R11
	MOVQ factors_len+56(FP), R8
	LEAQ (R11)(R8*8), R8          // the factors' end
	MOVQ CX, R9
	SHLQ $3, R9                   // a row's bytes

block32:
	CMPQ    CX, $32
	JLT     block16
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	VMOVUPD 128(DI), Y4
	VMOVUPD 160(DI), Y5
	VMOVUPD 192(DI), Y6
	VMOVUPD 224(DI), Y7
	MOVQ    R10, SI
	MOVQ    R11, BX

rows32:
	VBROADCASTSD (BX), Y8
	VFMADD231PD  (SI), Y8, Y0
	VFMADD231PD  32(SI), Y8, Y1
	VFMADD231PD  64(SI), Y8, Y2
	VFMADD231PD  96(SI), Y8, Y3
	VFMADD231PD  128(SI), Y8, Y4
	VFMADD231PD  160(SI), Y8, Y5
	VFMADD231PD  192(SI), Y8, Y6
	VFMADD231PD  224(SI), Y8, Y7
	ADDQ         R9, SI
	ADDQ         $8, BX
	CMPQ         BX, R8
	JCS          rows32
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	VMOVUPD      Y4, 128(DI)
	VMOVUPD      Y5, 160(DI)
	VMOVUPD      Y6, 192(DI)
	VMOVUPD      Y7, 224(DI)
	ADDQ         $256, DI
	ADDQ         $256, R10
	SUBQ         $32, CX
	JMP          block32

block16:
	CMPQ    CX, $16
	JLT     block8
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	VMOVUPD 64(DI), Y2
	VMOVUPD 96(DI), Y3
	MOVQ    R10, SI
	MOVQ    R11, BX

rows16:
	VBROADCASTSD (BX), Y8
	VFMADD231PD  (SI), Y8, Y0
	VFMADD231PD  32(SI), Y8, Y1
	VFMADD231PD  64(SI), Y8, Y2
	VFMADD231PD  96(SI), Y8, Y3
	ADDQ         R9, SI
	ADDQ         $8, BX
	CMPQ         BX, R8
	JCS          rows16
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	VMOVUPD      Y2, 64(DI)
	VMOVUPD      Y3, 96(DI)
	ADDQ         $128, DI
	ADDQ         $128, R10
	SUBQ         $16, CX

block8:
	CMPQ    CX, $8
	JLT     block4
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	MOVQ    R10, SI
	MOVQ    R11, BX

rows8:
	VBROADCASTSD (BX), Y8
	VFMADD231PD  (SI), Y8, Y0
	VFMADD231PD  32(SI), Y8, Y1
	ADDQ         R9, SI
	ADDQ         $8, BX
	CMPQ         BX, R8
	JCS          rows8
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	ADDQ         $64, DI
	ADDQ         $64, R10
	SUBQ         $8, CX

block4:
	CMPQ    CX, $4
	JLT     done
	VMOVUPD (DI), Y0
	MOVQ    R10, SI
	MOVQ    R11, BX

rows4:
	VBROADCASTSD (BX), Y8
	VFMADD231PD  (SI), Y8, Y0
	ADDQ         R9, SI
	ADDQ         $8, BX
	CMPQ         BX, R8
	JCS          rows4
	VMOVUPD      Y0, (DI)
	ADDQ         $32, DI
	ADDQ         $32, R10
	SUBQ         $4, CX

done:
	VZEROUPPER
	RET
