package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"
	"strconv"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
)

const (
	roundoff = 0x1p-53 // u, the largest relative error of one operation

	// dwarfs is a ratio past which the smaller of two terms is lost in rounding.
	dwarfs = 0x1p60
)

type matrix = linalg.Matrix[complex128]

// Analyzer answers questions about one matrix. It computes the Schur form when
// the first question needs it, and keeps it for the others.
//
// The zero value is ready for [Analyzer.Reset]. Once an Analyzer has found an
// abscissa or a radius with a level-set test, doing the same for another matrix of
// that order and kind, real or complex, allocates nothing. It serves one goroutine
// at a time.
type Analyzer struct {
	// The work is done on a = A/scale, whose largest entry is near 1. The scale is
	// a power of two, so the division is exact. Unexported code sees only a.
	a      matrix
	scale  float64
	norm   float64 // an estimate of ‖a‖₂, from below
	isReal bool

	schur    eig.Schur
	factored bool
	sigma    smallestSingular // of T − z
	seeds    []seed           // in the order of T's diagonal; empty until needed
	ranked   [maxSeeds]seed
	levelSet levelSet
	climb    climb
}

// Reset makes a copy of m the matrix in question. m may have more rows than
// columns, but then only Grid and Norm apply.
func (a *Analyzer) Reset(m *cmplxmat.Dense) error {
	a.a.Rows, a.factored, a.norm = 0, false, 0
	if err := m.Check(); err != nil {
		return err
	}
	if m.Rows < m.Cols {
		return m.CheckSquare()
	}
	_, exponent := math.Frexp(m.MaxPart())
	a.scale, a.isReal = math.Ldexp(1, min(max(exponent, -1022), 1022)), m.IsReal()
	a.a.Resize(m.Rows, m.Cols)
	a.a.CopyFrom(matrix(*m))
	linalg.Scale(1/a.scale, a.a.Data)
	a.sigma.reserve(m.Rows, m.Cols)
	a.norm = a.sigma.estimateNorm(a.a)
	return nil
}

// Norm returns an estimate of ‖A‖₂ from below, by four steps of the power method.
func (a *Analyzer) Norm() float64 { return a.norm * a.scale }

// Eigenvalues returns the diagonal of the Schur form, in a new slice.
func (a *Analyzer) Eigenvalues(ctx context.Context) ([]complex128, error) {
	if err := a.factorize(ctx, false); err != nil {
		return nil, err
	}
	values := make([]complex128, a.a.Rows)
	for i, z := range a.schur.Values() {
		if values[i] = times(a.scale, z); cmplx.IsInf(values[i]) {
			return nil, errOverflow()
		}
	}
	return values, nil
}

func (a *Analyzer) checkSquare(ctx context.Context) error {
	if a.a.Rows == 0 || a.a.Rows != a.a.Cols {
		return (*cmplxmat.Dense)(&a.a).CheckSquare()
	}
	return ctx.Err()
}

// factorize makes sure of the Schur form, and of its vectors if they are wanted.
func (a *Analyzer) factorize(ctx context.Context, withVectors bool) error {
	err := a.checkSquare(ctx)
	if err != nil || a.factored && (!withVectors || a.schur.Vectors() != nil) {
		return err
	}
	if withVectors {
		err = a.schur.Factorize(ctx, (*cmplxmat.Dense)(&a.a))
	} else {
		err = a.schur.FactorizeForm(ctx, (*cmplxmat.Dense)(&a.a))
	}
	if a.factored = err == nil; a.factored {
		a.sigma.t, a.seeds = matrix(*a.schur.Form()), a.seeds[:0]
	}
	return err
}

// rounding estimates the absolute error of σmin(a − z), which is mostly the
// backward error of the Schur form.
func (a *Analyzer) rounding(z complex128) float64 {
	return roundoff * ((8+4*math.Sqrt(float64(a.a.Rows)))*a.norm + 8*cmplx.Abs(z))
}

func (a *Analyzer) nearRounding(sigma float64) bool { return sigma < 1000*roundoff*a.norm }

// perturbation returns Δ = −σ·u·v* for the smallest singular triplet of A − z.
// Then (A + Δ − z)·v = 0.
func (a *Analyzer) perturbation(z complex128) *cmplxmat.Dense {
	n := a.a.Rows
	delta := cmplxmat.New(n, n, nil)
	sigma, _ := a.sigma.at(z)
	if sigma == 0 {
		return delta
	}
	q, u, v := matrix(*a.schur.Vectors()), make([]complex128, n), make([]complex128, n)
	a.sigma.vectors(q, u, v)
	for i := range n {
		row := delta.Row(i)
		for j := range row {
			row[j] = times(a.scale, times(-sigma, u[i]*cmplx.Conj(v[j])))
		}
	}
	return delta
}

// finish takes a result whose Value, Point and Error are lengths in the plane of a
// to the plane of A.
func (a *Analyzer) finish(r Result, err error) (Result, error) {
	r.Value, r.Point, r.Error = r.Value*a.scale, times(a.scale, r.Point), r.Error*a.scale
	if err == nil && (math.IsInf(r.Value, 0) || cmplx.IsInf(r.Point)) {
		return Result{}, errOverflow()
	}
	return r, err
}

func errOverflow() error {
	return &cmplxmat.Error{Kind: cmplxmat.ErrNotFinite, Detail: "the result overflows float64; scale the matrix down"}
}

// checkFinite returns an error that names the number unless it is finite.
func checkFinite(name string, x float64) error {
	if x-x != 0 {
		return &cmplxmat.Error{Kind: cmplxmat.ErrNotFinite, Detail: name + " is " + format(x)}
	}
	return nil
}

func format(x float64) string { return strconv.FormatFloat(x, 'g', 3, 64) }

// times returns x·z, without the products of zeros that would turn Inf into NaN.
func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// sized returns a slice of length n, in buffer's storage if that is large enough.
func sized[E any](buffer []E, n int) []E {
	if cap(buffer) < n {
		return make([]E, n)
	}
	return buffer[:n]
}

// effort is the work that an Analyzer has done so far.
type effort struct{ evaluations, levelSets int }

func (a *Analyzer) startCounting() effort { return effort{a.sigma.evaluations, a.levelSet.count} }

// addTo adds the work since startCounting to a result.
func (e effort) addTo(r *Result, a *Analyzer) {
	r.Evaluations += a.sigma.evaluations - e.evaluations
	r.LevelSets += a.levelSet.count - e.levelSets
}
