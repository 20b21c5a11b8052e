package eig

import (
	"math"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// Hermitian solves the eigenproblem of a Hermitian matrix: it reduces the matrix
// to a real tridiagonal one, solves that, and transforms the vectors back. A
// matrix that is Hermitian only to rounding is replaced by its Hermitian part.
//
// What the methods return is part of the workspace, which the next factorization
// overwrites; only the next Smallest overwrites the vector that Smallest returns.
type Hermitian struct {
	// OnlyQL makes Factorize use the QL iteration at every order. By default QL
	// solves pieces of a few dozen rows and divide and conquer joins them, which
	// is as accurate and, for large matrices, several times faster.
	OnlyQL bool

	isReal         bool
	scale          float64
	realPath       reduction[float64]
	complexPath    reduction[complex128]
	diagonal, side []float64 // the tridiagonal matrix; then diagonal has the eigenvalues
	tridiagonal    divideAndConquer
	lowest         lowestPair

	hasValues, hasVectors bool
	values                []float64
	vectors               linalg.Matrix[complex128]
	vector                []complex128
}

// reduction is the part of the workspace whose type follows the input's.
type reduction[T linalg.Scalar] struct {
	linalg.Tridiagonal[T]
	work linalg.Matrix[T]
}

// Factorize computes all eigenvalues and eigenvectors of a.
func (h *Hermitian) Factorize(a *cmplxmat.Dense) error {
	if err := h.reduce(a); err != nil {
		return err
	}
	leaf := qlLeaf
	if h.OnlyQL {
		leaf = a.Rows
	}
	z, err := h.tridiagonal.solve(h.diagonal, h.side, leaf)
	if err != nil {
		return err
	}
	if h.isReal {
		h.realPath.MulQ(*z)
	}
	widen(&h.vectors, z)
	if !h.isReal {
		h.complexPath.MulQ(h.vectors)
	}
	err = h.unscaleValues()
	h.hasVectors = err == nil
	return err
}

// FactorizeValues computes the eigenvalues of a alone.
func (h *Hermitian) FactorizeValues(a *cmplxmat.Dense) error {
	if err := h.reduce(a); err != nil {
		return err
	}
	if err := implicitQL(h.diagonal, h.side, linalg.Matrix[float64]{}); err != nil {
		return err
	}
	slices.Sort(h.diagonal)
	return h.unscaleValues()
}

// Values returns the eigenvalues in ascending order. It returns nil unless the
// last call was a Factorize or FactorizeValues that succeeded.
func (h *Hermitian) Values() []float64 {
	if !h.hasValues {
		return nil
	}
	return h.values
}

// Vectors returns orthonormal eigenvectors, as columns in the order of Values.
// It returns nil unless the last call was a Factorize that succeeded.
func (h *Hermitian) Vectors() *cmplxmat.Dense {
	if !h.hasVectors {
		return nil
	}
	return (*cmplxmat.Dense)(&h.vectors)
}

// Smallest returns the smallest eigenvalue of a and a unit eigenvector, for
// little more than the cost of the reduction. If the eigenvalue is multiple, the
// vector is some member of its eigenspace.
func (h *Hermitian) Smallest(a *cmplxmat.Dense) (float64, []complex128, error) {
	if err := h.reduce(a); err != nil {
		return 0, nil, err
	}
	value, z := h.lowest.solve(h.diagonal, h.side[:a.Rows-1])
	if value *= h.scale; math.IsInf(value, 0) {
		return 0, nil, errOverflow()
	}
	if h.isReal {
		h.realPath.MulQVec(z)
	}
	h.vector = sized(h.vector, len(z))
	for i, v := range z {
		h.vector[i] = complex(v, 0)
	}
	if !h.isReal {
		h.complexPath.MulQVec(h.vector)
	}
	return value, h.vector, nil
}

// reduce checks a, and leaves the tridiagonal form of a/h.scale in h.diagonal and
// h.side. The last entry of h.side is spare.
func (h *Hermitian) reduce(a *cmplxmat.Dense) error {
	h.hasValues, h.hasVectors = false, false
	if err := a.CheckHermitian(); err != nil {
		return err
	}
	n := a.Rows
	h.diagonal, h.side = sized(h.diagonal, n), sized(h.side, n)
	h.scale, h.isReal = powerOfTwoNear(a.MaxPart()), a.IsReal()
	if h.isReal {
		h.realPath.reduce(a, h.scale, h.diagonal, h.side[:n-1])
	} else {
		h.complexPath.reduce(a, h.scale, h.diagonal, h.side[:n-1])
	}
	return nil
}

func (r *reduction[T]) reduce(a *cmplxmat.Dense, scale float64, diagonal, side []float64) {
	r.work.Resize(a.Rows, a.Rows)
	half := 0.5 / scale
	for i := range a.Rows {
		from, to := a.Row(i), r.work.Row(i)
		for j := i; j < len(from); j++ {
			v, mirror := from[j], a.Data[j*a.Stride+i]
			to[j] = linalg.FromComplex[T](complex(half*real(v)+half*real(mirror), half*imag(v)-half*imag(mirror)))
		}
	}
	r.Reduce(r.work, diagonal, side)
}

func (h *Hermitian) unscaleValues() error {
	h.values = append(h.values[:0], h.diagonal...)
	linalg.Scale(h.scale, h.values)
	if math.IsInf(h.values[0], 0) || math.IsInf(h.values[len(h.values)-1], 0) {
		return errOverflow()
	}
	h.hasValues = true
	return nil
}
