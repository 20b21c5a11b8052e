package opt

import (
	"math"

	"example.com/eigsupport/linalg"
)

// The helpers marked noinline have many callers and are not hot, so inlining would
// only make a program larger.

func finite(v float64) bool { return v-v == 0 }

// largest returns the largest magnitude in x.
//
//go:noinline
func largest(x []float64) float64 {
	most := 0.0
	for _, v := range x {
		most = max(most, math.Abs(v))
	}
	return most
}

// absoluteDot returns Σ|xⱼyⱼ|, the scale of the rounding error in xᵀy.
//
//go:noinline
func absoluteDot(x, y []float64) float64 {
	sum := 0.0
	for j, v := range x {
		sum += math.Abs(v * y[j])
	}
	return sum
}

// normalize sets dst to x/‖x‖, or to 0 if x is 0, and returns ‖x‖.
func normalize(dst, x []float64) float64 {
	norm := linalg.Norm(x)
	for j, v := range x {
		dst[j] = 0
		if norm > 0 {
			dst[j] = v / norm
		}
	}
	return norm
}

// addScaled sets dst = x + alpha·y.
//
//go:noinline
func addScaled(dst, x []float64, alpha float64, y []float64) {
	for j, v := range x {
		dst[j] = v + alpha*y[j]
	}
}

// resize gives each vector length n, in its old storage if that is large enough.
//
//go:noinline
func resize(n int, vectors ...*[]float64) {
	for _, v := range vectors {
		if cap(*v) < n {
			*v = make([]float64, n)
		}
		*v = (*v)[:n]
	}
}
