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
// Result.Lambda may be negative, typically by 1e-12 of the size of A's terms.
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
	// The data cannot tell a loose bound beside a true coefficient from a true bound
	// beside a stray one. If the first reading fails, the second gets its turn.
	stop, err := run.solve(true)
	if errors.Is(err, ErrNoConvergence) && run.budget.interrupted == Failed {
		stop, err = run.solve(false)
	}
	run.result.Evaluations, run.result.Stop = run.budget.count, run.budget.stop(stop, err)
	if run.result.X != nil {
		run.result.Lambda = run.lambda()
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

	pencil *pencil
	units  []float64
	kept   []int
}

func (r *lmiRun) solve(looseBounds bool) (Stop, error) {
	r.pencil = newPencil(r.a, r.settings.Lower, r.settings.Upper)
	if err := r.pencil.checkSize(); err != nil {
		return Failed, err
	}
	r.units = r.pencil.equilibrate(looseBounds)
	c := make([]float64, len(r.c))
	cUnit := largest(r.c)
	for j := range c {
		if r.c[j] != 0 {
			c[j] = r.c[j] / cUnit * r.units[j]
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
	r.result.Bound = path.bound * cUnit
	return stop, err
}

// findInterior returns a point at which the pencil is positive definite. It
// minimizes t subject to A(y) + tD ⪰ 0, which a large t makes so from the start.
//
// At first D = I. If the minimum is 0, the rounding of large rows may hide what
// happens in small ones, so it tries again with each row's size in D. If that is 0
// too there is no interior: the point is then only semidefinite, and the pencil
// gets the slack that makes it definite at 0.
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
		interior := func() bool { return path.y[d] < -max(64*path.noise, min(path.gap/10, depth/1000)) }
		_, err := path.follow(defaultTolerance, interior)
		y = path.y
		switch t := y[d]; {
		case interior():
			return y[:d], nil
		case r.budget.interrupted != Failed:
			return nil, err
		case path.bound < -64*path.noise:
			return nil, wrap(ErrInfeasible, "A(x) has a negative eigenvalue for every x")
		case t > 64*path.noise && largest(y) > 1e7*max(1+deficit, r.pencil.typical):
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
		low, high := boundsOf(r.settings.Lower, r.settings.Upper, j)
		x[j] = min(max(y[k]*r.units[j], low), high)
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

// lambda returns λmin(A(X)), or NaN if A(X) overflows.
func (r *lmiRun) lambda() float64 {
	sum := r.a[0].Clone()
	for j, x := range r.result.X {
		for i := range sum.Rows {
			linalg.Axpy(complex(x, 0), r.a[j+1].Row(i), sum.Row(i))
		}
	}
	for i := range sum.Rows {
		for j := range i {
			sum.Set(j, i, linalg.Conj(sum.At(i, j)))
		}
		sum.Set(i, i, complex(real(sum.At(i, i)), 0))
	}
	var solver eig.Hermitian
	if solver.FactorizeValues(sum) != nil {
		return math.NaN()
	}
	return solver.Values()[0]
}
