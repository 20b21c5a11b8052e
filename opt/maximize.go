package opt

import (
	"cmp"
	"context"
	"math"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// Maximize finds a local maximum of p from start. If start is infeasible it first
// descends the constraint to a feasible point; [ErrInfeasible] then means that it
// found none, not that there is none.
//
// From there on every iterate is feasible and the objective never falls. Fitted
// holds to this exactly, for the values that the constraint computes. Support,
// which goes on refining X after the objective has settled, holds to it up to
// their rounding error.
//
// [ErrUnbounded] means that a ray was proven feasible, or that the iterates grew
// by a factor of 1e30, or until rounding swamped the constraint.
func Maximize(ctx context.Context, p Problem, start []float64, s *Settings) (Result, error) {
	return new(Solver).Maximize(ctx, p, start, s)
}

// Solver is the workspace of [Maximize], of O(d²) numbers for d variables. The
// zero value is ready. It is not safe for concurrent use.
type Solver struct {
	evaluator evaluator
	settings  Settings
	c         []float64
	direction []float64 // c/‖c‖
	cNorm     float64
	gamma     float64 // +Inf if unknown

	current, trial point
	saved          point   // Support's iterate, while current is something else
	feasible       bool    // whether current is
	iterations     int     // accepted since the first feasible point
	evaluatedAt    int     // the evaluation that gave current
	size           float64 // the largest |λ| at an iterate

	// The first feasible point sets the scales that tell growth and convergence.
	firstValue, firstNoise, firstSize, horizon float64

	curvature curvature
	model     model
	region    trustRegion
	step      []float64
	scratch   []float64
}

// Maximize is the function [Maximize]. After the first call with as many
// variables it allocates nothing, unless the constraint does or it fails.
// Result.X belongs to the Solver: the next call overwrites it, and may take it
// as its start.
func (s *Solver) Maximize(ctx context.Context, p Problem, start []float64, settings *Settings) (Result, error) {
	if err := s.prepare(ctx, p, start, settings); err != nil {
		return noResult(), err
	}
	stop, err := s.run(p.Gamma)
	low, high := math.NaN(), math.NaN()
	if err == nil {
		low, high, err = s.rates()
	}
	result := s.result(stop, err)
	result.RateLow, result.RateHigh = low, high
	return result, err
}

// Climb is [Solver.Maximize] by [Fitted] from a start that has to be feasible:
// otherwise it returns [ErrInfeasible] after one evaluation. It uses no γ and
// predicts no rates. A program that calls only Climb carries less code.
func (s *Solver) Climb(ctx context.Context, p Problem, start []float64, settings *Settings) (Result, error) {
	if err := s.prepare(ctx, p, start, settings); err != nil {
		return noResult(), err
	}
	stop, err := Failed, s.begin(math.Inf(1))
	switch {
	case err != nil:
	case s.settings.Method != Fitted:
		err = wrap(ErrInvalid, "Climb has only the method Fitted")
	case s.current.lambda > 0:
		err = wrap(ErrInfeasible, "the start violates the constraint")
	default:
		s.becomeFeasible()
		stop, err = s.fitted()
	}
	return s.result(stop, err), err
}

func (s *Solver) result(stop Stop, err error) Result {
	result := noResult()
	result.Evaluations, result.Stop = s.evaluator.count, s.evaluator.stop(stop, err)
	if s.feasible {
		result.X, result.Value, result.Lambda = s.current.x, s.value(&s.current), s.evaluator.unscale(s.current.lambda)
		result.Multiplier, result.Residual = s.kkt()
	}
	return result
}

func (s *Solver) prepare(ctx context.Context, p Problem, start []float64, settings *Settings) (err error) {
	if s.settings, err = settings.checkedWithoutBounds(); err != nil {
		return err
	}
	if err := p.check(); err != nil {
		return err
	}
	d := len(p.C)
	if err := checkVector("start", start, d); err != nil {
		return err
	}
	limit := 1000 + 100*d
	if s.settings.Method == Support {
		limit = 100_000
	}
	s.evaluator = evaluator{ctx: ctx, constraint: p.Constraint, limit: cmp.Or(s.settings.MaxEvaluations, limit)}
	resize(d, &s.c, &s.direction, &s.step, &s.scratch)
	copy(s.c, p.C)
	s.cNorm = normalize(s.direction, s.c)
	s.current.resize(d)
	s.trial.resize(d)
	s.saved.resize(d)
	copy(s.current.x, start)
	s.feasible, s.iterations = false, 0
	return nil
}

func (s *Solver) run(givenGamma float64) (Stop, error) {
	gamma, err := s.evaluator.gamma(givenGamma, nil, nil)
	if err != nil {
		return Failed, err
	}
	if s.settings.Method == Support && math.IsInf(gamma, 1) {
		return Failed, wrap(ErrGamma, "Support needs Problem.Gamma, for the constraint knows no γ that holds everywhere")
	}
	if err := s.begin(gamma); err != nil {
		return Failed, err
	}
	if s.current.lambda > 0 {
		if err := s.descend(); err != nil {
			return Failed, err
		}
	}
	s.becomeFeasible()
	// Without positive curvature the support function bounds no ball, and the
	// paper's step does not exist.
	if s.settings.Method == Support && s.gamma > 0 {
		return s.support()
	}
	return s.fitted()
}

// begin evaluates at the start.
func (s *Solver) begin(gamma float64) error {
	err := s.evaluator.evaluate(&s.current)
	s.gamma, s.size, s.evaluatedAt = s.evaluator.scale(gamma), math.Abs(s.current.lambda), 1
	s.curvature.known = unknown
	return err
}

func (s *Solver) becomeFeasible() {
	s.feasible, s.firstValue = true, s.value(&s.current)
	s.observe()
}

func (s *Solver) value(p *point) float64 { return linalg.Dot(s.c, p.x) }

// gain returns how much further along c the point p lies than the current one.
func (s *Solver) gain(p *point) float64 { return (s.value(p) - s.value(&s.current)) / s.cNorm }

// resolution returns the smallest gain that stands out from rounding, when a
// change δ of the constraint moves the optimum by δ/sensitivity.
func (s *Solver) resolution(sensitivity float64) float64 {
	travelled := math.Abs(s.value(&s.current)-s.firstValue) / s.cNorm
	resolution := roundoff * (absoluteDot(s.direction, s.current.x) + travelled/16)
	if s.current.noise > 0 {
		resolution += s.current.noise / sensitivity
	}
	return resolution
}

// tolerance returns the gain that the user does not care for.
func (s *Solver) tolerance() float64 {
	return s.settings.Tolerance * math.Abs(s.value(&s.current)) / s.cNorm
}

// evaluateTrial evaluates at trial.x, and holds γ to what it finds.
func (s *Solver) evaluateTrial() error {
	if err := s.evaluator.evaluate(&s.trial); err != nil {
		return err
	}
	return s.evaluator.checkSupport(&s.current, &s.trial, s.gamma, s.size)
}

// accept makes the trial point, just evaluated, the current one.
func (s *Solver) accept() error {
	s.current, s.trial = s.trial, s.current
	s.size, s.evaluatedAt = max(s.size, math.Abs(s.current.lambda)), s.evaluator.count
	s.curvature.known = min(s.curvature.known, guessed)
	if !s.feasible {
		return nil
	}
	s.observe()
	norm := linalg.Norm(s.current.x)
	if s.iterations++; s.iterations == 1 {
		s.horizon = 1e30 * max(1, norm)
	}
	if norm > s.horizon {
		return wrap(ErrUnbounded, "the iterates reached ‖x‖ = "+format(norm))
	}
	if !finite(s.value(&s.current)) {
		return wrap(cmplxmat.ErrNotFinite, "the objective overflows")
	}
	return nil
}

func (s *Solver) observe() {
	if s.settings.Observe != nil {
		s.settings.Observe(Iterate{s.current.x, s.value(&s.current), s.evaluator.unscale(s.current.lambda), s.evaluator.count})
	}
}

// kkt returns the multiplier and the residual of c = μ∇λ at the current point.
func (s *Solver) kkt() (multiplier, residual float64) {
	normalize(s.scratch, s.current.gradient)
	cosine := linalg.Dot(s.direction, s.scratch)
	if cosine <= 0 {
		return 0, 1
	}
	addScaled(s.scratch, s.direction, -cosine, s.scratch)
	return s.evaluator.scale(s.cNorm * cosine / s.current.slope), linalg.Norm(s.scratch)
}

func (s *Solver) residual() float64 {
	_, residual := s.kkt()
	return residual
}

// rates returns the bounds of the paper's theorem on the rate of convergence.
func (s *Solver) rates() (low, high float64, err error) {
	nan := math.NaN()
	if !(s.gamma > 0 && finite(s.gamma)) || s.current.slope == 0 {
		return nan, nan, nil
	}
	if s.curvature.known < measured {
		if s.evaluatedAt != s.evaluator.count {
			if s.trial.copyFrom(&s.current); s.evaluator.evaluate(&s.trial) != nil {
				return nan, nan, nil // the answer stands without its rates
			}
		}
		if err := s.refreshCurvature(); err != nil || s.curvature.known < measured {
			return nan, nan, err
		}
	}
	tangential, err := s.model.project(s.curvature.hessian, s.current.gradient)
	if err != nil {
		return nan, nan, err
	}
	low = math.Inf(1)
	for _, h := range tangential {
		rate := math.Abs(1 - h/s.gamma)
		low, high = min(low, rate), max(high, rate)
	}
	return min(low, high), high, nil
}
