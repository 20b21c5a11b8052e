package opt_test

import (
	"context"
	"math"
	"slices"
	"testing"

	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
	"example.com/eigsupport/opt"
)

func TestEllipsoids(t *testing.T) {
	for seed := range rounds(60) {
		rng := seeded(seed)
		d := 1 + seed%6
		e, c := randomEllipsoid(rng, d, 10), randomVector(rng, d)
		constraint := lambdaMin(union(rng, e)...)
		for _, v := range variants {
			for _, start := range [][]float64{e.centre, make([]float64, d)} {
				result := v.reach(t, c, constraint, start, e.maximum(c), 1e-11)
				gradient := make([]float64, d)
				constraint.Evaluate(result.X, gradient)
				linalg.Scale(result.Multiplier, gradient)
				linalg.Axpy(-1, c, gradient)
				misfit := linalg.Norm(gradient) / linalg.Norm(c)
				if misfit > 1e-5 || math.Abs(misfit-result.Residual) > 1e-12 || !math.IsInf(result.Bound, 1) {
					t.Errorf("%s, seed %d: ‖c − μ∇λ‖/‖c‖ = %g in %+v", v.name, seed, misfit, result)
				}
			}
		}
	}
}

func TestFittedOnNeedles(t *testing.T) {
	for seed := range rounds(40) {
		rng := seeded(seed)
		d := 2 + seed%4
		e, c := randomEllipsoid(rng, d, 1e4), randomVector(rng, d)
		clear(e.centre)
		for _, v := range variants[:2] {
			v.reach(t, c, lambdaMin(union(rng, e)...), randomVector(rng, d), e.maximum(c), 1e-6)
		}
	}
}

// A local method ends at the maximum of one of the ellipsoids.
func TestUnionOfEllipsoids(t *testing.T) {
	for seed := range rounds(40) {
		rng := seeded(seed)
		d := 2 + seed%3
		shapes := []ellipsoid{randomEllipsoid(rng, d, 4), randomEllipsoid(rng, d, 4), randomEllipsoid(rng, d, 4)}
		c := randomVector(rng, d)
		for _, v := range variants {
			result, err := v.run(t, c, lambdaMin(union(rng, shapes...)...), shapes[0].centre)
			onTop := func(e ellipsoid) bool { return math.Abs(e.maximum(c)-result.Value) < 1e-11 }
			if err != nil || !slices.ContainsFunc(shapes, onTop) {
				t.Errorf("%s, seed %d: %+v, %v", v.name, seed, result, err)
			}
		}
	}
}

func TestSupportIsThePapersUpdate(t *testing.T) {
	rng := seeded(1)
	constraint, c, gamma := lambdaMin(randomQuadratic(rng, 6, 3, 5)...), randomVector(rng, 3), 12.0
	var path [][]float64
	settings := &opt.Settings{Method: opt.Support, Observe: func(it opt.Iterate) { path = append(path, slices.Clone(it.X)) }}
	result, err := opt.Maximize(context.Background(), opt.Problem{C: c, Constraint: constraint, Gamma: gamma}, make([]float64, 3), settings)
	if err != nil || len(path) != result.Evaluations {
		t.Fatalf("%d iterates in %+v, %v", len(path), result, err)
	}
	distance := func(x []float64) float64 {
		return math.Sqrt(math.Pow(x[0]-result.X[0], 2) + math.Pow(x[1]-result.X[1], 2) + math.Pow(x[2]-result.X[2], 2))
	}
	g, ratios := make([]float64, 3), 0
	for k, x := range path[:len(path)-1] {
		lambda, _ := constraint.Evaluate(x, g)
		mu := linalg.Norm(c) / math.Sqrt(linalg.Dot(g, g)-2*gamma*lambda)
		for j := range x {
			if want := x[j] + (c[j]/mu-g[j])/gamma; math.Abs(path[k+1][j]-want) > 1e-14 {
				t.Fatalf("iterate %d: x[%d] = %v, want %v", k+1, j, path[k+1][j], want)
			}
		}
		if e := distance(x); 1e-10 < e && e < 1e-6 {
			if ratios++; math.Abs(distance(path[k+1])/e/result.RateHigh-1) > 0.01 || result.RateLow >= result.RateHigh {
				t.Errorf("ratio %g, predicted %g to %g", distance(path[k+1])/e, result.RateLow, result.RateHigh)
			}
		}
	}
	if ratios < 5 || result.Residual > 1e-13 {
		t.Errorf("%d ratios seen, residual %g", ratios, result.Residual)
	}
}

func TestScaleInvariance(t *testing.T) {
	rng := seeded(2)
	terms, c, start := randomQuadratic(rng, 5, 3, 10), randomVector(rng, 3), make([]float64, 3)
	for _, v := range variants {
		want, _ := v.run(t, c, lambdaMin(terms...), start)
		for _, factor := range []float64{1e-150, 1e-8, 1e8, 1e150} {
			got := v.reach(t, c, lambdaMin(scaledTerms(factor, terms)...), start, want.Value, 1e-13)
			if math.Abs(got.Multiplier*factor/want.Multiplier-1) > 1e-6 || got.Evaluations > want.Evaluations*5/4+2 {
				t.Errorf("%s, A times %g: %+v, want %+v", v.name, factor, got, want)
			}
			v.reach(t, []float64{factor * c[0], factor * c[1], factor * c[2]}, lambdaMin(terms...), start, factor*want.Value, factor*1e-13)
		}
	}
}

func TestDiscsOfAnySize(t *testing.T) {
	for _, radius := range []float64{1e-20, 1e-8, 1e8, 1e20} {
		disc := lambdaMin(term(scalar(-radius*radius)), term(scalar(1), 2), term(scalar(1), 0, 2))
		for _, v := range variants {
			for _, start := range [][]float64{{0, 0}, {-radius, 0}, {3 * radius, radius}} {
				v.reach(t, []float64{3, 4}, disc, start, 5*radius, 1e-13*radius)
			}
		}
	}
}

func TestSpecialStarts(t *testing.T) {
	for _, v := range variants {
		for _, start := range [][]float64{{1, 0}, {-1, 0}, {0, 1}, {0, 0}, {1 + 1e-15, 0}, {2, 0}, {-1e6, 1e6}} {
			v.reach(t, []float64{1, 0}, unitDisc(), start, 1, 1e-14)
		}
	}
	// The start is a maximum of the constraint, in the hole of 1 ≤ ‖x‖² ≤ 4.
	one := scalar(1)
	ring := lambdaMin(term(scalar(4)), term(scalar(-5), 2), term(scalar(-5), 0, 2), term(one, 4), term(one, 0, 4), term(scalar(2), 2, 2))
	// The gradient and the Hessian of x⁴ + y⁴ − 1 both vanish at the start.
	squircle := lambdaMin(term(scalar(-1)), term(one, 4), term(one, 0, 4))
	for _, v := range variants[:2] {
		v.reach(t, []float64{1, 0}, ring, []float64{0, 0}, 2, 1e-13)
		v.reach(t, []float64{1, 1}, squircle, []float64{0, 0}, math.Pow(2, 0.75), 1e-13)
		v.reach(t, []float64{1, 0}, squircle, []float64{0, 0.5}, 1, 1e-13)
	}
}

// Each start is a KKT point, or leads straight to one, that is no maximum.
func TestDents(t *testing.T) {
	one := scalar(1)
	for name, problem := range map[string]struct {
		constraint *eig.LambdaMin
		start      []float64
		want       float64
	}{
		"x ≤ y² − y⁴":          {lambdaMin(term(one, 1), term(scalar(-1), 0, 2), term(one, 0, 4)), []float64{0, 0}, 0.25},
		"from inside":          {lambdaMin(term(one, 1), term(scalar(-1), 0, 2), term(one, 0, 4)), []float64{-1, 0}, 0.25},
		"x ≤ y⁴ − y⁶":          {lambdaMin(term(one, 1), term(scalar(-1), 0, 4), term(one, 0, 6)), []float64{0, 0}, 4.0 / 27},
		"x ≤ y³ − y⁴":          {lambdaMin(term(one, 1), term(scalar(-1), 0, 3), term(one, 0, 4)), []float64{0, 0}, 27.0 / 256},
		"x ≤ z² − z⁴ − y²":     {lambdaMin(term(one, 1), term(one, 0, 2), term(scalar(-1), 0, 0, 2), term(one, 0, 0, 4)), []float64{-2, 1, 0}, 0.25},
		"x ≤ max(−y², y − y²)": {lambdaMin(term(diagonal(1, 1), 1), term(diagonal(1, 1), 0, 2), term(diagonal(0, -1), 0, 1)), []float64{0, 0}, 0.25},
		"x² + y² − 1 ≤ ‖(0.1, y)‖": {
			lambdaMin(term(square(-1, 0.1, 0.1, -1)), term(diagonal(1, 1), 2), term(diagonal(1, 1), 0, 2), term(diagonal(1, -1), 0, 1)),
			[]float64{0, 0}, math.Sqrt(1.26),
		},
	} {
		t.Run(name, func(t *testing.T) {
			c := make([]float64, len(problem.start))
			c[0] = 1
			for _, v := range variants[:2] {
				v.reach(t, c, problem.constraint, problem.start, problem.want, 1e-13)
			}
		})
	}
}

func TestDoubleEigenvalueAtTheMaximum(t *testing.T) {
	q := randomUnitary(seeded(3), 3)
	for _, second := range []float64{1, 4} { // the same disc twice, or an ellipse that touches it
		constraint := lambdaMin(term(similar(q, diagonal(-1, -1, 5))), term(diagonal(1, 1, 1), 2), term(similar(q, diagonal(1, second, 1)), 0, 2))
		for _, v := range variants {
			v.reach(t, []float64{1, 0}, constraint, []float64{-0.3, 0.2}, 1, 1e-13)
		}
	}
}

func TestOddShapes(t *testing.T) {
	one := scalar(1)
	for _, v := range variants {
		v.reach(t, []float64{2}, lambdaMin(term(scalar(-3)), term(one, 1)), []float64{-5}, 6, 1e-13)
		v.reach(t, []float64{1, 1}, lambdaMin(term(scalar(-3)), term(one, 1), term(one, 0, 1)), []float64{0, 0}, 3, 1e-13)
		v.reach(t, []float64{1, 0}, lambdaMin(term(scalar(-1)), term(one, 2, 0)), []float64{0, 7}, 1, 1e-13)
		graded := lambdaMin(term(diagonal(-1, 1e13)), term(diagonal(1, 1), 2), term(diagonal(1, 1), 0, 2))
		v.reach(t, []float64{3, 4}, graded, []float64{0, 0}, 5, 1e-13)
	}
	steep := formula(func(x, g []float64) float64 {
		g[0], g[1] = math.Exp(x[0]), math.Sinh(x[1])
		return g[0] + math.Cosh(x[1]) - 3
	})
	for _, start := range [][]float64{{-30, 1}, {-500, 0}, {20, -20}} {
		variants[0].reach(t, []float64{1, 0}, steep, start, math.Ln2, 1e-13)
	}
}

// noisyDisc is log(‖x − centre‖/radius), with a known error.
type noisyDisc struct {
	centre        complex128
	radius, noise float64
}

func (n noisyDisc) Rounding() float64 { return n.noise }

func (n noisyDisc) Evaluate(x, gradient []float64) (float64, error) {
	dx, dy := x[0]-real(n.centre), x[1]-imag(n.centre)
	square := dx*dx + dy*dy
	gradient[0], gradient[1] = dx/square, dy/square
	return math.Log(square/n.radius/n.radius)/2 + n.noise*math.Sin(1e9*(dx+2*dy)/n.radius), nil
}

func TestNoiseAndTinyFeatures(t *testing.T) {
	for _, radius := range []float64{1, 1e-4, 1e-8, 1e-12} {
		for _, noise := range []float64{1e-15, 1e-8, 1e-2} {
			for _, step := range []float64{0, radius} {
				disc := noisyDisc{2 + 1i, radius, noise}
				result, err := opt.Maximize(context.Background(), opt.Problem{C: []float64{1, 0}, Constraint: disc},
					[]float64{2 + 0.8*radius, 1 + 0.6*radius}, &opt.Settings{InitialStep: step})
				limit := 40
				if step > 0 {
					limit = 20
				}
				if err != nil || math.Abs(result.Value-2-radius) > 8*(noise*radius+5e-16) || result.Evaluations > limit {
					t.Errorf("%+v, first step %g: off by %g in %+v, %v", disc, step, result.Value-2-radius, result, err)
				}
			}
		}
	}
}

// cos x cancels against the constant where Rounding cannot see it.
func TestHiddenNoiseDoesNotRefuteGamma(t *testing.T) {
	dome := formula(func(x, g []float64) float64 {
		g[0], g[1] = math.Sin(x[0]), math.Sin(x[1])/4
		return 1.249999 - math.Cos(x[0]) - math.Cos(x[1])/4
	})
	for _, method := range []opt.Method{opt.Fitted, opt.Support} {
		result, err := opt.Maximize(context.Background(), opt.Problem{C: []float64{0, 1}, Constraint: dome, Gamma: 1},
			[]float64{1e-3, 0}, &opt.Settings{Method: method})
		if err != nil || math.Abs(result.Value-math.Acos(1-4e-6)) > 1e-11 {
			t.Errorf("method %d: %+v, %v", method, result, err)
		}
	}
}

func TestToleranceSavesEvaluations(t *testing.T) {
	rng := seeded(4)
	p := opt.Problem{C: randomVector(rng, 4), Constraint: lambdaMin(randomQuadratic(rng, 5, 4, 30)...)}
	for _, method := range []opt.Method{opt.Fitted, opt.Support} {
		full, _ := opt.Maximize(context.Background(), p, make([]float64, 4), &opt.Settings{Method: method})
		rough, err := opt.Maximize(context.Background(), p, make([]float64, 4), &opt.Settings{Method: method, Tolerance: 1e-4})
		if err != nil || rough.Evaluations >= full.Evaluations || full.Value-rough.Value > 3e-4*full.Value {
			t.Errorf("method %d: %+v against %+v, %v", method, rough, full, err)
		}
	}
}

func TestSolverAllocatesNothingOnReuse(t *testing.T) {
	rng := seeded(5)
	c, constraint := randomVector(rng, 3), lambdaMin(randomQuadratic(rng, 6, 3, 2)...)
	for _, v := range variants {
		p, settings := opt.Problem{C: c, Constraint: constraint}, &opt.Settings{Method: v.method, Observe: func(opt.Iterate) {}}
		if v.hide {
			p.Constraint = gradientOnly{constraint}
		}
		for _, start := range [][]float64{{0, 0, 0}, {9, 9, 9}} {
			var solver opt.Solver
			want, _ := opt.Maximize(context.Background(), p, start, settings)
			allocations := testing.AllocsPerRun(2, func() {
				if got, err := solver.Maximize(context.Background(), p, start, settings); err != nil || !slices.Equal(got.X, want.X) {
					t.Fatalf("%s: a reused Solver gives %v, %v; want %v", v.name, got.X, err, want.X)
				}
			})
			if allocations != 0 {
				t.Errorf("%s from %v: %v allocations", v.name, start, allocations)
			}
		}
	}
}

func TestSolverTakesItsOwnResultAndOtherSizes(t *testing.T) {
	var solver opt.Solver
	x := []float64{0, 0}
	for _, c := range [][]float64{{3, 4}, {-5, 0}, {0, 5}} {
		result, err := solver.Maximize(context.Background(), opt.Problem{C: c, Constraint: unitDisc()}, x, nil)
		if x = result.X; err != nil || math.Abs(result.Value-5) > 1e-13 {
			t.Errorf("c = %v: %+v, %v", c, result, err)
		}
	}
	segment := opt.Problem{C: []float64{1}, Constraint: lambdaMin(term(scalar(-4)), term(scalar(1), 2))}
	if result, err := solver.Maximize(context.Background(), segment, []float64{0}, nil); err != nil || math.Abs(result.Value-2) > 1e-14 {
		t.Errorf("%+v, %v", result, err)
	}
}
