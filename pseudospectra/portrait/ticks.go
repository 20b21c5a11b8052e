package portrait

import (
	"math"
	"strconv"
	"strings"
)

// ticks is the numbers i·mantissa·10^exponent, for i from first to last.
type ticks struct {
	first, last, mantissa int64
	exponent              int
}

// roundNumbers returns the multiples of 1, 2 or 5 times a power of ten that lie
// between low and high, at most 1/parts of the range apart or the next wider step.
func roundNumbers(low, high, parts float64) ticks {
	least := (high - low) / parts
	if !(least > 0) || math.IsInf(least, 0) {
		return ticks{first: 1}
	}
	t := ticks{mantissa: 1, exponent: int(math.Floor(log10(least))) + 1}
	for _, mantissa := range []int64{1, 2, 5} {
		if power(mantissa, t.exponent-1) >= least*(1-1e-9) {
			t.mantissa, t.exponent = mantissa, t.exponent-1
			break
		}
	}
	step := power(t.mantissa, t.exponent)
	t.first, t.last = int64(math.Ceil(low/step-1e-9)), int64(math.Floor(high/step+1e-9))
	return t
}

func (t ticks) values() (values []float64) {
	for i := t.first; i <= t.last; i++ {
		values = append(values, power(i*t.mantissa, t.exponent))
	}
	return values
}

// labels returns the numbers as text, in units of 10^unit.
func (t ticks) labels(unit int) (labels []string) {
	for i := t.first; i <= t.last; i++ {
		text := strconv.FormatFloat(power(i*t.mantissa, t.exponent-unit), 'f', max(0, unit-t.exponent), 64)
		if i == 0 {
			text = "0"
		}
		labels = append(labels, withMinus(text))
	}
	return labels
}

func withMinus(number string) string { return strings.Replace(number, "-", "−", 1) }

// axis is the ticks along one side of a window.
type axis struct {
	values []float64
	labels []string
	widest float64 // of the labels, in pixels
	name   phrase
}

// newAxis marks a side of that many pixels with about one tick to every spacing.
// Very large and very small numbers share a power of ten, which goes into the name.
func newAxis(name string, low, high, pixels, spacing float64) axis {
	a, unit := axis{name: phrase{text: name}}, 0
	if magnitude := int(math.Floor(log10(max(-low, high)))); magnitude >= 5 || magnitude < -3 {
		unit, a.name = magnitude, phrase{name + " / 10", withMinus(strconv.Itoa(magnitude))}
	}
	t := roundNumbers(low, high, max(pixels/spacing, 1.5))
	a.values, a.labels = t.values(), t.labels(unit)
	for _, label := range a.labels {
		a.widest = max(a.widest, textWidth(label, textSize))
	}
	return a
}

// scientific splits x, to five digits, into the m and k of m×10^k.
func scientific(x float64) (mantissa string, k int) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', 4, 64), "e")
	k, _ = strconv.Atoi(exponent)
	return strings.TrimSuffix(strings.TrimRight(mantissa, "0"), "."), k
}

// levelName writes ε as 10^k if it and all the levels are powers of ten, and else as
// a decimal where that is short.
func levelName(eps float64, levels []float64) phrase {
	mantissa, k := scientific(eps)
	allPowers := mantissa == "1"
	for _, level := range levels {
		other, _ := scientific(level)
		allPowers = allPowers && other == "1"
	}
	if !allPowers && -3 <= k && k <= 3 {
		return phrase{text: "ε = " + strconv.FormatFloat(eps, 'g', 5, 64)}
	}
	return phrase{"ε = " + strings.TrimPrefix(mantissa+"×10", "1×"), withMinus(strconv.Itoa(k))}
}
