package pseudospectra

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
)

func TestGridAgreesWithAFullDecomposition(t *testing.T) {
	n, points := 31, 13
	if testing.Short() {
		n, points = 7, 5
	}
	crowd := make([]complex128, n)
	for i := range crowd {
		crowd[i] = complex(0.002*float64(i), 0)
	}
	for name, m := range map[string]*cmplxmat.Dense{
		"Grcar": gallery.Grcar(n), "complex": affine(gallery.RandomComplex(n+1, 1), 0.2, 0), "Jordan": gallery.Jordan(n),
		"normal": diagonal(crowd...), "scalar": diagonal(1i), "zero": diagonal(0, 0),
		"one more row": gallery.Grcar(n).View(0, 0, n, n-1), "tall": gallery.RandomComplex(n, 2).View(0, 0, n, 3),
		"column": gallery.Grcar(4).View(0, 0, 4, 1),
	} {
		for _, scale := range []float64{1, 1e150, 1e-150} {
			t.Run(fmt.Sprint(name, scale), func(t *testing.T) {
				xs, ys := span(-1.1*scale, 3*scale, points), append(span(-2*scale, 2*scale, points), 0.3*scale)
				m := affine(m, complex(scale, 0), 0)
				for index, got := range must(Grid(t.Context(), m, xs, ys, nil)) {
					z := complex(xs[index%len(xs)], ys[index/len(xs)])
					want := sigmaMin(m, z)
					within(t, fmt.Sprint("σmin at ", z), got, want, 1e-4*want+40*roundoff*m.NormFrobenius())
				}
			})
		}
	}
}

func TestGridAtSingularAndDistantPoints(t *testing.T) {
	for _, m := range []*cmplxmat.Dense{
		cmplxmat.FromReal(2, 2, []float64{1, 2, 2, 4}),
		cmplxmat.FromReal(3, 3, []float64{1, 0, 1, 0, 0, 0, 0, 0, 1}),
		cmplxmat.FromReal(3, 3, []float64{1, 2, 3, 4, 5, 6, 7, 8, 9}),
		cmplxmat.FromReal(3, 2, []float64{1, 2, 2, 4, 3, 6}),
	} {
		for _, factor := range []complex128{1, 1i, 1e150, 1e-150} {
			if got := must(Grid(t.Context(), affine(m, factor, 0), []float64{0, 1e300}, []float64{0}, nil)); got[0] != 0 || got[1] != 1e300 {
				t.Errorf("%v times %v: got %v, want 0 and 1e300", m.Data, factor, got)
			}
		}
	}
	if got := must(Grid(t.Context(), diagonal(1), nil, []float64{1}, nil)); len(got) != 0 {
		t.Errorf("an empty grid has the values %v", got)
	}
}

func TestGridWorkersProgressAndCancellation(t *testing.T) {
	a, xs, ys := analyze(gallery.Grcar(20)), span(-1, 3, 64), span(-2, 2, 81)
	want := must(a.Grid(t.Context(), xs, ys, &Settings{Workers: 1}))
	var reports []int
	got := must(a.Grid(t.Context(), xs, ys, &Settings{Workers: 3, Progress: func(done, total int) {
		reports = append(reports, done-total)
	}}))
	if !slices.Equal(got, want) || slices.ContainsFunc(got, math.IsNaN) {
		t.Error("three workers give other bits than one")
	}
	if len(reports) < 10 || !slices.IsSorted(reports) || reports[len(reports)-1] != 0 {
		t.Errorf("the progress, less the total, was %v", reports)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	if got, err := a.Grid(ctx, xs, ys, &Settings{Progress: func(int, int) { cancel() }}); got != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("after cancellation: %d values and %v", len(got), err)
	}
}
