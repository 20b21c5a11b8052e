package opt

import (
	"math"

	"example.com/eigsupport/linalg"
)

// descend minimizes the constraint by a trust-region method until the current
// point is feasible. The steps aim no deeper inside than the start lies outside,
// so a start near the boundary ends near it.
func (s *Solver) descend() error {
	if err := s.refreshCurvature(); err != nil {
		return err
	}
	reach := s.settings.InitialStep
	if reach == 0 {
		reach = s.blindLength(2 * s.current.lambda)
	}
	s.region = trustRegion{radius: reach, reach: reach}
	for s.current.lambda > 0 { // every round spends an evaluation, or ends the run
		moved, err := s.fall()
		if err == nil && !moved {
			moved, err = s.leaveSaddle()
		}
		if s.evaluator.interrupted == OutOfEvaluations {
			return wrap(ErrInfeasible, "none was found within the limit on evaluations")
		}
		if err != nil {
			return err
		}
		if !moved {
			return wrap(ErrInfeasible, "none was found: descent from the start ends where the constraint is "+
				format(s.evaluator.unscale(s.current.lambda)))
		}
	}
	return nil
}

// fall tries steps until one lowers the constraint, or none is worth trying.
func (s *Solver) fall() (bool, error) {
	p, m := &s.current, &s.model
	depth := 2 * (p.lambda + p.noise)
	for p.slope > 0 {
		if err := m.decompose(s.curvature.hessian); err != nil {
			return false, err
		}
		m.aim(s.direction, p.gradient, s.gamma)
		drop, limited := s.planFall(depth)
		if limited && drop <= 4*p.noise && s.region.failures == 0 && s.region.radius < math.MaxFloat32 {
			s.region.radius *= 4
			continue
		}
		if !(drop > p.noise) {
			break
		}
		length := linalg.Norm(s.step)
		addScaled(s.trial.x, p.x, 1, s.step)
		ok, err := s.venture()
		if err != nil {
			return false, err
		}
		if kept := (p.lambda - s.trial.lambda) / drop; ok && (kept > 0.01 || s.trial.lambda <= 0) {
			s.region.adapt(length, kept, s.turn())
			return true, s.move()
		}
		if ok {
			s.learn()
		}
		// A failure with no change of the gradient is noise: a longer step gets through.
		if ok && s.curvature.steady && s.region.failures == 0 && length < 1e-4*s.region.radius {
			depth *= 16
			continue
		}
		if drop <= 4*p.noise {
			break
		}
		s.region.shrink(length, p.noise/drop)
	}
	return false, nil
}

// planFall stores in s.step the model's best descent within the trust region,
// cut short where its linear term reaches −depth. It returns the predicted drop,
// and whether the trust region is what limits it.
func (s *Solver) planFall(depth float64) (drop float64, limited bool) {
	m, radius := &s.model, s.region.radius
	m.ceiling = math.Inf(1)
	_, limited = m.confine(radius, s.current.slope/radius, m.fall)
	if linear := -linalg.Dot(m.g, m.p); linear > depth {
		// Damping that much turns the step towards the gradient, and so keeps it short.
		radius = linalg.Norm(m.p) * depth / linear
		m.confine(radius, s.current.slope/radius, m.fall)
		limited = false
	}
	m.displacement(s.step)
	return -linalg.Dot(m.g, m.p) - m.bend(0), limited
}

// leaveSaddle looks for a way down from a stationary point of the constraint, and
// reports whether the descent should go on.
func (s *Solver) leaveSaddle() (bool, error) {
	p, d := &s.current, len(s.c)
	if err := s.model.decompose(s.curvature.hessian); err != nil {
		return false, err
	}
	if s.curvature.known < measured {
		scale := min(s.region.reach, math.Sqrt(p.lambda/largest(s.model.curvatures)))
		s.region.failures = 0
		return true, s.measure(d, 1e-5*scale)
	}
	// Negative curvature shows the way. Where the constraint is flat or multiple
	// any direction may lead down.
	h, least := s.region.reach, s.model.curvatures[0]
	switch {
	case least < 0:
		h = min(1e3*h, math.Sqrt(-4*p.lambda/least))
		copy(s.step, s.model.axes.Row(0))
	case p.multiple || least*h*h <= 1e-6*p.lambda:
		s.mixAxes(d)
	default:
		return false, nil
	}
	for range 10 {
		if moved, err := s.sidestep(s.step, h, 0); moved || err != nil {
			return moved, err
		}
		h /= 4
	}
	return false, nil
}
