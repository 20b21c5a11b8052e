package opt_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
	"example.com/eigsupport/opt"
)

// formula is a constraint with a gradient and nothing else.
type formula func(x, gradient []float64) float64

func (f formula) Evaluate(x, gradient []float64) (float64, error) { return f(x, gradient), nil }

// gradientOnly hides all of a constraint's optional methods.
type gradientOnly struct{ opt.Constraint }

func scalar(v float64) *cmplxmat.Dense { return diagonal(v) }

func diagonal(values ...float64) *cmplxmat.Dense {
	m := cmplxmat.New(len(values), len(values), nil)
	for i, v := range values {
		m.Set(i, i, complex(v, 0))
	}
	return m
}

func scaled(factor float64, a *cmplxmat.Dense) *cmplxmat.Dense {
	a = a.Clone()
	linalg.Scale(factor, a.Data)
	return a
}

func term(coeff *cmplxmat.Dense, powers ...int) eig.Term {
	return eig.Term{Powers: powers, Coeff: coeff}
}

// product returns the term coeff·Π x[j] over the listed j, in d variables.
func product(coeff *cmplxmat.Dense, d int, variables ...int) eig.Term {
	powers := make([]int, d)
	for _, j := range variables {
		powers[j]++
	}
	return term(coeff, powers...)
}

func scaledTerms(factor float64, terms []eig.Term) []eig.Term {
	var result []eig.Term
	for _, t := range terms {
		result = append(result, term(scaled(factor, t.Coeff), t.Powers...))
	}
	return result
}

func polynomial(terms ...eig.Term) *eig.Polynomial {
	p, err := eig.NewPolynomial(terms...)
	if err != nil {
		panic(err)
	}
	return p
}

func lambdaMin(terms ...eig.Term) *eig.LambdaMin { return eig.NewLambdaMin(polynomial(terms...)) }

// unitDisc is x² + y² − 1.
func unitDisc() *eig.LambdaMin {
	return lambdaMin(term(scalar(-1)), term(scalar(1), 2), term(scalar(1), 0, 2))
}

func seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 7)) }

func randomVector(rng *rand.Rand, d int) []float64 {
	x := make([]float64, d)
	for j := range x {
		x[j] = rng.NormFloat64()
	}
	return x
}

func randomHermitian(rng *rand.Rand, n int) *cmplxmat.Dense {
	a := diagonal(randomVector(rng, n)...)
	for i := range n {
		for j := range i {
			re, im := rng.NormFloat64()/2, rng.NormFloat64()/2
			a.Set(i, j, complex(re, im))
			a.Set(j, i, complex(re, -im))
		}
	}
	return a
}

func randomUnitary(rng *rand.Rand, n int) *cmplxmat.Dense {
	var solver eig.Hermitian
	if err := solver.Factorize(randomHermitian(rng, n)); err != nil {
		panic(err)
	}
	return solver.Vectors()
}

// similar returns Q·A·Q*.
func similar(q, a *cmplxmat.Dense) *cmplxmat.Dense {
	result := cmplxmat.New(a.Rows, a.Rows, nil)
	linalg.Mul(result, q, a)
	linalg.Mul(result, result, q.Adjoint())
	return result
}

// randomQuadratic returns M₀ + Σ xⱼMⱼ + Σ qⱼxⱼ²I with q from 1 to spread, feasible at 0.
func randomQuadratic(rng *rand.Rand, n, d int, spread float64) []eig.Term {
	terms := []eig.Term{product(randomHermitian(rng, n), d), product(scaled(-2, cmplxmat.Identity(n)), d)}
	for j := range d {
		q := math.Pow(spread, float64(j)/float64(max(1, d-1)))
		terms = append(terms, product(randomHermitian(rng, n), d, j), product(scaled(q, cmplxmat.Identity(n)), d, j, j))
	}
	return terms
}

// ellipsoid is the set Σ (axesᵢᵀ(x − centre)/radiiᵢ)² ≤ 1, with orthonormal axes.
type ellipsoid struct {
	centre, radii []float64
	axes          [][]float64
}

func randomEllipsoid(rng *rand.Rand, d int, aspect float64) ellipsoid {
	e := ellipsoid{centre: randomVector(rng, d)}
	for range d {
		axis := randomVector(rng, d)
		for range 2 {
			for _, earlier := range e.axes {
				linalg.Axpy(-linalg.Dot(earlier, axis), earlier, axis)
			}
		}
		linalg.Scale(1/linalg.Norm(axis), axis)
		e.axes, e.radii = append(e.axes, axis), append(e.radii, math.Pow(aspect, -rng.Float64()))
	}
	return e
}

// maximum returns the largest cᵀx on the ellipsoid.
func (e ellipsoid) maximum(c []float64) float64 {
	reach := 0.0
	for i, axis := range e.axes {
		reach = math.Hypot(reach, e.radii[i]*linalg.Dot(axis, c))
	}
	return linalg.Dot(c, e.centre) + reach
}

// union returns a dense complex A(x) that has one eigenvalue for each ellipsoid,
// so that λmin ≤ 0 on their union.
func union(rng *rand.Rand, shapes ...ellipsoid) []eig.Term {
	n, d := len(shapes), len(shapes[0].centre)
	q := randomUnitary(rng, n)
	terms := []eig.Term{product(scaled(-1, cmplxmat.Identity(n)), d)}
	for k, e := range shapes {
		pick := make([]float64, n)
		pick[k] = 1
		projector := similar(q, diagonal(pick...))
		for i, axis := range e.axes {
			w, offset := 1/(e.radii[i]*e.radii[i]), linalg.Dot(axis, e.centre)
			terms = append(terms, product(scaled(w*offset*offset, projector), d))
			for j := range d {
				terms = append(terms, product(scaled(-2*w*offset*axis[j], projector), d, j))
				for l := range d {
					terms = append(terms, product(scaled(w*axis[j]*axis[l], projector), d, j, l))
				}
			}
		}
	}
	return terms
}

// variant is one way to run Maximize on a constraint.
type variant struct {
	name   string
	method opt.Method
	hide   bool
}

var variants = []variant{{"Fitted", opt.Fitted, false}, {"Fitted on gradients", opt.Fitted, true}, {"Support", opt.Support, false}}

// run calls Maximize, and checks that the iterates are feasible and never fall.
func (v variant) run(t *testing.T, c []float64, constraint opt.Constraint, start []float64) (opt.Result, error) {
	t.Helper()
	if v.hide {
		constraint = gradientOnly{constraint}
	}
	last := math.Inf(-1)
	observe := func(it opt.Iterate) {
		var above, below float64
		if v.method == opt.Support {
			above, below = 4*constraint.(*eig.LambdaMin).Rounding(), 1e-12*(math.Abs(it.Value)+linalg.Norm(c))
		}
		if it.Lambda > above || it.Value < last-below {
			t.Errorf("%s: iterate with λ = %g and value %.17g after %.17g", v.name, it.Lambda, it.Value, last)
		}
		last = it.Value
	}
	return opt.Maximize(context.Background(), opt.Problem{C: c, Constraint: constraint}, start,
		&opt.Settings{Method: v.method, Observe: observe})
}

// reach is run for a problem whose answer is known.
func (v variant) reach(t *testing.T, c []float64, constraint opt.Constraint, start []float64, want, tolerance float64) opt.Result {
	t.Helper()
	result, err := v.run(t, c, constraint, start)
	if err != nil || !(math.Abs(result.Value-want) <= tolerance) {
		t.Errorf("%s from %v: value %.16g, want %.16g; %v after %d evaluations, error %v",
			v.name, start, result.Value, want, result.Stop, result.Evaluations, err)
	}
	return result
}

func wantError(t *testing.T, name string, err, want error) {
	t.Helper()
	if !errors.Is(err, want) {
		t.Errorf("%s: error %v, want %v", name, err, want)
	}
}

// rounds returns how many random problems a test should try.
func rounds(full int) int {
	if testing.Short() {
		return max(1, full/10)
	}
	return full
}

// cube returns the box [−half, half]ᵈ.
func cube(d int, half float64) (lower, upper []float64) {
	return slices.Repeat([]float64{-half}, d), slices.Repeat([]float64{half}, d)
}
