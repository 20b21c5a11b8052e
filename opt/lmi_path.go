package opt

import (
	"math"
	"slices"

	"example.com/eigsupport/linalg"
)

// centralPath maximizes cᵀy subject to S = A(y) ⪰ 0 from a point where S ≻ 0.
//
// It follows the maximizers of cᵀy + μ·log det S as μ falls to 0. These satisfy
//
//	trace(AₖZ) + cₖ = 0,  SZ = μI,
//
// and any Z ⪰ 0 that meets the first equations proves that no feasible point
// beats cᵀy + trace(SZ). Newton's method is applied to y and Z together, with
// Mehrotra's predictor and corrector.
//
// S and Z become singular, so neither is stored. Each block keeps Nesterov and
// Todd's frame T, in which both are the same diagonal matrix, Λ = TSTᵀ = T⁻ᵀZT⁻¹.
// Near the path Λ is near √μ·I, and all the work is done there.
type centralPath struct {
	pencil *pencil
	budget *evaluator
	c, y   []float64
	frames []frame
	order  float64

	g        matrix    // row k is T·Aₖ₊₁·Tᵀ, packed
	lambda   []float64 // Λ, packed
	slack    []float64 // T·θD·Tᵀ, packed: the part of Λ that is not A(y)
	residual []float64 // trace(AₖZ) + cₖ
	rows     rowSpace

	gap         float64 // trace(SZ)
	lead        float64 // how much further than the gap the residual has fallen; +Inf once it is 0
	noise       float64 // the change in the optimum that rounding A(y) can cause
	bound       float64 // on the optimum, from a Z that meets its equations
	estimate    float64 // the same, from a Z that nearly does
	uncertainty float64 // the distance from the best objective to the lower of the two
	violation   float64 // of the inequality at y, relative to its rows; 0 without slack

	smallResidual bool // Z nearly meets its equations
	dualInterior  bool // some definite Z meets its equations
	ray           bool // a direction of endless gain was found

	solver  symmetricSolver
	a, b, z matrix // scratch
}

type frame struct {
	basis  matrix // Tᵀ
	lambda []float64
}

func newCentralPath(p *pencil, c, y []float64, budget *evaluator) *centralPath {
	return &centralPath{
		pencil: p, budget: budget, c: c, y: slices.Clone(y), order: float64(p.order()),
		g: newMatrix(len(c), p.packedLength()), lambda: make([]float64, p.packedLength()), slack: make([]float64, p.packedLength()),
		residual: make([]float64, len(c)), bound: math.Inf(1), uncertainty: math.Inf(1), estimate: math.Inf(1), lead: 1,
	}
}

// follow iterates until the objective is within the relative tolerance of the
// optimum, or until done, which is called at each point, returns true.
func (p *centralPath) follow(tolerance float64, done func() bool) (Stop, error) {
	start := p.pencil.typical + largest(p.y)
	best, mark, idle := math.Inf(-1), math.Inf(1), 0
	leastWeight := 1.0 // an optimum far below what each variable adds per unit is as good as 0
	for _, c := range p.c {
		if c != 0 {
			leastWeight = min(leastWeight, max(math.Abs(c), 1e-30))
		}
	}
	ranOff := func() bool { return largest(p.y) > 1e8*start && best > 1e3*start }
	for healthy := p.start(); healthy && idle < 15 && (largest(p.y) < 1e30*start || finite(p.bound)); healthy = p.step() {
		if err := p.budget.spend(); err != nil {
			return Failed, err
		}
		if value := linalg.Dot(p.c, p.y); value > best || p.pencil.slack > 0 {
			best = value
		}
		lastNoise := p.noise
		p.assess(best)
		if idle++; !(p.uncertainty >= 0.8*mark && finite(mark)) {
			mark, idle = p.uncertainty, 0
		}
		if done() {
			return Converged, nil
		}
		// The noise falls with Z at first, and is the limit only once it has stopped.
		drowned := p.uncertainty <= 64*p.noise && p.noise > lastNoise/2 && lastNoise > 0 && !ranOff()
		near := drowned || p.uncertainty <= max(tolerance*math.Abs(best), 1e-20*leastWeight)
		proven := p.bound <= p.estimate || !p.dualInterior || p.pencil.slack > 0
		if near && proven && p.violation <= 1e-12 {
			p.bound = min(p.bound, p.estimate)
			return Converged, nil
		}
	}
	size := max(math.Abs(best), absoluteDot(p.c, p.y)/1000)
	if p.ray || ranOff() && p.uncertainty > 1e-3*size {
		p.bound = math.Inf(1)
		return Failed, wrap(ErrUnbounded, "it grows without end over the feasible points")
	}
	if p.uncertainty <= max(1e-5*size, 1e3*p.noise, 1e-9*leastWeight) && p.violation <= 1e-9 {
		p.bound = min(p.bound, p.estimate)
		return Stalled, nil
	}
	return Failed, wrap(ErrNoConvergence, "rounding stopped the interior-point method")
}

// assess updates the bound, and the uncertainty of the best objective so far.
func (p *centralPath) assess(best float64) {
	p.noise, p.violation = 0, p.pencil.violation()
	for at, f := range p.frames {
		for i, weight := range p.pencil.blocks[at].weights {
			for k, t := range f.basis.Row(i) {
				p.noise += roundoff * weight * t * t * f.lambda[k]
			}
		}
	}
	// While Z is huge, as it starts in a very thin feasible set, rounding can fake a bound.
	if best > p.bound {
		p.bound, p.dualInterior = math.Inf(1), false
	}
	if best > p.estimate {
		p.estimate = math.Inf(1)
	}
	value := linalg.Dot(p.c, p.y)
	// The least change that makes Z meet its equations gives a proof, if Z stays
	// definite by more than the rounding of that change.
	y, change := make([]float64, len(p.c)), make([]float64, len(p.lambda))
	p.rows.solve(y, change, make([]float64, len(change)), p.residual)
	linalg.Scale(-1, change)
	if reach := p.reach(change); reach > 1+1e-6 {
		p.dualInterior = p.dualInterior || reach > 1.1
		p.bound = min(p.bound, value+p.gap+linalg.Dot(p.lambda, change)+4*p.noise)
	}
	// Where no Z is definite that never happens. But any feasible y′ has
	// cᵀy′ ≤ cᵀy + trace(SZ) + residualᵀ(y′ − y), and the residual goes to 0.
	if p.smallResidual {
		p.estimate = min(p.estimate, max(best, value+p.gap)+4*(absoluteDot(p.residual, p.y)+p.noise))
	}
	p.uncertainty = min(p.bound, p.estimate) - best + linalg.Dot(p.slack, p.lambda)
}

// start puts Z on the path of an objective for which y is central: Z = μS⁻¹. To
// reach the true path in long steps, μ is large beside what c can gain nearby.
func (p *centralPath) start() bool {
	for _, b := range p.pencil.blocks {
		f := frame{newMatrix(b.order, b.order), make([]float64, b.order)}
		if p.pencil.assemble(&p.a, b, p.y); !linalg.Cholesky(p.a) {
			return false
		}
		f.basis.SetIdentity()
		linalg.SolveLower(p.a, f.basis)
		f.basis.AdjointInPlace()
		p.frames = append(p.frames, f)
	}
	if !p.linearize() {
		return false
	}
	y, image := make([]float64, len(p.c)), make([]float64, len(p.lambda))
	p.rows.solve(y, image, make([]float64, len(image)), p.c)
	root := math.Sqrt(10 * linalg.Norm(image))
	for _, f := range p.frames {
		linalg.Scale(math.Sqrt(root), f.basis.Data)
		for i := range f.lambda {
			f.lambda[i] = root
		}
	}
	return p.linearize()
}

// linearize sets up the Newton equations in the current frames.
func (p *centralPath) linearize() bool {
	p.pencil.pack(p.g, func(at int, piece piece) matrix {
		basis := p.frames[at].basis
		p.a.Resize(len(piece.rows), basis.Cols)
		for i, row := range piece.rows {
			copy(p.a.Row(i), basis.Row(row))
		}
		multiply(&p.b, piece.entries, linalg.Plain, p.a, linalg.Plain)
		multiply(&p.z, p.a, linalg.Adjoint, p.b, linalg.Plain)
		return p.z
	})
	rest := p.lambda
	for _, f := range p.frames {
		for i, v := range f.lambda {
			rest[i], rest = v, rest[i+1:]
		}
	}
	rest = p.slack
	for at := 0; p.pencil.slack > 0 && at < len(p.frames); at++ {
		basis := p.frames[at].basis
		p.a.Resize(basis.Rows, basis.Cols)
		for i, shift := range p.pencil.blocks[at].shift {
			linalg.Axpy(p.pencil.slack*shift, basis.Row(i), p.a.Row(i))
		}
		multiply(&p.z, basis, linalg.Adjoint, p.a, linalg.Plain)
		rest = packTriangle(rest, p.z)
	}
	p.gap = linalg.Dot(p.lambda, p.lambda)
	linalg.MulVec(p.residual, p.g, p.lambda)
	linalg.Axpy(1, p.c, p.residual)
	p.smallResidual = largest(p.residual) <= 1e-9
	for k, c := range p.c { // a tiny cₖ still counts, for yₖ may go far
		if p.smallResidual && c != 0 {
			p.smallResidual = math.Abs(p.residual[k]) <= 1e-5*math.Abs(c)+1e-12*absoluteDot(p.g.Row(k), p.lambda)
		}
	}
	return p.rows.factorize(p.g)
}
