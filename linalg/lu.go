package linalg

import (
	"math"

	"example.com/eigsupport/linalg/internal/kernel"
)

// LU is the factorization P·A = L·U with partial pivoting.
type LU[T Scalar] struct {
	factors Matrix[T]
	pivots  []int // step k exchanged row k with row pivots[k]
}

// Factorize overwrites the square matrix a with its factors, which Solve reads.
// It returns false at a pivot that is zero or NaN.
func (f *LU[T]) Factorize(a Matrix[T]) bool {
	mustFit(a.Rows == a.Cols)
	f.factors, f.pivots = a, zeros(f.pivots, a.Rows)
	return f.factorColumns(0, a.Rows)
}

// Solve replaces b by A⁻¹·b, after a Factorize that succeeded.
func (f *LU[T]) Solve(b Matrix[T]) {
	mustFit(b.Rows == len(f.pivots))
	for k, p := range f.pivots {
		swapRows(&b, k, p)
	}
	solveTriangle(f.factors, b, unitLower)
	solveTriangle(f.factors, b, upper)
}

// factorColumns factors the count columns from k on, which have received every
// update from the columns before them.
func (f *LU[T]) factorColumns(k, count int) bool {
	a, n := &f.factors, f.factors.Rows
	if count > recursionLeaf {
		half := splitPoint(count)
		if !f.factorColumns(k, half) {
			return false
		}
		next, rest := k+half, count-half
		u := a.View(k, next, half, rest)
		solveTriangle(a.View(k, k, half, half), u, unitLower)
		MulAdd(a.View(next, next, n-next, rest), -1, a.View(next, k, n-next, half), Plain, u, Plain)
		return f.factorColumns(next, rest)
	}
	for j, end := k, k+count; j < end; j++ {
		largest := 0.0
		for i := j; i < n; i++ {
			z := kernel.Widen(a.At(i, j))
			if size := math.Abs(real(z)) + math.Abs(imag(z)); size > largest {
				largest, f.pivots[j] = size, i
			}
		}
		if largest == 0 {
			return false
		}
		swapRows(a, j, f.pivots[j])
		below := a.View(j+1, j, n-j-1, end-j)
		divide(below.Data, below.Stride, below.Rows, a.At(j, j))
		for i := range below.Rows {
			row := below.Row(i)
			kernel.Axpy(-row[0], a.Row(j)[j+1:end], row[1:])
		}
	}
	return true
}

func swapRows[T Scalar](a *Matrix[T], i, k int) {
	if i == k {
		return
	}
	x, y := a.Row(i), a.Row(k)
	for j := range x {
		x[j], y[j] = y[j], x[j]
	}
}
