package opt

import (
	"math"

	"example.com/eigsupport/linalg"
)

// curvature is what is known of the constraint's Hessian at the current point.
type curvature struct {
	hessian linalg.Matrix[float64]
	known   knowledge
	steady  bool // the gradient hardly changed over the last step tried

	step, change, image, incoming []float64
}

type knowledge int

const (
	unknown  knowledge = iota // the matrix is zero
	guessed                   // from the gradients met on the way
	measured                  // on the tangent space, by differences of gradients
	exact                     // from the constraint
)

// refreshCurvature asks for the Hessian at the current point, which must be the
// last one evaluated. If there is none the guess stays.
func (s *Solver) refreshCurvature() error {
	c, d := &s.curvature, len(s.c)
	if c.known == unknown {
		c.hessian.Resize(d, d)
		resize(d, &c.step, &c.change, &c.image)
		resize(d*d, &c.incoming)
	}
	ok, err := s.evaluator.hessian(c.incoming)
	if ok {
		copy(c.hessian.Data, c.incoming)
		c.known = exact
	}
	return err
}

// secant stores the step from the current point to the trial point and the
// change of the gradient, both divided by the step's length, and returns that.
func (s *Solver) secant() float64 {
	c := &s.curvature
	addScaled(c.step, s.trial.x, -1, s.current.x)
	length := normalize(c.step, c.step)
	for j, g := range s.trial.gradient {
		c.change[j] = (g - s.current.gradient[j]) / length
	}
	return length
}

// learn corrects a guessed Hessian by the gradient at the trial point. The update
// is the symmetric one of rank one, since the Hessian is often indefinite.
func (s *Solver) learn() {
	c, turn := &s.curvature, s.turn()
	c.steady = turn < 1e-3
	// A gradient from far outside says nothing about the curvature here.
	if c.known == exact || s.trial.lambda > max(0, s.current.lambda) && turn > 4 || s.secant() == 0 || !finite(largest(c.change)) {
		return
	}
	if c.known == unknown {
		along := math.Abs(linalg.Dot(c.step, c.change))
		for j := range c.step {
			c.hessian.Set(j, j, along)
		}
		c.known = guessed
	}
	linalg.MulVec(c.image, c.hessian, c.step)
	linalg.Axpy(-1, c.image, c.change)
	if misfit := linalg.Dot(c.step, c.change); math.Abs(misfit) > 1e-5*linalg.Norm(c.change) {
		c.addOuter(1/misfit, c.change, c.change)
	}
}

func (c *curvature) addOuter(weight float64, x, y []float64) {
	for i, v := range x {
		linalg.Axpy(weight*v, y, c.hessian.Row(i))
	}
}

// measure replaces the guessed Hessian by differences of gradients, along the
// first count axes of the model. The differences are about length long.
func (s *Solver) measure(count int, length float64) error {
	c := &s.curvature
	c.hessian.Zero()
	shortest := 64 * roundoff * linalg.Norm(s.current.x)
	for i := range count {
		for {
			addScaled(s.trial.x, s.current.x, max(length, shortest), s.model.axes.Row(i))
			if err := s.evaluateTrial(); err != nil {
				return err
			}
			// A gradient that turns this much was taken beyond the feature at hand.
			if !s.feasible || s.turn() < 0.5 || length <= max(shortest, 1e-12*s.region.reach) {
				break
			}
			length /= 1000
		}
		if s.secant() == 0 || !finite(largest(c.change)) {
			continue
		}
		// Powell's symmetric update, which keeps what orthogonal steps have set.
		linalg.MulVec(c.image, c.hessian, c.step)
		linalg.Axpy(-1, c.image, c.change)
		linalg.Axpy(-linalg.Dot(c.step, c.change)/2, c.step, c.change)
		c.addOuter(1, c.step, c.change)
		c.addOuter(1, c.change, c.step)
	}
	c.known = measured
	return nil
}
