package cmplxmat_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"example.com/eigsupport/cmplxmat"
)

func TestChecks(t *testing.T) {
	square := func(data ...complex128) *cmplxmat.Dense { return cmplxmat.New(2, 2, data) }
	strided := func(rows, cols, stride, length int) *cmplxmat.Dense {
		return &cmplxmat.Dense{Rows: rows, Cols: cols, Stride: stride, Data: make([]complex128, length)}
	}
	nan, inf := complex(math.NaN(), 0), complex(0, math.Inf(1))
	const never = 3
	for k, c := range []struct {
		m      *cmplxmat.Dense
		from   int // the first of Check, CheckSquare and CheckHermitian to fail
		kind   error
		detail string
	}{
		{nil, 0, cmplxmat.ErrEmpty, ""},
		{cmplxmat.New(0, 2, nil), 0, cmplxmat.ErrEmpty, ""},
		{strided(-1, 2, 2, 4), 0, cmplxmat.ErrShape, "-1×2"},
		{strided(2, 2, 0, 4), 0, cmplxmat.ErrShape, "stride 0"},
		{strided(2, 2, 3, 4), 0, cmplxmat.ErrShape, "4 entries"},
		{strided(3, 3, math.MaxInt, 9), 0, cmplxmat.ErrShape, ""},
		{square(1, nan, 0, 1), 0, cmplxmat.ErrNotFinite, "row 1, column 2"},
		{square(1, 0, inf, 1), 0, cmplxmat.ErrNotFinite, "row 2, column 1"},
		{counting(), 1, cmplxmat.ErrNotSquare, "3×4"},
		{square(1, 2i, 2i, 1), 2, cmplxmat.ErrNotHermitian, "conjugate"},
		{square(1, 0, 0, 1+1e-9i), 2, cmplxmat.ErrNotHermitian, "not real"},
		{square(1e-150, 1e-160, 0, 1e-150), 2, cmplxmat.ErrNotHermitian, "row 2, column 1"},
		{square(0, math.MaxFloat64, -math.MaxFloat64, 0), 2, cmplxmat.ErrNotHermitian, ""},
		{square(1, 2+3i, 2-3i, 4), never, nil, ""},
		{square(23473.684554963584, 4273.093076392109, 4273.093076392048, 4462.13956661408), never, nil, ""},
		{square(1, nan, nan, nan).View(0, 0, 1, 1), never, nil, ""},
		{strided(2, 2, 3, 5), never, nil, ""},
	} {
		for level, err := range []error{c.m.Check(), c.m.CheckSquare(), c.m.CheckHermitian()} {
			if level < c.from && err != nil ||
				level >= c.from && (!errors.Is(err, c.kind) || !strings.Contains(err.Error(), c.detail)) {
				t.Errorf("case %d, check %d: got %v", k, level, err)
			}
		}
	}
}
