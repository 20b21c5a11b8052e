// Package gallery builds well-known test matrices from their formulas.
//
// Each has the same bits on every platform and in every release of Go. Grcar,
// Kahan, Frank, Demmel and Companion are defined as in EigTool's demos, so
// that published pseudospectra apply.
//
// As with [cmplxmat.New], a negative order panics. [ByName] checks an order
// that came from a user.
package gallery

import (
	"math"

	"example.com/eigsupport/cmplxmat"
)

// Grcar returns the Toeplitz matrix with −1 below the diagonal and 1 on the
// diagonal and the three above it. Its eigenvalues are very sensitive.
func Grcar(n int) *cmplxmat.Dense { return banded(n, -1, -1, 1, 1, 1, 1) }

// Kahan returns the upper triangular matrix with sⁱ on the diagonal of row i,
// counted from 0, and −c·sⁱ to the right of it, where sⁿ⁻¹ = 0.1 and
// s² + c² = 1. It is far closer to singular than its diagonal suggests.
func Kahan(n int) *cmplxmat.Dense {
	s := root(0.1, n-1)
	c := math.Sqrt(1 - float64(s*s))
	return upperTriangular(n, func(i, j int) float64 {
		if i == j {
			return power(s, i)
		}
		return -c * power(s, i)
	})
}

// Frank returns the upper Hessenberg matrix with entries n − max(i, j), counted
// from 0. Its determinant is 1, and its eigenvalues are positive and come in
// reciprocal pairs, the small ones ill-conditioned.
func Frank(n int) *cmplxmat.Dense {
	m := upperTriangular(n, func(_, j int) float64 { return float64(n - j) })
	for i := 1; i < n; i++ {
		m.Set(i, i-1, m.At(i, i))
	}
	return m
}

// Demmel returns the upper triangular Toeplitz matrix with entries −bʲ⁻ⁱ, where
// bⁿ⁻¹ = 10⁴. All its eigenvalues are −1, yet it is nearly unstable.
func Demmel(n int) *cmplxmat.Dense {
	b := root(1e4, n-1)
	return upperTriangular(n, func(i, j int) float64 { return -power(b, j-i) })
}

// Jordan returns the nilpotent Jordan block: ones above a zero diagonal. Its
// pseudospectra are discs about 0.
func Jordan(n int) *cmplxmat.Dense { return banded(n, 1, 1) }

// Companion returns the companion matrix of the truncated exponential series
// 1 + z + … + zⁿ/n!, made monic: the first row is −n, −n(n−1), …, −n!, and
// there are ones below the diagonal. Above order 170 the first row overflows.
func Companion(n int) *cmplxmat.Dense {
	m := banded(n, -1, 1)
	coefficient := 1.0
	for j := range n {
		coefficient *= float64(n - j)
		m.Set(0, j, complex(-coefficient, 0))
	}
	return m
}

// Toeplitz returns the complex "bull's head" matrix, whose symbol is
// 2i/z + z² + 0.7z³: it has 2i below the diagonal, and 1 and 0.7 on the second
// and third diagonals above it.
func Toeplitz(n int) *cmplxmat.Dense { return banded(n, -1, 2i, 0, 0, 1, 0.7) }

// Wilkinson returns the symmetric tridiagonal matrix W⁺, with |i − (n−1)/2| on
// the diagonal and ones beside it. Its large eigenvalues form very close pairs.
func Wilkinson(n int) *cmplxmat.Dense {
	m := banded(n, -1, 1, 0, 1)
	for i := range n {
		m.Set(i, i, complex(math.Abs(float64(2*i-n+1))/2, 0))
	}
	return m
}

// ConvectionDiffusion returns the central-difference matrix of u″/30 + u′ at n
// interior points of (0, 1), with u(0) = u(1) = 0. It is stable and far from
// normal; its eigenvalues are real from order 14 on.
func ConvectionDiffusion(n int) *cmplxmat.Dense {
	intervals := float64(n + 1)
	diffusion, convection := intervals*intervals/30, float64(intervals/2)
	return banded(n, -1, complex(diffusion-convection, 0), complex(-2*diffusion, 0), complex(diffusion+convection, 0))
}

// banded returns the Toeplitz matrix that has diagonals[k] where j − i = first + k.
func banded(n, first int, diagonals ...complex128) *cmplxmat.Dense {
	m := cmplxmat.New(n, n, nil)
	for i := range n {
		for k, v := range diagonals {
			if j := i + first + k; 0 <= j && j < n {
				m.Set(i, j, v)
			}
		}
	}
	return m
}

func upperTriangular(n int, entry func(i, j int) float64) *cmplxmat.Dense {
	m := cmplxmat.New(n, n, nil)
	for i := range n {
		for j := i; j < n; j++ {
			m.Set(i, j, complex(entry(i, j), 0))
		}
	}
	return m
}
