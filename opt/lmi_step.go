package opt

import (
	"math"
	"slices"

	"example.com/eigsupport/linalg"
)

// direction is a Newton step along the central path.
//
// A plain one keeps tau at 0. A homogeneous one is that of Ye, Todd and Mizuno's
// embedding: it also changes A₀'s and c's common factor τ, now 1, which is
// complementary to a number κ, now μ. Dividing by τ afterwards lets y and Z grow
// by orders of magnitude in a few steps, where plain steps would crawl.
type direction struct {
	y          []float64 // Δy − y·Δτ
	s, z       []float64 // in the frames, packed
	tau, kappa float64

	removal        float64 // the part of the residual that a whole step removes
	alphaS, alphaZ float64 // the multiples of it to take
}

// step takes one predictor–corrector step, and reports whether the method can
// go on. If not, y is still feasible.
//
// Homogeneous steps shrink the residual just as fast as the gap. Plain ones let it
// vanish first, which the proof of a bound needs, so they are taken as long as
// they get far. But if the optimal points form an unbounded set the residual cannot
// vanish, and y runs off by as much as it leads. So the lead is limited. A pencil
// with slack, which cannot vanish either, takes homogeneous steps only.
func (p *centralPath) step() bool {
	loose := p.pencil.slack > 0
	d := p.predictAndCorrect(loose)
	if !loose && !p.ray && (min(d.alphaS, d.alphaZ) < 0.7 || p.lead > 1e3 && !p.dualInterior) {
		d = p.predictAndCorrect(true)
	}
	gap := p.gap
	if p.ray || !p.move(d) || !p.linearize() {
		return false
	}
	p.lead *= p.gap / gap * (1 + d.alphaS*d.tau) / (1 - d.alphaZ*d.removal)
	return true
}

// predictAndCorrect aims at μ = 0 to see how far μ can fall, and then at that μ.
func (p *centralPath) predictAndCorrect(homogeneous bool) *direction {
	predictor := p.newton(0, 1, homogeneous, nil)
	shortest := min(predictor.alphaS, predictor.alphaZ)
	sigma := math.Pow(1-shortest, 3)
	if !homogeneous {
		gap := 0.0
		for i, v := range p.lambda {
			gap += (v + predictor.alphaS*predictor.s[i]) * (v + predictor.alphaZ*predictor.z[i])
		}
		sigma = min(1, math.Pow(max(0, gap/p.gap), max(1, 3*shortest*shortest)))
	}
	removal := 1.0
	if homogeneous {
		sigma = max(sigma, 1e-3)
		removal = 1 - sigma
	} else if finite(p.lead) {
		sigma = max(sigma, 0.1)
	}
	if shortest < 0.1 {
		predictor = nil // too far off to say anything of the second-order term
	}
	return p.newton(sigma, removal, homogeneous, predictor)
}

// newton returns the direction that aims at SZ = σμI. With ∘ for the symmetrized
// product, and primes for the predictor if there is one, it solves
//
//	Λ∘(ΔS + ΔZ) = σμI − Λ² − ΔS′∘ΔZ′,
//	ΔS = Gᵀ·(Δy − y·Δτ) + (Λ − slack)·Δτ − removal·slack,
//	G·ΔZ + c·Δτ = −removal·residual.
func (p *centralPath) newton(sigma, removal float64, homogeneous bool, predictor *direction) *direction {
	mu := p.gap / p.order
	d := &direction{y: make([]float64, len(p.c)), s: make([]float64, len(p.lambda)), removal: removal}
	d.z = p.complementarity(sigma*mu, predictor)
	linalg.Axpy(removal, p.slack, d.z)
	extra := slices.Clone(p.residual)
	linalg.Scale(removal, extra)
	p.rows.solve(d.y, d.s, d.z, extra)
	linalg.Axpy(-1, d.s, d.z)
	linalg.Axpy(-removal, p.slack, d.s)
	if homogeneous {
		// The changes of y and S for Δτ = 1, and Δτ from the embedding's last equation.
		y, s, minusA := make([]float64, len(d.y)), make([]float64, len(d.s)), slices.Clone(p.slack)
		linalg.Axpy(-1, p.lambda, minusA)
		p.rows.solve(y, s, minusA, p.c)
		linalg.Axpy(-1, minusA, s)
		pair := (sigma - 1) * mu // Δκ + κ·Δτ
		if predictor != nil {
			pair -= predictor.tau * predictor.kappa
		}
		d.tau = (removal*(mu-linalg.Dot(minusA, p.lambda)) + pair - linalg.Dot(p.c, d.y) - linalg.Dot(minusA, d.z)) /
			(mu + linalg.Dot(p.c, y) - linalg.Dot(minusA, s))
		d.kappa = pair - mu*d.tau
		linalg.Axpy(d.tau, y, d.y)
		linalg.Axpy(d.tau, s, d.s)
		linalg.Axpy(-d.tau, s, d.z)
	}
	reachS, reachZ := p.reach(d.s), p.reach(d.z)
	if homogeneous {
		reachS = min(reachS, reachZ, 1/max(0, -d.tau, -d.kappa/mu))
		reachZ = reachS
	} else if math.IsInf(reachS, 1) && math.IsInf(p.bound, 1) && linalg.Dot(p.c, d.y) > 1e-8*linalg.Norm(d.y) {
		p.ray = true
	}
	fraction := 0.9 + 0.08*min(1, reachS, reachZ)
	d.alphaS, d.alphaZ = min(1, fraction*reachS), min(1, fraction*reachZ)
	return d
}

// complementarity returns ΔS + ΔZ, packed, for a step that aims at SZ = μI.
func (p *centralPath) complementarity(mu float64, predictor *direction) []float64 {
	sum, offset := make([]float64, len(p.lambda)), 0
	for _, f := range p.frames {
		n := len(f.lambda)
		p.z.Resize(n, n)
		if predictor != nil {
			unpackTriangle(&p.a, n, predictor.s[offset:])
			unpackTriangle(&p.b, n, predictor.z[offset:])
			multiply(&p.z, p.a, linalg.Plain, p.b, linalg.Plain)
		}
		for i, lambda := range f.lambda {
			for k := range i {
				p.z.Set(i, k, -(p.z.At(i, k)+p.z.At(k, i))/(lambda+f.lambda[k]))
			}
			p.z.Set(i, i, (mu-p.z.At(i, i))/lambda-lambda)
		}
		offset = len(sum) - len(packTriangle(sum[offset:], p.z))
	}
	return sum
}

// reach returns the largest α for which Λ + α·change is semidefinite.
func (p *centralPath) reach(change []float64) float64 {
	least := 0.0
	for _, f := range p.frames {
		change = unpackTriangle(&p.a, len(f.lambda), change)
		for i, left := range f.lambda {
			for k, right := range f.lambda {
				p.a.Row(i)[k] /= math.Sqrt(left * right)
			}
		}
		least = min(least, p.solver.least(p.a))
	}
	return 1 / math.Abs(least)
}

// move steps along d, divides by τ and finds the new frames. S is assembled
// afresh, so that its Cholesky factorization vouches for the new point.
func (p *centralPath) move(d *direction) bool {
	y, change, tau := make([]float64, len(p.y)), d.z, 1+d.alphaS*d.tau
	addScaled(y, p.y, d.alphaS/tau, d.y)
	p.pencil.slack *= (1 - d.alphaS*d.removal) / tau
	for at, f := range p.frames {
		p.pencil.assemble(&p.a, p.pencil.blocks[at], y)
		multiply(&p.b, p.a, linalg.Plain, f.basis, linalg.Plain)
		multiply(&p.a, f.basis, linalg.Adjoint, p.b, linalg.Plain)
		if !linalg.Cholesky(p.a) {
			return false
		}
		change = unpackTriangle(&p.z, len(f.lambda), change)
		linalg.Scale(d.alphaZ/tau, p.z.Data)
		for i, v := range f.lambda {
			p.z.Row(i)[i] += v / tau
		}
		// With S = LLᵀ and LᵀZL = VΛ²Vᵀ, the next T is √Λ·Vᵀ·L⁻¹ times this one.
		multiply(&p.b, p.z, linalg.Plain, p.a, linalg.Plain)
		multiply(&p.z, p.a, linalg.Adjoint, p.b, linalg.Plain)
		if p.solver.factorize(p.z, f.lambda, p.z) != nil || !(f.lambda[0] > 0) {
			return false
		}
		for i, square := range f.lambda {
			f.lambda[i] = math.Sqrt(square)
			solveTransposed(p.a, p.z.Row(i))
			linalg.Scale(math.Sqrt(f.lambda[i]), p.z.Row(i))
		}
		multiply(&p.b, f.basis, linalg.Plain, p.z, linalg.Adjoint)
		f.basis.CopyFrom(p.b)
	}
	p.y = y
	return true
}
