package cmplxmat_test

import (
	"math"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
)

// counting returns the 3×4 matrix with entries 0 to 11.
func counting() *cmplxmat.Dense {
	return cmplxmat.FromReal(3, 4, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11})
}

func expectEntries(t *testing.T, m *cmplxmat.Dense, rows, cols int, want ...complex128) {
	t.Helper()
	var got []complex128
	for i := range m.Rows {
		got = append(got, m.Row(i)...)
	}
	if m.Rows != rows || m.Cols != cols || !slices.Equal(got, want) {
		t.Errorf("got %d×%d %v, want %d×%d %v", m.Rows, m.Cols, got, rows, cols, want)
	}
}

func TestConstructors(t *testing.T) {
	expectEntries(t, cmplxmat.New(1, 2, nil), 1, 2, 0, 0)
	expectEntries(t, cmplxmat.New(3, 0, nil), 3, 0)
	expectEntries(t, cmplxmat.Identity(2), 2, 2, 1, 0, 0, 1)
	data := []complex128{1, 2, 3, 4, 5, 6}
	m := cmplxmat.New(2, 3, data)
	if m.Set(1, 0, 7i); data[3] != 7i || m.At(0, 2) != 3 {
		t.Errorf("New does not use its data, row after row: %v", data)
	}
}

func TestViewSharesAndCloneDoesNot(t *testing.T) {
	m := counting()
	view := m.View(1, 1, 2, 2)
	clone := view.Clone()
	view.View(1, 1, 1, 1).Set(0, 0, -1)
	_ = append(view.Row(0), -2) // must not reach the entry beside the view
	expectEntries(t, m, 3, 4, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, -1, 11)
	expectEntries(t, view, 2, 2, 5, 6, 9, -1)
	expectEntries(t, clone, 2, 2, 5, 6, 9, 10)
	expectEntries(t, m.View(3, 4, 0, 0).Clone(), 0, 0)
	expectEntries(t, m.View(0, 4, 3, 0).Adjoint(), 0, 3)
}

func TestAdjointAndIsReal(t *testing.T) {
	m := counting()
	m.Set(0, 3, 3+1i)
	expectEntries(t, m.View(0, 1, 2, 3).Adjoint(), 3, 2, 1, 5, 2, 6, 3-1i, 7)
	if m.IsReal() || !m.View(0, 0, 3, 3).IsReal() {
		t.Error("IsReal does not look at exactly the entries of the view")
	}
}

func TestMisusePanics(t *testing.T) {
	view := counting().View(0, 0, 2, 2)
	for name, misuse := range map[string]func(){
		"negative size":    func() { cmplxmat.New(-1, -1, nil) },
		"overflowing size": func() { cmplxmat.New(math.MaxInt/2+1, 4, nil) },
		"short data":       func() { cmplxmat.FromReal(2, 2, []float64{1}) },
		"no data":          func() { cmplxmat.FromReal(2, 2, nil) },
		"row past a view":  func() { view.At(2, 0) },
		"column past it":   func() { view.Set(0, 2, 1) },
		"negative row":     func() { view.Row(-1) },
		"view past a view": func() { view.View(1, 1, 1, 2) },
		"overflowing view": func() { view.View(1, 0, math.MaxInt, 1) },
	} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("no panic")
				}
			}()
			misuse()
		})
	}
}
