package opt

import (
	"errors"
	"math"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// trustRegion is how far the model is believed. It sets the damping.
type trustRegion struct {
	radius   float64
	reach    float64 // the problem's scale: the first radius, or the longest step since
	failures int     // in a row
}

// shrink follows a failed step of the given length. Failures in a row shrink ever
// faster, since the scale may be off by many decades, but no further than
// halfway, in decades, to where the step's promise would be lost in rounding:
// to the fraction lost of its length.
func (r *trustRegion) shrink(length, lost float64) {
	factor := math.Ldexp(1, -(2 << min(r.failures, 3)))
	r.radius = min(r.radius, length) * min(0.5, max(factor, math.Sqrt(lost)))
	r.failures++
}

// adapt follows an accepted step, which delivered the fraction kept of its
// promise and changed the gradient by the fraction turn.
func (r *trustRegion) adapt(length, kept, turn float64) {
	switch {
	case kept < 0.3:
		r.radius = length / 2
	case kept < 0.6 || r.failures == 1:
		r.radius = max(r.radius, length)
	case turn < 0.25:
		r.radius = max(r.radius, length*min(16, 0.5/turn))
	default:
		r.radius = max(r.radius, 2*length)
	}
	r.reach, r.failures = max(r.reach, length), 0
}

// plan describes the step in Solver.step.
type plan struct {
	gain       float64 // along c, if the model is right
	resolution float64 // the gain that rounding could fake
	limited    bool    // by the trust region
	floored    bool    // by the damping that a flat model needs
	safe       bool    // the step is Support's, and a shorter one is no use
}

// fitted runs the default method from the current point, which is feasible.
func (s *Solver) fitted() (Stop, error) {
	if err := s.refreshCurvature(); err != nil {
		return Failed, err
	}
	if err := s.startRegion(); err != nil {
		return Failed, err
	}
	s.firstNoise = s.current.noise + roundoff*s.current.slope*s.region.radius
	s.firstSize = max(linalg.Norm(s.current.x), s.region.radius)
	for { // every round spends an evaluation, or ends the run
		if s.gamma <= 0 && s.residual() > 1e-8 {
			return Failed, wrap(ErrUnbounded, "the constraint is concave, and falls along a ray on which the objective grows")
		}
		stop, err := s.advance()
		if norm := linalg.Norm(s.current.x); s.evaluator.interrupted == OutOfEvaluations && norm > 1e9*s.firstSize && s.region.reach > 1e6*s.firstSize {
			return Failed, wrap(ErrUnbounded, "the iterates were at ‖x‖ = "+format(norm)+" and growing when the evaluations ran out")
		}
		if err != nil {
			return Failed, err
		}
		if stop == Failed {
			continue
		}
		if again, err := s.lookAround(); err != nil {
			return Failed, err
		} else if !again {
			return stop, s.judgeEnd(stop)
		}
	}
}

// startRegion guesses the problem's scale from the best evidence at hand.
func (s *Solver) startRegion() error {
	p := &s.current
	if err := s.model.fit(s.curvature.hessian, p.gradient); err != nil {
		return err
	}
	radius, bend := s.settings.InitialStep, s.gamma
	if s.curvature.known == exact && largest(s.model.curvatures) > 0 {
		bend = largest(s.model.curvatures)
	}
	if radius == 0 && bend > 0 {
		radius = math.Sqrt(p.slope*p.slope-2*bend*p.lambda) / bend // of the ball with that curvature
		if s.curvature.known == exact {
			s.model.aim(s.direction, p.gradient, s.gamma)
			s.model.climb(p.lambda, 0)
			if newton := linalg.Norm(s.model.p); newton > radius && newton < 1e6*radius {
				radius = 1.5 * newton
			}
		}
	}
	if !(radius > 0 && finite(radius)) {
		radius = s.blindLength(-2 * p.lambda)
	}
	s.region = trustRegion{radius: radius, reach: radius}
	return nil
}

// blindLength guesses a step without any knowledge of curvature: one that
// changes the constraint by the given amount, if that is of a size with x.
func (s *Solver) blindLength(change float64) float64 {
	length := linalg.Norm(s.current.x) / 8
	if length == 0 {
		length = 1
	}
	if s.current.slope > 0 {
		length = max(length, min(change/s.current.slope, 100*max(1, length)))
	}
	return length
}

// advance tries steps until one is accepted, and then returns Failed, for there
// is no reason to stop yet. Otherwise it says why none is worth trying.
func (s *Solver) advance() (Stop, error) {
	for {
		if err := s.model.fit(s.curvature.hessian, s.current.gradient); err != nil {
			return Failed, err
		}
		s.model.aim(s.direction, s.current.gradient, s.gamma)
		plan := s.planStep()
		negligible := max(plan.resolution, s.tolerance())
		for range 64 { // a step that only the radius makes negligible needs a larger one
			if !plan.limited || plan.gain > 4*negligible || s.region.failures > 0 {
				break
			}
			s.region.radius *= 4
			plan = s.planStep()
		}
		if !(plan.gain > negligible) {
			if plan.limited {
				return Stalled, nil
			}
			return Converged, nil
		}
		length := linalg.Norm(s.step)
		success, err := s.tryStep(plan)
		if err != nil {
			return Failed, err
		}
		if success {
			s.region.adapt(length, s.gain(&s.trial)/plan.gain, s.turn())
			if plan.floored && length > 1e-6*s.region.radius {
				s.region.radius *= 4
			}
			return Failed, s.move()
		}
		if plan.gain <= 4*plan.resolution || plan.safe {
			return Stalled, nil
		}
		s.region.shrink(length, plan.resolution/plan.gain)
	}
}

// planStep stores the model's best step within the trust region in s.step.
//
// The step ends a little inside the model's boundary, by a tenth of the model's
// quadratic term. That is more than the model's error once it fits, so the point
// is feasible at the first try, and the next step recovers the loss.
func (s *Solver) planStep() plan {
	p, m, radius := &s.current, &s.model, s.region.radius
	level := p.lambda + p.noise/4
	enough := 4 * max(p.slope, -2*p.lambda/radius) / radius
	damping, limited := m.confine(radius, enough, func(damping float64) { m.climb(level, damping) })
	sensitivity := m.climb(level+m.bend(damping)/10, damping)
	m.displacement(s.step)
	return plan{
		gain:       linalg.Dot(m.c, m.p),
		resolution: s.resolution(sensitivity),
		limited:    limited,
		floored:    damping > 0 && !limited,
		safe:       damping >= m.ceiling,
	}
}

// tryStep evaluates the end of s.step and, if that is infeasible, pulls it back
// by Newton steps for as long as a fair part of the gain would remain. It reports
// whether the trial point is then feasible and better than the current one.
func (s *Solver) tryStep(plan plan) (bool, error) {
	addScaled(s.trial.x, s.current.x, 1, s.step)
	leeway, excess := linalg.Norm(s.step)/2, math.Inf(1)
	for pulls := 0; ; pulls++ {
		if ok, err := s.venture(); !ok {
			return false, err
		}
		if s.trial.lambda <= 0 {
			return s.gain(&s.trial) > 0, nil
		}
		if pulls == 0 {
			s.learn()
		}
		// Newton's step falls short where the constraint is convex, so overshoot.
		distance := (s.trial.lambda*(1.125+float64(pulls)/2) + s.trial.noise/2) / s.trial.slope
		if pulls == 3 || s.trial.lambda > excess/4 || !(distance <= leeway) {
			return false, nil
		}
		excess = s.trial.lambda
		linalg.Axpy(-distance/s.trial.slope, s.trial.gradient, s.trial.x)
		if s.gain(&s.trial) < plan.gain/10 {
			return false, nil
		}
	}
}

// venture evaluates at trial.x and reports whether that worked. An overflow at the
// end of a long step is the step's fault, and an error only if short ones fail too.
func (s *Solver) venture() (bool, error) {
	err := s.evaluateTrial()
	if errors.Is(err, cmplxmat.ErrNotFinite) {
		if addScaled(s.scratch, s.trial.x, -1, s.current.x); largest(s.scratch) > max(16, largest(s.current.x)/1000) {
			return false, nil
		}
	}
	return err == nil, err
}

// turn returns the relative change of the gradient from current to trial.
func (s *Solver) turn() float64 {
	addScaled(s.scratch, s.trial.gradient, -1, s.current.gradient)
	if change := linalg.Norm(s.scratch); change > 0 {
		return change / s.current.slope
	}
	return 0
}

// move accepts the trial point and brings the curvature along.
func (s *Solver) move() error {
	s.learn()
	if err := s.accept(); err != nil {
		return err
	}
	return s.refreshCurvature()
}

// judgeEnd returns an error if the point at which Fitted ends is no maximum.
func (s *Solver) judgeEnd(stop Stop) error {
	p, residual := &s.current, s.residual()
	if residual > 0.01 && (s.iterations > 0 && p.noise > 1e8*s.firstNoise || linalg.Norm(p.x) > 1e6*s.firstSize) {
		return wrap(ErrUnbounded, "the iterates reached ‖x‖ = "+format(linalg.Norm(p.x))+", where rounding swamps the constraint")
	}
	if p.slope == 0 {
		return s.zeroGradient()
	}
	if s.curvature.known == exact {
		// The feasible set is no thicker along the gradient than rounding makes it.
		normalize(s.step, p.gradient)
		linalg.MulVec(s.scratch, s.curvature.hessian, s.step)
		if p.slope*p.slope <= p.noise*linalg.Dot(s.step, s.scratch) {
			return s.zeroGradient()
		}
	}
	if stop == Stalled && residual > 0.01 && s.resolution(p.slope) < 1e-9*s.region.reach && s.curvature.steady {
		return wrap(ErrNoConvergence, "no step succeeds, at a KKT residual of "+format(residual)+
			"; the constraint's gradient may not match its values")
	}
	return nil
}
