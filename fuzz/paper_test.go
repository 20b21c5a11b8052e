package fuzz_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/fuzz"
	"example.com/eigsupport/pseudospectra"
)

// FuzzPseudospectralDerivatives holds the paper's two matrix functions, and the
// gradient and Hessian of their λmin, to finite differences, and checks their γ.
func FuzzPseudospectralDerivatives(f *testing.F) {
	addMatrixSeeds(f)
	f.Fuzz(func(t *testing.T, data []byte) {
		h := &hardFunction{matrixBytes: newMatrixBytes(data), t: t, d: 2, scale: 16, length: 1, multiplicity: 1}
		a, _ := h.matrix(8, false)
		a, h.n = affineOf(a, complex(1/max(1, a.NormFrobenius()), 0), 0), a.Rows
		h.terms = []eig.Term{{Coeff: affineOf(a, 0, complex(h.scale, 0))}} // they bound the size of A(x)
		eps := float64(1+h.pick(64)) / 64
		for _, function := range []func(*cmplxmat.Dense, float64) (eig.TwiceDifferentiable, float64, error){
			pseudospectra.AbscissaFunction, pseudospectra.RadiusFunction,
		} {
			f, gamma, err := function(a, eps)
			noError(t, err)
			x := []float64{eps * (2*h.rest.Float64() - 1), 4*h.rest.Float64() - 2}
			noError(t, fuzz.CheckDerivatives(f, x))
			h.f = f
			h.checkEigenvalueDerivatives(x)

			l, hessian := eig.NewLambdaMin(f), make([]float64, 4)
			_, err = l.Evaluate(x, make([]float64, 2))
			noError(t, errors.Join(err, l.Hessian(hessian)))
			mean, radius := (hessian[0]+hessian[3])/2, math.Hypot((hessian[0]-hessian[3])/2, hessian[1])
			atMost(t, "the Hessian's largest eigenvalue", mean+radius, gamma+64*unitRoundoff*(gamma+radius))
		}
	})
}

// The paper prints ∂A/∂ω₂ = −iA + iA* + 2ω₂I for the abscissa.
func TestThePapersMisprintedSignFails(t *testing.T) {
	a, x := gallery.RandomComplex(6, 1), []float64{0.7, 0.4}
	f, _, err := pseudospectra.AbscissaFunction(a, 0.5)
	noError(t, err)
	withSign := func(sign complex128) eig.Function {
		return eig.Callbacks{Order: 6, Variables: 2, Matrix: f.Value, First: func(dst *cmplxmat.Dense, x []float64, j int) error {
			if j == 0 {
				return f.Partial(dst, x, j)
			}
			adjoint := affineOf(a.Adjoint(), -1i*sign, complex(2*x[1], 0))
			for i, v := range a.Data {
				dst.Data[i] = 1i*sign*v + adjoint.Data[i]
			}
			return nil
		}}
	}
	noError(t, fuzz.CheckDerivatives(withSign(1), x))
	var wrong *fuzz.DerivativeError
	if err := fuzz.CheckDerivatives(withSign(-1), x); !errors.As(err, &wrong) || !slices.Equal(wrong.Variables, []int{1}) {
		t.Errorf("the check of the printed formula says: %v", err)
	}
}
