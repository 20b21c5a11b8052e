package pseudospectra_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/cmplx"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/opt"
	"example.com/eigsupport/pseudospectra"
)

func ExampleAbscissa() {
	r, err := pseudospectra.Abscissa(context.Background(), gallery.Grcar(100), 1e-4, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.10f, global: %v\n", r.Value, r.Global)
	// Output: 2.4127649236, global: true
}

func ExampleGrid() {
	a := cmplxmat.FromReal(2, 2, []float64{0, 10, 0, 0})
	sigmas, err := pseudospectra.Grid(context.Background(), a, []float64{0, 1, 2}, []float64{0}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", sigmas)
	// Output: [0.000 0.099 0.385]
}

// Both eigenvalues are −1, yet a perturbation of 0.01 makes the system unstable,
// and its state can grow 25-fold before it decays.
func ExampleAnalyzer() {
	ctx := context.Background()
	var a pseudospectra.Analyzer
	if err := a.Reset(cmplxmat.FromReal(2, 2, []float64{-1, 100, 0, -1})); err != nil {
		log.Fatal(err)
	}
	distance, err := a.Instability(ctx, pseudospectra.Continuous, nil)
	if err != nil {
		log.Fatal(err)
	}
	kreiss, err := a.Kreiss(ctx, pseudospectra.Continuous, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("distance to instability %.6f, Kreiss constant %.2f\n", distance.Value, kreiss.Value)
	// Output: distance to instability 0.009999, Kreiss constant 25.01
}

// The experiment of Mengi's paper. The support method goes from an extreme
// eigenvalue of a random matrix to an extreme point of its pseudospectrum, and
// each step shrinks the error by the factor |1 − H_V/γ|.
func Example_paper() {
	a := gallery.Random(10, 7)
	eigenvalues, err := eig.Values(a)
	if err != nil {
		log.Fatal(err)
	}
	cartesian := func(z complex128) (float64, float64) { return real(z), imag(z) }
	for _, task := range []struct {
		name        string
		function    func(*cmplxmat.Dense, float64) (eig.TwiceDifferentiable, float64, error)
		coordinates func(complex128) (float64, float64)
		sign        float64
	}{
		{"rightmost", pseudospectra.AbscissaFunction, cartesian, 1},
		{"leftmost", pseudospectra.AbscissaFunction, cartesian, -1},
		{"outermost", pseudospectra.RadiusFunction, cmplx.Polar, 1},
	} {
		f, gamma, err := task.function(a, 1)
		if err != nil {
			log.Fatal(err)
		}
		var start []float64
		for _, z := range eigenvalues {
			if s, t := task.coordinates(z); start == nil || task.sign*s > task.sign*start[0] {
				start = []float64{s, t}
			}
		}
		var path [][]float64
		r, err := opt.Maximize(context.Background(),
			opt.Problem{C: []float64{task.sign, 0}, Constraint: eig.NewLambdaMin(f), Gamma: gamma}, start,
			&opt.Settings{Method: opt.Support, Observe: func(it opt.Iterate) { path = append(path, slices.Clone(it.X)) }})
		if err != nil {
			log.Fatal(err)
		}
		distance := func(x []float64) float64 { return math.Hypot(x[0]-r.X[0], x[1]-r.X[1]) }
		k := slices.IndexFunc(path, func(x []float64) bool { return distance(x) < 1e-6 })
		fmt.Printf("%-9s %14.11f  error ratio %.3f, predicted %.3f\n", task.name, r.X[0], distance(path[k+1])/distance(path[k]), r.RateHigh)
	}
	// Output:
	// rightmost  3.53182368943  error ratio 0.343, predicted 0.343
	// leftmost  -4.40211353900  error ratio 0.545, predicted 0.545
	// outermost  4.61619769915  error ratio 0.758, predicted 0.758
}
