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
