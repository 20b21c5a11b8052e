package opt

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"
	"strconv"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
)

// MaximizeLMI maximizes cᵀx subject to the linear matrix inequality
//
//	A(x) = a[0] + x[0]·a[1] + … + x[d−1]·a[d] ⪰ 0,
//
// and to Settings.Lower ≤ x ≤ Settings.Upper. The matrices are Hermitian. Put
// several inequalities on the diagonal: the blocks are found, and treated
// separately. With c = 0 any feasible point is an answer.
//
// The problem is convex, so the maximum is global. A(X) is positive definite to
// rounding. Where no point makes it so, as when two blocks state an equation,
// Result.Lambda may be negative, by at most 1e-10 of the size of A's terms.
//
// Bound is the objective of a feasible point of the dual problem. Where that
// problem has no interior, as when the maximizers form an unbounded set, the point
// meets its equations to 1e-9 only, and Bound allows for that within four times
// the size of X.
func MaximizeLMI(ctx context.Context, c []float64, a []*cmplxmat.Dense, s *Settings) (Result, error) {
	settings, err := s.checked()
	if err == nil {
		err = checkLMI(c, a, settings.Lower, settings.Upper)
	}
	if err != nil {
		return noResult(), err
	}
	run := lmiRun{c: c, a: a, settings: settings, result: noResult()}
	run.budget = evaluator{ctx: ctx, limit: cmp.Or(settings.MaxEvaluations, 200)}
	// Stray tiny entries look like a choice of units, and can mislead the scaling
	// that undoes such choices. If that goes wrong, the user's units get their turn.
	stop, err := run.verified(run.solve(true))
	if (errors.Is(err, ErrNoConvergence) || run.doubtful) && run.budget.interrupted == Failed {
		run.result = noResult()
		stop, err = run.verified(run.solve(false))
	}
	run.result.Evaluations, run.result.Stop = run.budget.count, run.budget.stop(stop, err)
	if run.result.X != nil {
		run.result.Bound = max(run.result.Bound, run.result.Value)
	}
	return run.result, err
}

func checkLMI(c []float64, a []*cmplxmat.Dense, lower, upper []float64) error {
	if err := checkVector("c", c, len(c)); err != nil {
		return err
	}
	if len(a) != len(c)+1 {
		return wrap(cmplxmat.ErrShape, strconv.Itoa(len(c))+" variables need "+strconv.Itoa(len(c)+1)+
			" matrices, not "+strconv.Itoa(len(a)))
	}
	for j, matrix := range a {
		if err := matrix.CheckHermitian(); err != nil {
			return wrap(err, "in a["+strconv.Itoa(j)+"]")
		}
		if matrix.Rows != a[0].Rows {
			return wrap(cmplxmat.ErrShape, "a["+strconv.Itoa(j)+"] and a[0] differ in order")
		}
	}
	for _, bounds := range [][]float64{lower, upper} {
		if bounds != nil && len(bounds) != len(c) {
			return wrap(cmplxmat.ErrShape, "the bounds and c differ in length")
		}
		if slices.ContainsFunc(bounds, math.IsNaN) {
			return wrap(cmplxmat.ErrNotFinite, "a bound is NaN")
		}
	}
	for j := range c {
		if low, high := boundsOf(lower, upper, j); low > high || math.IsInf(low, 1) || math.IsInf(high, -1) {
			return wrap(ErrInfeasible, "the bounds on x["+strconv.Itoa(j)+"] admit no number")
		}
	}
	return nil
}

func boundsOf(lower, upper []float64, j int) (low, high float64) {
	low, high = math.Inf(-1), math.Inf(1)
	if lower != nil {
		low = lower[j]
	}
	if upper != nil {
		high = upper[j]
	}
	return low, high
}

// lmiRun is one call of MaximizeLMI. It works on an equilibrated copy of the
// problem, in the variables y[k] = x[kept[k]]/units[kept[k]].
type lmiRun struct {
	c        []float64
	a        []*cmplxmat.Dense
	settings Settings
	budget   evaluator
	result   Result
	doubtful bool // the verdict depends on the scaling

	pencil *pencil
	units  []float64
	kept   []int
}

func (r *lmiRun) solve(anyUnits bool) (Stop, error) {
	c, a, offset := r.withoutFixed()
	if err := a[0].Check(); err != nil {
		return Failed, wrap(err, "in A(x) at the fixed variables")
	}
	r.pencil = newPencil(a, r.settings.Lower, r.settings.Upper)
	if err := r.pencil.checkSize(); err != nil {
		return Failed, err
	}
	r.units = r.pencil.equilibrate(anyUnits)
	cUnit := largest(c)
	for j := range c {
		if c[j] != 0 {
			c[j] = c[j] / cUnit * r.units[j]
		}
	}
	if !finite(largest(c)) || !finite(largest(r.units)) || slices.Contains(r.units, 0) {
		return Failed, wrap(cmplxmat.ErrNotFinite, "the sizes of the matrices put x out of the range of float64")
	}
	cUnit *= normalize(c, c)
	var idleGain bool
	r.kept, idleGain = r.pencil.dropDependent(c)
	for k, j := range r.kept {
		c[k] = c[j]
	}
	c = c[:len(r.kept)]

	y, err := r.findInterior()
	if err != nil {
		return Failed, err
	}
	r.record(y)
	if idleGain {
		return Failed, wrap(ErrUnbounded, "it grows along a direction in which A(x) does not change")
	}
	if largest(c) == 0 {
		r.result.Bound = r.result.Value
		return Converged, nil
	}
	interior := r.pencil.slack == 0
	if !interior {
		clear(y)
	}
	path := newCentralPath(r.pencil, c, y, &r.budget)
	stop, err := path.follow(cmp.Or(r.settings.Tolerance, defaultTolerance), func() bool {
		if interior {
			r.record(path.y)
		}
		return false
	})
	if !interior && err == nil { // the iterates became feasible only at the end
		r.result.Value = math.Inf(-1)
		r.record(path.y)
	}
	r.result.Bound = offset + path.bound*cUnit
	return stop, err
}

// withoutFixed returns the problem with the variables whose bounds are equal put
// into a[0], and what they add to the objective.
func (r *lmiRun) withoutFixed() (c []float64, a []*cmplxmat.Dense, offset float64) {
	c, a = slices.Clone(r.c), slices.Clone(r.a)
	fixed, zero := make([]float64, len(c)), cmplxmat.New(a[0].Rows, a[0].Rows, nil)
	for j := range c {
		if low, high := boundsOf(r.settings.Lower, r.settings.Upper, j); low == high {
			fixed[j], c[j], a[j+1] = low, 0, zero
		}
	}
	a[0] = r.matrixAt(fixed)
	return c, a, linalg.Dot(r.c, fixed)
}

// verified returns err or, if X falls short of feasible by more than its terms'
// rounding and the slack explain, drops X and says so.
func (r *lmiRun) verified(stop Stop, err error) (Stop, error) {
	if r.result.X == nil {
		return stop, err
	}
	size := r.a[0].MaxPart()
	homogeneous := size == 0 // then x = 0 is feasible, and gives no size
	for j, x := range r.result.X {
		if homogeneous {
			x = math.Abs(x) + r.units[j]
		}
		size += math.Abs(x) * r.a[j+1].MaxPart()
	}
	if r.result.Lambda = r.lambda(); r.result.Lambda >= -1e-10*size {
		return stop, err
	}
	r.result = noResult()
	if r.budget.interrupted != Failed {
		return Failed, err
	}
	return Failed, wrap(ErrNoConvergence, "rounding hides whether any point is feasible")
}

// findInterior returns a point at which the pencil is positive definite. It
// minimizes t subject to A(y) + tD ⪰ 0, which a large t makes so from the start.
//
// At first D = I. If the minimum is 0, the rounding of large rows may hide what
// happens in small ones, so it tries again with each row's size in D. If that is 0
// too there is no interior to speak of: the point is only semidefinite, and the
// pencil gets the slack that makes it definite at 0.
func (r *lmiRun) findInterior() ([]float64, error) {
	d := len(r.kept)
	c, y := make([]float64, d+1), make([]float64, d+1)
	deficit := r.pencil.deficit()
	if deficit < 0 {
		return y[:d], nil
	}
	c[d], y[d] = -1, 1+2*deficit
	for weighted := false; ; weighted = true {
		depth := y[d]
		path := newCentralPath(r.pencil.shifted(depth), c, y, &r.budget)
		interior := func() bool { return path.y[d] < -max(1e6*path.noise, min(path.gap/10, depth/1000)) }
		size := max(1+deficit, r.pencil.typical)
		_, err := path.follow(defaultTolerance, func() bool { return interior() || path.y[d] > 0 && largest(path.y) > 1e13*size })
		y = path.y
		switch t := y[d]; {
		case interior():
			return y[:d], nil
		case r.budget.interrupted != Failed:
			return nil, err
		case path.bound < -64*path.noise:
			return nil, wrap(ErrInfeasible, "A(x) has a negative eigenvalue for every x")
		case t > 64*path.noise && largest(y) > 1e7*size:
			r.doubtful = true
			return nil, wrap(ErrInfeasible, "A(x) comes near to semidefinite only as x goes to infinity")
		case !weighted:
			r.pencil.weighRows(y)
			y[d] = 2*max(t, 0) + 1e-3
		case t > 1e-9:
			return nil, wrap(ErrNoConvergence, "rounding hides whether any point is feasible")
		default:
			r.pencil.slack = 1 + 2*deficit
			return y[:d], nil
		}
	}
}

// record keeps the feasible point y if it is the best so far.
func (r *lmiRun) record(y []float64) {
	x := make([]float64, len(r.c))
	for k, j := range r.kept {
		x[j] = y[k] * r.units[j]
	}
	for j := range x {
		low, high := boundsOf(r.settings.Lower, r.settings.Upper, j)
		x[j] = min(max(x[j], low), high)
	}
	value := linalg.Dot(r.c, x)
	if !(value > r.result.Value) {
		return
	}
	r.result.X, r.result.Value = x, value
	if r.settings.Observe != nil {
		r.settings.Observe(Iterate{x, value, r.lambda(), r.budget.count})
	}
}

// matrixAt returns A(x), exactly Hermitian.
func (r *lmiRun) matrixAt(x []float64) *cmplxmat.Dense {
	sum := r.a[0].Clone()
	for i := range sum.Rows {
		for j, factor := range x {
			linalg.Axpy(complex(factor, 0), r.a[j+1].Row(i)[:i+1], sum.Row(i)[:i+1])
		}
		for k := range i {
			sum.Set(k, i, linalg.Conj(sum.At(i, k)))
		}
		sum.Set(i, i, complex(real(sum.At(i, i)), 0))
	}
	return sum
}

// lambda returns λmin(A(X)), or NaN if A(X) overflows.
func (r *lmiRun) lambda() float64 {
	var solver eig.Hermitian
	if solver.FactorizeValues(r.matrixAt(r.result.X)) != nil {
		return math.NaN()
	}
	return solver.Values()[0]
}
