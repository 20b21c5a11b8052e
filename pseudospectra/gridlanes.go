package pseudospectra

import (
	"math"

	"example.com/eigsupport/linalg"
)

// A point of a grid is done when no eigenvalue of (M*M)⁻¹ can lie more than
// gridBracket above the Ritz value θ, so that σ is within half of that. The usual
// test, that θ has stopped changing, often stops at the second singular value.
//
// Two tests must both say so. The Lanczos polynomials exclude such an eigenvalue
// unless the start has less than gridRisk times the average weight along its
// vector. The residual excludes it unless that weight is also below gridRisk times
// the Ritz vector's, and for an eigenvalue k brackets away, below gridRisk/k².
const (
	gridBracket = 1.98e-4
	gridRisk    = 1e-2
)

// lane is the state of the point that one lane works on.
type lane struct {
	index int
	z     complex128
	busy  bool
	ritz  ritzValue
}

// workInLanes computes points of a square matrix's grid until none is left. A
// lane takes a new point as soon as its last has converged.
func (g *gridJob) workInLanes(shared *linalg.ResolventLanczos) {
	var lanczos linalg.ResolventLanczos
	lanczos.Share(shared)
	n, floor := g.a.Cols, g.rounding(0)
	maxSteps := n + 50 // without reorthogonalization, n steps may not be enough
	lanes := make([]lane, lanczos.Lanes())
	for i := range lanes {
		lanes[i].ritz.reserve(maxSteps)
	}
	var careful smallestSingular
	for g.ctx.Err() == nil && g.fill(lanes, &lanczos) {
		alpha, beta := lanczos.Step()
		for i := range lanes {
			l := &lanes[i]
			if !l.busy {
				continue
			}
			sigma, done := l.advance(alpha[i], beta[i], floor, n)
			if !done && len(l.ritz.alpha) == maxSteps {
				careful.t = g.sigma.t
				careful.reserve(n, n)
				sigma, _ = careful.at(l.z)
				done = true
			}
			if done {
				g.deliver(l.index, sigma)
				l.busy = false
			}
		}
	}
}

// fill gives points to the idle lanes, and reports whether any lane has work.
func (g *gridJob) fill(lanes []lane, lanczos *linalg.ResolventLanczos) (busy bool) {
	for i := range lanes {
		l := &lanes[i]
		if !l.busy {
			if l.index, l.z, l.busy = g.take(); l.busy {
				l.ritz.reset()
				lanczos.Start(i, l.z, g.sigma.start)
			}
		}
		busy = busy || l.busy
	}
	return busy
}

// advance takes in one Lanczos step, and returns σ once it is known, or is known
// to be below floor.
func (l *lane) advance(alpha, beta, floor float64, n int) (sigma float64, done bool) {
	if !((alpha+beta)*floor*floor < 2) { // θ is at least their mean
		return 0, true
	}
	l.ritz.extend(alpha, beta)
	theta := l.ritz.largest(1e-7)
	if !l.ritz.excludes(theta*(1+gridBracket), gridRisk/float64(n)) ||
		l.ritz.residual() > math.Sqrt(gridRisk)*gridBracket*theta {
		return 0, false
	}
	return 1 / math.Sqrt(theta), true
}
