package opt

import (
	"errors"
	"math"
	"strconv"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
)

// The ways in which a problem can fail, for [errors.Is]. A NaN or an Inf, given
// or computed by the constraint, is [cmplxmat.ErrNotFinite], and lengths that
// disagree are [cmplxmat.ErrShape].
var (
	ErrInfeasible    = errors.New("no feasible point")
	ErrUnbounded     = errors.New("the objective is unbounded")
	ErrNoConvergence = eig.ErrNoConvergence
	ErrZeroObjective = errors.New("the objective vector c is zero")
	ErrZeroGradient  = errors.New("the gradient of the constraint vanishes on the boundary")
	ErrGamma         = errors.New("no valid curvature bound γ")
	ErrInvalid       = errors.New("invalid problem or settings")
)

// Constraint is the function λ(x) in the constraint λ(x) ≤ 0. [eig.LambdaMin] is
// one, but any function will do that, like λmin, is the minimum of smooth ones.
//
// The solvers also use these methods of a Constraint, where it has them:
//
//	// Hessian stores the d×d Hessian at the point of the last Evaluate in dst,
//	// or returns errors.ErrUnsupported.
//	Hessian(dst []float64) error
//	// Gamma bounds the Hessian's eigenvalues from above for lower ≤ x ≤ upper,
//	// or for every x if both are nil. +Inf means that no bound is known.
//	Gamma(lower, upper []float64) (float64, error)
//	// AxisGamma does the same for entry (j, j) of the Hessian.
//	AxisGamma(j int, lower, upper []float64) (float64, error)
//	// Rounding returns the absolute rounding error of the last value.
//	Rounding() float64
//	// Gap returns how far the next smooth branch lies above the last value.
//	Gap() float64
type Constraint interface {
	// Evaluate returns λ(x) and stores its gradient, at a kink that of any one
	// branch. It must not modify x, nor keep either slice.
	Evaluate(x, gradient []float64) (float64, error)
}

// Problem is to maximize Cᵀx subject to Constraint(x) ≤ 0.
type Problem struct {
	C          []float64
	Constraint Constraint
	// Gamma is γ, an upper bound on the eigenvalues of the constraint's Hessian.
	// If it is 0 the constraint is asked. Only [Fitted] can do without one.
	Gamma float64
}

// Method selects the iteration of [Maximize].
type Method int

const (
	// Fitted fits the support function to the curvature of the boundary, and
	// converges superlinearly. It needs neither γ nor a Hessian.
	Fitted Method = iota
	// Support is the paper's update, which converges linearly. It needs γ.
	Support
)

// Settings adjusts a solver. A nil *Settings, or a zero field, means the default.
type Settings struct {
	// Method is for [Maximize] only.
	Method Method
	// MaxEvaluations caps the calls of the constraint. The default is
	// 1000 + 100·len(x) for Fitted, 100,000 for Support and 1,000,000 on a box.
	// For [MaximizeLMI] it caps the iterations, by default at 200.
	MaxEvaluations int
	// Tolerance is the relative error in Result.Value at which to stop. The
	// default is 1e-9, which a search on a box eases to 1e-7 after 100,000
	// evaluations. By default [Maximize] goes on until rounding stops it.
	Tolerance float64
	// InitialStep is the length of the first step that Fitted may try. Without
	// γ and a Hessian it has only x to guess the problem's scale from, and a
	// better guess saves evaluations.
	InitialStep float64
	// Lower and Upper are optional bounds on x for [MaximizeLMI]; the other solvers
	// refuse them. Either may be nil, and an entry may be infinite.
	Lower, Upper []float64
	// Observe is called with each feasible point that becomes the best so far,
	// beginning with the first. To stop the solver, cancel its context.
	Observe func(Iterate)
}

// Iterate is what [Settings.Observe] sees.
type Iterate struct {
	X           []float64 // valid during the call, and not to be modified
	Value       float64   // the objective at X
	Lambda      float64   // the constraint, or the eigenvalue, at X
	Evaluations int       // so far
}

// Result is a solver's answer. If no feasible point was found X is nil, and
// Value is −Inf. A number that is not known, or does not apply, is NaN.
type Result struct {
	X     []float64
	Value float64 // the objective at X
	// Bound is proven to be at least the global maximum (for
	// [MinimizeEigenvalue], at most the minimum). It is infinite without a proof.
	Bound       float64
	Evaluations int     // of the constraint; for [MaximizeLMI], iterations
	Lambda      float64 // the constraint, or the eigenvalue, at X
	Stop        Stop

	// Multiplier is the μ ≥ 0 that fits the KKT condition c = μ∇λ best, and
	// Residual is ‖c − μ∇λ‖/‖c‖. Only [Maximize] sets them and the rates.
	Multiplier, Residual float64
	// RateLow and RateHigh enclose the factor by which a step of [Support]
	// shrinks the distance to X. They are the extremes of |1 − h/γ| over the
	// eigenvalues h of the Hessian projected on the boundary, and need both.
	RateLow, RateHigh float64
}

// Stop says why a solver stopped.
type Stop int

// The error is nil for Converged and Stalled only.
const (
	Failed           Stop = iota // the error says why
	Converged                    // the tolerance or the rounding level was reached
	Stalled                      // noise or the resolution of x prevented further progress
	OutOfEvaluations             // MaxEvaluations was reached
	Cancelled                    // the context ended
)

func (s Stop) String() string {
	names := [...]string{"failed", "converged", "stalled", "out of evaluations", "cancelled"}
	if s < 0 || int(s) >= len(names) {
		return "Stop(" + strconv.Itoa(int(s)) + ")"
	}
	return names[s]
}

const (
	roundoff         = 0x1p-53 // the unit roundoff u
	defaultTolerance = 1e-9
)

// noResult is the Result that has no point and proves nothing.
func noResult() Result {
	nan := math.NaN()
	return Result{
		Value: math.Inf(-1), Bound: math.Inf(1),
		Lambda: nan, Multiplier: nan, Residual: nan, RateLow: nan, RateHigh: nan,
	}
}

// checked returns a copy of the settings, or the zero ones for nil.
func (s *Settings) checked() (Settings, error) {
	switch {
	case s == nil:
		return Settings{}, nil
	case s.Method != Fitted && s.Method != Support:
		return *s, wrap(ErrInvalid, "there is no method "+strconv.Itoa(int(s.Method)))
	case s.MaxEvaluations < 0:
		return *s, wrap(ErrInvalid, "MaxEvaluations is negative")
	case !(s.Tolerance >= 0 && finite(s.Tolerance)):
		return *s, wrap(ErrInvalid, "Tolerance must be finite and not negative")
	case !(s.InitialStep >= 0 && finite(s.InitialStep)):
		return *s, wrap(ErrInvalid, "InitialStep must be finite and not negative")
	}
	return *s, nil
}

// checkedWithoutBounds is checked for the solvers that cannot honour Lower and Upper.
func (s *Settings) checkedWithoutBounds() (Settings, error) {
	if s != nil && (s.Lower != nil || s.Upper != nil) {
		return *s, wrap(ErrInvalid, "Settings.Lower and Upper are for MaximizeLMI only")
	}
	return s.checked()
}

func (p Problem) check() error {
	if p.Constraint == nil {
		return wrap(ErrInvalid, "the constraint is nil")
	}
	if err := checkGamma(p.Gamma); err != nil {
		return err
	}
	if err := checkVector("c", p.C, len(p.C)); err != nil {
		return err
	}
	if largest(p.C) == 0 {
		return ErrZeroObjective
	}
	return nil
}

func checkGamma(gamma float64) error {
	if !finite(gamma) {
		return wrap(cmplxmat.ErrNotFinite, "Gamma")
	}
	if gamma < 0 {
		return wrap(ErrGamma, "Gamma is negative")
	}
	return nil
}

// checkVector reports a vector that is empty, of another length or not finite.
func checkVector(name string, x []float64, length int) error {
	if len(x) != length {
		return wrap(cmplxmat.ErrShape, name+" has length "+strconv.Itoa(len(x))+", not "+strconv.Itoa(length))
	}
	if length == 0 {
		return wrap(cmplxmat.ErrShape, name+" is empty")
	}
	for j, v := range x {
		if !finite(v) {
			return wrap(cmplxmat.ErrNotFinite, name+"["+strconv.Itoa(j)+"]")
		}
	}
	return nil
}

//go:noinline
func wrap(kind error, detail string) error { return &cmplxmat.Error{Kind: kind, Detail: detail} }

//go:noinline
func format(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }
