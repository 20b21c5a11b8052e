package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/eigsupport/cmplxmat"
)

// Abscissa returns the ε-pseudospectral abscissa of a square matrix: the largest
// real part of a z with σmin(A − z) ≤ ε. For ε = 0 it is that of an eigenvalue.
func Abscissa(ctx context.Context, a *cmplxmat.Dense, eps float64, s *Settings) (Result, error) {
	return extremeOf(ctx, a, rightward, eps, s)
}

// Radius returns the ε-pseudospectral radius of a square matrix: the largest
// modulus of a z with σmin(A − z) ≤ ε. For ε = 0 it is the spectral radius.
func Radius(ctx context.Context, a *cmplxmat.Dense, eps float64, s *Settings) (Result, error) {
	return extremeOf(ctx, a, outward, eps, s)
}

func extremeOf(ctx context.Context, a *cmplxmat.Dense, f frame, eps float64, s *Settings) (Result, error) {
	var analyzer Analyzer
	if err := analyzer.Reset(a); err != nil {
		return Result{}, err
	}
	return analyzer.extreme(ctx, f, eps, s)
}

// Abscissa is the function [Abscissa] on the Analyzer's matrix.
func (a *Analyzer) Abscissa(ctx context.Context, eps float64, s *Settings) (Result, error) {
	return a.extreme(ctx, rightward, eps, s)
}

// Radius is the function [Radius] on the Analyzer's matrix.
func (a *Analyzer) Radius(ctx context.Context, eps float64, s *Settings) (Result, error) {
	return a.extreme(ctx, outward, eps, s)
}

// Leftmost returns the smallest real part of a point of the ε-pseudospectrum.
// Settings.Observe sees the negated real parts, which rise.
func (a *Analyzer) Leftmost(ctx context.Context, eps float64, s *Settings) (Result, error) {
	r, err := a.extreme(ctx, leftward, eps, s)
	r.Value = real(r.Point)
	return r, err
}

// Extreme returns the largest Re(z·exp(−i·angle)) over the ε-pseudospectrum: how
// far it reaches in the direction of the angle, in radians.
func (a *Analyzer) Extreme(ctx context.Context, eps, angle float64, s *Settings) (Result, error) {
	if err := checkFinite("the angle", angle); err != nil {
		return Result{}, err
	}
	direction := cmplx.Rect(1, angle)
	if math.Abs(imag(direction)) < 4*roundoff { // so that π keeps a real matrix real
		direction = complex(real(direction), 0)
	}
	return a.extreme(ctx, frame{direction: direction, cut: cutLine}, eps, s)
}

func checkEpsilon(eps float64) error {
	if eps < 0 {
		return &cmplxmat.Error{Kind: ErrEpsilon, Detail: format(eps) + " is negative"}
	}
	return checkFinite("ε", eps)
}

func (a *Analyzer) extreme(ctx context.Context, f frame, eps float64, s *Settings) (Result, error) {
	settings := s.orDefault()
	if err := checkEpsilon(eps); err != nil {
		return Result{}, err
	}
	if err := settings.check(); err != nil {
		return Result{}, err
	}
	if err := a.factorize(ctx, settings.Perturbation); err != nil {
		return Result{}, err
	}
	if eps > 0 && eps/a.scale >= dwarfs*a.norm {
		return a.disc(f, eps, settings), nil
	}
	var r Result
	var err error
	count := a.startCounting()
	c := a.startClimb(f, eps/a.scale, settings)
	switch {
	case c.eps < smallestEpsilon:
		r = c.result(ctx, true)
	case settings.Method.search != nil:
		r, err = settings.Method.search(c, ctx)
	default:
		r, err = c.globally(ctx)
	}
	r.NearRounding = eps > 0 && a.nearRounding(eps/a.scale)
	count.addTo(&r, a)
	if settings.Perturbation {
		r.Perturbation = a.perturbation(r.Point)
	}
	return a.finish(r, err)
}

// smallestEpsilon is where σmin, relative to the matrix, nears underflow. A
// smaller ε is taken as 0.
const smallestEpsilon = 0x1p-900

// disc answers for a matrix that ε dwarfs, whose pseudospectrum is |z| ≤ ε.
func (a *Analyzer) disc(f frame, eps float64, s Settings) Result {
	r := Result{Value: eps, Point: f.point(eps, 0), Error: 2 * a.Norm(), Global: true}
	if s.Observe != nil {
		s.Observe(Iterate{})
		s.Observe(Iterate{r.Value, r.Point})
	}
	if s.Perturbation {
		r.Perturbation = cmplxmat.New(a.a.Rows, a.a.Rows, nil)
		r.Perturbation.Set(0, 0, r.Point)
	}
	return r
}

// maxLevelSets caps the tests of one search. Each that fails leads to a higher
// local maximum, and one or two are the rule.
const maxLevelSets = 40

// globally climbs from the extreme eigenvalue and the likeliest others, and then
// tests the curve just beyond the best point. Every component of a pseudospectrum
// holds an eigenvalue, so if that curve misses the set, nothing lies beyond it.
func (c *climb) globally(ctx context.Context) (Result, error) {
	err := c.locally(ctx)
	for tests := 0; err == nil; tests++ {
		if tests == maxLevelSets {
			return c.result(ctx, false), errLevelSets()
		}
		_, t := c.frame.coordinates(c.point)
		var midpoints []float64
		if midpoints, err = c.a.sigmaLevelSet(ctx, c.frame, c.beyond(), c.eps, t); err != nil {
			break
		}
		before := c.value
		for _, t := range midpoints {
			if err = c.probe(ctx, t, decide(c.eps)); err != nil {
				break
			}
		}
		if err == nil && c.value == before {
			return c.result(ctx, true), nil
		}
	}
	return c.result(ctx, false), err
}

func errLevelSets() error {
	return &cmplxmat.Error{Kind: ErrNoConvergence, Detail: "the level-set test kept finding better points"}
}

// locally climbs from the extreme eigenvalue, and from beside the other
// eigenvalues whose part of the set may reach further.
func (c *climb) locally(ctx context.Context) error {
	s, t := c.frame.coordinates(c.point)
	if err := c.ascend(ctx, s, t, c.eps*c.a.conditions()[c.start].condition); err != nil {
		return err
	}
	for _, seed := range c.a.likeliest(c.frame, func(s, condition float64) float64 { return s + c.eps*condition }) {
		if s, t := c.frame.coordinates(seed.value); seed.index != c.start && s+4*c.eps*seed.condition > c.value {
			if err := c.probe(ctx, t, glance(c.eps)); err != nil {
				return err
			}
		}
	}
	return nil
}
