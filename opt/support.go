package opt

import (
	"errors"
	"math"

	"example.com/eigsupport/linalg"
)

// ballStep stores in p the maximizer of cᵀp on the ball
//
//	level + gᵀp + ‖p‖²/2 ≤ 0,
//
// for a unit vector c. That is p = t·c − g, and the result is the ball's radius
// t = √(‖g‖² − 2·level). If there is no ball, p and t are 0. p may be g.
//
// Near a maximum t·c and g all but cancel, so g is split into its parts along c
// and across it, and t − cᵀg is taken from the difference of their squares.
func ballStep(p, c, g []float64, level float64) float64 {
	along := linalg.Dot(c, g)
	addScaled(p, g, -along, c)
	linalg.Axpy(-linalg.Dot(c, p), c, p)
	across := linalg.Norm(p)
	excess := across*across - 2*level // t² − along²
	if !(along*along+excess > 0) {
		clear(p)
		return 0
	}
	t := math.Sqrt(along*along + excess)
	forward := t - along
	if along > 0 {
		forward = excess / (t + along)
	}
	for j := range p {
		p[j] = forward*c[j] - p[j]
	}
	return t
}

// supportStep stores the paper's step from p in s.step, and returns the norm of
// the support function's gradient at its end, ‖c‖/μ₊ in the paper.
func (s *Solver) supportStep(p *point) float64 {
	for j, g := range p.gradient {
		s.step[j] = g / s.gamma
	}
	return s.gamma * ballStep(s.step, s.direction, s.step, p.lambda/s.gamma)
}

// support runs the paper's iteration.
//
// The objective is a quadratic function of the distance to the maximizer, so it
// stops changing when that distance is still √u. The iteration then goes on until
// x rests, or for as many steps again, which squares the distance.
func (s *Solver) support() (Stop, error) {
	base := &s.saved // the last point of the recurrence; current is the last feasible one
	base.copyFrom(&s.current)
	record, recordStep := s.firstValue, 0 // the last objective that stood out from rounding
	lastGain, markedLength := 0.0, 0.0
	for k := 0; ; k++ {
		sensitivity := s.supportStep(base)
		if sensitivity == 0 {
			return Failed, s.zeroGradient()
		}
		gain, length := linalg.Dot(s.direction, s.step), linalg.Norm(s.step)
		if value := s.value(&s.current); value-record > s.cNorm*s.resolution(sensitivity) {
			record, recordStep = value, k
		}
		// Gains that fall geometrically sum to gain/(1 − ratio).
		if 0 < gain && gain < lastGain && gain/(1-gain/lastGain) <= s.tolerance() {
			return Converged, nil
		}
		lastGain = gain
		idle := k - recordStep - 20
		rests := s.evaluatedAt == s.evaluator.count && s.rests(gain, sensitivity)
		if rests || idle >= recordStep || idle >= recordStep/8 && s.evaluator.count >= s.evaluator.limit {
			return s.supportEnd()
		}
		addScaled(s.trial.x, base.x, 1, s.step)
		if err := s.evaluator.evaluate(&s.trial); err != nil {
			return Failed, err
		}
		if err := s.evaluator.checkSupport(base, &s.trial, s.gamma, s.size+base.slope*base.slope/s.gamma); err != nil {
			return Failed, err
		}
		base.copyFrom(&s.trial)
		if s.trial.lambda <= 2*s.trial.noise && s.gain(&s.trial) >= -4*s.resolution(sensitivity) {
			if err := s.accept(); err != nil {
				return Failed, err
			}
		}
		// Steps that do not shrink may be on their way to infinity, where at that
		// pace they would never arrive.
		if k >= 128 && k&(k-1) == 0 {
			if length > markedLength*0.9 && k > 128 {
				if err := s.scout(); err != nil {
					return Failed, err
				}
			}
			markedLength = length
		}
	}
}

// rests reports whether the step from the current point, whose gain is given, is all rounding.
func (s *Solver) rests(gain, sensitivity float64) bool {
	addScaled(s.scratch, s.step, -gain, s.direction)
	return math.Abs(gain) <= s.resolution(sensitivity) && linalg.Norm(s.scratch) <= 2*roundoff*linalg.Norm(s.current.x)
}

// supportEnd judges a point that Support cannot improve.
func (s *Solver) supportEnd() (Stop, error) {
	if lag := s.gain(&s.saved); lag > 1e-6*(linalg.Norm(s.current.x)+math.Abs(s.value(&s.current)-s.firstValue)/s.cNorm) {
		return Failed, wrap(ErrGamma, "Support's steps keep ending just outside the feasible set")
	}
	residual := s.residual()
	if residual <= 1e-3 {
		return Converged, nil
	}
	return Failed, wrap(ErrNoConvergence, "Support's steps drown in rounding at a KKT residual of "+format(residual)+
		"; γ is far above the curvature of the boundary")
}

// scout lets Fitted run ahead, unobserved, and returns its error if that is
// ErrUnbounded. Support then resumes from the current point.
func (s *Solver) scout() error {
	if s.evaluatedAt != s.evaluator.count {
		return nil // the constraint is not at the current point, and has no Hessian for it
	}
	observe, limit := s.settings.Observe, s.evaluator.limit
	s.settings.Observe, s.evaluator.limit = nil, min(limit, s.evaluator.count+s.evaluator.count/2+100)
	_, err := s.fitted()
	s.settings.Observe, s.evaluator.limit, s.evaluator.interrupted = observe, limit, Failed
	s.current.copyFrom(&s.saved)
	s.curvature.known, s.evaluatedAt = unknown, 0
	if errors.Is(err, ErrUnbounded) {
		return err
	}
	return nil
}

func (s *Solver) zeroGradient() error {
	return wrap(ErrZeroGradient, "its norm is "+format(s.evaluator.unscale(s.current.slope))+
		" where the constraint is "+format(s.evaluator.unscale(s.current.lambda))+", which gives no direction to move in")
}
