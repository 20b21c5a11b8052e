package eig

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
)

// checkSchur holds the decompositions of a to their identities and shapes, and
// returns the eigenvalues.
func checkSchur(t *testing.T, a *cmplxmat.Dense) []complex128 {
	t.Helper()
	var s Schur
	for _, s.KeepReal = range []bool{true, false} {
		if s.KeepReal && !a.IsReal() {
			continue
		}
		if err := s.Factorize(t.Context(), a); err != nil {
			t.Fatal(err)
		}
		form := s.Form()
		checkSimilarity(t, a, s.Vectors(), form)
		if s.KeepReal && !(form.IsReal() && s.Vectors().IsReal()) {
			t.Error("the real Schur form is not real")
		}
		for i, z := range s.Values() {
			zeros := i
			if s.KeepReal && imag(z) < 0 {
				zeros--
			}
			if slices.ContainsFunc(form.Row(i)[:zeros], func(v complex128) bool { return v != 0 }) {
				t.Fatalf("row %d is not zero below the diagonal block", i)
			}
			if !s.KeepReal && form.At(i, i) != z {
				t.Fatalf("eigenvalue %d is not on the diagonal", i)
			}
		}
	}
	return s.Values()
}

// checkSpectrum matches each wanted value with the nearest unused computed one.
func checkSpectrum(t *testing.T, got, want []complex128, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%d eigenvalues, want %d", len(got), len(want))
	}
	got = slices.Clone(got)
	for _, z := range want {
		nearest := 0
		for i := range got {
			if cmplx.Abs(got[i]-z) < cmplx.Abs(got[nearest]-z) {
				nearest = i
			}
		}
		if !(cmplx.Abs(got[nearest]-z) <= tolerance) {
			t.Fatalf("the nearest eigenvalue to %v is %v, want it within %.2g", z, got[nearest], tolerance)
		}
		got = slices.Delete(got, nearest, nearest+1)
	}
}

func valuesOf(t *testing.T, a *cmplxmat.Dense) []complex128 {
	t.Helper()
	values, err := Values(a)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestSchurAcrossThresholds(t *testing.T) {
	orders := []int{1, 2, 3, 4, 5, 9, 10, 11, 16, 33}
	if !testing.Short() {
		orders = append(orders, multishiftOrder-1, multishiftOrder, 96, 97, 128, 200, 601)
	}
	for _, n := range orders {
		for kind, a := range realAndComplex(n, 1) {
			t.Run(fmt.Sprint(kind, n), func(t *testing.T) {
				checkSpectrum(t, valuesOf(t, a), checkSchur(t, a), 10*roundingOf(a))
			})
		}
	}
}

func cyclicShift(n int, corner float64) (*cmplxmat.Dense, []complex128) {
	a, roots := cmplxmat.New(n, n, nil), make([]complex128, n)
	for i := range n {
		a.Set((i+1)%n, i, 1)
		roots[i] = cmplx.Rect(math.Pow(corner, 1/float64(n)), 2*math.Pi*float64(i)/float64(n))
	}
	a.Set(0, n-1, complex(corner, 0))
	return a, roots
}

func coupledExchanges(blocks int, eta float64) (a *cmplxmat.Dense, values []complex128) {
	n := 2 * blocks
	a = cmplxmat.New(n, n, nil)
	for k := 0; k < n; k += 2 {
		a.Set(k, k+1, 1)
		a.Set(k+1, k, 1)
		a.Set((k+2)%n, k+1, complex(eta, 0))
		root := cmplx.Sqrt(1 + cmplx.Rect(eta, 2*math.Pi*float64(k)/float64(n)))
		values = append(values, root, -root)
	}
	return a, values
}

func hadamard(n int) (a *cmplxmat.Dense, values []complex128) {
	a = cmplxmat.New(n, n, nil)
	for i := range n {
		for j := range n {
			sign := complex(1, 0)
			for common := i & j; common != 0; common &= common - 1 {
				sign = -sign
			}
			a.Set(i, j, sign)
		}
		values = append(values, complex(math.Sqrt(float64(n))*float64(1-i%2*2), 0))
	}
	return a, values
}

type knownSpectrum struct {
	a         *cmplxmat.Dense
	want      []complex128
	tolerance float64
}

func toRounding(a *cmplxmat.Dense, want []complex128) knownSpectrum {
	return knownSpectrum{a, want, roundingOf(a)}
}

func TestSchurInputsThatBrokeOthers(t *testing.T) {
	const a, b, c, d = 0.49325113265897064, 0.005897549479702857, 0.008226972345201984, 0.0058975494797028575
	cases := map[string]knownSpectrum{
		"zero":     {cmplxmat.New(6, 6, nil), make([]complex128, 6), 0},
		"rank one": {diagonalOf(0.01, 0, 0), []complex128{0.01, 0, 0}, 1e-18},
		"nearly skew": toRounding(squareOf(0, a, 0, 0, -a, 0, d, 0, 0, -b, 0, c, 0, 0, -c, 0),
			[]complex128{0.49328639818703257i, -0.49328639818703257i, 0.0082263841908860111i, -0.0082263841908860111i}),
		"exchanges 1e-3": toRounding(coupledExchanges(4, 1e-3)),
		"exchanges 1e-9": toRounding(coupledExchanges(4, 1e-9)),
		"cycle":          toRounding(cyclicShift(10, 1.7748092111017977)),
		"double real":    toRounding(squareOf(0, 1, 0, 0, 2.25, 0, 0, 0, 0, 0, 0, 1, 0, 0, 2.25, 0), []complex128{1.5, 1.5, -1.5, -1.5}),
		"double pair":    toRounding(squareOf(0, 0, 0, 1, 0, 0, -1, 0, 0, 9, 0, 0, -9, 0, 0, 0), []complex128{3i, 3i, -3i, -3i}),
		"defective":      {squareOf(2, 0, 0, -1, -1, 9, 0, -1, 5), []complex128{2, 2, 2}, 1e-5},
		"Hadamard":       toRounding(hadamard(8)),
		"lower Jordan":   {gallery.Jordan(12).Adjoint(), make([]complex128, 12), 0},
	}
	if !testing.Short() {
		cases["large exchanges"] = toRounding(coupledExchanges(50, 1e-9))
		cases["large cycle"] = toRounding(cyclicShift(120, 1))
		cases["large Hadamard"] = toRounding(hadamard(128))
	}
	for name, c := range cases {
		for _, scale := range extremeScales {
			t.Run(fmt.Sprint(name, " times ", scale), func(t *testing.T) {
				// A turn by i is exact, and takes the complex path.
				for _, factor := range []complex128{complex(scale, 0), complex(0, scale)} {
					a, want := scaledBy(c.a, factor), scaledBy(cmplxmat.New(1, len(c.want), c.want), factor).Data
					checkSpectrum(t, checkSchur(t, a), want, c.tolerance*scale)
					checkSpectrum(t, valuesOf(t, a), want, c.tolerance*scale)
				}
			})
		}
	}
}

func TestSchurOfNonnormalMatrices(t *testing.T) {
	n := 110
	if testing.Short() {
		n = 20
	}
	ones := cmplxmat.New(n, n, slices.Repeat([]complex128{1}, n*n))
	for name, a := range map[string]*cmplxmat.Dense{
		"Grcar": gallery.Grcar(n), "Frank": gallery.Frank(n), "Jordan": gallery.Jordan(n), "ones": ones,
	} {
		t.Run(name, func(t *testing.T) {
			checkSchur(t, a)
			checkSchur(t, a.Adjoint())
			checkSchur(t, unitarilySimilar(a, 1))
		})
	}
}

func TestValuesBalancesAGradedMatrix(t *testing.T) {
	a := gallery.Random(12, 3)
	want := valuesOf(t, a)
	for i := range a.Rows {
		for j := range a.Cols {
			a.Set(i, j, a.At(i, j)*complex(math.Pow(1e6, float64(i-j)), 0))
		}
	}
	checkSpectrum(t, valuesOf(t, a), want, 1e-12)
}

func TestSchurPartsAndCancellation(t *testing.T) {
	var s Schur
	a := gallery.Grcar(20)
	if err := s.FactorizeForm(t.Context(), a); err != nil || s.Vectors() != nil ||
		math.Abs(s.Form().NormFrobenius()-a.NormFrobenius()) > roundingOf(a) {
		t.Errorf("FactorizeForm: error %v, or a wrong form", err)
	}
	if err := s.FactorizeValues(t.Context(), a); err != nil || s.Form() != nil || len(s.Values()) != 20 {
		t.Errorf("FactorizeValues: error %v, or the wrong parts", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := s.Factorize(ctx, a); !errors.Is(err, context.Canceled) || s.Values() != nil {
		t.Errorf("after cancellation: error %v, values %v", err, s.Values())
	}
}

func BenchmarkValues(b *testing.B) {
	for _, kind := range []string{"real", "complex"} {
		for _, n := range []int{50, 200, 500} {
			b.Run(fmt.Sprint(kind, n), func(b *testing.B) {
				a := realAndComplex(n, 1)[kind]
				for b.Loop() {
					if _, err := Values(a); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
