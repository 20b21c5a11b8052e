package eig

import (
	"math"

	"example.com/eigsupport/linalg"
)

// isolator counts the nonzero entries off the diagonal, within the part of a matrix
// that is not yet isolated.
type isolator struct{ inRow, inColumn []int }

func (b *isolator) reset(n int) {
	b.inRow, b.inColumn = sized(b.inRow, n), sized(b.inColumn, n)
	clear(b.inRow)
	clear(b.inColumn)
}

// isolate permutes the leading square of a, and the rows beside it, so that it is
// upper triangular outside the rows and columns lo ≤ i < hi. The eigenvalues so
// isolated are exact, which matters when they are defective.
func isolate[T linalg.Scalar](b *isolator, a linalg.Matrix[T]) (lo, hi int) {
	n := a.Rows
	b.reset(n)
	for i := range n {
		for j, v := range a.Row(i)[:n] {
			if v != 0 && i != j {
				b.inRow[i]++
				b.inColumn[j]++
			}
		}
	}
	lo, hi = 0, n
	for i := hi - 1; i >= lo; i-- {
		var to int
		switch {
		case b.inRow[i] == 0:
			hi--
			to = hi
		case b.inColumn[i] == 0:
			to = lo
			lo++
		default:
			continue
		}
		b.exchange(i, to)
		exchange(&a, i, to)
		for j := lo; j < hi; j++ {
			if a.At(j, to) != 0 {
				b.inRow[j]--
			}
			if a.At(to, j) != 0 {
				b.inColumn[j]--
			}
		}
		i = hi // look at the rest anew
	}
	return lo, hi
}

func (b *isolator) exchange(i, k int) {
	b.inRow[i], b.inRow[k] = b.inRow[k], b.inRow[i]
	b.inColumn[i], b.inColumn[k] = b.inColumn[k], b.inColumn[i]
}

// exchange swaps the rows i and k, and the columns.
func exchange[T linalg.Scalar](a *linalg.Matrix[T], i, k int) {
	x, y := a.Row(i), a.Row(k)
	for j := range x {
		x[j], y[j] = y[j], x[j]
	}
	for j := range a.Rows {
		row := a.Row(j)
		row[i], row[k] = row[k], row[i]
	}
}

const (
	balancePasses = 100

	// Balancing bounds the error by the smaller norm of D⁻¹·A·D, but can make the
	// eigenvalues more sensitive. It is kept only if the norm falls by this factor.
	worthwhileBalance = 4
)

// equalize replaces a by D⁻¹·a·D, with powers of two in the diagonal D that give
// each row about the norm of its column. The norms include the diagonal entry,
// which keeps a nearly triangular matrix from being scaled without end.
func equalize[T linalg.Scalar](a linalg.Matrix[T]) {
	n := a.Rows
	factors, entries := make([]float64, n), make([]T, n)
	for i := range factors {
		factors[i] = 1
	}
	before := frobenius(a)
	for pass, changed := 0, true; changed && pass < balancePasses; pass++ {
		changed = false
		for i := range n {
			for j := range entries {
				entries[j] = a.At(j, i)
			}
			column, row := linalg.Norm(entries), linalg.Norm(a.Row(i))
			f := powerOfTwoNear(math.Sqrt(row/2) / math.Sqrt(column))
			total := f * factors[i]
			if column > 0 && row > 0 && column*f+row/f < 0.95*(column+row) && 0x1p-900 < total && total < 0x1p+900 {
				rescale(&a, i, f)
				factors[i], changed = total, true
			}
		}
	}
	if worthwhileBalance*frobenius(a) > before {
		for i, f := range factors {
			if f != 1 {
				rescale(&a, i, 1/f)
			}
		}
	}
}

// rescale multiplies column i by f and divides row i by it.
func rescale[T linalg.Scalar](a *linalg.Matrix[T], i int, f float64) {
	diagonal := a.At(i, i)
	linalg.Scale(1/f, a.Row(i))
	for j := range a.Rows {
		a.Set(j, i, times(f, a.At(j, i)))
	}
	a.Set(i, i, diagonal)
}

func frobenius[T linalg.Scalar](a linalg.Matrix[T]) (norm float64) {
	for i := range a.Rows {
		norm = math.Hypot(norm, linalg.Norm(a.Row(i)))
	}
	return norm
}
