package gallery

import "math"

// The last bit of math.Pow and math.Log depends on the platform. These stand in
// for them, using only operations that IEEE 754 rounds exactly. Throughout the
// package, float64(x*y) keeps the compiler from fusing a product with a sum.

// power returns xᵏ, for k ≥ 0, by repeated squaring.
func power(x float64, k int) float64 {
	product := 1.0
	for ; k > 0; k /= 2 {
		if k%2 == 1 {
			product *= x
		}
		x *= x
	}
	return product
}

// root returns the k-th root of x > 0, by bisection on the bits, which are
// ordered as the numbers are.
func root(x float64, k int) float64 {
	low, high := math.Float64bits(min(x, 1)), math.Float64bits(max(x, 1))
	for low < high {
		middle := low + (high-low)/2
		if power(math.Float64frombits(middle), k) < x {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return math.Float64frombits(low)
}

// logarithm returns log x, for x > 0, from log f = 2·atanh((f−1)/(f+1)).
func logarithm(x float64) float64 {
	fraction, exponent := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, exponent = float64(2*fraction), exponent-1
	}
	t := (fraction - 1) / (fraction + 1)
	series := 0.0
	for k := 23.0; k > 0; k -= 2 { // t² < 0.03, so twelve terms reach rounding
		series = float64(series*t*t) + 1/k
	}
	return float64(float64(exponent)*math.Ln2) + float64(2*t*series)
}
