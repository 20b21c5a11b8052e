package linalg

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
)

const roundoff = 0x1p-53

// random returns a view into a larger random matrix, so that strides matter.
func random[T Scalar](rows, cols int) Matrix[T] {
	var m Matrix[T]
	m.Resize(rows+1, cols+3)
	source := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	for i := range m.Data {
		m.Data[i] = FromComplex[T](complex(source.NormFloat64(), source.NormFloat64()))
	}
	return m.View(1, 1, rows, cols)
}

func clone[T Scalar](a Matrix[T]) Matrix[T] {
	a.Data = slices.Clone(a.Data)
	return a
}

func adjoint[T Scalar](a Matrix[T]) (b Matrix[T]) {
	b.Resize(a.Cols, a.Rows)
	b.CopyAdjointFrom(a)
	return b
}

func identity[T Scalar](n int) (m Matrix[T]) {
	m.Resize(n, n)
	m.SetIdentity()
	return m
}

// product is the definition, with no blocking and no kernel.
func product[T Scalar](a, b Matrix[T]) (c Matrix[T]) {
	c.Resize(a.Rows, b.Cols)
	for i := range a.Rows {
		for k, v := range a.Row(i) {
			for j, w := range b.Row(k) {
				c.Data[i*c.Stride+j] += v * w
			}
		}
	}
	return c
}

func norm[T Scalar](a Matrix[T]) (sum float64) {
	for i := range a.Rows {
		sum = math.Hypot(sum, Norm(a.Row(i)))
	}
	return sum
}

// near asserts ‖got − want‖ ≤ 8·n·u·scale, with n the longer side.
func near[T Scalar](t *testing.T, what string, got, want Matrix[T], scale float64) {
	t.Helper()
	difference := clone(got)
	for i := range got.Rows {
		Axpy(-1, want.Row(i), difference.Row(i))
	}
	if unit := float64(max(got.Rows, got.Cols)) * roundoff * scale; !(norm(difference) <= 8*unit) {
		t.Errorf("%s, %d×%d: the error is %.3g n·u", what, got.Rows, got.Cols, norm(difference)/unit)
	}
}

func bothTypes(t *testing.T, realTest, complexTest func(*testing.T, int)) {
	for _, n := range []int{1, 2, 3, 4, 9, 10, 12, 13, 17, 25, 96, 97, 140} {
		if n < 50 || !testing.Short() {
			t.Run(fmt.Sprint("real", n), func(t *testing.T) { realTest(t, n) })
			t.Run(fmt.Sprint("complex", n), func(t *testing.T) { complexTest(t, n) })
		}
	}
}

func TestMulAdd(t *testing.T) { bothTypes(t, testMulAdd[float64], testMulAdd[complex128]) }

func testMulAdd[T Scalar](t *testing.T, n int) {
	for _, size := range [][3]int{{n, n, n}, {n, 0, 3}, {5, 259, n}, {271, 3, n}, {n, 129, 7}} {
		rows, depth, cols := size[0], size[1], size[2]
		a, b, c := random[T](rows, depth), random[T](depth, cols), random[T](rows, cols)
		want, ab := clone(c), product(a, b)
		for i := range rows {
			Axpy(-0.5, ab.Row(i), want.Row(i))
		}
		for opA, left := range map[Op]Matrix[T]{Plain: a, Adjoint: adjoint(a)} {
			for opB, right := range map[Op]Matrix[T]{Plain: b, Adjoint: adjoint(b)} {
				got := clone(c)
				MulAdd(got, -0.5, left, opA, right, opB)
				near(t, fmt.Sprint("ops ", opA, opB), got, want, norm(a)*norm(b))
				if got.CopyFrom(c); !slices.Equal(got.Data, c.Data) {
					t.Error("entries outside the view changed")
				}
			}
		}
		var column Matrix[T]
		column.Resize(rows, 1)
		x := adjoint(adjoint(b.View(0, 0, depth, 1)))
		MulVec(column.Data, a, x.Data)
		near(t, "MulVec", column, ab.View(0, 0, rows, 1), norm(a)*norm(x))
	}
}

func TestMulGivesTheSameBitsForAnyWorkersAndOverlap(t *testing.T) {
	a, want := gallery.RandomComplex(151, 1), cmplxmat.New(151, 151, nil)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	Mul(want, a, a)
	m := Matrix[complex128](*a)
	near(t, "Mul", Matrix[complex128](*want), product(m, m), norm(m)*norm(m)/151)
	for _, workers := range []int{2, 3} {
		if runtime.GOARCH != "wasm" {
			runtime.GOMAXPROCS(workers)
		}
		got := a.Clone()
		if Mul(got, got, got); !slices.Equal(got.Data, want.Data) {
			t.Errorf("%d workers, in place: other bits", workers)
		}
	}
}

func TestShapeMismatchPanics(t *testing.T) {
	defer func() {
		if recover() == nil {
			t.Error("no panic")
		}
	}()
	Mul(cmplxmat.New(2, 2, nil), cmplxmat.New(2, 3, nil), cmplxmat.New(2, 2, nil))
}

func TestNormAtAnyScale(t *testing.T) {
	for _, scale := range []float64{0, 5e-324, 1e-200, 1, 1e200, 3e307} {
		if got := Norm([]complex128{complex(3*scale, 0), complex(0, 4*scale)}); math.Abs(got-5*scale) > 20*roundoff*scale {
			t.Errorf("the norm of (3, 4i)·%g is %g", scale, got)
		}
	}
}

func TestSmallReflectorAtAnyScale(t *testing.T) {
	for _, x := range [][3]complex128{{1 + 2i, 3, -1i}, {0, 1i, 0}, {1e-170i, 1, 1}, {1, 1e-170, 0}, {2i, 0, 0}} {
		for _, scale := range []complex128{1, 1e-130, 1e300} {
			column := Matrix[complex128]{Rows: 3, Cols: 1, Stride: 1, Data: []complex128{x[0] * scale, x[1] * scale, x[2] * scale}}
			var h SmallReflector[complex128]
			beta := h.Set3(column.Data[0], column.Data[1], column.Data[2])
			h.Left(&column, 0, 0, 1)
			near(t, "H·x", column, Matrix[complex128]{Rows: 3, Cols: 1, Stride: 1, Data: []complex128{beta, 0, 0}}, cmplx.Abs(beta))
			square := identity[complex128](3)
			h.Left(&square, 0, 0, 3)
			h.Right(&square, 0, 0, 3)
			near(t, "H·H", square, identity[complex128](3), 1)
		}
	}
}

func TestTridiagonal(t *testing.T) {
	bothTypes(t, testTridiagonal[float64], testTridiagonal[complex128])
}

func testTridiagonal[T Scalar](t *testing.T, n int) {
	a := product(adjoint(random[T](3+n, n)), random[T](3+n, n))
	var reduction Tridiagonal[T]
	diagonal, side := make([]float64, n), make([]float64, n-1)
	reduction.Reduce(clone(a), diagonal, side)
	q, form := identity[T](n), identity[T](n)
	reduction.MulQ(q)
	for i, v := range diagonal {
		form.Set(i, i, FromComplex[T](complex(v, 0)))
	}
	for i, v := range side {
		form.Set(i, i+1, FromComplex[T](complex(math.Abs(v), 0)))
		form.Set(i+1, i, form.At(i, i+1))
	}
	near(t, "AQ = QT", product(a, q), product(q, form), norm(a))
	near(t, "Q*Q", product(adjoint(q), q), identity[T](n), 1)
	x := adjoint(random[T](1, n))
	want := product(q, x)
	reduction.MulQVec(x.Data)
	near(t, "MulQVec", x, want, norm(x))
}

func TestHessenberg(t *testing.T) { bothTypes(t, testHessenberg[float64], testHessenberg[complex128]) }

func testHessenberg[T Scalar](t *testing.T, n int) {
	a, adjointQ := random[T](n, n), identity[T](n)
	var reduction Hessenberg[T]
	h := clone(a)
	if err := reduction.Reduce(t.Context(), h, adjointQ); err != nil {
		t.Fatal(err)
	}
	near(t, "Q*A = HQ*", product(adjointQ, a), product(h, adjointQ), norm(a))
	near(t, "Q*Q", product(adjointQ, adjoint(adjointQ)), identity[T](n), 1)
	for i := 2; i < n; i++ {
		if Norm(h.Row(i)[:i-1]) != 0 {
			t.Fatalf("row %d is not zero below the subdiagonal", i)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := reduction.Reduce(ctx, a, Matrix[T]{}); n > 2 && !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %v", err)
	}
}

func TestSolves(t *testing.T) { bothTypes(t, testSolves[float64], testSolves[complex128]) }

func testSolves[T Scalar](t *testing.T, n int) {
	a, b := random[T](n, n), random[T](n, 5)
	var lu LU[T]
	x := clone(b)
	if !lu.Factorize(clone(a)) {
		t.Fatal("LU failed")
	}
	lu.Solve(x)
	near(t, "LU", product(a, x), b, norm(a)*norm(x))

	definite := product(adjoint(random[T](2*n, n)), random[T](2*n, n))
	l := clone(definite)
	if !Cholesky(l) {
		t.Fatal("Cholesky failed")
	}
	near(t, "LL*", product(l, adjoint(l)), definite, norm(definite))
	x = clone(b)
	SolveLower(l, x)
	SolveUpper(adjoint(l), x)
	near(t, "triangular solves", product(definite, x), b, norm(definite)*norm(x))

	clear(a.Row(n / 2))
	definite.Set(n-1, n-1, -1)
	if lu.Factorize(a) || Cholesky(definite) {
		t.Error("a singular or an indefinite matrix was factorized")
	}
}

func BenchmarkMul(b *testing.B) {
	for _, n := range []int{50, 200, 500} {
		b.Run(fmt.Sprint("complex", n), func(b *testing.B) {
			a, dst := gallery.RandomComplex(n, 1), cmplxmat.New(n, n, nil)
			for b.Loop() {
				Mul(dst, a, a)
			}
			b.ReportMetric(8*math.Pow(float64(n), 3)*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gflop/s")
		})
	}
}
