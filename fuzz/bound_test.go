package fuzz_test

import (
	"context"
	"errors"
	"math"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
	"example.com/eigsupport/opt"
)

// box returns a box, which may be flat or miss the feasible set.
func (h *hardFunction) box() (lower, upper []float64) {
	lower, upper = h.point(), h.point()
	for j := range lower {
		lower[j], upper[j] = min(lower[j], upper[j]), max(lower[j], upper[j])
	}
	return lower, upper
}

// samples returns points all over a box, and ever nearer to x unless that is nil.
func (h *hardFunction) samples(lower, upper, x []float64) (points [][]float64) {
	for k := range 80 {
		y := h.point()
		for j := range y {
			if x == nil || k%2 == 0 {
				y[j] = lower[j] + (upper[j]-lower[j])*h.rest.Float64()
			} else {
				y[j] = x[j] + y[j]*math.Pow(0.75, float64(k))
			}
			y[j] = min(max(y[j], lower[j]), upper[j])
		}
		points = append(points, y)
	}
	return points
}

// budget returns a limit on evaluations, often one that cuts the search short.
func (h *hardFunction) budget() *opt.Settings {
	return &opt.Settings{MaxEvaluations: []int{3000, 3000, 60, 7}[h.pick(4)]}
}

// FuzzGlobalBound checks that no feasible point, sampled or found by Fitted, beats
// MaximizeGlobal's bound, and that the gap closes.
func FuzzGlobalBound(f *testing.F) {
	addFunctionSeeds(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		h := newHardFunction(t, data, 3, true)
		lower, upper := h.box()
		p := opt.Problem{C: h.c, Constraint: eig.NewLambdaMin(h.f)}
		result, err := opt.MaximizeGlobal(context.Background(), p, lower, upper, h.budget())
		// A box that only touches the feasible set, within rounding, has no answer.
		if err != nil && !errors.Is(err, opt.ErrInfeasible) && !errors.Is(err, opt.ErrNoConvergence) {
			t.Fatal(err)
		}
		points := h.samples(lower, upper, result.X)
		if local, _ := opt.Maximize(context.Background(), p, points[0], nil); local.X != nil {
			points = append(points, h.samples(lower, upper, local.X)...)
		}
		size := linalg.Norm(h.c) * h.length
		for _, y := range points {
			if lambda, rounding := h.lambda(y); lambda < -rounding {
				atMost(t, "the objective at a feasible point", linalg.Dot(h.c, y), result.Bound+32*unitRoundoff*size)
			}
		}
		if result.X != nil {
			lambda, rounding := h.lambda(result.X)
			atMost(t, "λmin at the result", lambda, rounding)
			for j, x := range result.X {
				atMost(t, "the result's distance from the box", max(lower[j]-x, x-upper[j]), 0)
			}
		}
		if err == nil {
			atMost(t, "the gap", result.Bound-result.Value, 1e-6*size)
		}
	})
}

// FuzzEigenvalueBound does the same for the extremes of λmin and λmax.
func FuzzEigenvalueBound(f *testing.F) {
	addFunctionSeeds(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		h := newHardFunction(t, data, 3, true)
		lower, upper := h.box()
		p, solve, sign := opt.EigenvalueProblem{Function: h.f, Largest: h.pick(2) == 0}, opt.MaximizeEigenvalue, 1.0
		if h.pick(2) == 0 {
			solve, sign = opt.MinimizeEigenvalue, -1
		}
		result, err := solve(context.Background(), p, lower, upper, h.budget())
		if result.Stop != opt.OutOfEvaluations {
			noError(t, err)
			atMost(t, "the gap", sign*(result.Bound-result.Value), 1e-8*(h.scale+math.Abs(result.Value)))
		}
		if p.Largest { // λmax(A) = −λmin(−A)
			h.f, sign = eig.Negate(h.f).(*eig.Polynomial), -sign
			result.Value, result.Bound = -result.Value, -result.Bound
		}
		lambda, rounding := h.lambda(result.X)
		atMost(t, "the error of the value", math.Abs(lambda-result.Value), rounding)
		for _, y := range h.samples(lower, upper, result.X) {
			lambda, rounding := h.lambda(y)
			atMost(t, "the eigenvalue at a sample", sign*lambda, sign*result.Bound+rounding)
		}
	})
}

// FuzzLMIBound builds an inequality that holds at a known point, by a thin or a wide
// margin. On a box it must be solved, and no feasible point may beat the bound.
func FuzzLMIBound(f *testing.F) {
	addFunctionSeeds(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		h := &hardFunction{matrixBytes: newMatrixBytes(data), t: t}
		h.n, h.d = 1+h.pick(6), 1+h.pick(6)
		margin := []float64{1, 1e-2, 1e-5, 0.1}[h.pick(4)]
		h.scale = []float64{1, 1, 1e8, 1e-8, 1e150, 1e-150}[h.pick(6)]
		h.length = []float64{1, 1, 1e6, 1e-6}[h.pick(4)]
		known, root := h.point(), h.hermitian()
		constant := affineOf(productOf(root, root), 1, complex(margin, 0))
		for j, x := range known {
			coeff := h.hermitian()
			linalg.Axpy(complex(-x/h.length, 0), coeff.Data, constant.Data)
			h.add(coeff, j)
		}
		linalg.Axpy(1, constant.Adjoint().Data, constant.Data)
		h.add(affineOf(constant, 0.5, 0))
		a := []*cmplxmat.Dense{h.terms[h.d].Coeff}
		for _, term := range h.terms[:h.d] {
			a = append(a, term.Coeff)
		}
		var err error
		h.f, err = eig.NewPolynomial(h.terms...)
		noError(t, err)

		c, lower, upper := h.point(), h.point(), h.point()
		for j, x := range known {
			lower[j], upper[j] = x-math.Abs(lower[j]), x+math.Abs(upper[j])
		}
		result, err := opt.MaximizeLMI(context.Background(), c, a, &opt.Settings{Lower: lower, Upper: upper})
		noError(t, err)
		size := linalg.Norm(c) * h.length
		lambda, _ := h.lambda(result.X)
		atMost(t, "−λmin at the result", -lambda, 1e-9*h.scale)
		atMost(t, "the gap", result.Bound-result.Value, 1e-6*size)
		for _, y := range append(h.samples(lower, upper, result.X), known) {
			if lambda, rounding := h.lambda(y); lambda > rounding {
				atMost(t, "the objective at a feasible point", linalg.Dot(c, y), result.Bound+1e-13*size)
			}
		}
	})
}
