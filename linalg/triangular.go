package linalg

import "example.com/eigsupport/linalg/internal/kernel"

// recursionLeaf is the order at which the solves and factorizations stop halving
// their matrix. Above it, nearly all of their work is in MulAdd.
const recursionLeaf = 12

// SolveLower replaces b by L⁻¹·b, where L is the lower triangle of l.
func SolveLower[T Scalar](l, b Matrix[T]) { solveTriangle(l, b, lower) }

// SolveUpper replaces b by U⁻¹·b, where U is the upper triangle of u.
func SolveUpper[T Scalar](u, b Matrix[T]) { solveTriangle(u, b, upper) }

type triangle int

const (
	lower     triangle = iota
	unitLower          // with ones in place of the diagonal
	upper
)

func solveTriangle[T Scalar](t, b Matrix[T], part triangle) {
	n := t.Rows
	mustFit(t.Cols == n && b.Rows == n)
	if n <= recursionLeaf {
		substitute(t, b, part)
		return
	}
	half := splitPoint(n)
	early, earlyRows, late, lateRows := 0, half, half, n-half
	if part == upper {
		early, earlyRows, late, lateRows = late, lateRows, early, earlyRows
	}
	solved, rest := b.View(early, 0, earlyRows, b.Cols), b.View(late, 0, lateRows, b.Cols)
	solveTriangle(t.View(early, early, earlyRows, earlyRows), solved, part)
	MulAdd(rest, -1, t.View(late, early, lateRows, earlyRows), Plain, solved, Plain)
	solveTriangle(t.View(late, late, lateRows, lateRows), rest, part)
}

// splitPoint returns about n/2, in whole tiles of the product kernel.
func splitPoint(n int) int { return (n/2 + kernel.TileRows - 1) / kernel.TileRows * kernel.TileRows }

func substitute[T Scalar](t, b Matrix[T], part triangle) {
	var c [recursionLeaf]T
	for solved := range t.Rows {
		i, from := solved, 0
		if part == upper {
			i, from = t.Rows-1-solved, t.Rows-solved
		}
		for j, v := range t.Row(i)[from:][:solved] {
			c[j] = -v
		}
		row := b.Row(i)
		addRows(row, c[:solved], b.View(from, 0, solved, b.Cols))
		if part != unitLower {
			divide(row, 1, len(row), t.At(i, i))
		}
	}
}

// divide divides n entries of x, stride apart, by d: through its reciprocal,
// unless that would overflow or lose digits.
func divide[T Scalar](x []T, stride, n int, d T) {
	if squares := square(d); minSquares < squares && squares < maxSquares {
		inverse := 1 / d
		for i := range n {
			x[i*stride] *= inverse
		}
		return
	}
	for i := range n {
		x[i*stride] /= d
	}
}
