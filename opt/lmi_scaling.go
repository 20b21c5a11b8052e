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
	counts         func(j, order int) bool // whether Aⱼ's entries in a block of that order have a say
}

// equilibrate scales the pencil by powers of two, and returns the unit of each
// variable in the scaled pencil. With anyUnits, the units that the user chose for
// variables and inequalities make no difference to the outcome.
func (p *pencil) equilibrate(anyUnits bool) []float64 {
	s := scaling{pencil: p, matrices: make([]float64, p.variables+1), rows: make([]float64, p.order())}
	if anyUnits {
		// Bringing the entries to 1 on geometric average has one answer in all units.
		s.balance(mean, 50, func(int, int) bool { return true })
		// But a loose bound is a large entry that means nothing.
		s.balance(mean, 50, func(j, order int) bool { return j > 0 || order > 1 })
	}
	s.counts = func(j, _ int) bool { return j > 0 }
	if !anyUnits { // rows first, which leaves the variables' units alone if they will do
		adjust(s.rows, s.tallyRows(), maximum, 0.5)
	}
	s.balance(maximum, 8, s.counts)
	// The smallest row of A₀ becomes 1, so that what is far below 1 is negligible.
	s.counts = func(j, _ int) bool { return j == 0 }
	var rows, negated tally
	for _, row := range s.tallyRows() {
		if row.count > 0 {
			rows.add(row.most)
			negated.add(-row.most)
		}
	}
	unit := max(-negated.most, mean(rows)-maxExponent)
	s.matrices[0] += unit
	p.typical = math.Exp2(mean(rows) - unit)
	return s.apply()
}

// maxExponent keeps the scaled entries of A₀, and their products, from overflow.
const maxExponent = 300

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

// balance brings a statistic of the exponents that count near to 0, in each matrix
// and in each row, by at most so many sweeps.
func (s scaling) balance(statistic func(tally) float64, sweeps int, counts func(j, order int) bool) {
	s.counts = counts
	for range sweeps {
		tallies := make([]tally, len(s.matrices))
		s.eachExponent(func(exponent float64, j, _ int) { tallies[j].add(exponent) })
		change := adjust(s.matrices, tallies, statistic, 1)
		if max(change, adjust(s.rows, s.tallyRows(), statistic, 0.5)) < 0.25 {
			return
		}
	}
}

func (s scaling) tallyRows() []tally {
	tallies := make([]tally, len(s.rows))
	s.eachExponent(func(exponent float64, _, row int) { tallies[row].add(exponent) })
	return tallies
}

// adjust adds a share of each tally's statistic, and returns the largest of those.
func adjust(exponents []float64, tallies []tally, statistic func(tally) float64, share float64) float64 {
	changes := make([]float64, len(tallies))
	for i, t := range tallies {
		changes[i] = statistic(t)
	}
	linalg.Axpy(share, changes, exponents)
	return largest(changes)
}

// eachExponent visits the exponent that each entry with a say has once scaled.
func (s scaling) eachExponent(visit func(exponent float64, j, row int)) {
	s.pencil.eachEntry(func(v *float64, j, row, col, order int) {
		if s.counts(j, order) {
			visit(float64(math.Ilogb(*v))-s.matrices[j]-s.rows[row]-s.rows[col], j, row)
		}
	})
}

func (s scaling) apply() (units []float64) {
	whole := func(exponent float64) int { return int(math.Round(exponent)) }
	s.pencil.eachEntry(func(v *float64, j, row, col, order int) {
		if *v = math.Ldexp(*v, -whole(s.matrices[j])-whole(s.rows[row])-whole(s.rows[col])); order == 1 {
			*v = min(*v, math.Ldexp(1, 2*maxExponent)) // a bound that no iterate can reach
		}
	})
	for _, exponent := range s.matrices[1:] {
		units = append(units, math.Ldexp(1, whole(s.matrices[0])-whole(exponent)))
	}
	return units
}

// eachEntry visits every nonzero entry, with its matrix's number, its row and
// column in the whole pencil, and its block's order.
func (p *pencil) eachEntry(visit func(v *float64, j, row, col, order int)) {
	first := 0
	for _, b := range p.blocks {
		for _, piece := range b.pieces {
			for i, row := range piece.rows {
				entries := piece.entries.Row(i)
				for k, col := range piece.rows {
					if entries[k] != 0 {
						visit(&entries[k], piece.j, first+row, first+col, b.order)
					}
				}
			}
		}
		first += b.order
	}
}
