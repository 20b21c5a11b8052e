package opt

import (
	"context"
	"errors"
	"math"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// MaximizeGlobal finds the global maximum of p on the box lower ≤ x ≤ upper, of at
// most [MaxBoxVariables] variables. It needs a γ that holds on the box, and
// evaluates the constraint nowhere else.
//
// No feasible point of the box has an objective above Result.Bound, and
// [ErrInfeasible] means that the box has none: both are proven, given γ and the
// constraint's estimate of its rounding error. If the evaluations run out or the
// context ends, the best point and the bound so far come with the error.
func MaximizeGlobal(ctx context.Context, p Problem, lower, upper []float64, s *Settings) (Result, error) {
	if err := p.check(); err != nil {
		return noResult(), err
	}
	search, err := newSearch(ctx, p.Constraint, p.Gamma, len(p.C), lower, upper, s)
	if err != nil {
		return noResult(), err
	}
	g := &global{search: search, c: p.C, direction: make([]float64, search.d)}
	g.cNorm = normalize(g.direction, p.C)
	search.domain.bound = 0
	for j, c := range p.C {
		search.domain.bound += max(c*lower[j], c*upper[j])
		g.span += math.Abs(c*upper[j] - c*lower[j])
	}
	if !finite(g.span + search.domain.bound) {
		return noResult(), wrap(cmplxmat.ErrNotFinite, "the objective overflows on the box")
	}
	return search.run(g)
}

// global is the strategy of MaximizeGlobal.
type global struct {
	*search
	c, direction []float64
	cNorm        float64
	span         float64 // of the objective over the domain

	samples []sample
	values  []float64 // the objective at the corners
	local   Solver
}

func (g *global) score(p *point) float64 {
	if p.lambda > 0 {
		return math.Inf(-1)
	}
	return linalg.Dot(g.c, p.x)
}

func (g *global) unit() float64              { return min(g.span, g.cNorm) }
func (g *global) tighten(*box) (bool, error) { return false, nil }

// examine bounds the objective on b. λ − γ‖x‖²/2 is concave, so each point of b is
// a convex combination of the corners at which λ is at least the same combination
// of their values, less the sag.
func (g *global) examine(b *box) (err error) {
	if g.samples, err = g.sampleCorners(g.samples[:0], b, g.exploit); err != nil {
		return err
	}
	g.values = g.values[:0]
	noise, spread := 0.0, 0.0
	for k, at := range g.samples {
		x := b.corner(k)
		g.values = append(g.values, linalg.Dot(g.c, x[:g.d]))
		noise, spread = max(noise, at.noise), max(spread, math.Abs(at.lambda-g.samples[0].lambda))
	}
	sag := g.sag(b)
	b.bound = min(b.bound, g.highest(sag, -1))
	b.hope = b.bound
	// The noise at the corners of a large box says nothing of that inside it.
	if sag <= 64*noise && spread <= 1e10*noise {
		b.hope = g.highest(sag, 1)
	}
	return nil
}

// highest returns the largest objective over the combinations of corners whose
// combined value, with the noise added in the given sense, is at most sag. With
// one constraint, that linear program is solved by one corner or by two.
func (g *global) highest(sag, sense float64) float64 {
	excess := func(k int) float64 { return g.samples[k].lambda + sense*g.samples[k].noise - sag }
	highest := math.Inf(-1)
	for in, value := range g.values {
		if excess(in) > 0 {
			continue
		}
		highest = max(highest, value)
		for out, target := range g.values {
			if target > highest && excess(out) > 0 {
				highest = max(highest, value+(target-value)*(excess(in)/(excess(in)-excess(out))))
			}
		}
	}
	return highest
}

// exploit looks for a better feasible point from the corner just evaluated.
func (g *global) exploit() error {
	before := g.bestScore
	improved := slices.Equal(g.probe.x, g.best.x)
	if x, ok := g.supportStep(); ok {
		if err := g.visit(x[:g.d]); err != nil {
			return err
		}
	}
	if improved || g.bestScore > before {
		return g.climb()
	}
	return nil
}

// supportStep returns the best point of the domain at which the probe's support
// function vouches for feasibility, if that beats the best point so far. It finds
// a maximum on a face, or a small feasible set, with an error of second order.
func (g *global) supportStep() (x vertex, ok bool) {
	p, domain := &g.probe, &g.domain
	var step vertex
	addScaled(step[:], domain.upper[:], -1, domain.lower[:])
	gamma, level := max(g.evaluator.scale(domain.gamma), p.slope/linalg.Norm(step[:])), p.lambda+p.noise
	radius := math.Sqrt(p.slope*p.slope - 2*gamma*level)
	target := g.bestScore + g.tolerance()/2
	// The ball's own highest point, which the box can only lower.
	if !(linalg.Dot(g.c, p.x)+(radius*g.cNorm-linalg.Dot(g.c, p.gradient))/gamma > target) {
		return x, false
	}
	// The support function at the clipped step (t·c − ∇λ)/γ grows with t.
	feasible := func(t float64) bool {
		q := level
		for j, slope := range p.gradient {
			x[j] = min(max(p.x[j]+(t*g.direction[j]-slope)/gamma, domain.lower[j]), domain.upper[j])
			q += (x[j] - p.x[j]) * (slope + gamma*(x[j]-p.x[j])/2)
		}
		return q <= 0
	}
	if !feasible(0) {
		return x, false
	}
	low, high := 0.0, radius
	for range 60 {
		if !feasible(high) {
			break
		}
		low, high = high, 2*high
	}
	for range 52 {
		if middle := (low + high) / 2; feasible(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	return x, feasible(low) && linalg.Dot(g.c, x[:g.d]) > target
}

// climb runs Fitted from the best point, within the face of the domain that it lies
// in. Only the points that it visits matter, and errors of the constraint.
func (g *global) climb() error {
	f := &face{search: g.search}
	copy(f.x[:], g.best.x)
	var c, start []float64
	room := math.Inf(1)
	for j, x := range g.best.x {
		if distance := min(x-g.domain.lower[j], g.domain.upper[j]-x); distance > 0 {
			f.free, c, start = append(f.free, j), append(c, g.c[j]), append(start, x)
			room = min(room, distance)
		}
	}
	settings := Settings{MaxEvaluations: 30 + 10*len(c), InitialStep: room}
	_, _ = g.local.Maximize(context.Background(), Problem{C: c, Constraint: f}, start, &settings)
	return f.err
}

var errLeftFace = errors.New("the step leaves the box")

// face is the search's constraint as a function of some of the variables.
type face struct {
	search *search
	free   []int
	x      vertex
	err    error
}

func (f *face) Evaluate(x, gradient []float64) (float64, error) {
	s := f.search
	for k, j := range f.free {
		if f.x[j] = x[k]; x[k] < s.domain.lower[j] || x[k] > s.domain.upper[j] {
			return 0, errLeftFace
		}
	}
	if f.err = s.visit(f.x[:s.d]); f.err != nil {
		return 0, errLeftFace
	}
	for k, j := range f.free {
		gradient[k] = s.probe.gradient[j]
	}
	return s.probe.lambda, nil
}

func (f *face) Rounding() float64 { return f.search.probe.noise }

func (f *face) Hessian(dst []float64) error {
	d := f.search.d
	whole := make([]float64, d*d)
	var ok bool
	if ok, f.err = f.search.evaluator.hessian(whole); f.err != nil {
		return f.err
	} else if !ok {
		return errors.ErrUnsupported
	}
	for row, i := range f.free {
		for col, j := range f.free {
			dst[row*len(f.free)+col] = whole[i*d+j]
		}
	}
	return nil
}
