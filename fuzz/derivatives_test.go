package fuzz_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/fuzz"
)

// A(x) = [x₀² x₀x₁; x₀x₁ sin x₁], with a sign wrong in ∂A/∂x₁.
func ExampleCheckDerivatives() {
	set := func(dst *cmplxmat.Dense, entries ...float64) error {
		copy(dst.Data, cmplxmat.FromReal(2, 2, entries).Data)
		return nil
	}
	a := eig.Callbacks{
		Order: 2, Variables: 2,
		Matrix: func(dst *cmplxmat.Dense, x []float64) error {
			return set(dst, x[0]*x[0], x[0]*x[1], x[0]*x[1], math.Sin(x[1]))
		},
		First: func(dst *cmplxmat.Dense, x []float64, j int) error {
			if j == 0 {
				return set(dst, 2*x[0], x[1], x[1], 0)
			}
			return set(dst, 0, x[0], x[0], -math.Cos(x[1]))
		},
	}
	fmt.Println(fuzz.CheckDerivatives(a, []float64{2, 1}))
	// Output:
	// ∂A/∂x[1] is wrong: entry (1, 1) is (-0.5403023+0i), and finite differences give (0.5403023+0i)
}

// scalarFunction is a Function of order 1 in one variable.
func scalarFunction(f, first, second func(float64) float64) eig.Callbacks {
	set := func(dst *cmplxmat.Dense, v float64) error { dst.Set(0, 0, complex(v, 0)); return nil }
	return eig.Callbacks{
		Order: 1, Variables: 1,
		Matrix: func(dst *cmplxmat.Dense, x []float64) error { return set(dst, f(x[0])) },
		First:  func(dst *cmplxmat.Dense, x []float64, _ int) error { return set(dst, first(x[0])) },
		Second: func(dst *cmplxmat.Dense, x []float64, _, _ int) error { return set(dst, second(x[0])) },
	}
}

func TestCheckDerivatives(t *testing.T) {
	type function = func(float64) float64
	chain := func(factor float64, f function, rate float64) function {
		return func(x float64) float64 { return factor * f(rate*x) }
	}
	inverse := func(x float64) float64 { return 1 / x }
	bump := func(x float64) float64 { return math.Exp(-x * x) }
	for name, test := range map[string]struct {
		f, first, second function
		x                float64
	}{
		"sine":       {math.Sin, math.Cos, chain(-1, math.Sin, 1), 2},
		"fast":       {chain(1, math.Sin, 1e8), chain(1e8, math.Cos, 1e8), chain(-1e16, math.Sin, 1e8), 1e-8},
		"slow":       {chain(1, math.Exp, 1e-7), chain(1e-7, math.Exp, 1e-7), chain(1e-14, math.Exp, 1e-7), 0},
		"huge":       {chain(1e200, math.Exp, 1), chain(1e200, math.Exp, 1), chain(1e200, math.Exp, 1), -3},
		"overflows":  {chain(1, math.Exp, 1e5), chain(1e5, math.Exp, 1e5), chain(1e10, math.Exp, 1e5), 0},
		"near a NaN": {math.Log, inverse, func(x float64) float64 { return -1 / (x * x) }, 1e-9},
		"cancelling": {func(x float64) float64 { return math.Cos(x) - 1 }, chain(-1, math.Sin, 1), chain(-1, math.Cos, 1), 1e-4},
		"narrow bump": {
			chain(1, bump, 1e6),
			chain(-2e6, func(x float64) float64 { return x * bump(x) }, 1e6),
			chain(1e12, func(x float64) float64 { return (4*x*x - 2) * bump(x) }, 1e6), 1e-6,
		},
	} {
		x := []float64{test.x}
		if err := fuzz.CheckDerivatives(scalarFunction(test.f, test.first, test.second), x); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		for _, factor := range []float64{0, -1, 1.0001} {
			for order, f := range []eig.Function{
				scalarFunction(test.f, chain(factor, test.first, 1), test.second),
				scalarFunction(test.f, test.first, chain(factor, test.second, 1)),
			} {
				var wrong *fuzz.DerivativeError
				if err := fuzz.CheckDerivatives(f, x); !errors.As(err, &wrong) || !slices.Equal(wrong.Variables, make([]int, order+1)) {
					t.Errorf("%s, with derivative %d times %v: %v", name, order+1, factor, err)
				}
			}
		}
	}
}

func TestCheckDerivativesErrors(t *testing.T) {
	zero := func(float64) float64 { return 0 }
	if err := fuzz.CheckDerivatives(nil, nil); !errors.Is(err, cmplxmat.ErrEmpty) {
		t.Errorf("no function: %v", err)
	}
	if err := fuzz.CheckDerivatives(scalarFunction(zero, zero, zero), nil); !errors.Is(err, cmplxmat.ErrShape) {
		t.Errorf("no point: %v", err)
	}
	if err := fuzz.CheckDerivatives(scalarFunction(zero, zero, math.Log), []float64{-1}); !errors.Is(err, cmplxmat.ErrNotFinite) {
		t.Errorf("a second derivative of NaN: %v", err)
	}
	if err := fuzz.CheckDerivatives(scalarFunction(math.Sqrt, zero, zero), []float64{0}); err == nil {
		t.Error("a point on the edge of the domain passes")
	}
}
