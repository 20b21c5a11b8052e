package opt_test

import (
	"math"
	"math/rand/v2"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// lmi is a problem for MaximizeLMI with its optimum, or NaN if that is not known.
type lmi struct {
	c       []float64
	a       []*cmplxmat.Dense
	optimum float64
}

func zeroMatrices(count, order int) []*cmplxmat.Dense {
	a := make([]*cmplxmat.Dense, count)
	for j := range a {
		a[j] = cmplxmat.New(order, order, nil)
	}
	return a
}

func setSymmetric(a *cmplxmat.Dense, i, j int, v float64) {
	a.Set(i, j, complex(v, 0))
	a.Set(j, i, complex(v, 0))
}

func square(entries ...float64) *cmplxmat.Dense {
	n := int(math.Sqrt(float64(len(entries))))
	return cmplxmat.FromReal(n, n, entries)
}

func matrices(a ...*cmplxmat.Dense) []*cmplxmat.Dense { return a }

// disguised returns the same problem under a unitary similarity, which hides its
// blocks and makes it complex.
func (p lmi) disguised(rng *rand.Rand) lmi {
	q, a := randomUnitary(rng, p.a[0].Rows), matrices()
	for _, m := range p.a {
		a = append(a, similar(q, m))
	}
	return lmi{p.c, a, p.optimum}
}

// rescaled returns the same problem with rows and variables in units that are up
// to the given number of decades off.
func (p lmi) rescaled(rng *rand.Rand, decades float64) lmi {
	unit := func() float64 { return math.Pow(10, decades*(2*rng.Float64()-1)) }
	rows := make([]float64, p.a[0].Rows)
	for i := range rows {
		rows[i] = math.Sqrt(unit())
	}
	result := lmi{optimum: p.optimum, a: matrices(similar(diagonal(rows...), p.a[0]))}
	for j, c := range p.c {
		u := unit()
		result.c, result.a = append(result.c, u*c), append(result.a, scaled(u, similar(diagonal(rows...), p.a[j+1])))
	}
	return result
}

// planted returns a problem built around a primal solution of rank rankS and a dual
// one of rank rankZ. They are degenerate if the ranks do not add up to n.
func planted(rng *rand.Rand, n, d, rankS, rankZ int) lmi {
	s, z := make([]float64, n), make([]float64, n)
	for i := range rankS {
		s[i] = math.Exp(2 * rng.NormFloat64())
	}
	for i := range rankZ {
		z[n-1-i] = math.Exp(2 * rng.NormFloat64())
	}
	p := lmi{a: matrices(diagonal(s...))}
	for j, x := range randomVector(rng, d) {
		m := randomHermitian(rng, n)
		if j == 0 {
			m = cmplxmat.Identity(n) // gives the feasible set an interior
		}
		c := -real(linalg.Dot(diagonal(z...).Data, m.Data))
		linalg.Axpy(complex(-x, 0), m.Data, p.a[0].Data)
		p.c, p.a, p.optimum = append(p.c, c), append(p.a, m), p.optimum+c*x
	}
	return p
}

// lovasz returns −ϑ of the cycle of odd length n.
func lovasz(n int) lmi {
	p := lmi{c: make([]float64, n+1), a: zeroMatrices(n+2, n)}
	for i := range p.a[0].Data {
		p.a[0].Data[i] = -1
	}
	p.c[0], p.a[1] = -1, cmplxmat.Identity(n)
	for i := range n {
		setSymmetric(p.a[i+2], i, (i+1)%n, 1)
	}
	cosine := math.Cos(math.Pi / float64(n))
	p.optimum = -float64(n) * cosine / (1 + cosine)
	return p
}

// maxCut returns minus the Goemans–Williamson bound for the cycle of odd length n.
func maxCut(n int) lmi {
	p := lmi{c: make([]float64, n), a: zeroMatrices(n+1, n), optimum: -float64(n) * (1 + math.Cos(math.Pi/float64(n))) / 2}
	for i := range n {
		p.c[i] = -1
		setSymmetric(p.a[0], i, i, -0.5)
		setSymmetric(p.a[0], i, (i+1)%n, 0.25)
		setSymmetric(p.a[i+1], i, i, 1)
	}
	return p
}

// bisection returns the like bound for cutting a cycle in halves. Its dual has no
// interior, and its optimal points form an unbounded set.
func bisection(n int) lmi {
	p := maxCut(n)
	p.a[0] = scaled(-1, p.a[0])
	ones := cmplxmat.New(n, n, nil)
	for i := range ones.Data {
		ones.Data[i] = 1
	}
	return lmi{append(p.c, 0), append(p.a, ones), float64(n) * (1 - math.Cos(2*math.Pi/float64(n))) / 2}
}

// boundedReal returns minus the H∞ norm of Σ 1/(s + poleᵢ), by the bounded real
// lemma: [−AᵀP − PA, −PB, −Cᵀ; ·, γ, 0; ·, ·, γ] ⪰ 0. The norm is the gain at s = 0.
func boundedReal(poles ...float64) lmi {
	n := len(poles)
	p := lmi{c: []float64{-1}, a: zeroMatrices(2, n+2)}
	setSymmetric(p.a[1], n, n, 1)
	setSymmetric(p.a[1], n+1, n+1, 1)
	for i, pole := range poles {
		p.optimum -= 1 / pole
		setSymmetric(p.a[0], i, n+1, -1)
		for k := range i + 1 {
			m := cmplxmat.New(n+2, n+2, nil)
			setSymmetric(m, i, k, pole+poles[k])
			setSymmetric(m, i, n, -1)
			setSymmetric(m, k, n, -1)
			p.c, p.a = append(p.c, 0), append(p.a, m)
		}
	}
	return p
}

// closedForms returns small problems that are degenerate in one way or another.
func closedForms() map[string]lmi {
	zero, offDiagonal := diagonal(0, 0), square(0, 1, 1, 0)
	return map[string]lmi{
		"interval":            {[]float64{2}, matrices(diagonal(3, 1), diagonal(-1, 1)), 6},
		"disc":                {[]float64{3, 4}, matrices(diagonal(1, 1), diagonal(1, -1), offDiagonal), 5},
		"optimum at 0":        {[]float64{-1, -1}, matrices(zero, diagonal(1, 0), diagonal(0, 1)), 0},
		"not attained":        {[]float64{-1, 0}, matrices(offDiagonal, diagonal(1, 0), diagonal(0, 1)), 0},
		"idle variable":       {[]float64{1, 0}, matrices(diagonal(1, 1), diagonal(-1, 1), zero), 1},
		"slack variable":      {[]float64{1, 0}, matrices(diagonal(1, -1), diagonal(-1, 0), diagonal(0, 1)), 1},
		"repeated matrix":     {[]float64{1, 2}, matrices(diagonal(1, 1), diagonal(-1, 1), diagonal(-2, 2)), 1},
		"zero row":            {[]float64{1}, matrices(diagonal(2, 0), diagonal(-1, 0)), 2},
		"single point":        {[]float64{1}, matrices(diagonal(2, -2), diagonal(-1, 1)), 2},
		"equation":            {[]float64{1, 2}, matrices(diagonal(1, -1, 0, 0), diagonal(-1, 1, 1, 0), diagonal(-1, 1, 0, 1)), 2},
		"long equation":       {[]float64{1, 0}, matrices(diagonal(0, 0, 1e3), diagonal(-1, 1, 0), diagonal(1, -1, -1)), 1e3},
		"thin":                {[]float64{1}, matrices(diagonal(1+1e-7, -1), diagonal(-1, 1)), 1 + 1e-7},
		"far":                 {[]float64{1}, matrices(diagonal(1, 1), diagonal(-1e-5, 1)), 1e5},
		"far start":           {[]float64{-1}, matrices(diagonal(-1, 1), diagonal(1e-5, 1)), -1e5},
		"parabola":            {[]float64{1, -1e-3}, matrices(diagonal(1, 0), offDiagonal, diagonal(0, 1)), 250},
		"feasibility":         {[]float64{0}, matrices(diagonal(-1, 2), diagonal(1, -1)), 0},
		"Lovász":              lovasz(7),
		"maximum cut":         maxCut(9),
		"bisection":           bisection(8),
		"bounded real":        boundedReal(1, 2, 5),
		"stiff bounded real":  boundedReal(0.01, 1, 30, 100),
		"hidden bounded real": boundedReal(1, 1, 1, 3),
	}
}

func infeasibleProblems() map[string]lmi {
	return map[string]lmi{
		"disjoint":        {c: []float64{1}, a: matrices(diagonal(1, -2), diagonal(-1, 1))},
		"barely":          {c: []float64{1}, a: matrices(diagonal(1, -1-1e-7), diagonal(-1, 1))},
		"constant":        {c: []float64{1}, a: matrices(diagonal(-1, 1), diagonal(0, 0))},
		"with a ray":      {c: []float64{1}, a: matrices(diagonal(-1, 1), diagonal(0, 1))},
		"dual infeasible": {c: []float64{1, 1}, a: matrices(diagonal(-1, -1), diagonal(1, -1), diagonal(-1, 1))},
		"off diagonal":    {c: []float64{1}, a: matrices(square(1, 2, 2, 1), diagonal(1, -1))},
	}
}

func unboundedProblems() map[string]lmi {
	return map[string]lmi{
		"half line":     {c: []float64{1}, a: matrices(diagonal(-1, 1), diagonal(1, 1))},
		"cone":          {c: []float64{1, 0}, a: matrices(diagonal(0, 0), diagonal(1, 1), square(0, 1, 1, 0))},
		"strip":         {c: []float64{1, 1}, a: matrices(diagonal(1, 1, 0), diagonal(1, -1, 0), diagonal(0, 0, 1))},
		"oblique strip": {c: []float64{1, 2}, a: matrices(diagonal(1, 1, 0), diagonal(1, -1, 1), diagonal(-1, 1, 1))},
		"free variable": {c: []float64{1, 1}, a: matrices(diagonal(1, 1), diagonal(1, -1), diagonal(0, 0))},
		"parabola":      {c: []float64{1, 0}, a: matrices(diagonal(1, 0), square(0, 1, 1, 0), diagonal(0, 1))},
		"line":          {c: []float64{1, 0}, a: matrices(diagonal(0, 0, 1), diagonal(-1, 1, 1), diagonal(1, -1, 0))},
		"no constraint": {c: []float64{1}, a: matrices(diagonal(0, 0), diagonal(0, 0))},
	}
}
