package eig

import (
	"math"
	"math/cmplx"

	"example.com/eigsupport/linalg"
)

// The QR iteration works on the active block: the rows and columns lo to hi,
// inclusive, of a Hessenberg matrix, with zeros to its left and below it. A sweep
// with two shifts σ₁, σ₂ reflects the first column of (H − σ₁)(H − σ₂) to a multiple
// of e₁. That puts a bulge under the subdiagonal, which further reflectors of
// order 3 chase off the bottom. Subdiagonal entries near hi then tend to zero, and
// blocks of order 1 or 2 split off. Two shifts keep a real matrix real, and halve
// a complex one's passes over memory, so one text serves both.

const (
	// stallLimit caps the sweeps between two deflations.
	stallLimit = 300

	// After stallPeriod sweeps with no deflation the shifts are replaced by
	// unrelated ones, to break a cycle, and the test for deflation is relaxed.
	stallPeriod = 10
)

// francis is the double-shift QR iteration.
type francis[T linalg.Scalar] struct {
	// h has the Hessenberg matrix in its leading square. Any columns beside that
	// are multiplied by Q*.
	h linalg.Matrix[T]

	// wantForm is false when only the diagonal blocks matter, and nothing outside
	// the active block is kept up to date.
	wantForm bool
}

// shiftPair is two shifts: for a real matrix, both real or conjugates.
type shiftPair [2]complex128

// reach returns the first row, and the end of the columns, that a transformation
// of the active block has to update.
func (f *francis[T]) reach(lo, hi int) (firstRow, endColumn int) {
	if f.wantForm {
		return 0, f.h.Cols
	}
	return lo, hi + 1
}

// triangularize takes the rows and columns top to hi to Schur form.
func (f *francis[T]) triangularize(top, hi int) error {
	for stalled := 0; hi >= top; {
		lo := f.activeBlock(hi, stalled)
		if hi-lo < 2 {
			if lo < hi {
				f.splitBlock(lo)
			}
			hi, stalled = lo-1, 0
			continue
		}
		if stalled++; stalled > stallLimit {
			return ErrNoConvergence
		}
		shifts := f.trailingShifts(lo, hi, stalled)
		firstRow, endColumn := f.reach(lo, hi)
		var r linalg.SmallReflector[T]
		for k := lo; k < hi; k++ {
			f.chase(&r, &shifts, lo, hi, k, firstRow, endColumn)
		}
	}
	return nil
}

// activeBlock returns the first row of the unreduced block that ends at row hi,
// and sets the negligible entry to its left to zero.
func (f *francis[T]) activeBlock(hi, stalled int) int {
	h, floor := &f.h, negligible
	if stalled > 2*stallPeriod {
		// The tests below protect small eigenvalues, and a strongly graded block may
		// never meet them. This is all that backward stability needs.
		for k := hi; k > 0 && h.At(k, k-1) != 0; k-- {
			floor = max(floor, roundoff*abs1(h.At(k, k-1)), roundoff*abs1(h.At(k-1, k)), roundoff*abs1(h.At(k, k)))
		}
	}
	for k := hi; k > 0; k-- {
		below, a, d := abs1(h.At(k, k-1)), h.At(k-1, k-1), h.At(k, k)
		if below > floor {
			size := abs1(a) + abs1(d)
			if size == 0 {
				if k > 1 {
					size += abs1(h.At(k-1, k-2))
				}
				if k < hi {
					size += abs1(h.At(k+1, k))
				}
			}
			// The second test, by Ahues and Tisseur, bounds the relative change in d.
			if below > 2*roundoff*size || below*abs1(h.At(k-1, k)) > 2*roundoff*abs1(d)*abs1(a-d)+roundoff*roundoff*roundoff*size*size {
				continue
			}
		}
		h.Set(k, k-1, 0)
		return k
	}
	return 0
}

// trailingShifts returns the eigenvalues of the last 2×2 block as a rule.
func (f *francis[T]) trailingShifts(lo, hi, stalled int) shiftPair {
	if stalled%stallPeriod == 0 {
		if stalled%(2*stallPeriod) == 0 {
			return f.exceptionalShifts(lo+2, stalled)
		}
		return f.exceptionalShifts(hi, stalled)
	}
	_, shifts := f.blockEigenvalues(hi - 1)
	// Two shifts on either side of a symmetric spectrum separate nothing. The one
	// nearer to the last entry, taken twice, does.
	if isReal[T]() && imag(shifts[0]) == 0 || !isReal[T]() && stalled%stallPeriod > 4 {
		shifts[0] = shifts[1]
	}
	return shifts
}

// exceptionalShifts returns shifts on the scale of the entries near (k, k), at an
// angle that differs from one call to the next.
func (f *francis[T]) exceptionalShifts(k, stalled int) shiftPair {
	radius := abs1(f.h.At(k, k-1)) + abs1(f.h.At(k-1, k-2))
	offset, centre := cmplx.Rect(radius, float64(stalled)*math.Phi/16), linalg.ToComplex(f.h.At(k, k))
	return shiftPair{centre + offset, centre + cmplx.Conj(offset)}
}

// chase makes the step of a sweep that reflects the rows and columns from k on,
// and leaves the reflector in r. It updates h from firstRow and up to endColumn.
func (f *francis[T]) chase(r *linalg.SmallReflector[T], shifts *shiftPair, lo, hi, k, firstRow, endColumn int) {
	h := &f.h
	if k == lo {
		r.Set3(f.firstColumn(lo, shifts))
	} else if bulge, next := h.Data[k*h.Stride+k-1:], h.Stride; k < hi-1 {
		bulge[0], bulge[next], bulge[2*next] = r.Set3(bulge[0], bulge[next], bulge[2*next]), 0, 0
	} else {
		bulge[0], bulge[next] = r.Set2(bulge[0], bulge[next]), 0
	}
	r.Left(h, k, k, endColumn)
	r.Right(h, k, firstRow, min(k+3, hi)+1)
}

// firstColumn returns a multiple of the three nonzero entries in the first column
// of (H − σ₁)(H − σ₂), for the block that starts at (k, k). Differences come before
// products, because the shifts may be very close to the diagonal.
func (f *francis[T]) firstColumn(k int, shifts *shiftPair) (x, y, z T) {
	h := &f.h
	a, d := linalg.ToComplex(h.At(k, k)), linalg.ToComplex(h.At(k+1, k+1))
	scale := 1 / (abs1(a-shifts[1]) + abs1(h.At(k+1, k)) + negligible)
	c := times(scale, h.At(k+1, k))
	x = linalg.FromComplex[T]((a-shifts[0])*times(scale, a-shifts[1])) + c*h.At(k, k+1)
	return x, c * linalg.FromComplex[T]((a-shifts[0])+(d-shifts[1])), c * h.At(k+2, k+1)
}

// blockEigenvalues returns the eigenvalues of the block [a b; c d] at (k, k), the
// one nearer to d second. (lead, c) is an eigenvector of the first.
func (f *francis[T]) blockEigenvalues(k int) (lead complex128, values shiftPair) {
	upper, lower := (*[2]T)(f.h.Row(k)[k:]), (*[2]T)(f.h.Row(k + 1)[k:])
	return eigenvalues2(linalg.ToComplex(upper[0]), linalg.ToComplex(upper[1]), linalg.ToComplex(lower[0]), linalg.ToComplex(lower[1]))
}

func eigenvalues2(a, b, c, d complex128) (lead complex128, values shiftPair) {
	half := times(0.5, a-d)
	scale := abs1(half) + math.Sqrt(abs1(b))*math.Sqrt(abs1(c))
	if scale < negligible*negligible {
		return 0, shiftPair{d, a}
	}
	scale = powerOfTwoNear(scale)
	half, product := times(1/scale, half), times(1/scale, b)*times(1/scale, c)
	root := cmplx.Sqrt(half*half + product)
	if imag(half) == 0 && imag(product) == 0 && imag(root) != 0 {
		offset, centre := complex(0, scale*math.Abs(imag(root))), times(0.5, a+d)
		return times(scale, half) + offset, shiftPair{centre + offset, centre - offset}
	}
	if real(half)*real(root)+imag(half)*imag(root) < 0 {
		root = -root
	}
	lead = times(scale, half+root)
	return lead, shiftPair{d + lead, d - times(scale, product/(half+root))}
}

// splitBlock makes the isolated 2×2 block at (k, k) triangular, unless it is real
// with complex eigenvalues.
func (f *francis[T]) splitBlock(k int) {
	h := &f.h
	if h.At(k+1, k) == 0 {
		return
	}
	lead, values := f.blockEigenvalues(k)
	if isReal[T]() && imag(lead) != 0 {
		return
	}
	var r linalg.SmallReflector[T]
	r.Set2(linalg.FromComplex[T](lead), h.At(k+1, k))
	firstRow, endColumn := f.reach(k, k+1)
	r.Left(h, k, k, endColumn)
	r.Right(h, k, firstRow, k+2)
	h.Set(k, k, linalg.FromComplex[T](values[0]))
	h.Set(k+1, k+1, linalg.FromComplex[T](values[1]))
	h.Set(k+1, k, 0)
}

// eigenvalues reads the first len(dst) eigenvalues off a Schur form.
func (f *francis[T]) eigenvalues(dst []complex128) {
	for k := 0; k < len(dst); k++ {
		if k == len(dst)-1 || f.h.At(k+1, k) == 0 {
			dst[k] = linalg.ToComplex(f.h.At(k, k))
			continue
		}
		_, pair := f.blockEigenvalues(k)
		dst[k], dst[k+1] = pair[0], pair[1]
		k++
	}
}

func isReal[T linalg.Scalar]() bool { return linalg.FromComplex[T](1i) == 0 }
