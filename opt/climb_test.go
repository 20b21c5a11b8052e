package opt_test

import (
	"errors"
	"math"
	"testing"

	"example.com/eigsupport/opt"
)

func TestClimb(t *testing.T) {
	var s opt.Solver
	p := opt.Problem{C: []float64{3, 4}, Constraint: unitDisc()}
	if r, err := s.Climb(t.Context(), p, []float64{-0.5, 0.1}, nil); err != nil || math.Abs(r.Value-5) > 1e-14 || r.Lambda > 0 {
		t.Errorf("from a feasible start: %+v, %v", r, err)
	}
	if r, err := s.Climb(t.Context(), p, []float64{2, 0}, nil); !errors.Is(err, opt.ErrInfeasible) || r.X != nil || r.Evaluations != 1 {
		t.Errorf("from an infeasible start: %+v, %v", r, err)
	}
	if _, err := s.Climb(t.Context(), p, []float64{0, 0}, &opt.Settings{Method: opt.Support}); !errors.Is(err, opt.ErrInvalid) {
		t.Errorf("with Support: %v", err)
	}
}
