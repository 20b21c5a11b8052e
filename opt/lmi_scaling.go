package opt

import (
	"math"

	"example.com/eigsupport/linalg"
)

// scaling holds binary exponents by which to divide a pencil: one for each
// matrix, and one for each row, which also goes for that column.
type scaling struct {
	pencil         *pencil
	matrices, rows []float64
}

// equilibrate scales the pencil by powers of two, so that the units which the user
// chose for variables and inequalities do not matter. It returns the unit of each
// variable in the scaled pencil.
func (p *pencil) equilibrate() []float64 {
	s := scaling{p, make([]float64, p.variables+1), make([]float64, p.order())}
	// Bringing the entries to 1 on geometric average has one answer in all units.
	for range 50 {
		if change := max(s.adjustMatrices(mean), s.adjustRows(mean, 0)); change < 0.125 {
			break
		}
	}
	// Stray tiny entries sway an average, so finish with the largest ones. A₀ has no
	// say in that, for a loose bound is a large entry that means nothing.
	for range 8 {
		if change := max(s.adjustMatrices(maximum), s.adjustRows(maximum, 1)); change < 0.5 {
			break
		}
	}
	constant := make([]tally, len(s.rows))
	s.eachExponent(func(exponent float64, j, row int) {
		if j == 0 {
			constant[row].add(exponent)
		}
	})
	var overall tally
	for _, row := range constant {
		if row.count > 0 {
			overall.add(row.most)
		}
	}
	s.matrices[0] += mean(overall)
	return s.apply()
}

// tally sums up a set of exponents.
type tally struct{ count, sum, most float64 }

func (t *tally) add(exponent float64) {
	if t.count == 0 || exponent > t.most {
		t.most = exponent
	}
	t.count, t.sum = t.count+1, t.sum+exponent
}

func mean(t tally) float64    { return t.sum / max(t.count, 1) }
func maximum(t tally) float64 { return t.most }

// adjustMatrices brings a statistic of each matrix's exponents to 0, and returns
// the largest change.
func (s scaling) adjustMatrices(statistic func(tally) float64) float64 {
	tallies := make([]tally, len(s.matrices))
	s.eachExponent(func(exponent float64, j, _ int) { tallies[j].add(exponent) })
	return adjust(s.matrices, tallies, statistic, 1)
}

// adjustRows does the same for the rows, over the matrices from number first on.
func (s scaling) adjustRows(statistic func(tally) float64, first int) float64 {
	tallies := make([]tally, len(s.rows))
	s.eachExponent(func(exponent float64, j, row int) {
		if j >= first {
			tallies[row].add(exponent)
		}
	})
	return adjust(s.rows, tallies, statistic, 0.5)
}

func adjust(exponents []float64, tallies []tally, statistic func(tally) float64, share float64) float64 {
	changes := make([]float64, len(tallies))
	for i, t := range tallies {
		changes[i] = statistic(t)
	}
	linalg.Axpy(share, changes, exponents)
	return largest(changes)
}

// eachExponent visits the exponent that each nonzero entry has once scaled.
func (s scaling) eachExponent(visit func(exponent float64, j, row int)) {
	s.pencil.eachEntry(func(v *float64, j, row, col int) {
		visit(float64(math.Ilogb(*v))-s.matrices[j]-s.rows[row]-s.rows[col], j, row)
	})
}

func (s scaling) apply() (units []float64) {
	whole := func(exponent float64) int { return int(math.Round(exponent)) }
	s.pencil.eachEntry(func(v *float64, j, row, col int) {
		*v = math.Ldexp(*v, -whole(s.matrices[j])-whole(s.rows[row])-whole(s.rows[col]))
	})
	for _, exponent := range s.matrices[1:] {
		units = append(units, math.Ldexp(1, whole(s.matrices[0])-whole(exponent)))
	}
	return units
}

// eachEntry visits every nonzero entry, with its matrix's number and its row and
// column in the whole pencil.
func (p *pencil) eachEntry(visit func(v *float64, j, row, col int)) {
	first := 0
	for _, b := range p.blocks {
		for _, piece := range b.pieces {
			for i, row := range piece.rows {
				entries := piece.entries.Row(i)
				for k, col := range piece.rows {
					if entries[k] != 0 {
						visit(&entries[k], piece.j, first+row, first+col)
					}
				}
			}
		}
		first += b.order
	}
}

func (p *pencil) largestConstant() float64 {
	most := 1.0
	p.eachEntry(func(v *float64, j, _, _ int) {
		if j == 0 {
			most = max(most, math.Abs(*v))
		}
	})
	return most
}
