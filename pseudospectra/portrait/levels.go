package portrait

import (
	"math"
	"strconv"
)

// mostLevels is about as many colours of one scale as a reader can match to a legend.
const mostLevels = 8

// power returns the float64 nearest to mantissa·10^exponent, which prints short.
func power(mantissa int64, exponent int) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatInt(mantissa, 10)+"e"+strconv.Itoa(exponent), 64) // ±Inf on overflow
	return x
}

// chooseLevels returns levels up to outermost whose contours can be seen: powers of
// ten if there are two, and else round numbers.
func (s *surface) chooseLevels(outermost float64) (levels []float64) {
	// Contours less than two decades above the rounding level are ragged.
	low, high := max(s.lowest, s.floor+2), min(s.highest, log10(outermost)+1e-9)
	if !(low < high) {
		return nil
	}
	top, bottom := int(math.Floor(high)), int(math.Ceil(low))
	if top > bottom {
		stride := (top-bottom)/mostLevels + 1
		if stride == 2 && top-bottom < mostLevels+3 {
			stride, bottom = 1, top-mostLevels+1 // the innermost few add the least
		}
		for k := top; k >= bottom; k -= stride {
			levels = append(levels, power(1, k))
		}
		return levels
	}
	for k := top; k >= bottom-1; k-- {
		for _, mantissa := range []int64{5, 2, 1} {
			if eps := power(mantissa, k); low < log10(eps) && log10(eps) < high {
				levels = append(levels, eps)
			}
		}
	}
	if len(levels) >= 3 || high-low < 1e-3 { // the grid has four digits
		return levels
	}
	return roundNumbers(math.Pow(10, low), math.Pow(10, high), mostLevels).values()
}
