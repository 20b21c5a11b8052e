package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
	"example.com/eigsupport/opt"
)

// AbscissaFunction returns the matrix function of Mengi's paper whose smallest
// eigenvalue is at most 0 on the ε-pseudospectrum,
//
//	A(ω) = (A − z)*(A − z) − ε²  with z = ω₁ + iω₂,
//
// and its γ, which is 2.
func AbscissaFunction(a *cmplxmat.Dense, eps float64) (f eig.TwiceDifferentiable, gamma float64, err error) {
	return newGramFunction(a, rightward, eps)
}

// RadiusFunction is like [AbscissaFunction] with z = ω₁·exp(iω₂). Its γ is
// max(2 + 2‖A‖, 2‖A‖·(1 + ‖A‖ + ε)), and holds for |ω₁| ≤ ‖A‖ + ε, which covers the
// pseudospectrum.
func RadiusFunction(a *cmplxmat.Dense, eps float64) (f eig.TwiceDifferentiable, gamma float64, err error) {
	return newGramFunction(a, outward, eps)
}

// gramFunction is (A − z)*(A − z) − ε² = A*A − z·A* − conj(z)·A + |z|² − ε², where z is
// the point (ω₁, ω₂) of a frame. Every derivative has the same shape, with that
// derivative of z and of |z|².
type gramFunction struct {
	a, gram *cmplxmat.Dense
	frame   frame
	eps     float64
}

func newGramFunction(a *cmplxmat.Dense, f frame, eps float64) (eig.TwiceDifferentiable, float64, error) {
	if err := a.CheckSquare(); err != nil {
		return nil, 0, err
	}
	if err := checkEpsilon(eps); err != nil {
		return nil, 0, err
	}
	g := &gramFunction{a.Clone(), cmplxmat.New(a.Rows, a.Rows, nil), f, eps}
	linalg.MulAdd(matrix(*g.gram), 1, matrix(*a), linalg.Adjoint, matrix(*a), linalg.Plain)
	if g.gram.Check() != nil || math.IsInf(eps*eps, 0) {
		return nil, 0, errOverflow()
	}
	if !f.circular {
		return g, 2, nil
	}
	var h eig.Hermitian
	if err := h.FactorizeValues(g.gram); err != nil {
		return nil, 0, err
	}
	norm := math.Sqrt(h.Values()[a.Rows-1])
	return g, max(2+2*norm, 2*norm*(1+norm+eps)), nil
}

func (g *gramFunction) Dims() (order, variables int) { return g.a.Rows, 2 }

// combine sets dst = weight·A*A − z·A* − conj(z)·A + shift, exactly Hermitian.
func (g *gramFunction) combine(dst *cmplxmat.Dense, weight float64, z complex128, shift float64) error {
	for i := range dst.Rows {
		for j := range i + 1 {
			v := times(weight, g.gram.At(i, j)) - z*cmplx.Conj(g.a.At(j, i)) - cmplx.Conj(z)*g.a.At(i, j)
			if i == j {
				v = complex(real(v)+shift, 0)
			}
			dst.Set(j, i, cmplx.Conj(v))
			dst.Set(i, j, v)
		}
	}
	return nil
}

func (g *gramFunction) Value(dst *cmplxmat.Dense, x []float64) error {
	z := g.frame.point(x[0], x[1])
	return g.combine(dst, 1, z, real(z*cmplx.Conj(z))-g.eps*g.eps)
}

func (g *gramFunction) Partial(dst *cmplxmat.Dense, x []float64, j int) error {
	normal := g.frame.normal(x[1])
	switch {
	case j == 0:
		return g.combine(dst, 0, normal, 2*x[0])
	case g.frame.circular:
		return g.combine(dst, 0, times(x[0], 1i*normal), 0)
	}
	return g.combine(dst, 0, 1i*normal, 2*x[1]) // iA − iA* + 2ω₂: the paper prints two signs reversed
}

func (g *gramFunction) SecondPartial(dst *cmplxmat.Dense, x []float64, j, k int) error {
	switch {
	case j == k && (j == 0 || !g.frame.circular):
		return g.combine(dst, 0, 0, 2)
	case !g.frame.circular:
		return nil
	case j == k:
		return g.combine(dst, 0, -g.frame.point(x[0], x[1]), 0)
	}
	return g.combine(dst, 0, 1i*g.frame.normal(x[1]), 0)
}

// Support returns the method of Mengi's paper: opt.Support on [AbscissaFunction] or
// [RadiusFunction], from the extreme eigenvalue. It finds a local maximum only, takes
// steps about ε long, needs ε above 1e-7·‖A‖, and allocates.
func Support() Method { return Method{(*climb).bySupport} }

// smallestSquaredEpsilon is the least ε/‖A‖ whose square is told from rounding.
const smallestSquaredEpsilon = 1e-7

// bySupport runs the paper's method from the extreme eigenvalue.
func (c *climb) bySupport(ctx context.Context) (Result, error) {
	if c.eps < smallestSquaredEpsilon*c.a.norm {
		return Result{}, &cmplxmat.Error{Kind: ErrEpsilon, Detail: "the support method squares ε, and loses any below " +
			format(smallestSquaredEpsilon*c.a.Norm()) + " for this matrix; use the default method"}
	}
	f, gamma, err := newGramFunction((*cmplxmat.Dense)(&c.a.a), c.frame, c.eps)
	if err != nil {
		return Result{}, err
	}
	s, t := c.frame.coordinates(c.point)
	c.origin, c.unit = [2]float64{}, [2]float64{1, 1}
	end, err := c.solver.Maximize(ctx, opt.Problem{C: []float64{1, 0}, Constraint: eig.NewLambdaMin(f), Gamma: gamma},
		[]float64{s, t}, &opt.Settings{Method: opt.Support, MaxEvaluations: c.settings.MaxEvaluations, Observe: c.onIterate})
	e := c.evaluate(c.frame.coordinates(c.point))
	c.length = c.lengthAt(e)
	r := c.result(ctx, false)
	// Squaring magnifies the rounding errors, and the last iterate may be short of the boundary.
	r.Error, r.Evaluations = r.Error*(1+c.a.norm/c.eps)+math.Abs(e.excess)*c.length, end.Evaluations
	return r, err
}
