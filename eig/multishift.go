package eig

import (
	"context"
	"runtime"

	"example.com/eigsupport/linalg"
)

// The sizes of the multishift iteration. They were measured for orders 100 to 800,
// where halving or doubling any one changes the time by less than a tenth.
const (
	// multishiftOrder is the order from which early deflation pays.
	multishiftOrder = 120

	// chainBulges bulges travel together, three rows apart, for chainSteps steps at
	// a time. Their reflectors then go over strips of stripWidth columns, of which
	// the rows in use stay in the first-level cache.
	chainBulges = 8
	chainSteps  = 40
	stripWidth  = 136
)

// windowOrder returns the order of the deflation window for an active block of
// order n. Its Schur form costs the cube of that, and a sweep n² for each shift.
func windowOrder(n int) int { return min(6+n/10, 96+n/64) }

// multishiftQR is the QR iteration of Braman, Byers and Mathias. Each round looks
// for converged eigenvalues in a trailing window, and uses the window's other
// eigenvalues as the shifts of a sweep with many small bulges.
type multishiftQR[T linalg.Scalar] struct {
	francis[T]
	hessenberg linalg.Hessenberg[T]

	window     linalg.Matrix[T] // see deflateEarly
	scratch    linalg.Matrix[T]
	candidates []complex128
	shifts     []shiftPair
	steps      []chaseStep[T]
}

// chaseStep is a reflector of the rows and columns from k on.
type chaseStep[T linalg.Scalar] struct {
	linalg.SmallReflector[T]
	k int
}

// iterate takes q.h from Hessenberg form to Schur form.
func (q *multishiftQR[T]) iterate(ctx context.Context) error {
	if q.h.Rows >= multishiftOrder {
		q.reserve()
	}
	for hi, stalled := q.h.Rows-1, 0; hi >= 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		lo := q.activeBlock(hi, stalled)
		if hi-lo+1 < multishiftOrder {
			if err := q.triangularize(lo, hi); err != nil {
				return err
			}
			hi, stalled = lo-1, 0
			continue
		}
		if stalled++; stalled > stallLimit {
			return ErrNoConvergence
		}
		order := windowOrder(hi - lo + 1)
		converged, err := q.deflateEarly(ctx, lo, hi, order)
		if err != nil {
			return err
		}
		if converged > 0 {
			if err := q.triangularize(hi-converged+1, hi); err != nil {
				return err
			}
			hi, stalled = hi-converged, 0
		}
		if 4*converged > order { // another look is likely to find more, without a sweep
			continue
		}
		shifts := q.chooseShifts(lo, hi, order/3, stalled)
		for chains := (len(shifts) + chainBulges - 1) / chainBulges; chains > 0; chains-- {
			count := len(shifts) / chains
			q.sweep(lo, hi, shifts[:count])
			shifts = shifts[count:]
		}
	}
	return nil
}

// reserve allocates by the order alone, so that reuse never depends on the data.
func (q *multishiftQR[T]) reserve() {
	order := windowOrder(q.h.Rows)
	if cap(q.scratch.Data) >= order*q.h.Cols && cap(q.candidates) >= order {
		return
	}
	q.window.Resize(order+1, 2*order+8)
	q.scratch.Resize(1, max(order*q.h.Cols, (3*chainBulges+chainSteps)*stripWidth))
	q.candidates, q.shifts = make([]complex128, order), make([]shiftPair, order)
	q.steps = make([]chaseStep[T], chainBulges*chainSteps)
}

// chooseShifts pairs up to 2·count of the candidates, from the first on. After a
// stall it makes up others.
func (q *multishiftQR[T]) chooseShifts(lo, hi, count, stalled int) []shiftPair {
	shifts := q.shifts[:0]
	if stalled > 0 && stalled%(stallPeriod/2) == 0 {
		for k := hi; k >= lo+2 && len(shifts) < count; k -= 2 {
			shifts = append(shifts, q.exceptionalShifts(k, stalled+k))
		}
		return shifts
	}
	single := -1 // a candidate that waits for a partner
	for i := 0; i < len(q.candidates) && len(shifts) < count; i++ {
		switch z := q.candidates[i]; {
		case isReal[T]() && imag(z) != 0:
			i++
			shifts = append(shifts, shiftPair{z, q.candidates[i]})
		case single < 0:
			single = i
		default:
			shifts, single = append(shifts, shiftPair{q.candidates[single], z}), -1
		}
	}
	return shifts
}

// sweep chases one bulge for each pair of shifts through the active block. The
// chase itself updates only the diagonal block that the bulges are in; the rest
// of the matrix receives the reflectors afterwards, a strip at a time.
func (q *multishiftQR[T]) sweep(lo, hi int, shifts []shiftPair) {
	length := 3 * (len(shifts) - 1) // from the first bulge back to the last
	firstRow, endColumn := q.reach(lo, hi)
	for from := lo; from < hi+length; from += chainSteps {
		to := min(from+chainSteps, hi+length)
		top, end := max(lo, from-length), min(to+2, hi+1)
		steps := q.steps[:0]
		for head := from; head < to; head++ {
			for b := range shifts {
				if k := head - 3*b; lo <= k && k < hi {
					steps = append(steps, chaseStep[T]{k: k})
					q.chase(&steps[len(steps)-1].SmallReflector, &shifts[b], lo, hi, k, top, end)
				}
			}
		}
		for j := end; j < endColumn; j += stripWidth {
			for i := range steps {
				steps[i].Left(&q.h, steps[i].k, j, min(j+stripWidth, endColumn))
			}
		}
		for i := firstRow; i < top; i += stripWidth {
			q.reflectColumns(q.h.View(i, top, min(stripWidth, top-i), end-top), steps, top)
		}
	}
}

// reflectColumns applies the steps from the right to a strip whose first column
// is top. It works on the adjoint, whose lines are contiguous.
func (q *multishiftQR[T]) reflectColumns(strip linalg.Matrix[T], steps []chaseStep[T], top int) {
	if runtime.GOARCH != "amd64" { // without vector kernels the copies gain nothing
		for i := range steps {
			steps[i].Right(&strip, steps[i].k-top, 0, strip.Rows)
		}
		return
	}
	adjoint := linalg.Matrix[T]{Rows: strip.Cols, Cols: strip.Rows, Stride: stripWidth, Data: q.scratch.Data[:cap(q.scratch.Data)]}
	adjoint.CopyAdjointFrom(strip)
	for i := range steps {
		steps[i].Left(&adjoint, steps[i].k-top, 0, adjoint.Cols)
	}
	strip.CopyAdjointFrom(adjoint)
}
