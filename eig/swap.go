package eig

import (
	"math"

	"example.com/eigsupport/linalg"
)

// swapBlocks exchanges two neighbours on the diagonal of a Schur form: the block
// A of order p at (k, k), and the block B of order q after it. With C to the
// right of A and A·X − X·B = C, the columns of [−X; I] span B's invariant subspace,
// and reflectors take it to the front.
//
// If the eigenvalues of a 2×2 block are too close to its neighbour's for that to
// be stable, it changes nothing and returns false.
func (f *francis[T]) swapBlocks(k, p, q int) bool {
	h := &f.h
	if p+q > 2 {
		return swapRealBlocks(any(h).(*linalg.Matrix[float64]), k, p, q)
	}
	var r linalg.SmallReflector[T]
	a, b := h.At(k, k), h.At(k+1, k+1)
	r.Set2(h.At(k, k+1), b-a)
	r.Left(h, k, k, h.Cols)
	r.Right(h, k, 0, k+2)
	h.Set(k, k, b)
	h.Set(k+1, k+1, a)
	h.Set(k+1, k, 0)
	return true
}

// swapRealBlocks is the case with a 2×2 block, which only a real Schur form has.
func swapRealBlocks(h *linalg.Matrix[float64], k, p, q int) bool {
	var reflectors [2]linalg.SmallReflector[float64]
	size := p + q
	// Try it on a copy of the two blocks, with [−X; I] beside them.
	var entries [4 * 6]float64
	trial, norm := linalg.Matrix[float64]{Rows: size, Cols: size + q, Stride: 6, Data: entries[:]}, 0.0
	for i := range size {
		for j, v := range h.Data[(k+i)*h.Stride+k:][:size] {
			trial.Set(i, j, v)
			norm += math.Abs(v)
		}
	}
	solveSylvester(&trial, p, q, roundoff*norm/4+negligible)
	for j := range q {
		r, column := &reflectors[j], size+j
		if p == 1 {
			r.Set2(trial.At(j, column), trial.At(j+1, column))
		} else {
			r.Set3(trial.At(j, column), trial.At(j+1, column), trial.At(j+2, column))
		}
		r.Left(&trial, j, 0, trial.Cols)
		r.Right(&trial, j, 0, size)
	}
	for i := q; i < size; i++ {
		for j := range q {
			if !(math.Abs(trial.At(i, j)) <= 8*roundoff*norm) {
				return false
			}
			trial.Set(i, j, 0)
		}
	}
	for j := range q {
		reflectors[j].Left(h, k+j, k+size, h.Cols)
		reflectors[j].Right(h, k+j, 0, k)
	}
	for i := range size {
		copy(h.Data[(k+i)*h.Stride+k:], trial.Row(i)[:size])
	}
	return true
}

// solveSylvester writes [−X; I] beside the real matrix [A C; 0 B] in m. The p·q
// equations are solved by elimination with partial pivoting, with a pivot below
// tiny replaced by that.
func solveSylvester(m *linalg.Matrix[float64], p, q int, tiny float64) {
	var system [4][5]float64 // unknown i·q+j is −X[i][j]; the last column is the right side
	n := p * q
	for i := range p {
		for j := range q {
			equation := &system[i*q+j]
			for l := range p {
				equation[l*q+j] += m.At(i, l)
			}
			for l := range q {
				equation[i*q+l] -= m.At(p+l, p+j)
			}
			equation[4] = -m.At(i, p+j)
		}
	}
	for c := range n {
		for r := c + 1; r < n; r++ {
			if math.Abs(system[r][c]) > math.Abs(system[c][c]) {
				system[r], system[c] = system[c], system[r]
			}
		}
		if math.Abs(system[c][c]) < tiny {
			system[c][c] = tiny
		}
		for r := c + 1; r < n; r++ {
			factor := system[r][c] / system[c][c]
			for l := c + 1; l < 5; l++ {
				system[r][l] -= factor * system[c][l]
			}
		}
	}
	for c := n - 1; c >= 0; c-- {
		x := system[c][4] / system[c][c]
		for r := range c {
			system[r][4] -= system[r][c] * x
		}
		m.Set(c/q, p+q+c%q, x)
	}
	for j := range q {
		m.Set(p+j, p+q+j, 1)
	}
}
