package eig

import (
	"math"
	"slices"

	"example.com/eigsupport/linalg"
)

// qlSweepsPerValue caps the QL iteration. It needs fewer than two on average.
const qlSweepsPerValue = 30

// implicitQL diagonalizes the symmetric tridiagonal matrix with diagonal d and
// off-diagonal e, which is scaled to a norm near 1 or below. It leaves the
// eigenvalues in d, unsorted, and spoils e, which has a spare last entry. The
// rotations act on the rows of z, if it has any: from the identity, row i
// becomes the eigenvector of d[i].
func implicitQL(d, e []float64, z linalg.Matrix[float64]) error {
	n := len(d)
	budget := qlSweepsPerValue * n
	for top, blockEnd := 0, -1; top < n; {
		end := top
		for end < n-1 && !splits(e[end], d[end], d[end+1]) {
			end++
		}
		e[end] = 0
		if end == top {
			top++
			continue
		}
		if top > blockEnd {
			blockEnd = end
			// A sweep runs upward, and loses its shift if it starts among entries
			// that are tiny beside those at the top.
			if math.Abs(d[end])+math.Abs(e[end-1]) < math.Abs(d[top])+math.Abs(e[top]) {
				reverseBlock(d, e, &z, top, end)
			}
		}
		if budget--; budget < 0 {
			return ErrNoConvergence
		}
		qlSweep(d, e, &z, top, end)
	}
	return nil
}

// splits reports whether e is negligible between the diagonal entries a and b.
// The test is relative to them, which keeps the small eigenvalues of a graded
// matrix.
func splits(e, a, b float64) bool {
	return e*e <= roundoff*roundoff*math.Abs(a*b)+negligible*negligible
}

func reverseBlock(d, e []float64, z *linalg.Matrix[float64], top, end int) {
	slices.Reverse(d[top : end+1])
	slices.Reverse(e[top:end])
	for i, j := top, end; i < j && z.Rows > 0; i, j = i+1, j-1 {
		linalg.Rotate(0, 1, z.Row(i), z.Row(j)) // an exchange, up to a sign
		linalg.Scale(-1, z.Row(j))
	}
}

// qlSweep makes one implicit QL step on rows top to end, with Wilkinson's shift:
// the eigenvalue of the leading 2×2 block that is nearer to d[top].
func qlSweep(d, e []float64, z *linalg.Matrix[float64], top, end int) {
	half := (d[top+1] - d[top]) / 2
	shift := d[top] - e[top]*e[top]/(half+math.Copysign(math.Sqrt(half*half+e[top]*e[top]), half))
	g, sin, cos, moved := d[end]-shift, 1.0, 1.0, 0.0
	for i := end - 1; i >= top; i-- {
		bulge, b := sin*e[i], cos*e[i]
		cos, sin, e[i+1] = givens(g, bulge)
		g = d[i+1] - moved
		r := (d[i]-g)*sin + 2*cos*b
		moved = sin * r
		d[i+1] = g + moved
		g = cos*r - b
		if z.Rows > 0 {
			linalg.Rotate(cos, -sin, z.Row(i), z.Row(i+1))
		}
	}
	d[top] -= moved
	e[top], e[end] = g, 0
}

// givens returns cos, sin and r with (x, y) = r·(cos, sin). Neither x nor y may
// be huge.
func givens(x, y float64) (cos, sin, r float64) {
	if squares := x*x + y*y; squares > negligible*negligible {
		r = math.Sqrt(squares)
		return x / r, y / r, r
	}
	if y == 0 {
		return 1, 0, x
	}
	const up = 1 / (negligible * negligible)
	x, y = x*up, y*up
	r = math.Sqrt(x*x + y*y)
	return x / r, y / r, r / up
}
