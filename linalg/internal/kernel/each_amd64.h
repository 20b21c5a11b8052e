// EACH runs STEP over the CX float64s from byte offset AX on: four at a time,
// then two, then one. STEP takes a move instruction and three registers of the
// matching size. A short load clears the rest of its register, so the
// arithmetic of a step can always use Y0, Y1 and Y2.
#define EACH(STEP) \
	SUBQ  $4, CX              \
	JLT   two                 \
four:                         \
	STEP(VMOVUPD, Y0, Y1, Y2) \
	ADDQ  $32, AX             \
	SUBQ  $4, CX              \
	JGE   four                \
two:                          \
	TESTQ $2, CX              \
	JEQ   one                 \
	STEP(VMOVUPD, X0, X1, X2) \
	ADDQ  $16, AX             \
one:                          \
	TESTQ $1, CX              \
	JEQ   done                \
	STEP(VMOVSD, X0, X1, X2)  \
done:

// SWAP exchanges the real and the imaginary part of each complex number.
#define SWAP(from, to) VPERMILPD $0x55, from, to

// An instruction on an X register clears the rest of it, at either vector size.
#define CLEAR_V4_TO_V15 \
	VXORPD X4, X4, X4; VXORPD X5, X5, X5; VXORPD X6, X6, X6; VXORPD X7, X7, X7       \
	VXORPD X8, X8, X8; VXORPD X9, X9, X9; VXORPD X10, X10, X10; VXORPD X11, X11, X11 \
	VXORPD X12, X12, X12; VXORPD X13, X13, X13; VXORPD X14, X14, X14; VXORPD X15, X15, X15
