package cmplxmat_test

import (
	"math"
	"testing"

	"example.com/eigsupport/cmplxmat"
)

func norms(m *cmplxmat.Dense) [4]float64 {
	return [4]float64{m.MaxPart(), m.NormFrobenius(), m.NormOne(), m.NormInf()}
}

func TestNormsAtEveryScale(t *testing.T) {
	for _, scale := range []float64{1, 0x1p1000, 0x1p-1000, 0x1p-1070} {
		m := cmplxmat.New(2, 3, []complex128{3 + 4i, -2, 99, -6i, 4, 99})
		for k := range m.Data {
			m.Data[k] *= complex(scale, 0)
		}
		got := norms(m.View(0, 0, 2, 2))
		for k, want := range []float64{6, 9, 11, 10} {
			if !(math.Abs(got[k]/scale-want) <= 4*0x1p-53*want) {
				t.Errorf("scale %g: norm %d is %g, want %g", scale, k, got[k]/scale, want)
			}
		}
	}
}

func TestNormsOfSpecialMatrices(t *testing.T) {
	for _, m := range []*cmplxmat.Dense{cmplxmat.New(2, 2, nil), cmplxmat.New(0, 3, nil), cmplxmat.New(3, 0, nil)} {
		if got := norms(m); got != [4]float64{} {
			t.Errorf("%v: got %v", m, got)
		}
	}
	infinite := norms(cmplxmat.FromReal(2, 2, []float64{1, math.Inf(-1), 2, 3}))
	undefined := norms(cmplxmat.FromReal(2, 2, []float64{math.NaN(), 1, 2, 3}))
	for k := range infinite {
		if !math.IsInf(infinite[k], 1) || !math.IsNaN(undefined[k]) {
			t.Errorf("norm %d is %g with an Inf and %g with a NaN", k, infinite[k], undefined[k])
		}
	}
}
