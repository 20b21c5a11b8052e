package linalg

import (
	"math"

	"example.com/eigsupport/linalg/internal/kernel"
)

// Cholesky reads the lower triangle of the Hermitian matrix a and overwrites a
// with the lower triangular L of A = L·L*. It returns false, and leaves a
// spoiled, unless A is positive definite to working precision.
func Cholesky[T Scalar](a Matrix[T]) bool {
	n := a.Rows
	mustFit(a.Cols == n)
	const panel = 16 // one tile of the product kernel wide
	for k := 0; k < n; k += panel {
		size := min(panel, n-k)
		columns := a.View(k, k, n-k, size)
		MulAdd(columns, -1, a.View(k, 0, n-k, k), Plain, a.View(k, 0, size, k), Adjoint)
		for j := range size {
			done := columns.Row(j)[:j]
			pivot := real(kernel.Widen(columns.At(j, j) - kernel.Dot(done, done)))
			if !(pivot > 0 && pivot <= math.MaxFloat64) {
				return false
			}
			root := math.Sqrt(pivot)
			columns.Set(j, j, fromReal[T](root))
			inverse := fromReal[T](1 / root)
			for i := j + 1; i < columns.Rows; i++ {
				row := columns.Row(i)
				row[j] = (row[j] - kernel.Dot(done, row)) * inverse
			}
			clear(a.Row(k + j)[k+j+1:])
		}
	}
	return true
}
