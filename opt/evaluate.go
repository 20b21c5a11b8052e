package opt

import (
	"context"
	"errors"
	"math"
	"strconv"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// point is an evaluation of the constraint, in the evaluator's units.
type point struct {
	x, gradient []float64
	lambda      float64
	slope       float64 // ‖gradient‖
	noise       float64 // the error in lambda, that from rounding x included
	multiple    bool    // another branch of the constraint passes through x
}

func (p *point) resize(d int) { resize(d, &p.x, &p.gradient) }

func (p *point) copyFrom(q *point) {
	x, gradient := append(p.x[:0], q.x...), append(p.gradient[:0], q.gradient...)
	*p = *q
	p.x, p.gradient = x, gradient
}

// evaluator is the only caller of a Constraint. It counts the calls, watches the
// context, and checks what comes back. It also divides the constraint by a power
// of two, fixed at the first call, so that no square of a gradient overflows.
type evaluator struct {
	ctx          context.Context
	constraint   Constraint
	count, limit int
	exponent     int
	interrupted  Stop // OutOfEvaluations or Cancelled, once that has happened
}

// spend takes one evaluation from the budget.
func (e *evaluator) spend() error {
	if err := e.cancelled(); err != nil {
		return err
	}
	if e.count >= e.limit {
		e.interrupted = OutOfEvaluations
		return wrap(ErrNoConvergence, "the limit of "+strconv.Itoa(e.limit)+" evaluations was reached")
	}
	e.count++
	return nil
}

func (e *evaluator) cancelled() error {
	if e.ctx == nil || e.ctx.Err() == nil {
		return nil
	}
	e.interrupted = Cancelled
	return e.ctx.Err()
}

// stop returns the reason for a run that ended in err, given that for success.
func (e *evaluator) stop(success Stop, err error) Stop {
	if err != nil {
		return e.interrupted
	}
	return success
}

// evaluate fills in p for p.x.
func (e *evaluator) evaluate(p *point) error {
	if err := e.spend(); err != nil {
		return err
	}
	if !finite(largest(p.x)) {
		return wrap(cmplxmat.ErrNotFinite, "a step overflows")
	}
	clear(p.gradient)
	lambda, err := e.constraint.Evaluate(p.x, p.gradient)
	if err != nil {
		return err
	}
	if size := max(math.Abs(lambda), largest(p.gradient)); e.count == 1 && finite(size) {
		_, e.exponent = math.Frexp(size)
	}
	e.scaleAll(p.gradient)
	p.lambda, p.slope = e.scale(lambda), linalg.Norm(p.gradient)
	if !finite(p.lambda) {
		return wrap(cmplxmat.ErrNotFinite, "the constraint's value at evaluation "+strconv.Itoa(e.count))
	}
	if !finite(largest(p.gradient)) {
		return wrap(cmplxmat.ErrNotFinite, "the constraint's gradient at evaluation "+strconv.Itoa(e.count))
	}
	p.noise = roundoff * (math.Abs(p.lambda) + absoluteDot(p.gradient, p.x))
	if c, ok := e.constraint.(interface{ Rounding() float64 }); ok {
		p.noise += e.scale(math.Abs(c.Rounding()))
	}
	if !finite(p.noise) {
		return wrap(cmplxmat.ErrNotFinite, "the constraint's rounding error at evaluation "+strconv.Itoa(e.count))
	}
	c, ok := e.constraint.(interface{ Gap() float64 })
	p.multiple = ok && e.scale(c.Gap()) <= 16*p.noise
	return nil
}

// hessian stores the Hessian at the last point in dst, and reports whether the
// constraint has one.
func (e *evaluator) hessian(dst []float64) (bool, error) {
	c, ok := e.constraint.(interface{ Hessian([]float64) error })
	if !ok {
		return false, nil
	}
	clear(dst)
	if err := c.Hessian(dst); errors.Is(err, errors.ErrUnsupported) {
		return false, nil
	} else if err != nil {
		return false, err
	}
	if e.scaleAll(dst); !finite(largest(dst)) {
		return false, wrap(cmplxmat.ErrNotFinite, "the constraint's Hessian at evaluation "+strconv.Itoa(e.count))
	}
	return true, nil
}

// gamma returns the given γ or, for 0, the constraint's own on the box, which is
// +Inf if it has none. The units are the constraint's.
func (e *evaluator) gamma(given float64, lower, upper []float64) (float64, error) {
	if given != 0 {
		return given, nil
	}
	c, ok := e.constraint.(interface {
		Gamma(lower, upper []float64) (float64, error)
	})
	if !ok {
		return math.Inf(1), nil
	}
	gamma, err := c.Gamma(lower, upper)
	if err == nil && math.IsNaN(gamma) {
		err = wrap(cmplxmat.ErrNotFinite, "the constraint's γ")
	}
	return gamma, err
}

func (e *evaluator) scale(v float64) float64   { return math.Ldexp(v, -e.exponent) }
func (e *evaluator) unscale(v float64) float64 { return math.Ldexp(v, e.exponent) }

func (e *evaluator) scaleAll(x []float64) {
	for j, v := range x {
		x[j] = e.scale(v)
	}
}

// checkSupport returns ErrGamma if the value at to lies above the support
// function at from. size is that of the constraint's values so far.
//
// A constraint may be noisier than it admits, so a slight excess counts only if
// the gradients also show a curvature above γ.
func (e *evaluator) checkSupport(from, to *point, gamma, size float64) error {
	var linear, square, bend float64
	for j, g := range from.gradient {
		p := to.x[j] - from.x[j]
		linear, square, bend = linear+g*p, square+p*p, bend+(to.gradient[j]-g)*p
	}
	quadratic := gamma * square / 2
	excess := to.lambda - (from.lambda + linear + quadratic) - 16*(from.noise+to.noise)
	terms := math.Abs(from.lambda) + from.slope*math.Sqrt(square) + math.Abs(quadratic)
	bent := bend-2*quadratic > 1e-8*terms
	if excess > 1e-6*(size+terms) || bent && excess > 1e-10*terms {
		needed := e.unscale(2 * (to.lambda - from.lambda - linear) / square)
		return wrap(ErrGamma, "γ = "+format(e.unscale(gamma))+" is too small, or the gradient is wrong: evaluation "+
			strconv.Itoa(e.count)+" shows a curvature of at least "+format(needed))
	}
	return nil
}
