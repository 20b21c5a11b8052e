package opt

import (
	"context"
	"math"

	"example.com/eigsupport/eig"
)

// EigenvalueProblem names an extreme eigenvalue of A(x), to be optimized on a box.
type EigenvalueProblem struct {
	Function eig.Function
	// Largest selects λmax in place of λmin.
	Largest bool
	// Gamma bounds the eigenvalues of ∇²A on the box from above, or those of −∇²A
	// if Largest is set. If it is 0 the Function must be [eig.CurvatureBounded].
	Gamma float64
}

// MinimizeEigenvalue finds the global minimum of p's eigenvalue on the box
// lower ≤ x ≤ upper, of at most [MaxBoxVariables] variables. The eigenvalue may be
// multiple there. It is proven to be nowhere below Result.Bound. If the evaluations
// run out or the context ends, the best point and the bound so far come with the
// error.
func MinimizeEigenvalue(ctx context.Context, p EigenvalueProblem, lower, upper []float64, s *Settings) (Result, error) {
	return p.optimize(ctx, -1, lower, upper, s)
}

// MaximizeEigenvalue is [MinimizeEigenvalue] for the maximum, with an upper bound.
func MaximizeEigenvalue(ctx context.Context, p EigenvalueProblem, lower, upper []float64, s *Settings) (Result, error) {
	return p.optimize(ctx, 1, lower, upper, s)
}

// optimize maximizes sign times the eigenvalue. As λmax(A) = −λmin(−A), that is
// always to find the valley or the peak of some λmin.
func (p EigenvalueProblem) optimize(ctx context.Context, sign float64, lower, upper []float64, s *Settings) (Result, error) {
	failure := noResult()
	failure.Value, failure.Bound = sign*failure.Value, sign*failure.Bound
	if p.Function == nil {
		return failure, wrap(ErrInvalid, "the function is nil")
	}
	f := p.Function
	if p.Largest {
		f = eig.Negate(f)
	}
	_, d := f.Dims()
	search, err := newSearch(ctx, eig.NewLambdaMin(f), p.Gamma, d, lower, upper, s)
	if err != nil {
		return failure, err
	}
	search.sign, search.negated = sign, p.Largest
	if p.Largest == (sign > 0) {
		return search.run(&valley{eigenvalueSearch: eigenvalueSearch{search}})
	}
	search.isotropic = true
	return search.run(&peak{eigenvalueSearch: eigenvalueSearch{search}})
}

type eigenvalueSearch struct{ *search }

func (e eigenvalueSearch) unit() float64 { return min(e.evaluator.unscale(e.size), 1) }

// lower gives b a bound in the evaluator's units. No split can bring that nearer to
// the best score than a few times the noise in that score.
func (e eigenvalueSearch) lower(b *box, bound float64) {
	b.bound = min(b.bound, e.evaluator.unscale(bound))
	b.hope = b.bound - e.evaluator.unscale(16*float64(e.d)*e.best.noise)
}

// valley is the strategy that minimizes λmin. On a box, λmin is at least its least
// value at a corner, less the sag.
type valley struct {
	eigenvalueSearch
	samples []sample
}

func (v *valley) score(p *point) float64     { return -v.evaluator.unscale(p.lambda) }
func (v *valley) tighten(*box) (bool, error) { return false, nil }

func (v *valley) examine(b *box) (err error) {
	if v.samples, err = v.sampleCorners(v.samples[:0], b, nil); err != nil {
		return err
	}
	bound := math.Inf(-1)
	for _, at := range v.samples {
		bound = max(bound, at.noise-at.lambda)
	}
	v.lower(b, bound+v.sag(b))
	return nil
}

// peak is the strategy that maximizes λmin, which lies below all of its support
// functions. On a box each of those lies below a plane, and the highest point under
// the planes is a linear program. Planes from both sides of a ridge, where λmin is
// multiple, meet above the ridge: so the bound stays of second order there, and
// the program's maximizer is the point to evaluate next.
type peak struct {
	eigenvalueSearch
	program planes
}

// cut is a support function, valid in the box for which it was made.
type cut struct {
	sample
	x, gradient vertex
	gamma       float64 // in the evaluator's units
}

func (p *peak) score(at *point) float64 { return p.evaluator.unscale(at.lambda) }

func (p *peak) examine(b *box) error {
	b.tries = 0
	if b.cuts != nil {
		if p.solve(b, 4*(p.d+1)); p.settled(b) || p.needsCuts(b) {
			return nil
		}
	}
	return p.addCut(b, b.centre())
}

// needsCuts reports whether more of b's gap is due to missing cuts than to its size.
func (p *peak) needsCuts(b *box) bool { return p.evaluator.scale(b.hope-p.bestScore) > 2*p.sag(b) }

func (p *peak) tighten(b *box) (bool, error) {
	if b.tries++; !p.needsCuts(b) || b.tries > 100*p.d {
		return false, nil
	}
	return true, p.addCut(b, b.peak)
}

func (p *peak) addCut(b *box, x vertex) error {
	if err := p.visit(x[:p.d]); err != nil {
		return err
	}
	fresh := &cut{sample: sample{p.probe.lambda, p.probe.noise}, x: x, gamma: p.evaluator.scale(b.gamma)}
	copy(fresh.gradient[:], p.probe.gradient)
	for _, old := range b.cuts {
		if b.holds(old.x) {
			if err := p.checkAgainst(b, old.x, old.sample); err != nil {
				return err
			}
		}
	}
	b.cuts = append(b.cuts, fresh)
	p.solve(b, 40*(p.d+1))
	return nil
}

// solve bounds b by its cuts. It then keeps those that matter, and the last few.
//
// With x = centre + half·z, a cut's plane is its support function plus
// γΣhalfⱼ²(1 − zⱼ²)/2, which is not negative on the box and cancels the squares.
func (p *peak) solve(b *box, few int) {
	centre := b.centre()
	var half vertex
	for j := range p.d {
		half[j] = max(b.upper[j]-centre[j], centre[j]-b.lower[j])
	}
	p.program.resize(len(b.cuts), p.d)
	for k, c := range b.cuts {
		height := c.lambda
		for j := range p.d {
			offset := centre[j] - c.x[j]
			height += c.gradient[j]*offset + c.gamma*(offset*offset+half[j]*half[j])/2
			p.program.slopes.Set(k, j, (c.gradient[j]+c.gamma*offset)*half[j])
		}
		p.program.heights[k] = height
	}
	highest, noise := p.program.solve(), 0.0
	kept := make([]*cut, 0, min(len(b.cuts), few+p.d+1)+1)
	for k, weight := range p.program.weights {
		if weight > 0 {
			terms := math.Abs(p.program.heights[k]) + largest(p.program.slopes.Row(k))
			noise += weight * (b.cuts[k].noise + 4*float64(p.d)*roundoff*terms)
		}
		if weight > 0 || k >= len(b.cuts)-few {
			kept = append(kept, b.cuts[k])
		}
	}
	b.cuts = kept
	for j, z := range p.program.z {
		b.peak[j] = min(max(centre[j]+half[j]*z, b.lower[j]), b.upper[j])
	}
	if finite(highest + noise) {
		p.lower(b, highest+noise)
	}
}
