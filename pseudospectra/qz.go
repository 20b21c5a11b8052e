package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// qz is the single-shift QZ algorithm of Moler and Stewart, for eigenvalues alone.
// It is backward stable also for a pencil that is singular or nearly so.
type qz struct {
	m, n matrix
	h    linalg.SmallReflector[complex128]
}

// qzValues writes the eigenvalues of M − λN to values, and spoils both matrices. An
// infinite eigenvalue comes out huge, and an undetermined one as any number.
func qzValues(ctx context.Context, m, n matrix, values []complex128) error {
	q := qz{m: m, n: n}
	tinyM := roundoff*(*cmplxmat.Dense)(&m).MaxPart() + smallestEpsilon
	tinyN := roundoff*(*cmplxmat.Dense)(&n).MaxPart() + smallestEpsilon
	if err := q.reduce(ctx); err != nil {
		return err
	}
	for hi, stalled := m.Rows-1, 0; hi >= 0; {
		lo := hi
		for ; lo >= 0; lo-- {
			if abs1(n.At(lo, lo)) < tinyN { // a change within rounding, which keeps the shifts finite
				n.Set(lo, lo, complex(tinyN, 0))
			}
			if lo == 0 || abs1(m.At(lo, lo-1)) <= 2*tinyM {
				break
			}
		}
		if lo > 0 {
			m.Set(lo, lo-1, 0)
		}
		if lo == hi {
			values[hi] = m.At(hi, hi) / n.At(hi, hi)
			hi, stalled = hi-1, 0
			continue
		}
		if stalled++; stalled > 300 {
			return &cmplxmat.Error{Kind: ErrNoConvergence, Detail: "the QZ iteration of the level-set test stalled"}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		q.sweep(lo, hi, q.shift(hi, stalled))
	}
	return nil
}

// reduce makes N triangular, and then M Hessenberg.
func (q *qz) reduce(ctx context.Context) error {
	order := q.m.Rows
	for _, a := range [...]*matrix{&q.n, &q.m} {
		for j := 0; j < order && ctx.Err() == nil; j++ {
			for i := order - 1; i > j+1 || a == &q.n && i > j; i-- {
				if a.At(i, j) == 0 {
					continue
				}
				q.zeroFromAbove(a, i, j, order)
				if a == &q.n {
					q.h.Left(&q.m, i-1, 0, order)
				} else {
					q.keepTriangular(i, 0, order, order)
				}
			}
		}
	}
	return ctx.Err()
}

// zeroFromAbove zeroes a[i][j] by a reflector of rows i−1 and i, up to column end.
func (q *qz) zeroFromAbove(a *matrix, i, j, end int) {
	a.Set(i-1, j, q.h.Set2(a.At(i-1, j), a.At(i, j)))
	a.Set(i, j, 0)
	q.h.Left(a, i-1, j+1, end)
}

// keepTriangular gives N the reflector of rows i−1 and i that M received, and
// removes the entry that it puts below the diagonal by a reflector of the columns.
func (q *qz) keepTriangular(i, firstRow, endRow, endColumn int) {
	q.h.Left(&q.n, i-1, i-1, endColumn)
	if q.n.At(i, i-1) == 0 {
		return
	}
	q.h.Set2(q.n.At(i, i), -q.n.At(i, i-1)) // its first column is orthogonal to row i
	q.h.Right(&q.n, i-1, firstRow, i+1)
	q.h.Right(&q.m, i-1, firstRow, endRow)
	q.n.Set(i, i-1, 0)
}

func (q *qz) sweep(lo, hi int, shift complex128) {
	q.h.Set2(q.m.At(lo, lo)-shift*q.n.At(lo, lo), q.m.At(lo+1, lo))
	q.h.Left(&q.m, lo, lo, hi+1)
	for i := lo + 1; i <= hi; i++ {
		q.keepTriangular(i, lo, min(i+2, hi+1), hi+1)
		if i < hi {
			q.zeroFromAbove(&q.m, i+1, i-1, hi+1)
		}
	}
}

// shift returns Wilkinson's shift for the trailing 2×2 block of M·N⁻¹, or after
// every ten sweeps in vain an unrelated one.
func (q *qz) shift(hi, stalled int) complex128 {
	m, n, k := &q.m, &q.n, hi-1
	a, c := m.At(k, k)/n.At(k, k), m.At(hi, k)/n.At(k, k)
	b, d := (m.At(k, hi)-a*n.At(k, hi))/n.At(hi, hi), (m.At(hi, hi)-c*n.At(k, hi))/n.At(hi, hi)
	if stalled%10 == 0 {
		return cmplx.Rect(1, float64(stalled)) + complex(float64(stalled/10%2), 0)*(d+c)
	}
	half := (a - d) / 2
	root := cmplx.Sqrt(half*half + b*c)
	if real(half*cmplx.Conj(root)) < 0 {
		root = -root
	}
	if half+root == 0 {
		return d
	}
	return d - b*c/(half+root)
}

func abs1(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }
