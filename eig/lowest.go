package eig

import (
	"math"

	"example.com/eigsupport/linalg"
)

// lowestPair finds the smallest eigenpair of a symmetric tridiagonal matrix T
// whose off-diagonal is not negative, in O(n) work.
//
// T − s is positive definite exactly when s < λmin, so bisection on the pivots of
// T − s = L·D·Lᵀ finds λmin. Just below it that factorization is stable without
// pivoting, and serves inverse iteration. By Perron and Frobenius the wanted
// vector alternates in sign, so the start (1, −1, 1, …) is never orthogonal to it.
type lowestPair struct {
	pivots, vector []float64
}

func (p *lowestPair) solve(d, e []float64) (float64, []float64) {
	n := len(d)
	p.pivots, p.vector = sized(p.pivots, n), sized(p.vector, n)
	below, above, norm := d[0], d[0], negligible
	for i, v := range d {
		radius := 0.0
		if i > 0 {
			radius += e[i-1]
		}
		if i < n-1 {
			radius += e[i]
		}
		below, above, norm = min(below, v-radius), min(above, v), max(norm, math.Abs(v)+radius)
	}
	for range 64 { // each step gains a bit
		middle := (below + above) / 2
		if above-below <= roundoff*norm/16 || middle == below || middle == above {
			break
		}
		if p.factor(d, e, middle) {
			below = middle
		} else {
			above = middle
		}
	}
	// A margin bounds the growth in a solve. Doubling it reaches Gershgorin's
	// strict diagonal dominance within the cap.
	margin := 2 * roundoff * norm
	for tries := 0; !p.factor(d, e, below-margin) && tries < 64; tries++ {
		margin *= 2
	}
	p.inverseIteration(e)
	return above, p.vector
}

// factor stores D, and reports whether T − shift is positive definite.
func (p *lowestPair) factor(d, e []float64, shift float64) bool {
	pivot := d[0] - shift
	for i, v := range e {
		if !(pivot > 0) {
			return false
		}
		p.pivots[i] = pivot
		pivot = d[i+1] - shift - v*v/pivot
	}
	p.pivots[len(e)] = pivot
	return pivot > 0
}

func (p *lowestPair) inverseIteration(e []float64) {
	x := p.vector
	for i := range x {
		x[i] = float64(1 - 2*(i%2))
	}
	// One step leaves a residual of √n·u‖T‖ at most, and two remove the √n.
	for range 3 {
		x[0] /= p.pivots[0]
		for i, v := range e {
			x[i+1] = (x[i+1] - v*x[i]) / p.pivots[i+1]
		}
		for i := len(e) - 1; i >= 0; i-- {
			x[i] -= e[i] / p.pivots[i] * x[i+1]
		}
		linalg.Scale(1/linalg.Norm(x), x)
	}
}
