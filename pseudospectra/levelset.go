package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
)

// levelSet finds where a function such as σmin may equal a given level along a
// line or a circle. Those cuts are eigenvalues of a problem of order 2n, and
// between two of them the function stays on one side of the level, so its value at
// the midpoint tells which.
//
// Rounding moves the cuts off the curve, and a double one, where the curve is
// tangent, by the square root of the error. So every eigenvalue that is loosely
// near counts as a cut: one too many costs an evaluation, one too few the answer.
type levelSet struct {
	count     int
	schur     eig.Schur
	m, n      matrix // the pencil M − λN
	circle    circlePencil
	cuts, mid []float64
}

// looseness returns how far from the curve a cut may be found, relative to the
// size of the problem, given the error of the eigenproblem relative to the level.
// The cube root is far above the square root that theory asks for.
func looseness(relativeError float64) float64 { return 4 * math.Cbrt(relativeError) }

// sigmaLevelSet returns values of t, at least one in each interval of the curve at
// s on which σmin(a − z) < level. Known is a t where the curve may be tangent to
// the level set.
func (a *Analyzer) sigmaLevelSet(ctx context.Context, f frame, s, level, known float64) ([]float64, error) {
	err := f.cut(ctx, a, f.direction, s, level)
	return a.levelSet.midpoints(f, f.mirrored(a.isReal), known), err
}

func (l *levelSet) begin(n int) {
	l.count++
	if most := 2*n + 4; cap(l.cuts) < most {
		l.cuts, l.mid = make([]float64, most), make([]float64, most)
	}
	l.cuts, l.mid = l.cuts[:0], l.mid[:0]
}

// cutLine finds the cuts on a line. With B = conj(direction)·A − s, the level is a
// singular value of B − i·t exactly when i·t is an eigenvalue of the Hamiltonian
// matrix [B, −level; level, −B*].
func cutLine(ctx context.Context, a *Analyzer, direction complex128, s, level float64) error {
	l, n := &a.levelSet, a.a.Rows
	l.begin(n)
	h := &l.m
	h.Resize(2*n, 2*n)
	for i := range n {
		for j, v := range a.a.Row(i) {
			if v *= cmplx.Conj(direction); i == j {
				v -= complex(s, 0)
			}
			h.Set(i, j, v)
			h.Set(n+j, n+i, -cmplx.Conj(v))
		}
		h.Set(i, n+i, complex(-level, 0))
		h.Set(n+i, i, complex(level, 0))
	}
	if err := l.schur.FactorizeValues(ctx, (*cmplxmat.Dense)(h)); err != nil {
		return err
	}
	size := a.norm + math.Abs(s) + level
	near := size * looseness(roundoff*size/level)
	for _, z := range l.schur.Values() {
		if math.Abs(real(z)) <= near {
			l.cuts = append(l.cuts, imag(z))
		}
	}
	return nil
}

// midpoints returns the midpoints between the cuts and the known point; only
// those at t ≥ 0 if the curve is mirrored. A pair of eigenvalues that straddles
// the curve gives the same cut twice, and so that point itself.
func (l *levelSet) midpoints(f frame, mirrored bool, known float64) []float64 {
	if f.circular {
		known = cmplx.Phase(cmplx.Rect(1, known))
	}
	cuts := append(l.cuts, known)
	if mirrored {
		cuts = append(cuts, -known)
	}
	for i := range cuts { // n² steps are nothing here, and slices.Sort is much code
		for j := i; j > 0 && cuts[j] < cuts[j-1]; j-- {
			cuts[j], cuts[j-1] = cuts[j-1], cuts[j]
		}
	}
	if f.circular {
		cuts = append(cuts, cuts[0]+2*math.Pi)
	}
	l.cuts = cuts
	for i := 1; i < len(cuts); i++ {
		if t := (cuts[i-1] + cuts[i]) / 2; !mirrored || cuts[i] >= 0 {
			l.mid = append(l.mid, t)
		}
	}
	return slices.Compact(l.mid)
}
