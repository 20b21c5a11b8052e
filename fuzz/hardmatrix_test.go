package fuzz_test

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
)

const unitRoundoff = 0x1p-53

// matrixBytes turns a fuzzer's bytes into a matrix that is hard in some way. The
// first bytes choose its kind, the next its entries, and when they run out a
// generator seeded by them goes on, so that a short input can give a large matrix.
type matrixBytes struct {
	data []byte
	rest *rand.Rand
}

func newMatrixBytes(data []byte) *matrixBytes {
	seed := uint64(len(data))
	for _, b := range data {
		seed = seed*1099511628211 + uint64(b)
	}
	return &matrixBytes{data, rand.New(rand.NewPCG(seed, 0))}
}

// pick returns a number below n, which is at most 256.
func (m *matrixBytes) pick(n int) int {
	if len(m.data) == 0 {
		return m.rest.IntN(n)
	}
	b := m.data[0]
	m.data = m.data[1:]
	return int(b) % n
}

// entry favours the exact values that make ties and zeros.
func (m *matrixBytes) entry(isComplex bool) complex128 {
	part := func() float64 {
		b := m.pick(256)
		if b < 64 {
			return []float64{0, 1, -1, 0, 2, 0.5, 0, 1}[b%8]
		}
		return float64(b-160) / 37
	}
	if isComplex {
		return complex(part(), part())
	}
	return complex(part(), 0)
}

const matrixKinds = 9

// matrix returns a square matrix of order 1 to maxOrder, of norm about 1 or less,
// and the factor 1 or 1e±150 by which the caller is to scale it.
func (m *matrixBytes) matrix(maxOrder int, hermitian bool) (a *cmplxmat.Dense, scale float64) {
	kind, n, flags := m.pick(matrixKinds), 1+m.pick(maxOrder), m.pick(32)
	isComplex, small := flags&1 != 0, math.Pow(10, -float64(m.pick(18)))
	a = cmplxmat.New(n, n, nil)
	for i := range n {
		for j := range n {
			a.Set(i, j, m.entryOfKind(kind, i, j, n, small, isComplex))
		}
	}
	if kind == 0 { // rank-deficient
		rank := 1 + n/3
		linalg.Mul(a, a.View(0, 0, n, rank), a.View(0, 0, n, rank).Adjoint())
	}
	if flags&2 != 0 {
		a = m.unitarilySimilar(a, isComplex)
	}
	if hermitian {
		linalg.Axpy(1, a.Adjoint().Data, a.Data)
	}
	return a, []float64{1, 1, 1, 1, 1, 1, 1e150, 1e-150}[flags>>2]
}

func (m *matrixBytes) entryOfKind(kind, i, j, n int, small float64, isComplex bool) complex128 {
	times := func(x float64) complex128 { return complex(x, 0) * m.entry(isComplex) }
	switch {
	case kind <= 1: // dense
		return times(1)
	case kind == 2: // graded
		return times(math.Pow(small, 4*float64(i+j)/float64(n)))
	case kind == 3: // badly balanced
		return times(math.Pow(small, float64(n-1+i-j)/float64(2*n)))
	case kind == 4 && i == j: // clustered
		return complex(float64(i%2), 0) + times(small)
	case kind == 4:
		return times(small)
	case kind == 5 && i == j: // defective, in blocks with equal eigenvalues
		return complex(float64(i/4%2), 0)
	case kind == 5 && j == i+1, kind == 6 && j >= i, kind == 7 && j-i <= 1 && i-j <= 1: // also triangular, tridiagonal
		return times(1)
	case kind == 8 && j == i+1: // a Jordan block with a small corner
		return 1
	case kind == 8 && i == n-1 && j == 0:
		return times(small)
	}
	return 0
}

// unitarilySimilar returns H·a·H for a dense reflector H.
func (m *matrixBytes) unitarilySimilar(a *cmplxmat.Dense, isComplex bool) *cmplxmat.Dense {
	v, h := make([]complex128, a.Rows), cmplxmat.Identity(a.Rows)
	for i := range v {
		v[i] = m.entry(isComplex) + 0.3
	}
	linalg.Scale(1/linalg.Norm(v), v)
	for i := range v {
		linalg.Axpy(-2*cmplx.Conj(v[i]), v, h.Row(i))
	}
	return productOf(productOf(h, a), h)
}

// addMatrixSeeds adds every kind, real and complex, plain and disguised, at every
// scale, in an order that varies.
func addMatrixSeeds(f *testing.F) {
	for kind := range byte(matrixKinds) {
		for _, flags := range []byte{0, 3, 2 + 6<<2, 1 + 7<<2} {
			f.Add([]byte{kind, 2 + (kind+flags)%7, flags, 3 * kind})
		}
	}
}

func productOf(a, b *cmplxmat.Dense) *cmplxmat.Dense {
	c := cmplxmat.New(a.Rows, b.Cols, nil)
	linalg.Mul(c, a, b)
	return c
}

// affineOf returns factor·a + shift·I.
func affineOf(a *cmplxmat.Dense, factor, shift complex128) *cmplxmat.Dense {
	b := a.Clone()
	for i := range b.Data {
		b.Data[i] *= factor
	}
	for i := range b.Cols {
		b.Set(i, i, b.At(i, i)+shift)
	}
	return b
}

func distanceOf(a, b *cmplxmat.Dense) float64 {
	d := a.Clone()
	linalg.Axpy(-1, b.Clone().Data, d.Data)
	return d.NormFrobenius()
}

// fullSigmaMin returns σmin(a − z) from all the eigenvalues ±σ of [0 M; M* 0].
func fullSigmaMin(t *testing.T, a *cmplxmat.Dense, z complex128) float64 {
	m, order := affineOf(a, 1, -z), a.Rows+a.Cols
	augmented := cmplxmat.New(order, order, nil)
	for i := range m.Rows {
		copy(augmented.Row(i)[m.Rows:], m.Row(i))
	}
	linalg.Axpy(1, augmented.Adjoint().Data, augmented.Data)
	var h eig.Hermitian
	noError(t, h.FactorizeValues(augmented))
	return h.Values()[a.Rows]
}

func noError(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func atMost(t *testing.T, what string, got, limit float64) {
	t.Helper()
	if !(got <= limit) {
		t.Fatalf("%s is %.17g, above %.17g", what, got, limit)
	}
}
