package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// A pencil M − λN of order 2n has the eigenvalue exp(i·t) at each cut t of a circle.
type pencil interface {
	analyzer() *Analyzer
	fill(m, n *matrix)

	// sizes returns the norm of the pencil, and the level against which its errors
	// count.
	sizes() (norm, level float64)

	// clearance returns about σmin(M − exp(i·t)·N), or 0 or less if t is not in the
	// part of the circle that misses the set.
	clearance(t float64) float64
}

// sigmaPencil is [A, −level; 0, r] − λ·[r, 0; −level, A*]. It is singular at
// |λ| = 1 exactly when the level is a singular value of A − r·λ.
type sigmaPencil struct {
	a        *Analyzer
	r, level float64
}

func cutCircle(ctx context.Context, a *Analyzer, _ complex128, r, level float64) error {
	return onCircle(ctx, &a.levelSet, sigmaPencil{a, r, level})
}

func (p sigmaPencil) analyzer() *Analyzer { return p.a }

func (p sigmaPencil) sizes() (norm, level float64) { return p.a.norm + p.r + p.level, p.level }

func (p sigmaPencil) fill(m, n *matrix) {
	order := p.a.a.Rows
	first, second := m.View(0, 0, order, order), n.View(order, order, order, order)
	first.CopyFrom(p.a.a)
	second.CopyAdjointFrom(p.a.a)
	for i := range order {
		m.Set(i, order+i, complex(-p.level, 0))
		m.Set(order+i, order+i, complex(p.r, 0))
		n.Set(i, i, complex(p.r, 0))
		n.Set(order+i, i, complex(-p.level, 0))
	}
}

func (p sigmaPencil) clearance(t float64) float64 {
	sigma, _ := p.a.sigma.roughlyAt(cmplx.Rect(p.r, t), shortcut{2 * p.level, 1e-3})
	return sigma - p.level
}

// circlePencil is the workspace for a pencil's eigenvalues.
type circlePencil struct {
	lu       linalg.LU[complex128]
	values   []complex128
	prepared int // the order for which every route has its memory
}

// onCircle finds the cuts of a pencil. About a pole p on the circle, the Möbius
// map μ = 1/(λ − p) makes it the ordinary eigenproblem of (M − p·N)⁻¹·N, which is
// real for a real pencil and p = ±1. That amplifies rounding errors by the
// condition of M − p·N. If no pole is far enough from the set, because its
// boundary is nearly the circle itself, the slower QZ algorithm takes over.
//
// It is generic so that the pencil need not be allocated as an interface.
func onCircle[P pencil](ctx context.Context, l *levelSet, p P) error {
	a := p.analyzer()
	order := 2 * a.a.Rows
	l.begin(a.a.Rows)
	if err := l.prepareCircle(ctx, order, a.isReal); err != nil {
		return err
	}
	norm, level := p.sizes()
	relativeError := roundoff * norm / level
	// An interval on which the function dips by δ is √δ long, so the errors may grow
	// to the square root of the least δ that matters.
	limit := max(100, 0.1/math.Sqrt(relativeError))
	pole, amplification := choosePole(p, limit)
	l.m.Resize(order, order)
	l.n.Resize(order, order)
	p.fill(&l.m, &l.n)
	values, err := l.circle.values, error(nil)
	if amplification > limit {
		err = qzValues(ctx, l.m, l.n, values)
	} else {
		err = l.moebiusValues(ctx, pole, values)
	}
	if err != nil {
		return err
	}
	// A nearly singular pencil has sensitive eigenvalues, whichever way they are found.
	near := looseness(relativeError * amplification)
	for _, z := range values {
		// The test is written to keep NaN, from a singular pencil, out.
		if r, t := cmplx.Polar(z); math.Abs(r-1) <= near*max(r, 1) && !math.IsNaN(t) {
			l.cuts = append(l.cuts, t)
		}
	}
	return nil
}

// prepareCircle allocates for every route, because the data decide which is taken.
// A zero or diagonal matrix makes a solver do so at next to no cost.
func (l *levelSet) prepareCircle(ctx context.Context, order int, isReal bool) error {
	l.circle.values = sized(l.circle.values, order)
	if l.circle.prepared == order {
		return nil
	}
	l.m.Resize(order, order)
	l.n.Resize(order, order)
	l.m.SetIdentity()
	l.circle.lu.Factorize(l.n)
	for _, corner := range [...]complex128{1i, 1} {
		if l.m.Set(0, 0, corner); isReal || corner == 1i {
			if err := l.schur.FactorizeValues(ctx, (*cmplxmat.Dense)(&l.m)); err != nil {
				return err
			}
		}
	}
	l.circle.prepared = order
	return nil
}

// choosePole returns the best of the poles that it tries, and by how much that
// amplifies errors. It tries more until one is within the limit.
func choosePole[P pencil](p P, limit float64) (pole complex128, amplification float64) {
	norm, _ := p.sizes()
	best := 0.0
	try := func(candidate complex128) {
		if clearance := p.clearance(cmplx.Phase(candidate)); clearance > best {
			pole, best = candidate, clearance
		}
	}
	try(-1)
	try(1)
	const goldenAngle = 2 * math.Pi / (math.Phi * math.Phi) // it spreads any number of points evenly
	for k := 1; k <= 12 && (norm/best > limit || !p.analyzer().isReal && k <= 2); k++ {
		try(cmplx.Rect(1, float64(k)*goldenAngle))
	}
	return pole, norm / best
}

func (l *levelSet) moebiusValues(ctx context.Context, pole complex128, values []complex128) error {
	linalg.Axpy(-pole, l.n.Data, l.m.Data)
	if !l.circle.lu.Factorize(l.m) {
		return &cmplxmat.Error{Kind: ErrNoConvergence, Detail: "the level-set pencil is singular"}
	}
	const strip = 256 // columns solved between two looks at the context
	for j := 0; j < l.n.Cols && ctx.Err() == nil; j += strip {
		l.circle.lu.Solve(l.n.View(0, j, l.n.Rows, min(strip, l.n.Cols-j)))
	}
	if err := l.schur.FactorizeValues(ctx, (*cmplxmat.Dense)(&l.n)); err != nil {
		return err
	}
	for i, mu := range l.schur.Values() {
		values[i] = pole + reciprocal(mu)
	}
	return nil
}
