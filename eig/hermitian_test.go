package eig

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/linalg"
)

// checkHermitian holds every way of solving a to the identities, and to want
// within the tolerance. A nil want stands for the first solver's values.
func checkHermitian(t *testing.T, a *cmplxmat.Dense, want []float64, tolerance float64) {
	t.Helper()
	input, exact := a.Clone(), hermitianPartOf(a)
	compare := func(solver string, got []float64) {
		t.Helper()
		for i, v := range got {
			if !(math.Abs(v-want[i]) <= tolerance) {
				t.Errorf("%s: eigenvalue %d is %v, want %v within %.2g", solver, i, v, want[i], tolerance)
				return
			}
		}
	}
	var h Hermitian
	for _, h.OnlyQL = range []bool{true, false} {
		if err := h.Factorize(a); err != nil {
			t.Fatal(err)
		}
		if want == nil {
			want = slices.Clone(h.Values())
		}
		if len(h.Values()) != a.Rows || !slices.IsSorted(h.Values()) {
			t.Fatalf("the eigenvalues are not %d in ascending order: %v", a.Rows, h.Values())
		}
		compare(fmt.Sprint("OnlyQL ", h.OnlyQL), h.Values())
		checkSimilarity(t, exact, h.Vectors(), diagonalOf(h.Values()...))
	}
	if err := h.FactorizeValues(a); err != nil || h.Vectors() != nil {
		t.Fatalf("FactorizeValues: error %v, vectors %v", err, h.Vectors())
	}
	compare("FactorizeValues", h.Values())
	kept := h.Values()
	value, vector, err := h.Smallest(a)
	compare("the values kept across Smallest", kept)
	if err != nil {
		t.Fatal(err)
	}
	compare("Smallest", []float64{value})
	v, unit := cmplxmat.New(a.Rows, 1, vector), float64(a.Rows)*roundoff
	if r := matrixDistance(matrixProduct(exact, v), scaledBy(v, complex(value, 0))); !(r <= 8*unit*a.NormFrobenius()) {
		t.Errorf("Smallest: the residual is %.3g n·u‖A‖", r/unit/a.NormFrobenius())
	}
	if norm := linalg.Norm(vector); !(math.Abs(norm-1) <= 8*unit) {
		t.Errorf("Smallest: the vector has norm %v", norm)
	}
	if !slices.Equal(a.Data, input.Data) {
		t.Error("the input was modified")
	}
}

func roundingOf(a *cmplxmat.Dense) float64 { return 8 * float64(a.Rows) * roundoff * a.NormOne() }

func TestHermitianAcrossThresholds(t *testing.T) {
	orders := []int{1, 2, 3, 4, 5, 7, 8, 9, 10, 17, 18, qlLeaf, qlLeaf + 1, 33}
	if !testing.Short() {
		orders = append(orders, 2*qlLeaf, 2*qlLeaf+1, 96, 97, 130, 270, 600, 601)
	}
	for _, n := range orders {
		for kind, a := range realAndComplex(n, 1) {
			t.Run(fmt.Sprint(kind, n), func(t *testing.T) { checkHermitian(t, hermitianPartOf(a), nil, roundingOf(a)) })
		}
		ascending := make([]float64, n)
		for i := range ascending {
			ascending[i] = float64(i + 1)
		}
		descending := slices.Clone(ascending)
		slices.Reverse(descending)
		t.Run(fmt.Sprint("diagonal", n), func(t *testing.T) { checkHermitian(t, diagonalOf(descending...), ascending, 0) })
	}
}

func TestHermitianInputsThatBrokeOthers(t *testing.T) {
	for name, c := range map[string]struct {
		a         *cmplxmat.Dense
		want      []float64
		tolerance float64
	}{
		"zero":          {cmplxmat.New(6, 6, nil), make([]float64, 6), 0},
		"rank one":      {diagonalOf(0.01, 0, 0), []float64{0, 0, 0.01}, 0},
		"tiny coupling": {squareOf(1, 1e-100, 1e-100, 1), []float64{1, 1}, 4 * roundoff},
		"zero row":      {squareOf(-0.8, 0, 2, 0, 0, 0, 2, 0, -5), []float64{-5.8, 0, 0}, 4e-15},
		"badly scaled": {squareOf(
			-19884.07, -10.07188, 11.277279, -188560.63,
			-10.07188, 12.518197, 1.3770627, -102.97504,
			11.277279, 1.3770627, 14.587362, 113.26099,
			-188560.63, -102.97504, 113.26099, -1788112.3),
			[]float64{-1807996.47216, 0.001373805, 11.92544341, 15.28090141}, 5e-6}, // the digits given
		"nearly symmetric": {squareOf(23473.684554963584, 4273.093076392109, 4273.093076392048, 4462.13956661408),
			[]float64{3545.86642902732, 24389.95769255035}, 5e-11},
	} {
		for _, scale := range extremeScales {
			t.Run(fmt.Sprint(name, " times ", scale), func(t *testing.T) {
				a, want := scaledBy(c.a, complex(scale, 0)), slices.Clone(c.want)
				linalg.Scale(scale, want)
				checkHermitian(t, a, want, c.tolerance*scale)
				checkHermitian(t, withPhases(a), want, c.tolerance*scale)
			})
		}
	}
}

func tridiagonalOf(diagonal, side []float64) *cmplxmat.Dense {
	a := diagonalOf(diagonal...)
	for i, v := range side {
		a.Set(i, i+1, complex(v, 0))
		a.Set(i+1, i, complex(v, 0))
	}
	return a
}

func TestHermitianHardSpectra(t *testing.T) {
	const n = 63
	for name, entry := range map[string]func(i float64) (diagonal, side float64){
		"Laplacian":   func(float64) (float64, float64) { return 2, -1 },
		"graded down": func(i float64) (float64, float64) { return math.Pow(1e-4, i), math.Pow(1e-4, i+0.5) },
		"graded up":   func(i float64) (float64, float64) { return math.Pow(1e-4, n-i), math.Pow(1e-4, n-i-0.5) },
		"valley":      func(i float64) (float64, float64) { return 0, math.Pow(1e-6, 31-math.Abs(i-31)) },
		"cluster":     func(i float64) (float64, float64) { return 1 + i*1e-16, 3e-16 },
		"glued Wilkinson": func(i float64) (float64, float64) {
			if math.Mod(i, 21) == 20 {
				return 10, 1e-13
			}
			return math.Abs(math.Mod(i, 21) - 10), 1
		},
	} {
		diagonal, side := make([]float64, n), make([]float64, n)
		for i := range diagonal {
			diagonal[i], side[i] = entry(float64(i))
		}
		var want []float64
		for k := 1.0; k <= n && name == "Laplacian"; k++ {
			want = append(want, 2-2*math.Cos(k*math.Pi/(n+1)))
		}
		a := tridiagonalOf(diagonal, side[:n-1])
		t.Run(name, func(t *testing.T) {
			checkHermitian(t, a, want, roundingOf(a))
			checkHermitian(t, unitarilySimilar(a, 2), want, roundingOf(a))
		})
	}
}

func TestHermitianReferenceTridiagonals(t *testing.T) {
	folder := os.Getenv("EIGSUPPORT_CASES")
	if folder == "" {
		t.Skip("EIGSUPPORT_CASES names no folder of reference cases")
	}
	files, _ := filepath.Glob(filepath.Join(folder, "tridiagonal", "*.json"))
	if len(files) == 0 {
		t.Fatal("no tridiagonal cases in ", folder)
	}
	for _, file := range files {
		t.Run(filepath.Base(file), func(t *testing.T) {
			var c struct{ Diagonal, Offdiagonal, Eigenvalues []float64 }
			text, err := os.ReadFile(file)
			if err = errors.Join(err, json.Unmarshal(text, &c)); err != nil {
				t.Fatal(err)
			}
			a := tridiagonalOf(c.Diagonal, c.Offdiagonal)
			tolerance := 50 * float64(a.Rows) * roundoff * max(-c.Eigenvalues[0], c.Eigenvalues[a.Rows-1])
			checkHermitian(t, a, c.Eigenvalues, tolerance)
			checkHermitian(t, unitarilySimilar(a, 3), c.Eigenvalues, tolerance)
		})
	}
}

func TestHermitianAtTheEndsOfTheRange(t *testing.T) {
	var h Hermitian
	for _, scale := range []float64{5e-324, 1e-310, 5e307} {
		err := h.Factorize(scaledBy(squareOf(2, 1, 1, 2), complex(scale, 0)))
		if got := h.Values(); err != nil || math.Abs(got[0]/scale-1) > 1e-13 || math.Abs(got[1]/scale-3) > 1e-13 {
			t.Errorf("scale %g: values %v, error %v", scale, got, err)
		}
	}
	huge := scaledBy(squareOf(1, 1, 1, 1), -1.5e308)
	_, _, err := h.Smallest(huge)
	if !errors.Is(err, cmplxmat.ErrNotFinite) || !errors.Is(h.Factorize(huge), cmplxmat.ErrNotFinite) {
		t.Error("an eigenvalue past the largest float64 was not reported")
	}
}

func TestSolversRejectBadData(t *testing.T) {
	for _, c := range []struct {
		a    *cmplxmat.Dense
		want error
	}{
		{nil, cmplxmat.ErrEmpty},
		{cmplxmat.New(0, 0, nil), cmplxmat.ErrEmpty},
		{cmplxmat.New(2, 3, nil), cmplxmat.ErrNotSquare},
		{&cmplxmat.Dense{Rows: 2, Cols: 2, Stride: 2}, cmplxmat.ErrShape},
		{squareOf(1, 0, math.NaN(), 1), cmplxmat.ErrNotFinite},
		{cmplxmat.New(1, 1, []complex128{complex(0, math.Inf(1))}), cmplxmat.ErrNotFinite},
		{squareOf(1, 2, 2.001, 1), cmplxmat.ErrNotHermitian},
	} {
		var h Hermitian
		_, _, err := h.Smallest(c.a)
		errs := []error{err, h.Factorize(c.a), h.FactorizeValues(c.a)}
		if c.want != cmplxmat.ErrNotHermitian {
			_, err = Values(c.a)
			errs = append(errs, err, new(Schur).Factorize(t.Context(), c.a))
		}
		for i, err := range errs {
			if !errors.Is(err, c.want) {
				t.Errorf("solver %d: got %v, want %v", i, err, c.want)
			}
		}
		if h.Values() != nil || h.Vectors() != nil {
			t.Errorf("results after %v", c.want)
		}
	}
}

// The first call sees an easy matrix, so later ones must not need more memory
// because of their data.
func TestSolversReuseAllocatesNothing(t *testing.T) {
	for _, n := range []int{6, multishiftOrder + 5} {
		for kind, a := range realAndComplex(n, 4) {
			// The count includes the runtime's own work. An allocation of ours would show in
			// every attempt.
			allocations := min(allocationsAfterEasy(t, a), allocationsAfterEasy(t, a), allocationsAfterEasy(t, a))
			if allocations != 0 {
				t.Errorf("%s, order %d: %v allocations", kind, n, allocations)
			}
		}
	}
}

func allocationsAfterEasy(t *testing.T, a *cmplxmat.Dense) float64 {
	var h Hermitian
	var s Schur
	easy, ctx := cmplxmat.Identity(a.Rows), t.Context()
	easy.Set(0, 1, a.At(0, 1))
	inputs := [][2]*cmplxmat.Dense{{easy, hermitianPartOf(easy)}, {a, hermitianPartOf(a)}}
	return testing.AllocsPerRun(1, func() {
		_, _, err := h.Smallest(inputs[0][1])
		if err != nil || h.Factorize(inputs[0][1]) != nil || s.Factorize(ctx, inputs[0][0]) != nil {
			t.Fail()
		}
		inputs = inputs[1:]
	})
}

func benchmarkHermitian(b *testing.B, solve func(*Hermitian, *cmplxmat.Dense) error) {
	for _, n := range []int{10, 50, 200, 500} {
		b.Run(fmt.Sprint("complex", n), func(b *testing.B) {
			var h Hermitian
			a := hermitianPartOf(gallery.RandomComplex(n, 1))
			for b.Loop() {
				if err := solve(&h, a); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkHermitian(b *testing.B) { benchmarkHermitian(b, (*Hermitian).Factorize) }

func BenchmarkSmallest(b *testing.B) {
	benchmarkHermitian(b, func(h *Hermitian, a *cmplxmat.Dense) error {
		_, _, err := h.Smallest(a)
		return err
	})
}
