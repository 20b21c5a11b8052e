package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"
	"strconv"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
	"example.com/eigsupport/opt"
)

// The field of values of A is the convex set of all v*Av with ‖v‖ = 1. Its extreme
// point in the direction θ belongs to the top eigenvector of the Hermitian part of
// exp(−iθ)·A.

// fieldOfValues evaluates such points for an Analyzer's matrix.
type fieldOfValues struct {
	a           *Analyzer
	hermitian   eig.Hermitian
	part        matrix
	product     []complex128
	evaluations int
}

// extreme returns how far the field reaches in the direction θ, and the point.
func (f *fieldOfValues) extreme(theta float64) (reach float64, point complex128, err error) {
	f.evaluations++
	a, turn := &f.a.a, cmplx.Rect(-0.5, -theta) // negated, to make the top eigenvalue the smallest
	f.part.Resize(a.Rows, a.Rows)
	for i := range a.Rows {
		for j, v := range a.Row(i)[:i+1] {
			entry := turn*v + cmplx.Conj(turn*a.At(j, i))
			if i == j {
				entry = complex(real(entry), 0)
			}
			f.part.Set(j, i, cmplx.Conj(entry))
			f.part.Set(i, j, entry)
		}
	}
	value, v, err := f.hermitian.Smallest((*cmplxmat.Dense)(&f.part))
	if err != nil {
		return 0, 0, err
	}
	f.product = sized(f.product, a.Rows)
	linalg.MulVec(f.product, *a, v)
	return 0 - value, linalg.Dot(v, f.product), nil
}

// NumericalAbscissa returns the largest real part in the field of values. It is
// the rate at which ‖exp(tA)‖ grows at t = 0.
func (a *Analyzer) NumericalAbscissa(ctx context.Context, _ *Settings) (Result, error) {
	if err := a.checkSquare(ctx); err != nil {
		return Result{}, err
	}
	field := fieldOfValues{a: a}
	reach, z, err := field.extreme(0)
	return a.finish(Result{Value: reach, Point: complex(reach, imag(z)), Error: a.rounding(0), Global: true, Evaluations: 1}, err)
}

// FieldOfValues returns count points on the boundary of the field of values,
// counterclockwise: point k is extreme in the direction 2πk/count. The polygon
// through them lies inside the field.
func (a *Analyzer) FieldOfValues(ctx context.Context, count int, s *Settings) ([]complex128, error) {
	const most = 1 << 20
	if count < 1 || count > most {
		return nil, &cmplxmat.Error{Kind: opt.ErrInvalid, Detail: "the number of points is " + strconv.Itoa(count) + ", not 1 to 2²⁰"}
	}
	field, points, progress := fieldOfValues{a: a}, make([]complex128, count), s.orDefault().Progress
	for k := range points {
		if err := a.checkSquare(ctx); err != nil {
			return nil, err
		}
		if a.isReal && 2*k > count {
			points[k] = cmplx.Conj(points[count-k])
		} else {
			_, z, err := field.extreme(2 * math.Pi * float64(k) / float64(count))
			r, err := a.finish(Result{Point: z}, err)
			if err != nil {
				return nil, err
			}
			points[k] = r.Point
		}
		if progress != nil {
			progress(k+1, count)
		}
	}
	return points, nil
}

// NumericalRadius returns the largest modulus w in the field of values. It bounds
// the powers of A: ‖Aᵏ‖ ≤ 2wᵏ.
func (a *Analyzer) NumericalRadius(ctx context.Context, _ *Settings) (Result, error) {
	if err := a.checkSquare(ctx); err != nil || a.norm == 0 {
		return Result{Global: err == nil}, err
	}
	count, field := a.startCounting(), &fieldOfValues{a: a}
	search := curveSearch{
		// The reach is negated, to be minimized. Its slope is Im(exp(−iθ)·z).
		f: func(theta float64) (sample, error) {
			reach, z, err := field.extreme(theta)
			return sample{theta, -reach, -imag(cmplx.Rect(1, -theta) * z)}, err
		},
		noise: func(sample) float64 { return a.rounding(0) },
		step:  func(at sample) float64 { return min(2*math.Abs(at.slope)/a.norm+1e-9, 0.3) },
		below: func(level, known float64) ([]float64, error) {
			err := onCircle(ctx, &a.levelSet, fieldPencil{field, -level})
			return a.levelSet.midpoints(outward, a.isReal, known), err
		},
		best: sample{value: math.Inf(1)},
	}
	starts := []float64{0, math.Pi, math.Pi / 2, math.Pi / 4, 3 * math.Pi / 4, -math.Pi / 2, -math.Pi / 4, -3 * math.Pi / 4}
	if a.isReal {
		starts = starts[:5]
	}
	err := search.try(ctx, starts...)
	if err == nil {
		err = search.certify(ctx)
	}
	if math.IsInf(search.best.value, 1) {
		return Result{}, err
	}
	w := -search.best.value
	r := Result{Value: w, Point: outward.upper(cmplx.Rect(w, search.best.t), a.isReal), Error: a.rounding(0),
		Global: err == nil, Evaluations: field.evaluations}
	count.addTo(&r, a)
	return a.finish(r, err)
}

// fieldPencil is [0, r; −A, 2r] − λ·[r, 0; 0, A*]. It is singular at λ = exp(iθ)
// exactly when r is an eigenvalue of the Hermitian part of exp(−iθ)·A.
type fieldPencil struct {
	field *fieldOfValues
	r     float64
}

func (p fieldPencil) analyzer() *Analyzer { return p.field.a }

func (p fieldPencil) sizes() (norm, level float64) { return 2 * p.r, p.r }

func (p fieldPencil) fill(m, n *matrix) {
	a := p.field.a.a
	order := a.Rows
	second := n.View(order, order, order, order)
	second.CopyAdjointFrom(a)
	for i := range order {
		linalg.Axpy(-1, a.Row(i), m.Row(order + i)[:order])
		m.Set(i, order+i, complex(p.r, 0))
		m.Set(order+i, order+i, complex(2*p.r, 0))
		n.Set(i, i, complex(p.r, 0))
	}
}

func (p fieldPencil) clearance(theta float64) float64 {
	reach, _, err := p.field.extreme(theta)
	if err != nil {
		return 0
	}
	return p.r - reach
}
