package opt

import (
	"math"
	"slices"
	"strconv"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

type matrix = linalg.Matrix[float64]

func newMatrix(rows, cols int) matrix {
	var m matrix
	m.Resize(rows, cols)
	return m
}

// pencil is a real symmetric A(y) = A₀ + Σ y[k]·Aₖ₊₁, held by diagonal blocks.
type pencil struct {
	blocks    []*block
	variables int
	typical   float64 // the size of A₀'s rows, on geometric average
	slack     float64 // θ: a pencil that has no interior is A(y) + θD, with θ on its way to 0
}

// block is one diagonal block of all the matrices of a pencil.
type block struct {
	order   int
	pieces  []piece
	shift   []float64 // the diagonal of D
	weights []float64 // the size of each row's terms at the last y, before they cancel
}

// piece is the part of a block of Aⱼ that is not zero: some rows, and the same
// columns.
type piece struct {
	j       int
	rows    []int
	entries matrix
}

func newBlock(order int, pieces ...piece) *block {
	return &block{order, pieces, slices.Repeat([]float64{1}, order), make([]float64, order)}
}

func scalarPiece(j int, v float64) piece {
	return piece{j, []int{0}, matrix{Rows: 1, Cols: 1, Stride: 1, Data: []float64{v}}}
}

// newPencil splits the matrices into their common blocks, and adds a block of
// order 1 for each finite bound. A complex B + iC becomes [B −C; C B], which has
// the same eigenvalues.
func newPencil(a []*cmplxmat.Dense, lower, upper []float64) *pencil {
	p, n := &pencil{variables: len(a) - 1}, a[0].Rows
	// entry reads the real form of order 2n, from the lower triangle.
	entry := func(m *cmplxmat.Dense, i, k int) float64 {
		row, col := i%n, k%n
		v := m.At(max(row, col), min(row, col))
		switch {
		case i < n == (k < n):
			return real(v)
		case row == col:
			return 0
		case i < n == (row < col):
			return imag(v)
		}
		return -imag(v)
	}
	for _, rows := range connectedRows(a) {
		b := newBlock(len(rows))
		for j, m := range a {
			var used []int
			for at, i := range rows {
				if slices.ContainsFunc(rows, func(k int) bool { return entry(m, i, k) != 0 }) {
					used = append(used, at)
				}
			}
			if used == nil {
				continue
			}
			entries := newMatrix(len(used), len(used))
			for i, row := range used {
				for k, col := range used {
					entries.Set(i, k, entry(m, rows[row], rows[col]))
				}
			}
			b.pieces = append(b.pieces, piece{j, used, entries})
		}
		if b.pieces != nil { // else the block is 0 ⪰ 0
			p.blocks = append(p.blocks, b)
		}
	}
	for j := range p.variables {
		low, high := boundsOf(lower, upper, j)
		if low == high {
			continue // the caller has put the variable into a[0]
		}
		if finite(low) {
			p.blocks = append(p.blocks, newBlock(1, scalarPiece(0, -low), scalarPiece(j+1, 1)))
		}
		if finite(high) {
			p.blocks = append(p.blocks, newBlock(1, scalarPiece(0, high), scalarPiece(j+1, -1)))
		}
	}
	return p
}

// connectedRows returns the rows of each diagonal block that the matrices have in
// common, up to a permutation. A complex block lists each row i again as n + i.
func connectedRows(a []*cmplxmat.Dense) [][]int {
	n := a[0].Rows
	linked, imaginary := make([]bool, n*n), make([]bool, n)
	for _, m := range a {
		for i := range n {
			for k, v := range m.Row(i)[:i] {
				if v != 0 {
					linked[i*n+k], linked[k*n+i] = true, true
					imaginary[i] = imaginary[i] || imag(v) != 0
				}
			}
		}
	}
	var blocks [][]int
	seen := make([]bool, n)
	for first := range n {
		if seen[first] {
			continue
		}
		rows := []int{first}
		seen[first] = true
		for next := 0; next < len(rows); next++ {
			for k := range n {
				if linked[rows[next]*n+k] && !seen[k] {
					rows, seen[k] = append(rows, k), true
				}
			}
		}
		if slices.ContainsFunc(rows, func(i int) bool { return imaginary[i] }) {
			for _, i := range rows {
				rows = append(rows, n+i)
			}
		}
		blocks = append(blocks, rows)
	}
	return blocks
}

// packedLength returns the number of entries in the blocks' lower triangles.
func (p *pencil) packedLength() int {
	length := 0
	for _, b := range p.blocks {
		length += b.order * (b.order + 1) / 2
	}
	return length
}

// checkSize refuses a problem whose Newton system would take over 1 GB.
func (p *pencil) checkSize() error {
	if length := p.packedLength(); float64(p.variables+1)*float64(length+4*p.variables) > 1<<27 {
		return wrap(ErrInvalid, strconv.Itoa(p.variables)+" variables and "+strconv.Itoa(length)+
			" entries in the blocks' triangles are too many for a dense method")
	}
	return nil
}

func (p *pencil) order() int {
	order := 0
	for _, b := range p.blocks {
		order += b.order
	}
	return order
}

// dropDependent removes the variables whose matrices are combinations of earlier
// ones, and returns those kept. Each one removed gives a direction in which A is
// constant; idleGain reports whether the objective c changes along one.
func (p *pencil) dropDependent(c []float64) (kept []int, idleGain bool) {
	rows := newMatrix(p.variables, p.packedLength())
	p.pack(rows, func(at int, piece piece) matrix {
		whole := newMatrix(p.blocks[at].order, p.blocks[at].order)
		piece.addTo(whole, 1)
		return whole
	})
	renumbered := make([]int, p.variables+1)
	kept, idleGain = independentRows(rows, slices.Clone(c))
	for k, j := range kept {
		renumbered[j+1] = k + 1
	}
	for _, b := range p.blocks {
		b.pieces = slices.DeleteFunc(b.pieces, func(piece piece) bool { return piece.j > 0 && renumbered[piece.j] == 0 })
		for i := range b.pieces {
			b.pieces[i].j = renumbered[b.pieces[i].j]
		}
	}
	p.variables = len(kept)
	return kept, idleGain
}

// pack stores in row k of dst the blocks that image makes of Aₖ₊₁'s pieces, each
// as by packTriangle. image receives the block's number.
func (p *pencil) pack(dst matrix, image func(at int, piece piece) matrix) {
	dst.Zero()
	offset := 0
	for at, b := range p.blocks {
		for _, piece := range b.pieces {
			if piece.j > 0 {
				packTriangle(dst.Row(piece.j - 1)[offset:], image(at, piece))
			}
		}
		offset += b.order * (b.order + 1) / 2
	}
}

// shifted returns the pencil A(y) + tD with t as one more variable, and t ≥ −depth.
func (p *pencil) shifted(depth float64) *pencil {
	t := p.variables + 1
	shifted := &pencil{variables: t, typical: p.typical, blocks: []*block{newBlock(1, scalarPiece(0, depth), scalarPiece(t, 1))}}
	for _, b := range p.blocks {
		diagonal := piece{t, make([]int, b.order), newMatrix(b.order, b.order)}
		for i, v := range b.shift {
			diagonal.rows[i] = i
			diagonal.entries.Set(i, i, v)
		}
		shifted.blocks = append(shifted.blocks, newBlock(b.order, append(slices.Clone(b.pieces), diagonal)...))
	}
	return shifted
}

// weighRows adds the size of each row at y to D.
func (p *pencil) weighRows(y []float64) {
	var a matrix
	for _, b := range p.blocks {
		p.assemble(&a, b, y)
		linalg.Axpy(1, b.weights, b.shift)
	}
}

// violation returns the largest part of a row's size, at the last y, that is slack.
func (p *pencil) violation() float64 {
	most := 0.0
	for _, b := range p.blocks {
		for i, shift := range b.shift {
			most = max(most, p.slack*shift/(1+b.weights[i]))
		}
	}
	return most
}

// assemble sets dst to block b of A(y).
func (p *pencil) assemble(dst *matrix, b *block, y []float64) {
	dst.Resize(b.order, b.order)
	clear(b.weights)
	for _, piece := range b.pieces {
		factor := 1.0
		if piece.j > 0 {
			factor = y[piece.j-1]
		}
		piece.addTo(*dst, factor)
		for i, row := range piece.rows {
			b.weights[row] += math.Abs(factor * piece.entries.At(i, i))
		}
	}
	if p.slack > 0 { // which stays clear of the rounding error
		for i, weight := range b.weights {
			dst.Row(i)[i] += p.slack*b.shift[i] + 0x1p-48*weight
		}
	}
}

func (piece piece) addTo(dst matrix, factor float64) {
	for i, row := range piece.rows {
		target := dst.Row(row)
		for k, v := range piece.entries.Row(i) {
			target[piece.rows[k]] += factor * v
		}
	}
}

// deficit returns how much A₀'s diagonal lacks for A₀ to be safely definite, which
// is negative if it is.
func (p *pencil) deficit() float64 {
	var a matrix
	var solver symmetricSolver
	deficit, origin := math.Inf(-1), make([]float64, p.variables)
	for _, b := range p.blocks {
		p.assemble(&a, b, origin)
		deficit = max(deficit, 1e-8*largest(a.Data)-solver.least(a))
	}
	return deficit
}
