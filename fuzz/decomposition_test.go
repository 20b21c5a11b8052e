package fuzz_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
)

// decompositionInput is mostly small, but at times past the orders at which the
// solvers change method.
func decompositionInput(data []byte, large int, hermitian bool) (a *cmplxmat.Dense, unit float64) {
	maxOrder := 16
	if len(data)%8 == 5 {
		maxOrder = large
	}
	a, scale := newMatrixBytes(data).matrix(maxOrder, hermitian)
	a = affineOf(a, complex(scale, 0), 0)
	return a, float64(a.Rows) * (unitRoundoff*a.NormFrobenius() + math.SmallestNonzeroFloat64)
}

func addDecompositionSeeds(f *testing.F, large byte) {
	addMatrixSeeds(f)
	for kind := byte(0); kind < matrixKinds && !testing.Short(); kind++ {
		f.Add([]byte{kind, large - 1, kind, 9, 0})
	}
}

func checkUnitarySimilarity(t *testing.T, a, q, form *cmplxmat.Dense, unit float64) {
	t.Helper()
	atMost(t, "‖AQ − QT‖", distanceOf(productOf(a, q), productOf(q, form)), 20*unit)
	atMost(t, "‖Q*Q − I‖", distanceOf(productOf(q.Adjoint(), q), cmplxmat.Identity(a.Rows)), 40*float64(a.Rows)*unitRoundoff)
}

func FuzzHermitian(f *testing.F) {
	addDecompositionSeeds(f, 100)
	f.Fuzz(func(t *testing.T, data []byte) {
		a, unit := decompositionInput(data, 100, true)
		var h eig.Hermitian
		noError(t, h.FactorizeValues(a))
		values := slices.Clone(h.Values())
		for _, h.OnlyQL = range []bool{false, true} {
			noError(t, h.Factorize(a))
			diagonal := cmplxmat.New(a.Rows, a.Rows, nil)
			for i, v := range h.Values() {
				diagonal.Set(i, i, complex(v, 0))
				atMost(t, "the difference from FactorizeValues", math.Abs(v-values[i]), 20*unit)
			}
			if !slices.IsSorted(h.Values()) {
				t.Fatal("the eigenvalues are not in order")
			}
			checkUnitarySimilarity(t, a, h.Vectors(), diagonal, unit)
		}
		smallest, vector, err := h.Smallest(a)
		noError(t, err)
		atMost(t, "the difference of the smallest", math.Abs(smallest-values[0]), 20*unit)
		atMost(t, "|‖v‖ − 1|", math.Abs(linalg.Norm(vector)-1), 20*float64(a.Rows)*unitRoundoff)
		atMost(t, "‖Av − λv‖", productOf(affineOf(a, 1, complex(-smallest, 0)), cmplxmat.New(a.Rows, 1, vector)).NormFrobenius(), 20*unit)
	})
}

func FuzzSchur(f *testing.F) {
	addDecompositionSeeds(f, 160)
	f.Fuzz(func(t *testing.T, data []byte) {
		a, unit := decompositionInput(data, 160, false)
		var s eig.Schur
		for _, s.KeepReal = range []bool{true, false} {
			noError(t, s.Factorize(t.Context(), a))
			checkUnitarySimilarity(t, a, s.Vectors(), s.Form(), unit)
		}
		for i := range a.Rows {
			atMost(t, "a row below the diagonal", linalg.Norm(s.Form().Row(i)[:i]), 0)
		}
		// An eigenvalue may be ill-conditioned, but must be one of a nearby matrix.
		noError(t, s.FactorizeValues(t.Context(), a))
		atMost(t, "σmin at an eigenvalue", fullSigmaMin(t, a, s.Values()[len(data)%a.Rows]), 20*unit)
		values, err := eig.Values(a)
		noError(t, err)
		var trace complex128
		for i, z := range values {
			trace += a.At(i, i) - z
			if a.IsReal() && !slices.Contains(values, cmplx.Conj(z)) {
				t.Fatalf("the eigenvalue %v of a real matrix has no conjugate", z)
			}
		}
		atMost(t, "the error of the trace", cmplx.Abs(trace), 20*unit)
	})
}
