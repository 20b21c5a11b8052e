package opt

import (
	"math"

	"example.com/eigsupport/linalg"
)

// lookAround examines a point from which the model sees no step. That is a KKT
// point, but perhaps not a maximum: the guessed curvature may be wrong, or the
// boundary may curve outward in some direction (a dent), or another branch of the
// constraint may cross it here. It reports whether Fitted should go on.
func (s *Solver) lookAround() (bool, error) {
	p := &s.current
	if p.slope == 0 {
		return false, nil
	}
	tangential, err := s.model.project(s.curvature.hessian, p.gradient)
	if err != nil || len(tangential) == 0 {
		return false, err
	}
	scale := min(s.region.reach, p.slope/largest(tangential)) // of the boundary's features
	resolution := max(s.resolution(p.slope), roundoff*scale)
	if s.curvature.known < measured {
		length := scale * min(0.25, max(1e-6, 4*math.Sqrt(resolution/scale)))
		s.region.failures = 0
		return true, s.measure(len(tangential), length)
	}
	// Along the flattest direction the boundary rises by dent·h²/2.
	dent, flat := -tangential[0]/p.slope, 1e-6/s.region.reach
	if dent > -flat {
		h := min(s.region.reach, 1/math.Abs(dent)) / 2
		for range 12 {
			if moved, err := s.sidestep(s.model.axes.Row(0), h, max(dent*h*h/4, 4*resolution)); moved || err != nil {
				return moved, err
			}
			if h /= 4; dent < flat || dent*h*h < 16*resolution {
				break
			}
		}
	}
	if !p.multiple {
		return false, nil
	}
	// A branch with another gradient falls along almost any tangent, or against it.
	s.mixAxes(len(tangential))
	return s.sidestep(s.step, math.Sqrt(resolution*scale)*16, 4*resolution)
}

// mixAxes stores in s.step a unit vector that has a part along each of the
// model's first count axes, in proportions that no symmetry favours.
func (s *Solver) mixAxes(count int) {
	clear(s.step)
	for i := range count {
		linalg.Axpy(math.Sqrt(float64(i)+math.Pi), s.model.axes.Row(i), s.step)
	}
	normalize(s.step, s.step)
}

// sidestep tries the points at distance h on either side along a unit vector,
// lifted along c, and moves to the first that is an improvement: a larger
// objective at a feasible point or, while there is none, a lower constraint.
func (s *Solver) sidestep(along []float64, h, lift float64) (bool, error) {
	for _, offset := range [2]float64{h, -h} {
		addScaled(s.trial.x, s.current.x, offset, along)
		linalg.Axpy(lift, s.direction, s.trial.x)
		if ok, err := s.venture(); err != nil {
			return false, err
		} else if !ok {
			continue
		}
		better := s.trial.lambda < s.current.lambda-2*s.current.noise
		if s.feasible {
			better = s.trial.lambda <= 0 && s.gain(&s.trial) > 0
		}
		if better {
			s.region.radius, s.region.failures = 2*h, 0
			return true, s.move()
		}
	}
	return false, nil
}
