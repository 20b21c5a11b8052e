package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/eigsupport/opt"
)

// Kreiss returns the Kreiss constant K, the supremum of d(z)/σmin(A − z) over the z
// beyond the boundary of stability, where d(z) is the distance to it: Re z, or
// |z| − 1. The peak of ‖exp(tA)‖, or of ‖Aᵏ‖, lies between K and e·n·K.
//
// Value is the best lower bound found, and Point attains it. The search covers ε in
// steps of √2 wherever a larger K is possible, so the true constant is within that
// factor, but Global is set only where K = 1. That is the case of no growth at all;
// the supremum is then approached far away, and Point is infinite.
//
// A matrix that is not stable has no constant: Value is +Inf and the result says
// Unstable.
func (a *Analyzer) Kreiss(ctx context.Context, time Time, _ *Settings) (Result, error) {
	r, err := a.stability(ctx, time, false)
	if err != nil || r.Unstable {
		if r.Unstable {
			r.Value = math.Inf(1)
		}
		return r, err
	}
	count := a.startCounting()
	f, edge := time.boundary()
	extent := a.NumericalAbscissa
	if time == Discrete {
		extent = a.NumericalRadius
	}
	field, err := extent(ctx, nil)
	if err != nil {
		return Result{}, err
	}
	r = Result{Value: 1, Point: cmplx.Inf(), Global: true, Evaluations: field.Evaluations}
	if overshoot := field.Value - edge; overshoot > field.Error {
		search := kreissSearch{a: a, frame: f, edge: edge / a.scale, overshoot: overshoot / a.scale, best: 1, point: r.Point}
		err = search.run(ctx, time)
		r.Value, r.Point, r.Global = search.best, times(a.scale, search.point), false
		if search.best > 1 {
			r.Error, r.NearRounding = search.best*a.rounding(search.point)/search.sigma, a.nearRounding(search.sigma)
		}
	}
	count.addTo(&r, a)
	return r, err
}

// kreissSearch uses K = sup over ε of reach(ε)/ε, where reach(ε) is how far the
// ε-pseudospectrum extends past the boundary. Each reach is global along the
// boundary, and a local ascent in the plane starts from each promising one.
type kreissSearch struct {
	a         *Analyzer
	frame     frame
	edge      float64 // the s of the boundary
	overshoot float64 // of the field of values: reach(ε) ≤ overshoot + ε

	best, sigma float64
	point       complex128

	origin [2]float64 // log d and t where an ascent starts
	unit   float64    // of t in an ascent
	noise  float64    // of the last excess
	solver opt.Solver
}

// kreissRung is the reach at one ε.
type kreissRung struct{ eps, reach float64 }

const (
	coarseRungs = 4 // the ratio of one ε to the last; two halvings of its logarithm give √2
	farthest    = 1e9
)

func (k *kreissSearch) run(ctx context.Context, time Time) error {
	distance, err := k.a.Instability(ctx, time, nil)
	if err != nil {
		return err
	}
	// Up to the distance to instability the reach is not positive.
	rungs := []kreissRung{{max(distance.Value/k.a.scale, 4*smallestEpsilon), 0}}
	for last := rungs[0]; last.eps*(k.best-1) < k.overshoot && last.eps < farthest*k.a.norm; {
		// Far below the rounding level the answer means little, so strides are long.
		next := last.eps * max(coarseRungs, math.Sqrt(roundoff*k.a.norm/last.eps))
		if last, err = k.rung(ctx, next); err != nil {
			return err
		}
		rungs = append(rungs, last)
	}
	for i := 1; i < len(rungs) && err == nil; i++ {
		err = k.refine(ctx, rungs[i-1], rungs[i], 2)
	}
	return err
}

// refine adds rungs between two where the ratio could exceed the best: the reach
// grows with ε, so between them it is at most the upper reach over the lower ε.
func (k *kreissSearch) refine(ctx context.Context, low, high kreissRung, depth int) error {
	if depth == 0 || min(high.reach, k.overshoot+low.eps) <= k.best*low.eps {
		return nil
	}
	middle, err := k.rung(ctx, math.Sqrt(low.eps)*math.Sqrt(high.eps))
	if err == nil {
		err = k.refine(ctx, low, middle, depth-1)
	}
	if err == nil {
		err = k.refine(ctx, middle, high, depth-1)
	}
	return err
}

func (k *kreissSearch) rung(ctx context.Context, eps float64) (kreissRung, error) {
	c := k.a.startClimb(k.frame, eps, Settings{})
	r, err := c.globally(ctx)
	reach := r.Value - k.edge
	if err == nil && reach > 0 && reach > k.best*eps/2 {
		_, t := k.frame.coordinates(r.Point)
		err = k.ascend(ctx, reach, t, c.length)
	}
	return kreissRung{eps, reach}, err
}

// ascend maximizes log K subject to log K + log σ − log d ≤ 0, over x = (log K,
// log d, t). Every evaluation is a lower bound, so only the context can fail it.
func (k *kreissSearch) ascend(ctx context.Context, d, t, length float64) error {
	length = math.Sqrt(d) * math.Sqrt(max(length, roundoff*d))
	k.origin, k.unit = [2]float64{math.Log(d), t}, length/k.frame.arc(k.edge+d)
	x, gradient := make([]float64, 3), make([]float64, 3)
	x[0] = -k.excess(x, gradient)
	problem := opt.Problem{C: []float64{1, 0, 0}, Constraint: &constraint{k.excess, func() float64 { return k.noise }}}
	_, _ = k.solver.Maximize(ctx, problem, x, &opt.Settings{MaxEvaluations: 60, InitialStep: 0.5})
	return ctx.Err()
}

// excess is the constraint of an ascent. It keeps the best ratio that it sees.
func (k *kreissSearch) excess(x, gradient []float64) float64 {
	d := min(max(math.Exp(k.origin[0]+x[1]), smallestEpsilon), 4*farthest*k.a.norm)
	s, t := k.edge+d, k.origin[1]+k.unit*x[2]
	z := k.frame.point(s, t)
	sigma, logGradient := k.a.sigma.at(z)
	sigma = max(sigma, smallestEpsilon)
	if ratio := (s - k.edge) / sigma; ratio > k.best {
		k.best, k.sigma, k.point = ratio, sigma, k.frame.upper(z, k.a.isReal)
	}
	ds, dt := k.frame.partials(logGradient, s, t)
	gradient[0], gradient[1], gradient[2] = 1, d*ds-1, k.unit*dt
	k.noise = min(k.a.rounding(z)/sigma, maxMargin)
	return x[0] + math.Log(sigma) - math.Log(d)
}
