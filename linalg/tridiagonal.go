package linalg

import (
	"math"

	"example.com/eigsupport/linalg/internal/kernel"
)

// Tridiagonal reduces a Hermitian matrix to a real symmetric tridiagonal one,
// A = Q·T·Q*. Q is a product of Householder reflectors, followed by the diagonal
// of phases that makes T real.
type Tridiagonal[T Scalar] struct {
	reflectors Matrix[T] // row k holds uₖ from column k+1 on
	tau        []float64
	phase      []T
	pairs      Matrix[T] // the pending updates, as rows u₀, w₀, u₁, w₁, …
	swapped    Matrix[T] // the same, as rows w₀, u₀, w₁, u₁, …
	conjugate  []T
	block      blockReflector[T]
}

// Reduce reads the upper triangle of a, and writes the n entries of T's diagonal
// and the n−1 beside it, which are not negative. It overwrites a with Q's
// reflectors, which MulQ and MulQVec read.
func (t *Tridiagonal[T]) Reduce(a Matrix[T], diagonal, offDiagonal []float64) {
	n := a.Rows
	mustFit(n > 0 && a.Cols == n && len(diagonal) == n && len(offDiagonal) == n-1)
	t.reflectors, t.tau, t.phase, t.conjugate = a, zeros(t.tau, n), zeros(t.phase, n), zeros(t.conjugate, n)
	t.phase[0] = 1
	panel := min(panelSize(n), n)
	t.pairs.Resize(2*panel, n)
	t.swapped.Resize(2*panel, n)
	var c [2 * maxPanel]T
	for k := range n {
		// H·A·H = A − u*·w − w*·u. These updates wait until a panel is full, and
		// only the row in hand receives them early.
		pending := 2 * (k % panel)
		row := a.Row(k)[k:]
		for i := range pending {
			c[i] = -Conj(t.pairs.At(i^1, k))
		}
		addRows(row, c[:pending], t.pairs.View(0, k, pending, n-k))
		diagonal[k] = real(kernel.Widen(row[0]))
		if k == n-1 {
			break
		}
		var beta T
		beta, t.tau[k] = makeReflector(row[1:])
		offDiagonal[k], t.phase[k+1] = nextPhase(t.phase[k], beta)
		t.addPair(k, pending, c[:pending])
		if pending+2 == 2*panel {
			t.update(k + 1)
		}
	}
}

// nextPhase returns |β|, and the phase p with conj(previous)·β·p = |β|.
func nextPhase[T Scalar](previous, beta T) (float64, T) {
	if beta == 0 {
		return 0, previous
	}
	factor := 1.0
	if squares := square(beta); !(minSquares < squares && squares < maxSquares) {
		factor = rescueFactor(squares)
	}
	beta *= fromReal[T](factor)
	p := kernel.Widen(previous * Conj(beta))
	size := math.Sqrt(square(p)) // of p itself, so that the phases do not drift from modulus 1
	return math.Sqrt(square(beta)) / factor, kernel.Narrow[T](complex(real(p)/size, imag(p)/size))
}

// addPair appends u = uₖ and w = p − ½τ·(p·u*)·u, where p = τ·u·A, to the pending
// updates. c is scratch.
func (t *Tridiagonal[T]) addPair(k, pending int, c []T) {
	m := t.reflectors.Rows - k - 1
	u, w, conjugate := t.reflectors.Row(k)[k+1:], t.pairs.Row(pending + 1)[k+1:], t.conjugate[:m]
	conjugateInto(conjugate, 1, u)
	mulHermitian(w, u, conjugate, t.reflectors.View(k+1, k+1, m, m))
	earlier := t.pairs.View(0, k+1, pending, m)
	MulVec(c, earlier, conjugate)
	for i := 0; i < pending; i += 2 {
		c[i], c[i+1] = -Conj(c[i+1]), -Conj(c[i])
	}
	addRows(w, c, earlier)
	Scale(t.tau[k], w)
	kernel.Axpy(fromReal[T](-t.tau[k]/2*real(kernel.Widen(kernel.Dot(u, w)))), u, w)
	copy(t.pairs.Row(pending)[k+1:], u)
	copy(t.swapped.Row(pending)[k+1:], w)
	copy(t.swapped.Row(pending + 1)[k+1:], u)
}

// update applies the pending pairs to the upper triangle from row k on.
func (t *Tridiagonal[T]) update(k int) {
	const strip = 8 * kernel.TileRows // higher strips waste more work below the diagonal
	a, n, pending := &t.reflectors, t.reflectors.Rows, t.pairs.Rows
	for i := k; i < n; i += strip {
		rows := min(strip, n-i)
		MulAdd(a.View(i, i, rows, n-i), -1, t.swapped.View(0, i, pending, rows), Adjoint, t.pairs.View(0, i, pending, n-i), Plain)
	}
}

// mulHermitian sets the row vector y = x·A, given x's conjugate and the upper
// triangle of A. Each group of four rows is fetched once and used twice.
func mulHermitian[T Scalar](y, x, conjugate []T, a Matrix[T]) {
	clear(y)
	n := a.Rows
	for i := 0; i < n; i += 4 {
		end := min(i+4, n)
		var sums [4]T
		if end < n {
			beside := a.Data[i*a.Stride+end:]
			kernel.Dot4(&sums, beside, a.Stride, conjugate[end:])
			kernel.Axpy4((*[4]T)(x[i:]), beside, a.Stride, y[end:])
		}
		for r := i; r < end; r++ {
			row, sum := a.Row(r), sums[r-i]
			for j := r + 1; j < end; j++ {
				sum += row[j] * conjugate[j]
				y[j] += x[r] * row[j]
			}
			y[r] += Conj(sum) + x[r]*fromReal[T](real(kernel.Widen(row[r])))
		}
	}
}

// MulQ replaces z by Q·z, which takes eigenvectors of T to those of A.
func (t *Tridiagonal[T]) MulQ(z Matrix[T]) {
	n := t.reflectors.Rows
	mustFit(z.Rows == n)
	for i, p := range t.phase {
		row := z.Row(i)
		for j := range row {
			row[j] *= p
		}
	}
	t.block.reserve(n)
	panel := min(2*panelSize(n), maxPanel)
	for end := n - 2; end > 0; end -= panel {
		k := max(end-panel, 0)
		t.block.u.Resize(end-k, n-k-1)
		for i := k; i < end; i++ {
			copy(t.block.u.Row(i - k)[i-k:], t.reflectors.Row(i)[i+1:])
		}
		t.block.finish(t.tau[k:end])
		t.block.left(Plain, z.View(k+1, 0, n-k-1, z.Cols))
	}
}

// MulQVec replaces z by Q·z.
func (t *Tridiagonal[T]) MulQVec(z []T) {
	mustFit(len(z) == t.reflectors.Rows)
	for i, p := range t.phase {
		z[i] = Conj(z[i] * p)
	}
	for k := len(z) - 3; k >= 0; k-- {
		reflectRow(z[k+1:], t.reflectors.Row(k)[k+1:], t.tau[k])
	}
	conjugateInto(z, 1, z)
}
