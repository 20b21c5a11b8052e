package cmplxmat

import (
	"math"
	"math/cmplx"
)

// MaxPart returns the largest magnitude among the real and imaginary parts of
// the entries, or NaN if one is NaN. It is within √2 of the largest modulus and,
// unlike that, cannot overflow, which makes it the number to scale by.
func (m *Dense) MaxPart() float64 {
	// Magnitudes are ordered as their bits are, with NaN above Inf.
	const sign = 1 << 63
	var largest uint64
	for i := range m.Rows {
		for _, v := range m.Row(i) {
			largest = max(largest, math.Float64bits(real(v))&^sign, math.Float64bits(imag(v))&^sign)
		}
	}
	return math.Float64frombits(largest)
}

// NormFrobenius returns √Σ|aᵢⱼ|², with no overflow or underflow on the way.
func (m *Dense) NormFrobenius() float64 {
	scale := m.MaxPart()
	if scale == 0 || !(scale <= math.MaxFloat64) {
		return scale
	}
	sum := 0.0
	for i := range m.Rows {
		for _, v := range m.Row(i) {
			re, im := real(v)/scale, imag(v)/scale
			sum += re*re + im*im
		}
	}
	return scale * math.Sqrt(sum)
}

// NormOne returns the largest sum of moduli over a column.
func (m *Dense) NormOne() float64 { return m.largestSum(m.Cols, 1, m.Rows, m.Stride) }

// NormInf returns the largest sum of moduli over a row.
func (m *Dense) NormInf() float64 { return m.largestSum(m.Rows, m.Stride, m.Cols, 1) }

func (m *Dense) largestSum(lines, lineStep, length, entryStep int) float64 {
	largest := 0.0
	for i := range lines {
		sum := 0.0
		for j := range length {
			sum += cmplx.Abs(m.Data[i*lineStep+j*entryStep])
		}
		largest = max(largest, sum)
	}
	return largest
}
