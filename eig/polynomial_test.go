package eig

import (
	"errors"
	"math"
	"testing"

	"example.com/eigsupport/cmplxmat"
)

func TestPolynomialValues(t *testing.T) {
	coeff := diagonalOf(1)
	// 5 + 3x³y, with the second term given in two parts.
	p := mustPolynomial(t, Term{nil, diagonalOf(5)}, Term{[]int{3, 1}, coeff}, Term{[]int{3, 1, 0}, diagonalOf(2)})
	coeff.Set(0, 0, 99)
	if n, d := p.Dims(); n != 1 || d != 3 {
		t.Fatalf("order %d in %d variables", n, d)
	}
	dst, x := diagonalOf(7), []float64{2, -1, 4}
	check := func(name string, err error, want complex128) {
		if err != nil || dst.At(0, 0) != want {
			t.Errorf("%s = %v, %v; want %v", name, dst.At(0, 0), err, want)
		}
	}
	check("A", p.Value(dst, x), -19)
	check("−A", Negate(p).Value(dst, x), 19)
	check("−A of callbacks", Negate(asCallbacks(p)).Value(dst, x), 19)
	for j, want := range []complex128{-36, 24, 0} {
		check("a first derivative", p.Partial(dst, x, j), want)
	}
	for i, want := range []complex128{-36, 36, 0, 36, 0, 0, 0, 0, 0} {
		check("a second derivative", p.SecondPartial(dst, x, i/3, i%3), want)
	}
	for _, err := range []error{p.Value(nil, x), p.Value(diagonalOf(1, 1), x), p.Value(dst, x[:2]), p.Partial(dst, x, -1), p.SecondPartial(dst, x, 0, 3)} {
		if !errors.Is(err, cmplxmat.ErrShape) {
			t.Errorf("error %v, want ErrShape", err)
		}
	}
}

// Coefficients that are Hermitian only to rounding must not spoil a sum that cancels.
func TestPolynomialStaysHermitian(t *testing.T) {
	p := mustPolynomial(t, Term{nil, squareOf(1, 2, 2+1e-13, 1)}, Term{[]int{1}, squareOf(1, 2, 2, 1)})
	if _, err := NewLambdaMin(p).Evaluate([]float64{-1}, nil); err != nil {
		t.Error(err)
	}
}

func TestNewPolynomialErrors(t *testing.T) {
	one, huge := diagonalOf(1), diagonalOf(math.MaxFloat64)
	for name, test := range map[string]struct {
		terms []Term
		want  error
	}{
		"no terms":       {nil, cmplxmat.ErrEmpty},
		"nil":            {[]Term{{nil, one}, {[]int{1}, nil}}, cmplxmat.ErrEmpty},
		"two orders":     {[]Term{{nil, one}, {[]int{1}, diagonalOf(1, 1)}}, cmplxmat.ErrShape},
		"negative power": {[]Term{{[]int{1, -1}, one}}, cmplxmat.ErrShape},
		"not square":     {[]Term{{nil, cmplxmat.New(1, 2, nil)}}, cmplxmat.ErrNotSquare},
		"not Hermitian":  {[]Term{{nil, squareOf(0, 1, 0, 0)}}, cmplxmat.ErrNotHermitian},
		"NaN":            {[]Term{{nil, diagonalOf(math.NaN())}}, cmplxmat.ErrNotFinite},
		"overflow":       {[]Term{{nil, huge}, {nil, huge}}, cmplxmat.ErrNotFinite},
	} {
		if _, err := NewPolynomial(test.terms...); !errors.Is(err, test.want) {
			t.Errorf("%s: error %v, want %v", name, err, test.want)
		}
	}
}
