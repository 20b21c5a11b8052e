package pseudospectra

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"example.com/eigsupport/opt"
)

// defaultEvaluations caps a run of the optimizer, which takes about ten.
const defaultEvaluations = 200

// climb is a search for the largest s in the ε-pseudospectrum. It only ever moves
// to a point of the set with a larger s.
//
// The optimizer's constraint is log σmin − log ε ≤ 0. That is the paper's
// feasible set, but is not squared, which would lose every ε below √u·‖A‖, and is
// close to linear across many decades of σ.
type climb struct {
	a        *Analyzer
	frame    frame
	eps      float64
	settings Settings
	start    int // the index of the extreme eigenvalue

	// The best point so far, its s, and the distance 1/|∇ log σ| over which σ
	// changes by its own size there. That is 0 at an eigenvalue.
	point         complex128
	value, length float64

	// The optimizer's x is (s, t) from an origin, in units of that distance there.
	origin, unit [2]float64
	last         evaluation
	solver       opt.Solver
	objective    [2]float64
	zero         [2]float64
	constraint   constraint
	onIterate    func(opt.Iterate)
}

// constraint is an opt.Constraint made of functions. Were climb itself put in the
// interface, the linker would keep the methods of every type that it leads to.
type constraint struct {
	evaluate func(x, gradient []float64) float64
	rounding func() float64
}

func (c *constraint) Evaluate(x, gradient []float64) (float64, error) {
	return c.evaluate(x, gradient), nil
}

// Rounding tells the optimizer how much of the last value may be noise.
func (c *constraint) Rounding() float64 { return c.rounding() }

// evaluation is the constraint at a point.
type evaluation struct {
	s, t, excess float64 // excess is log σ − log ε
	gradient     complex128
}

func (a *Analyzer) startClimb(f frame, eps float64, s Settings) *climb {
	c := &a.climb
	if c.a != a { // a method value is allocated, so it is made once
		c.a, c.onIterate, c.constraint = a, c.accept, constraint{c.excess, c.noise}
	}
	c.frame, c.eps, c.settings, c.length, c.last = f, eps, s, 0, evaluation{s: math.NaN()}
	c.start, c.value = f.furthest(a.schur.Values())
	c.point = f.upper(a.schur.Values()[c.start], a.isReal)
	c.observe()
	return c
}

func (c *climb) observe() {
	if c.settings.Observe != nil {
		c.settings.Observe(Iterate{c.value * c.a.scale, times(c.a.scale, c.point)})
	}
}

// evaluate remembers its last answer, which is often asked for again.
func (c *climb) evaluate(s, t float64) evaluation {
	if s != c.last.s || t != c.last.t {
		c.evaluateTo(s, t, shortcut{})
	}
	return c.last
}

func (c *climb) evaluateTo(s, t float64, want shortcut) {
	sigma, gradient := c.a.sigma.roughlyAt(c.frame.point(s, t), want)
	c.last = evaluation{s, t, math.Log(max(sigma/c.eps, 0x1p-1000)), gradient}
}

// moveTo makes a point of the set the best one, if it is better.
func (c *climb) moveTo(s, t float64) {
	if s > c.value {
		c.value, c.point = s, c.frame.upper(c.frame.point(s, t), c.a.isReal)
		c.observe()
	}
}

// excess is the constraint at the optimizer's x.
func (c *climb) excess(x, gradient []float64) float64 {
	e := c.evaluate(c.origin[0]+c.unit[0]*x[0], c.origin[1]+c.unit[1]*x[1])
	ds, dt := c.frame.partials(e.gradient, e.s, e.t)
	gradient[0], gradient[1] = ds*c.unit[0], dt*c.unit[1]
	return e.excess
}

// noise is the rounding error of the last excess: that of the solves, which is far
// below the Schur form's error, and that of z itself.
func (c *climb) noise() float64 {
	z := c.frame.point(c.last.s, c.last.t)
	return roundoff*(4+cmplx.Abs(z)*cmplx.Abs(c.last.gradient)) + min(roundoff*c.a.norm/c.eps, maxMargin)/8
}

func (c *climb) accept(it opt.Iterate) {
	c.moveTo(c.origin[0]+c.unit[0]*it.X[0], c.origin[1]+c.unit[1]*it.X[1])
}

// maxMargin caps the relative change in σ that a search treats as rounding.
const maxMargin = 1e-6

// beyond returns the s of the curve to test: as close to the best point as
// rounding lets a better one be told from it.
func (c *climb) beyond() float64 {
	margin := min(c.a.rounding(c.point)/c.eps, maxMargin)
	return c.value + max(margin*c.length, 8*roundoff*cmplx.Abs(c.point), roundoff*c.eps)
}

// probe ascends from the point at t on the curve beyond the best point, if that
// is in the set.
func (c *climb) probe(ctx context.Context, t float64, want shortcut) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	s := c.beyond()
	if c.evaluateTo(s, t, want); c.last.excess >= 0 {
		c.last.s = math.NaN() // it may be rough
		return nil
	}
	if c.last.excess > -nearBoundary {
		return c.ascend(ctx, s, t, 0)
	}
	return c.ascend(ctx, s, t, -c.last.excess/cmplx.Abs(c.last.gradient))
}

// ascend goes from (s, t), in the set, to a local maximum. The boundary is about
// the given distance ahead.
func (c *climb) ascend(ctx context.Context, s, t, distance float64) error {
	if distance > 0 {
		s = c.toBoundary(ctx, s, t, distance)
	}
	c.moveTo(s, t)
	e := c.evaluate(s, t)
	if e.gradient == 0 || e.excess > 0 { // ε is too small to leave the eigenvalue
		c.length = 0
		return ctx.Err()
	}
	length := c.lengthAt(e)
	c.origin, c.unit, c.objective = [2]float64{s, t}, [2]float64{length, length / c.frame.arc(max(s, length))}, [2]float64{1, 0}
	settings := opt.Settings{MaxEvaluations: c.settings.MaxEvaluations, InitialStep: 1, Observe: c.onIterate}
	if settings.MaxEvaluations == 0 {
		settings.MaxEvaluations = defaultEvaluations
	}
	end, err := c.solver.Climb(ctx, opt.Problem{C: c.objective[:], Constraint: &c.constraint}, c.zero[:], &settings)
	if len(end.X) == 2 {
		s, t = c.origin[0]+c.unit[0]*end.X[0], c.origin[1]+c.unit[1]*end.X[1]
	}
	c.moveTo(s, t)
	c.length = c.lengthAt(c.evaluate(s, t))
	if c.settings.MaxEvaluations > 0 && errors.Is(err, ErrNoConvergence) {
		return err
	}
	return ctx.Err() // if the optimizer stopped short, the level-set test finds a better point
}

func (c *climb) lengthAt(e evaluation) float64 {
	return min(1/cmplx.Abs(e.gradient), c.a.norm+c.eps)
}

// nearBoundary is how far below 0 the excess may be where the optimizer starts.
const nearBoundary = 0.02

// toBoundary returns a larger s that is in the set and near its boundary. Around
// an eigenvalue σ is like a power of the distance d, so Newton's method works on
// log σ against log d, inside a bracket.
func (c *climb) toBoundary(ctx context.Context, s, t, d float64) float64 {
	inside, outside := 0.0, 4*(c.a.norm+c.eps)+math.Abs(s)
	d = min(d, c.a.norm/2+c.eps)
	resolution := 2 * roundoff * cmplx.Abs(c.frame.point(s, t))
	for step := 0; step < 60 && outside-inside > resolution && ctx.Err() == nil; step++ {
		e := c.evaluate(s+d, t)
		if e.excess > 0 {
			outside = d
		} else if inside = d; e.excess > -nearBoundary {
			break
		}
		slope, _ := c.frame.partials(e.gradient, e.s, t)
		d *= math.Exp(-(e.excess + nearBoundary/4) / (d * slope))
		if !(inside < d && d < outside) || step%4 == 3 {
			d = math.Sqrt(max(inside, min(c.eps, outside/4), resolution/2)) * math.Sqrt(outside)
		}
	}
	return s + inside
}

// errorEstimate returns how far the best point moves if ε grows by the rounding
// level of σ. First-order theory tells, unless that level is above ε and the
// eigenvalue is nearly defective: then it overstates by far, and a search tells.
func (c *climb) errorEstimate(ctx context.Context) float64 {
	rounding := c.a.rounding(c.point)
	firstOrder := rounding / c.eps * c.length
	if c.length == 0 {
		firstOrder = rounding * c.a.conditions()[c.start].condition
	}
	if rounding < c.eps || firstOrder <= 1e-8*c.a.norm || ctx.Err() != nil {
		return min(firstOrder, 2*(c.a.norm+c.eps))
	}
	s, t := c.frame.coordinates(c.point)
	c.eps, c.last.s = c.eps+rounding, math.NaN()
	return c.toBoundary(ctx, s, t, firstOrder) - s
}

// result ends the search.
func (c *climb) result(ctx context.Context, global bool) Result {
	relative := c.a.rounding(c.point) / c.eps
	r := Result{Value: c.value, Point: c.point, Error: c.errorEstimate(ctx), Global: global}
	// Beside the real axis of a real matrix, σ changes with the square of the height.
	if c.length > 0 && c.frame.mirrored(c.a.isReal) && imag(r.Point) <= c.length*math.Sqrt(min(relative, 1e-12))/4 {
		r.Point = complex(real(r.Point), 0)
		if c.frame.circular {
			r.Point = complex(math.Copysign(r.Value, real(r.Point)), 0)
		}
	}
	return r
}
