//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "ymm_amd64.h"

// One call covers two vectors of lanes. A bundle is then four registers: two of
// real parts and two of imaginary parts. V8 to V11 gather the upper row of a
// pair, V12 to V15 the lower, and V0 to V3 hold an xⱼ.

#define LOAD(from, a, b, c, d) \
	VMOVUPD (from)(AX*1), a; VMOVUPD BYTES(from)(AX*1), b \
	VMOVUPD Bundle_Im(from)(AX*1), c; VMOVUPD (Bundle_Im+BYTES)(from)(AX*1), d

// TERM adds the complex number at offset(SI) times V0…V3 to a bundle.
#define TERM(offset, a, b, c, d) \
	VBROADCASTSD offset(SI), V4; VBROADCASTSD (offset+8)(SI), V5 \
	VFMADD231PD  V0, V4, a; VFMADD231PD  V1, V4, b               \
	VFMADD231PD  V2, V4, c; VFMADD231PD  V3, V4, d               \
	VFNMADD231PD V2, V5, a; VFNMADD231PD V3, V5, b               \
	VFMADD231PD  V0, V5, c; VFMADD231PD  V1, V5, d

// FINISH multiplies one vector of sums by d, stores it as x and in (re, im), and
// adds its squares to the register total.
#define FINISH(offset, sumRe, sumIm, re, im, total) \
	VBROADCASTSD sign+48(FP), V5                       \
	VMULPD       (Bundle_Im+offset)(R9)(AX*1), V5, V5  \
	VMOVUPD      offset(R9)(AX*1), V4                  \
	VMULPD       sumRe, V4, re; VFNMADD231PD sumIm, V5, re \
	VMULPD       sumIm, V4, im; VFMADD231PD sumRe, V5, im  \
	VMOVUPD      re, offset(DI)(AX*1)                  \
	VMOVUPD      im, (Bundle_Im+offset)(DI)(AX*1)      \
	VFMADD231PD  re, re, total; VFMADD231PD im, im, total

// AX is the offset of the bundle in hand, BX that of the pair's upper row.
#define SUBSTITUTE \
	MOVQ n+0(FP), CX; MOVQ c+8(FP), SI; MOVQ x+16(FP), DI; MOVQ b+24(FP), R8 \
	MOVQ d+32(FP), R9; MOVQ step+40(FP), DX; MOVQ squares+56(FP), R10        \
	SHLQ $3, DX                               \
	XORQ AX, AX                               \
	VXORPD X6, X6, X6; VXORPD X7, X7, X7      \
pair:                                         \
	MOVQ AX, BX                               \
	LOAD(R8, V8, V9, V10, V11)                \
	ADDQ DX, AX                               \
	LOAD(R8, V12, V13, V14, V15)              \
	XORQ AX, AX                               \
	JMP  test                                 \
	PCALIGN $32                               \
column:                                       \
	LOAD(DI, V0, V1, V2, V3)                  \
	TERM(0, V8, V9, V10, V11)                 \
	TERM(16, V12, V13, V14, V15)              \
	ADDQ $32, SI                              \
	ADDQ DX, AX                               \
test:                                         \
	CMPQ AX, BX                               \
	JNE  column                               \
	FINISH(0, V8, V10, V0, V2, V6)            \
	FINISH(BYTES, V9, V11, V1, V3, V7)        \
	TERM(0, V12, V13, V14, V15)               \
	ADDQ $16, SI                              \
	ADDQ DX, AX                               \
	FINISH(0, V12, V14, V0, V2, V6)           \
	FINISH(BYTES, V13, V15, V1, V3, V7)       \
	ADDQ DX, AX                               \
	SUBQ $2, CX                               \
	JNE  pair                                 \
	VMOVUPD V6, (R10); VMOVUPD V7, BYTES(R10) \
	VZEROUPPER                                \
	RET

TEXT ·substituteAVX2(SB), NOSPLIT, $0-64
	SUBSTITUTE

#include "zmm_amd64.h"
TEXT ·substituteAVX512(SB), NOSPLIT, $0-64
	SUBSTITUTE

#define COMBINE(offset, c0, c1, c2, total) \
	VMULPD      offset(SI)(AX*1), c0, Y0 \
	VFMADD231PD offset(DX)(AX*1), c1, Y0 \
	VFMADD231PD offset(DI)(AX*1), c2, Y0 \
	VMOVUPD     Y0, offset(DI)(AX*1)     \
	VFMADD231PD Y0, Y0, total

// Eight lanes, over the n half bundles of the vectors.
TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	MOVQ n+0(FP), CX; MOVQ c+8(FP), BX; MOVQ x+16(FP), SI; MOVQ y+24(FP), DX; MOVQ z+32(FP), DI
	VMOVUPD (BX), Y8; VMOVUPD (8*const_Lanes)(BX), Y9; VMOVUPD (16*const_Lanes)(BX), Y10
	VMOVUPD 32(BX), Y11; VMOVUPD (8*const_Lanes+32)(BX), Y12; VMOVUPD (16*const_Lanes+32)(BX), Y13
	VXORPD X6, X6, X6; VXORPD X7, X7, X7
	XORQ AX, AX

half:
	COMBINE(0, Y8, Y9, Y10, Y6)
	COMBINE(32, Y11, Y12, Y13, Y7)
	ADDQ $Bundle_Im, AX
	DECQ CX
	JNE  half
	MOVQ squares+40(FP), BX
	VMOVUPD Y6, (BX); VMOVUPD Y7, 32(BX)
	VZEROUPPER
	RET
