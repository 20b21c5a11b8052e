package fuzz

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
)

// DerivativeError names a partial derivative that finite differences contradict.
type DerivativeError struct {
	// Variables is {j} for ∂A/∂x[j], and {j, k} for ∂²A/∂x[j]∂x[k].
	Variables []int
	// Row and Col, counted from 0, locate the entry that is furthest off.
	Row, Col int
	// Got is the function's value of that entry, and Want that of the differences.
	Got, Want complex128
}

func (e *DerivativeError) Error() string {
	return fmt.Sprintf("%s is wrong: entry (%d, %d) is %.7g, and finite differences give %.7g",
		derivativeName(e.Variables), e.Row, e.Col, e.Got, e.Want)
}

func derivativeName(variables []int) string {
	name := "∂A/"
	if len(variables) == 2 {
		name = "∂²A/"
	}
	for _, j := range variables {
		name += fmt.Sprintf("∂x[%d]", j)
	}
	return name
}

// CheckDerivatives compares the partial derivatives of f at x with finite
// differences: the first ones and then, if f has them, the second ones. It returns
// a [*DerivativeError] for the first that is wrong, another error if f fails at x or
// gives a matrix that is not Hermitian, and otherwise nil.
//
// It tries steps from about max(1, |x[j]|)/4 downward and skips those at which f
// fails, so it needs no hint of scale or domain. It sees an error above about 1e-6
// of the derivative's largest entry, unless the rounding of A hides it. Check at
// several points, for a wrong term may vanish at one.
func CheckDerivatives(f eig.Function, x []float64) error {
	if _, err := eig.NewLambdaMin(f).Evaluate(x, nil); err != nil {
		return err
	}
	n, _ := f.Dims()
	noise := ownRounding(n, f.Value, x)
	for j := range x {
		partial := func(dst *cmplxmat.Dense, x []float64) error { return f.Partial(dst, x, j) }
		if err := compare(n, partial, f.Value, noise, x, j); err != nil {
			return err
		}
	}
	twice, ok := f.(eig.TwiceDifferentiable)
	for j := 0; ok && j < len(x); j++ {
		partial := func(dst *cmplxmat.Dense, x []float64) error { return f.Partial(dst, x, j) }
		noise = ownRounding(n, partial, x)
		for k := range x {
			second := func(dst *cmplxmat.Dense, x []float64) error { return twice.SecondPartial(dst, x, j, k) }
			if err := compare(n, second, partial, noise, x, j, k); err != nil && !errors.Is(err, errors.ErrUnsupported) {
				return err
			}
		}
	}
	return nil
}

// matrixFunc is A or one of its derivatives.
type matrixFunc func(dst *cmplxmat.Dense, x []float64) error

func (f matrixFunc) at(n int, x []float64) (*cmplxmat.Dense, error) {
	a := cmplxmat.New(n, n, nil)
	if err := f(a, slices.Clone(x)); err != nil {
		return nil, err
	}
	if err := a.CheckHermitian(); err != nil {
		return nil, err
	}
	if a.Rows != n {
		return nil, &cmplxmat.Error{Kind: cmplxmat.ErrShape, Detail: "the function changed the order of dst"}
	}
	return a.Clone(), nil
}

const (
	tolerance = 1e-6
	stepRatio = 2.3 // no whole number, so that successive steps do not share a period
)

// compare checks that derivative is that of f by the last of the variables. noise
// is the ownRounding of f.
//
// It is right if the differences agree with it at any step. It is wrong if it lies
// far outside their error at the step where they are best.
func compare(n int, derivative, f matrixFunc, noise float64, x []float64, variables ...int) error {
	got, err := derivative.at(n, x)
	centre, errCentre := f.at(n, x)
	if err := errors.Join(err, errCentre); err != nil {
		return fmt.Errorf("%s: %w", derivativeName(variables), err)
	}
	j := variables[len(variables)-1]
	var quotients, estimates []*cmplxmat.Dense
	var best difference
	lastChange := 0.0
	for h := max(1, math.Abs(x[j])) / 4; h > max(1e-13*math.Abs(x[j]), 1e-30); h /= stepRatio {
		quotient, rounding, change := centralDifference(centre, f, x, j, h)
		if quotient == nil {
			quotients, estimates = nil, nil
			continue
		}
		rounding += noise / h
		// Where f stops changing, its last change shows how coarsely it is rounded.
		if change > 0 {
			lastChange = change
		} else {
			rounding += lastChange / h
		}
		if quotients = append(quotients, quotient); len(quotients) < 2 {
			continue
		}
		// Richardson's extrapolation removes the error of order h².
		estimate := quotient.Clone()
		linalg.Axpy(-1/(stepRatio*stepRatio-1), minus(quotients[len(quotients)-2], quotient).Data, estimate.Data)
		if minus(got, estimate).MaxPart()+rounding < tolerance*got.MaxPart() {
			return nil
		}
		estimates = append(estimates, estimate)
		if last := len(estimates) - 1; last >= 2 {
			spread := max(minus(estimate, estimates[last-1]).MaxPart(), minus(estimate, estimates[last-2]).MaxPart())
			if candidate := (difference{estimate, spread + rounding}); candidate.beats(best) {
				best = candidate
			}
		}
	}
	if best.Dense == nil {
		return fmt.Errorf("%s cannot be checked: the function fails on one side of x", derivativeName(variables))
	}
	misfit := minus(got, best.Dense)
	if misfit.MaxPart() <= 16*best.uncertainty+tolerance*best.MaxPart()+16*ownRounding(n, derivative, x) {
		return nil
	}
	worst := 0
	for i, v := range misfit.Data {
		if cmplx.Abs(v) > cmplx.Abs(misfit.Data[worst]) {
			worst = i
		}
	}
	return &DerivativeError{variables, worst / n, worst % n, got.Data[worst], best.Data[worst]}
}

// ownRounding returns how far f moves when x changes in its last bit, averaged over
// sixteen. Where the terms of f cancel, that much of it is rounding.
func ownRounding(n int, f matrixFunc, x []float64) (sum float64) {
	value, err := f.at(n, x)
	for j := 0; err == nil && j < len(x); j++ {
		nudged := slices.Clone(x)
		nudged[j] *= 1 + 0x1p-49
		if moved, err := f.at(n, nudged); err == nil {
			sum += minus(moved, value).MaxPart() / 16
		}
	}
	return sum
}

// difference is an estimate of a derivative.
type difference struct {
	*cmplxmat.Dense
	uncertainty float64
}

// beats prefers more correct digits. A step far beyond a narrow feature gives a
// small error too, but no digits; only a derivative near 0 has none at any step.
func (d difference) beats(other difference) bool {
	if other.Dense == nil {
		return true
	}
	mine, theirs := d.uncertainty/d.MaxPart(), other.uncertainty/other.MaxPart()
	if min(mine, theirs) < 1e-3 {
		return mine < theirs
	}
	return d.uncertainty < other.uncertainty
}

// centralDifference returns the quotient for a step h in x[j], or nil if f fails, its
// rounding error, and how far f moves from centre, its value at x.
func centralDifference(centre *cmplxmat.Dense, f matrixFunc, x []float64, j int, h float64) (quotient *cmplxmat.Dense, rounding, change float64) {
	above, below := slices.Clone(x), slices.Clone(x)
	above[j], below[j] = x[j]+h, x[j]-h
	high, errHigh := f.at(centre.Rows, above)
	low, errLow := f.at(centre.Rows, below)
	if errHigh != nil || errLow != nil {
		return nil, 0, 0
	}
	quotient = minus(high, low)
	if linalg.Scale(1/(above[j]-below[j]), quotient.Data); quotient.Check() != nil {
		return nil, 0, 0
	}
	rounding = (0x1p-51*max(high.MaxPart(), low.MaxPart()) + math.SmallestNonzeroFloat64) / h
	return quotient, rounding, max(minus(high, centre).MaxPart(), minus(low, centre).MaxPart())
}

func minus(a, b *cmplxmat.Dense) *cmplxmat.Dense {
	difference := a.Clone()
	linalg.Axpy(-1, b.Data, difference.Data)
	return difference
}
