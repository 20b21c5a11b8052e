package eig

import (
	"errors"
	"math"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
)

func mustPolynomial(t *testing.T, terms ...Term) *Polynomial {
	t.Helper()
	p, err := NewPolynomial(terms...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// randomPolynomial has a random Hermitian coefficient for each list of powers.
func randomPolynomial(t *testing.T, n int, powers ...[]int) *Polynomial {
	var terms []Term
	for k, p := range powers {
		terms = append(terms, Term{p, hermitianPartOf(gallery.RandomComplex(n, uint64(k)))})
	}
	return mustPolynomial(t, terms...)
}

func mixedCubic(t *testing.T) *Polynomial {
	return randomPolynomial(t, 5, nil, []int{1}, []int{0, 1}, []int{1, 1}, []int{0, 0, 2}, []int{2, 0, 1}, []int{0, 3})
}

// asCallbacks hides that f is a polynomial.
func asCallbacks(f TwiceDifferentiable) Callbacks {
	n, d := f.Dims()
	return Callbacks{n, d, f.Value, f.Partial, f.SecondPartial}
}

// derivativesAt returns λmin, its gradient and its Hessian.
func derivativesAt(t *testing.T, l *LambdaMin, x ...float64) (value float64, gradient, hessian []float64) {
	t.Helper()
	gradient, hessian = make([]float64, len(x)), make([]float64, len(x)*len(x))
	value, err := l.Evaluate(x, gradient)
	if err == nil {
		err = l.Hessian(hessian)
	}
	if err != nil {
		t.Fatal(err)
	}
	return value, gradient, hessian
}

func wantNear(t *testing.T, name string, got, want []float64, tolerance float64) {
	t.Helper()
	for i := range want {
		if got[i] != want[i] && !(math.Abs(got[i]-want[i]) <= tolerance) {
			t.Errorf("%s = %v, want %v", name, got, want)
			return
		}
	}
}

// The eigenvalues of [0 z; z̄ 0] are ±|z|, with z = x + iy.
func TestLambdaMinOfACone(t *testing.T) {
	for _, s := range []float64{1, 1e150, 1e-150} {
		l := NewLambdaMin(mustPolynomial(t, Term{[]int{1}, squareOf(0, s, s, 0)},
			Term{[]int{0, 1}, cmplxmat.New(2, 2, []complex128{0, complex(0, s), complex(0, -s), 0})}))
		value, gradient, hessian := derivativesAt(t, l, 3, 4)
		wantNear(t, "λmin and the gap", []float64{value, l.Gap()}, []float64{-5 * s, 10 * s}, 1e-14*s)
		wantNear(t, "the gradient", gradient, []float64{-0.6 * s, -0.8 * s}, 1e-15*s)
		wantNear(t, "the Hessian", hessian, []float64{-0.128 * s, 0.096 * s, 0.096 * s, -0.072 * s}, 1e-15*s)
		if v := l.Vector(); math.Abs(real(v[1]/v[0])+0.6) > 1e-15 || math.Abs(imag(v[1]/v[0])-0.8) > 1e-15 {
			t.Errorf("the vector is %v", v)
		}
		// At the apex any gradient in the unit disc supports the cone.
		value, gradient, hessian = derivativesAt(t, l, 0, 0)
		if value != 0 || l.Gap() != 0 || math.Hypot(gradient[0], gradient[1]) > s*(1+1e-15) {
			t.Errorf("at the apex: %v, gradient %v, gap %v", value, gradient, l.Gap())
		}
		wantNear(t, "the Hessian at the apex", hessian, make([]float64, 4), 0)
	}
}

func TestLambdaMinAgainstDifferences(t *testing.T) {
	const h = 1e-6
	p := mixedCubic(t)
	for name, f := range map[string]Function{"polynomial": p, "callbacks": asCallbacks(p), "negated": Negate(p), "negated callbacks": Negate(asCallbacks(p))} {
		l := NewLambdaMin(f)
		_, gradient, hessian := derivativesAt(t, l, 0.3, -0.7, 0.9)
		for j := range 3 {
			x := []float64{0.3, -0.7, 0.9}
			x[j] += h
			high, above, _ := derivativesAt(t, l, x...)
			x[j] -= 2 * h
			low, below, _ := derivativesAt(t, l, x...)
			for k := range above {
				above[k] = (above[k] - below[k]) / (2 * h)
			}
			wantNear(t, name+": the gradient", gradient[j:], []float64{(high - low) / (2 * h)}, 1e-7)
			wantNear(t, name+": the Hessian", hessian[3*j:], above, 1e-7)
		}
	}
}

// An eigenvalue that is double at every x is as smooth as a simple one.
func TestLambdaMinThatStaysDouble(t *testing.T) {
	single := randomPolynomial(t, 3, nil, []int{1}, []int{0, 1}, []int{1, 1})
	var doubled []Term
	for k, powers := range [][]int{nil, {1}, {0, 1}, {1, 1}} {
		twice := cmplxmat.New(6, 6, nil)
		for i := range 6 {
			copy(twice.Row(i)[i/3*3:], single.terms[k].coeff.Row(i%3))
		}
		doubled = append(doubled, Term{powers, unitarilySimilar(twice, 1)})
	}
	_, wantGradient, wantHessian := derivativesAt(t, NewLambdaMin(single), 0.5, 0.25)
	_, gradient, hessian := derivativesAt(t, NewLambdaMin(mustPolynomial(t, doubled...)), 0.5, 0.25)
	wantNear(t, "the gradient", gradient, wantGradient, 1e-12)
	wantNear(t, "the Hessian", hessian, wantHessian, 1e-11)
}

func TestLambdaMinRounding(t *testing.T) {
	// (x − 1000)², expanded, cancels six digits. The large eigenvalue costs none.
	l := NewLambdaMin(mustPolynomial(t, Term{nil, diagonalOf(1e6, 1e12)}, Term{[]int{1}, diagonalOf(-2000, 0)}, Term{[]int{2}, diagonalOf(1, 0)}))
	for _, x := range []float64{999.9, 1000.001, 1000.3} {
		value, err := l.Evaluate([]float64{x}, nil)
		if miss := math.Abs(value - (x-1000)*(x-1000)); err != nil || miss > l.Rounding() || l.Rounding() > 1e-8 {
			t.Errorf("at %v: error %g, estimate %g, %v", x, miss, l.Rounding(), err)
		}
	}
}

func TestLambdaMinAllocatesNothingOnReuse(t *testing.T) {
	p := mixedCubic(t)
	gradientOnly := asCallbacks(p)
	gradientOnly.Second = nil
	x, gradient, hessian := []float64{1, 2, 3}, make([]float64, 3), make([]float64, 9)
	for _, test := range []struct {
		f    Function
		want error
	}{{p, nil}, {asCallbacks(p), nil}, {Negate(asCallbacks(p)), nil}, {gradientOnly, errors.ErrUnsupported}, {Negate(struct{ Function }{p}), errors.ErrUnsupported}} {
		l := NewLambdaMin(test.f)
		allocations := testing.AllocsPerRun(3, func() {
			_, err := l.Evaluate(x, gradient)
			_, errGamma := l.Gamma(x, x)
			if errHessian := l.Hessian(hessian); err != nil || errGamma != nil || errHessian != test.want {
				t.Fatal(err, errGamma, errHessian)
			}
		})
		if allocations != 0 {
			t.Errorf("%T: %v allocations", test.f, allocations)
		}
	}
}

func TestLambdaMinErrors(t *testing.T) {
	own, p := errors.New("out of range"), mixedCubic(t)
	spoil := func(change func(*Callbacks)) Function {
		c := asCallbacks(p)
		change(&c)
		return c
	}
	entry := func(v complex128) func(*cmplxmat.Dense, []float64) error {
		return func(dst *cmplxmat.Dense, _ []float64) error { dst.Set(0, 1, v); return nil }
	}
	nan, x := math.NaN(), []float64{1, 2, 3}
	for name, test := range map[string]struct {
		f    Function
		x    []float64
		want error
	}{
		"nil":            {nil, x, cmplxmat.ErrEmpty},
		"nil polynomial": {Negate((*Polynomial)(nil)), x, cmplxmat.ErrEmpty},
		"order 0":        {Callbacks{Variables: 3}, x, cmplxmat.ErrEmpty},
		"huge order":     {Callbacks{Order: 1 << 30, Variables: 3}, x, cmplxmat.ErrShape},
		"short x":        {p, x[:2], cmplxmat.ErrShape},
		"NaN in x":       {p, []float64{1, nan, 3}, cmplxmat.ErrNotFinite},
		"overflow":       {p, []float64{1, 1e200, 3}, cmplxmat.ErrNotFinite},
		"no Matrix":      {spoil(func(c *Callbacks) { c.Matrix = nil }), x, cmplxmat.ErrEmpty},
		"no First":       {spoil(func(c *Callbacks) { c.First = nil }), x, cmplxmat.ErrEmpty},
		"NaN in A":       {spoil(func(c *Callbacks) { c.Matrix = entry(complex(nan, 0)) }), x, cmplxmat.ErrNotFinite},
		"one triangle":   {spoil(func(c *Callbacks) { c.Matrix = entry(1) }), x, cmplxmat.ErrNotHermitian},
		"another order": {spoil(func(c *Callbacks) {
			c.Matrix = func(dst *cmplxmat.Dense, _ []float64) error { *dst = *diagonalOf(1); return nil }
		}), x, cmplxmat.ErrShape},
		"bad First": {spoil(func(c *Callbacks) {
			c.First = func(dst *cmplxmat.Dense, x []float64, _ int) error { return entry(1)(dst, x) }
		}), x, cmplxmat.ErrNotHermitian},
		"own error": {spoil(func(c *Callbacks) {
			c.Second = func(*cmplxmat.Dense, []float64, int, int) error { return own }
		}), x, own},
	} {
		l := NewLambdaMin(test.f)
		_, err := l.Evaluate(test.x, make([]float64, 3))
		if errHessian := l.Hessian(make([]float64, 9)); err == nil {
			err = errHessian
		} else if errHessian == nil || l.Vector() != nil || !math.IsNaN(l.Gap()) {
			t.Errorf("%s: results after a failure", name)
		}
		if !errors.Is(err, test.want) {
			t.Errorf("%s: error %v, want %v", name, err, test.want)
		}
	}
}
