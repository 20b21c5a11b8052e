package eig

import (
	"math"

	"example.com/eigsupport/linalg"
)

// secularSteps caps the search for one root. It takes about four steps; the cap
// leaves room for the bisections that guard them.
const secularSteps = 400

// secularEquation diagonalizes diag(p) + ρ·z·zᵀ, for strictly ascending poles p.
// Its eigenvalues are the roots of f(λ) = 1 + Σ wᵢ/(pᵢ − λ) with wᵢ = ρ·zᵢ²: one
// between each two poles, and one above the last.
//
// A root is sought as an offset from its nearer pole, so that every pᵢ − λ has a
// small relative error. Following Gu and Eisenstat, the vectors zᵢ/(pᵢ − λ) use
// the z for which the computed roots are exact, which makes them orthogonal.
type secularEquation struct {
	poles, weights, z, scratch []float64
	vectors                    linalg.Matrix[float64]
}

func (s *secularEquation) reserve(n int) {
	s.poles, s.weights, s.z, s.scratch = sized(s.poles, n), sized(s.weights, n), sized(s.z, n), sized(s.scratch, n)
	s.vectors.Data = sized(s.vectors.Data, n*n)
}

// solve takes the poles and z from the entries kept of d and z, and writes the
// roots to the start of d. It returns the eigenvectors as rows, with the entry
// for kept[i] in column[i].
func (s *secularEquation) solve(d, z []float64, rho float64, kept, column []int) (*linalg.Matrix[float64], error) {
	k := len(kept)
	s.poles, s.weights = s.poles[:k], s.weights[:k]
	scale := powerOfTwoNear(max(rho, -d[kept[0]], d[kept[k-1]]))
	for i, from := range kept {
		s.poles[i], s.weights[i] = d[from]/scale, rho/scale*z[from]*z[from]
	}
	s.vectors.Resize(k, k)
	exact, scratch := s.z[:k], s.scratch[:k]
	for i := range exact {
		exact[i] = 1
	}
	for j, pole := range s.poles {
		gaps := s.vectors.Row(j)
		root, ok := s.root(j, gaps)
		if !ok {
			return nil, ErrNoConvergence
		}
		d[j] = root * scale
		// Löwner's formula: ρ·zᵢ² = Πⱼ(λⱼ − pᵢ) / Πⱼ≠ᵢ(pⱼ − pᵢ).
		for i, p := range s.poles {
			if i == j {
				exact[i] *= -gaps[i]
			} else {
				exact[i] *= gaps[i] / (p - pole)
			}
		}
	}
	for i, from := range kept {
		exact[i] = math.Copysign(math.Sqrt(exact[i]), z[from])
	}
	for j := range k {
		row := s.vectors.Row(j)
		for i, gap := range row {
			scratch[i] = exact[i] / gap
		}
		inverse := 1 / linalg.Norm(scratch)
		for i, v := range scratch {
			row[column[i]] = v * inverse
		}
	}
	return &s.vectors, nil
}

// root returns the root λ above pole j, and sets gaps[i] = pᵢ − λ.
func (s *secularEquation) root(j int, gaps []float64) (float64, bool) {
	p, w, k := s.poles, s.weights, len(s.poles)
	if k == 1 {
		gaps[0] = -w[0]
		return p[0] + w[0], true
	}
	origin, left, last := p[j], min(j, k-2), j == k-1 // the model keeps the poles left and left+1
	var low, high, offset float64
	if last {
		for _, v := range w {
			offset += v
		}
		high = 2 * offset
	} else {
		high = (p[j+1] - p[j]) / 2
		offset = high
	}
	for step := range secularSteps {
		psi, psiSlope := poleSum(gaps[:left+1], p, w, origin, offset)
		phi, phiSlope := poleSum(gaps[left+1:], p[left+1:], w[left+1:], origin, offset)
		f := 1 + psi + phi
		if math.Abs(f) <= 2*roundoff*(1+math.Abs(psi)+math.Abs(phi)+math.Abs(offset)*(psiSlope+phiSlope)) {
			return origin + offset, true
		}
		switch {
		case step == 0 && !last && f < 0:
			origin, offset, low, high = p[j+1], -offset, -offset, 0
		case f < 0:
			low = offset
		default:
			high = offset
		}
		// Model f as c + a/(δ₁ − η) + b/(δ₂ − η), at first with the two poles' own
		// weights, and then matching the slopes of ψ and φ.
		d1, d2 := gaps[left], gaps[left+1]
		a, b := psiSlope*d1*d1, phiSlope*d2*d2
		if step == 0 {
			a, b = w[left], w[left+1]
		}
		next := modelRoot(f-a/d1-b/d2, a, b, p[left]-origin, p[left+1]-origin, last)
		if math.Abs(next-offset) <= 2*roundoff*math.Abs(offset) && step > 0 {
			return origin + offset, true
		}
		if !(low < next && next < high) || step%8 == 7 {
			if next = bisect(low, high); next == low || next == high {
				return origin + offset, true
			}
		}
		offset = next
	}
	return 0, false
}

// poleSum sets gaps[i] = pᵢ − λ for λ = origin + offset, and returns Σ wᵢ/gaps[i]
// and its derivative.
func poleSum(gaps, p, w []float64, origin, offset float64) (sum, slope float64) {
	p, w = p[:len(gaps)], w[:len(gaps)]
	for i := range gaps {
		gaps[i] = (p[i] - origin) - offset
		inverse := 1 / gaps[i]
		term := w[i] * inverse
		sum += term
		slope += term * inverse
	}
	return sum, slope
}

// modelRoot solves c + a/(p − x) + b/(q − x) = 0 for the x between p and q, or
// the one above q. One of p and q is 0, so a tiny x keeps its digits.
func modelRoot(c, a, b, p, q float64, above bool) float64 {
	linear, constant := c*(p+q)+a+b, a*q+b*p // c·x² − linear·x + constant = 0
	root := math.Sqrt(math.Abs(linear*linear - 4*c*constant))
	if above {
		root = -root
	}
	if linear*root > 0 {
		return 2 * constant / (linear + root)
	}
	return (linear - root) / (2 * c)
}

// bisect splits a bracket that does not straddle 0, by exponent as well as by
// digit, because the root may lie many decades closer to 0 than the far end.
func bisect(low, high float64) float64 {
	if low == 0 || high == 0 {
		return (low + high) / 16
	}
	if ratio := low / high; ratio < 0.25 || ratio > 4 {
		return math.Copysign(math.Sqrt(low*high), low)
	}
	return (low + high) / 2
}
