package report

import (
	"math"
	"math/cmplx"
	"strconv"

	"example.com/eigsupport/opt"
)

// Digits formats x with at most that many significant digits, or with -1 the
// fewest that identify it. Zero has no sign.
func Digits(x float64, digits int) string {
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

// ComplexDigits formats z as "a + bi", or as "a" if it is real to those digits.
func ComplexDigits(z complex128, digits int) string {
	switch {
	case cmplx.IsInf(z):
		return "infinity"
	case imag(z) == 0 || digits > 0 && math.Abs(imag(z)) < math.Abs(real(z))*math.Pow10(1-digits)/2:
		return Digits(real(z), digits)
	case imag(z) < 0:
		return Digits(real(z), digits) + " - " + Digits(-imag(z), digits) + "i"
	}
	return Digits(real(z), digits) + " + " + Digits(imag(z), digits) + "i"
}

// Frequency returns the ω of a distance to instability that is reached at i·ω, or
// at exp(i·ω) in discrete time.
func (a Answer) Frequency() (omega float64, ok bool) {
	if a.Question.Measure != Instability || a.Unstable {
		return 0, false
	}
	if a.Question.Discrete {
		return cmplx.Phase(a.Point), true
	}
	return imag(a.Point), true
}

// Note says why a value or a point is missing, or what limits the answer. It is
// empty where the numbers say everything.
func (a Answer) Note() string {
	q := a.Question
	switch {
	case a.Unstable:
		where := "has a real part of 0 or more"
		if q.Discrete {
			where = "has a modulus of 1 or more"
		}
		return "unstable: the eigenvalue " + ComplexDigits(a.Point, 6) + " " + where
	case q.Measure == Kreiss && math.IsInf(a.Value, 0):
		return "the constant overflows float64"
	case q.Measure == Kreiss && cmplx.IsInf(a.Point):
		return "no transient growth: 1 is approached far from the origin"
	case q.Measure == Kreiss:
		return "the best lower bound found"
	case q.Method == opt.Support && !a.Global:
		return "the support method is local: a point further out may exist"
	}
	return ""
}

// Warning is empty unless rounding errors put the answer in doubt.
func (a Answer) Warning() string {
	if !a.NearRounding {
		return ""
	}
	what := "σmin at the point"
	if a.Question.Measure.TakesEps() {
		what = "ε = " + Digits(a.Question.Eps, -1)
	}
	return what + " is below 1000·u‖A‖, near the rounding level: rounding the entries of the matrix may change the " +
		a.Question.Label() + " in its leading digits"
}
