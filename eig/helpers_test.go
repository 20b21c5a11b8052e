package eig

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/linalg"
)

// extremeScales are the factors by which every small input is also tried.
var extremeScales = []float64{1, 1e150, 1e-150}

func matrixProduct(a, b *cmplxmat.Dense) *cmplxmat.Dense {
	c := cmplxmat.New(a.Rows, b.Cols, nil)
	linalg.Mul(c, a, b)
	return c
}

func scaledBy(a *cmplxmat.Dense, factor complex128) *cmplxmat.Dense {
	b := a.Clone()
	for i := range b.Data {
		b.Data[i] *= factor
	}
	return b
}

func matrixDistance(a, b *cmplxmat.Dense) float64 {
	d := a.Clone()
	for i := range d.Rows {
		linalg.Axpy(-1, b.Row(i), d.Row(i))
	}
	return d.NormFrobenius()
}

func diagonalOf(values ...float64) *cmplxmat.Dense {
	a := cmplxmat.New(len(values), len(values), nil)
	for i, v := range values {
		a.Set(i, i, complex(v, 0))
	}
	return a
}

func squareOf(entries ...float64) *cmplxmat.Dense {
	n := int(math.Sqrt(float64(len(entries))))
	return cmplxmat.FromReal(n, n, entries)
}

func hermitianPartOf(a *cmplxmat.Dense) *cmplxmat.Dense {
	h := a.Adjoint()
	linalg.Axpy(1, a.Clone().Data, h.Data)
	return scaledBy(h, 0.5)
}

// withPhases returns D*·a·D for a diagonal D of phases, which takes a real matrix
// down the complex path and keeps its zeros.
func withPhases(a *cmplxmat.Dense) *cmplxmat.Dense {
	b := a.Clone()
	for i := range b.Rows {
		for j := range b.Cols {
			b.Set(i, j, b.At(i, j)*cmplx.Rect(1, float64(j*j-i*i)))
		}
	}
	return b
}

// unitarilySimilar returns Q·a·Q* for a product Q of three random reflectors.
func unitarilySimilar(a *cmplxmat.Dense, seed uint64) *cmplxmat.Dense {
	random, n := rand.New(rand.NewPCG(seed, 1)), a.Rows
	for range 3 {
		v := make([]complex128, n)
		for i := range v {
			v[i] = complex(random.NormFloat64(), random.NormFloat64())
		}
		linalg.Scale(1/linalg.Norm(v), v)
		q := cmplxmat.Identity(n)
		for i := range n {
			linalg.Axpy(-2*cmplx.Conj(v[i]), v, q.Row(i))
		}
		a = matrixProduct(matrixProduct(q, a), q)
	}
	return a
}

func realAndComplex(n int, seed uint64) map[string]*cmplxmat.Dense {
	return map[string]*cmplxmat.Dense{"real": gallery.Random(n, seed), "complex": gallery.RandomComplex(n, seed)}
}

// checkSimilarity asserts A·Q = Q·T and Q*·Q = I, in Frobenius norms.
func checkSimilarity(t *testing.T, a, q, form *cmplxmat.Dense) {
	t.Helper()
	unit := float64(a.Rows) * roundoff
	if residual := matrixDistance(matrixProduct(a, q), matrixProduct(q, form)); !(residual <= 12*unit*a.NormFrobenius()) {
		t.Errorf("‖AQ − QT‖ is %.3g n·u‖A‖", residual/unit/a.NormFrobenius())
	}
	if defect := matrixDistance(matrixProduct(q.Adjoint(), q), cmplxmat.Identity(a.Rows)); !(defect <= 20*unit) {
		t.Errorf("‖Q*Q − I‖ is %.3g n·u", defect/unit)
	}
}
