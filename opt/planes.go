package opt

import (
	"math"
	"slices"

	"example.com/eigsupport/linalg"
)

// planes is the linear program to maximize minₖ (heightsₖ + slopesₖᵀz) over the
// cube −1 ≤ z ≤ 1.
//
// The simplex method is applied to its dual: to find weights w ≥ 0 of sum 1 that
// minimize Σ wₖheightsₖ + ‖Σ wₖslopesₖ‖₁. Any such weights give an upper bound, so
// neither rounding nor the cap on pivots can make the result too low.
type planes struct {
	heights []float64
	slopes  matrix

	weights, z []float64 // the solution

	// Column k is for wₖ, and two more for each j are the positive and the negative
	// part of (Σ wₖslopesₖ)ⱼ. Row j defines these, row d sums the weights, and the
	// last holds the costs. The last column is the right-hand side.
	tableau matrix
	basis   []int
}

func (p *planes) resize(count, d int) {
	resize(count, &p.heights, &p.weights)
	resize(d, &p.z)
	p.slopes.Resize(count, d)
	p.tableau.Resize(d+2, count+2*d+1)
	p.basis = slices.Grow(p.basis[:0], d+1)[:d+1]
}

// solve sets weights and z, and returns the maximum.
func (p *planes) solve() float64 {
	count, d := p.slopes.Rows, p.slopes.Cols
	p.start()
	costs, right := p.tableau.Row(d+1), p.tableau.Cols-1
	for range 50 * (d + 1) {
		entering := slices.Index(costs, slices.Min(costs[:right]))
		if entering < 0 || costs[entering] > -1e-15 {
			break
		}
		leaving, least := -1, math.Inf(1)
		for i := range p.basis {
			// The nudge breaks ties in favour of the larger pivot.
			if v := p.tableau.At(i, entering); v > 1e-11 && (max(0, p.tableau.At(i, right))+1e-18)/v < least {
				leaving, least = i, (max(0, p.tableau.At(i, right))+1e-18)/v
			}
		}
		if leaving < 0 {
			break
		}
		p.pivot(leaving, entering)
	}
	clear(p.weights)
	total := 0.0
	for i, k := range p.basis {
		if k < count {
			p.weights[k] = max(0, p.tableau.At(i, right))
			total += p.weights[k]
		}
	}
	linalg.Scale(1/total, p.weights)
	highest := linalg.Dot(p.weights, p.heights)
	for j := range d {
		slope := 0.0
		for k, w := range p.weights {
			slope += w * p.slopes.At(k, j)
		}
		highest += math.Abs(slope)
		if p.z[j] = 1 - costs[count+2*j]; !finite(p.z[j]) {
			p.z[j] = 0
		}
	}
	return highest
}

// start fills the tableau, with all the weight on the plane that is lowest at 0.
func (p *planes) start() {
	count, d, t := p.slopes.Rows, p.slopes.Cols, &p.tableau
	first := max(0, slices.Index(p.heights, slices.Min(p.heights)))
	scale := max(largest(p.slopes.Data), 0x1p-1000)
	for k, height := range p.heights {
		for j, slope := range p.slopes.Row(k) {
			t.Set(j, k, -slope/scale)
		}
		t.Set(d, k, 1)
		t.Set(d+1, k, min((height-p.heights[first])/scale, 4*float64(d)))
	}
	t.Set(d, t.Cols-1, 1)
	p.pivot(d, first)
	for j := range d {
		part := count + 2*j
		t.Set(j, part, 1)
		t.Set(j, part+1, -1)
		t.Set(d+1, part, 1)
		t.Set(d+1, part+1, 1)
		if t.At(j, t.Cols-1) < 0 {
			part++
		}
		p.pivot(j, part)
	}
}

func (p *planes) pivot(row, col int) {
	pivotRow := p.tableau.Row(row)
	linalg.Scale(1/pivotRow[col], pivotRow)
	for i := range p.tableau.Rows {
		if i != row {
			linalg.Axpy(-p.tableau.At(i, col), pivotRow, p.tableau.Row(i))
			p.tableau.Set(i, col, 0)
		}
	}
	p.basis[row] = col
}
