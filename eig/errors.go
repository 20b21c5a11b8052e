package eig

import (
	"errors"

	"example.com/eigsupport/cmplxmat"
)

// ErrNoConvergence means that an iteration reached its cap on steps.
var ErrNoConvergence = errors.New("the iteration did not converge")

func errOverflow() error {
	return &cmplxmat.Error{Kind: cmplxmat.ErrNotFinite, Detail: "the result overflows float64; scale the matrix down"}
}
