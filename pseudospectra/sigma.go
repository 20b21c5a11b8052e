package pseudospectra

import (
	"math"
	"math/cmplx"

	"example.com/eigsupport/linalg"
)

// smallestSingular finds the smallest singular triplet (σ, u, v) of M = T − z, for
// an upper triangular T, by the Lanczos method on M⁻¹·M⁻*. A step costs two
// triangular solves. The basis is kept orthogonal, so n steps always suffice.
//
// Every z starts from the same pseudo-random vector. The last point's vector
// would save steps, but where two singular values cross it leads to the wrong one.
//
// All vectors are stored conjugated, which makes both solves run along rows of T.
type smallestSingular struct {
	t           matrix
	evaluations int

	start, u, v []complex128
	inverses    []complex128 // of the diagonal of M
	basis       []complex128
	ritz        ritzValue
}

// The residual of the Ritz pair, relative to its value, bounds the relative error
// of σ even in a cluster. It is driven to the rounding level of σ, but at least to
// maxResidual, because the gradient needs a good vector.
const maxResidual = 1e-12

// shortcut lets a σ that is above a level stop at a larger residual. The zero
// value allows none.
type shortcut struct{ above, residual float64 }

// decide tells on which side of the level σ is, and gives it in full if it is below.
func decide(level float64) shortcut { return shortcut{1.01 * level, 1e-5} }

// glance is like decide, but may overlook a σ below the level.
func glance(level float64) shortcut { return shortcut{2 * level, 0.1} }

func (s *smallestSingular) reserve(rows, n int) {
	if len(s.u) == rows && len(s.v) == n {
		return
	}
	s.start, s.u, s.v = make([]complex128, n), make([]complex128, rows), make([]complex128, n)
	s.inverses, s.basis = make([]complex128, n), make([]complex128, n*(n+1))
	s.ritz.reserve(n)
	fillRandomUnit(s.start)
}

// fillRandomUnit draws the same unit vector each time. No entry is small, because
// the singular vectors of a normal matrix's Schur form are the coordinate vectors.
func fillRandomUnit(x []complex128) {
	state := uint64(len(x))
	uniform := func() float64 { // in (0, 1), by a linear congruential generator
		state = state*6364136223846793005 + 1442695040888963407
		return (float64(state>>12) + 0.5) / (1 << 52)
	}
	uniform()
	for i := range x {
		x[i] = cmplx.Rect(0.5+uniform(), 2*math.Pi*uniform())
	}
	normalize(x)
}

// normalize scales x to norm 1, and returns the norm it had.
func normalize(x []complex128) float64 {
	norm := linalg.Norm(x)
	linalg.Scale(1/norm, x)
	return norm
}

// estimateNorm returns a lower bound on ‖a‖₂ by a few steps of the power method.
func (s *smallestSingular) estimateNorm(a matrix) (norm float64) {
	copy(s.v, s.start)
	for range 4 {
		if linalg.MulVec(s.u, a, s.v); normalize(s.u) == 0 {
			break
		}
		clear(s.v)
		for i, weight := range s.u {
			linalg.Axpy(cmplx.Conj(weight), a.Row(i), s.v)
		}
		norm = normalize(s.v)
		conjugate(s.v)
	}
	return norm
}

func conjugate(x []complex128) {
	for i, v := range x {
		x[i] = cmplx.Conj(v)
	}
}

// at returns σ = σmin(T − z), and the gradient of log σ as the complex number
// ∂/∂x + i·∂/∂y. Where σ is 0, or so small that a solve overflows, both are 0.
func (s *smallestSingular) at(z complex128) (sigma float64, gradient complex128) {
	return s.roughlyAt(z, shortcut{})
}

func (s *smallestSingular) roughlyAt(z complex128, want shortcut) (sigma float64, gradient complex128) {
	s.evaluations++
	n := s.t.Cols
	for i := range n {
		s.inverses[i] = reciprocal(s.t.At(i, i) - z)
	}
	if !s.lanczos(roundoff*(1+abs1(z)), want) { // the entries of T are near 1
		return 0, 0
	}
	// One more step of inverse iteration. The gradient is −v*u/σ, and v*u may be
	// far smaller than what the Ritz vector still has of the other vectors.
	u := s.u[:n]
	copy(u, s.v)
	s.solveAdjoint(u)
	normalize(u)
	copy(s.v, u)
	s.solve(s.v)
	growth := normalize(s.v)
	if !(growth <= math.MaxFloat64) {
		return 0, 0
	}
	return 1 / growth, times(-growth, linalg.Dot(u, s.v))
}

// lanczos leaves the Ritz vector in s.v, and reports whether all stayed finite.
func (s *smallestSingular) lanczos(rounding float64, want shortcut) bool {
	n := s.t.Cols
	basis := matrix{Rows: n + 1, Cols: n, Stride: n, Data: s.basis}
	copy(basis.Row(0), s.start)
	s.ritz.reset()
	unit := 0.0 // about σ; scaling each solve by it keeps σ⁻² from overflowing
	for k := range n {
		w := basis.Row(k + 1)
		copy(w, basis.Row(k))
		if s.solveAdjoint(w); k == 0 {
			unit = 1 / linalg.Norm(w)
		}
		linalg.Scale(unit, w)
		alpha := real(linalg.Dot(w, w))
		s.solve(w)
		linalg.Scale(unit, w)
		linalg.Axpy(complex(-alpha, 0), basis.Row(k), w)
		if k > 0 {
			linalg.Axpy(complex(-s.ritz.beta[k-1], 0), basis.Row(k-1), w)
		}
		for j := range k + 1 {
			linalg.Axpy(-linalg.Dot(basis.Row(j), w), basis.Row(j), w)
		}
		beta := normalize(w)
		if !(unit > 0 && alpha+beta <= math.MaxFloat64) {
			return false
		}
		s.ritz.extend(alpha, beta)
		theta := s.ritz.largest(4 * roundoff)
		sigma, residual := unit/math.Sqrt(theta), s.ritz.residual()/theta
		if residual <= min(rounding/sigma, maxResidual) || residual <= want.residual && sigma > want.above {
			break
		}
	}
	clear(s.v)
	for k, weight := range s.ritz.vector {
		linalg.Axpy(complex(weight, 0), basis.Row(k), s.v)
	}
	return true
}

// solve replaces conj(x) by conj(M⁻¹·x). x may be shorter than M, for a solve
// with a leading block.
func (s *smallestSingular) solve(x []complex128) {
	for i := len(x) - 1; i >= 0; i-- {
		x[i] = (x[i] - linalg.Dot(s.t.Row(i)[i+1:len(x)], x[i+1:])) * cmplx.Conj(s.inverses[i])
	}
}

// solveAdjoint replaces conj(x) by conj(M⁻*·x).
func (s *smallestSingular) solveAdjoint(x []complex128) {
	for i := range x {
		if x[i] != 0 {
			x[i] *= s.inverses[i]
			linalg.Axpy(-x[i], s.t.Row(i)[i+1:], x[i+1:])
		}
	}
}

// reciprocal returns 1/z, without Go's slow complex division unless z needs it.
func reciprocal(z complex128) complex128 {
	if squares := real(z)*real(z) + imag(z)*imag(z); 0x1p-900 < squares && squares < 0x1p900 {
		return times(1/squares, cmplx.Conj(z))
	}
	return 1 / z
}

// vectors sets u and v to q times the singular vectors of the last evaluation.
func (s *smallestSingular) vectors(q matrix, u, v []complex128) {
	conjugate(s.u)
	conjugate(s.v)
	linalg.MulVec(u, q, s.u)
	linalg.MulVec(v, q, s.v)
}

// condition returns the condition number ‖x‖·‖y‖/|y*x| of the eigenvalue T[k][k],
// from its right and left eigenvectors. Equal eigenvalues count as the distance
// tiny apart.
func (s *smallestSingular) condition(k int, tiny float64) float64 {
	lambda, right, left := s.t.At(k, k), s.v[:k+1], s.u
	for i := range s.inverses {
		gap := s.t.At(i, i) - lambda
		if abs1(gap) < tiny {
			gap = complex(tiny, 0)
		}
		s.inverses[i] = reciprocal(gap)
	}
	clear(right)
	clear(left)
	right[k], left[k], s.inverses[k] = 1, 1, 1
	s.solve(right)
	s.solveAdjoint(left)
	if condition := linalg.Norm(right) * linalg.Norm(left); condition <= math.MaxFloat64 {
		return condition
	}
	return math.MaxFloat64
}
