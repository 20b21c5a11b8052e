package eig

import (
	"cmp"
	"math"
	"slices"

	"example.com/eigsupport/linalg"
)

// qlLeaf is the order up to which QL is faster than dividing once more.
const qlLeaf = 28

// divideAndConquer finds all eigenpairs of a symmetric tridiagonal matrix.
//
// Taking a rank-one term out of T at an off-diagonal entry leaves two halves. In
// the basis of their eigenvectors T is D + ρ·z·zᵀ, with D diagonal. Where zᵢ is
// negligible, or a rotation of two nearly equal Dᵢ makes it so, the pair is
// already final: it deflates. The other eigenvalues are the roots of the secular
// equation, and their vectors come from one matrix product.
type divideAndConquer struct {
	rows    linalg.Matrix[float64] // eigenvectors as rows, block diagonal on the way
	saved   linalg.Matrix[float64] // the rows that a merge starts from
	secular secularEquation

	z, final []float64
	support  []halves
	order    []int // rows, by ascending eigenvalue
	kept     []int // the rows that did not deflate
	column   []int // where each kept row stands in saved
}

// halves tells in which halves of a merged block a row can be nonzero. The order
// of the constants is that of the rows in the product, which skips the zeros.
type halves int8

const (
	firstHalf halves = iota
	bothHalves
	secondHalf
	deflated
)

// solve overwrites d with the eigenvalues in ascending order and returns the
// eigenvectors as columns. It spoils e, which has a spare last entry and no
// negative one.
func (s *divideAndConquer) solve(d, e []float64, leaf int) (*linalg.Matrix[float64], error) {
	n := len(d)
	s.rows.Resize(n, n)
	s.saved.Resize(n, n)
	s.z, s.final, s.support = sized(s.z, n), sized(s.final, n), sized(s.support, n)
	s.order, s.kept, s.column = sized(s.order, n), sized(s.kept, n), sized(s.column, n)
	if n > leaf {
		s.secular.reserve(n)
	}
	if err := s.divide(d, e, s.rows, leaf); err != nil {
		return nil, err
	}
	copy(s.final, d)
	for i, from := range s.ascending(d) {
		d[i] = s.final[from]
		copy(s.saved.Row(i), s.rows.Row(from))
	}
	s.saved.AdjointInPlace()
	return &s.saved, nil
}

func (s *divideAndConquer) divide(d, e []float64, rows linalg.Matrix[float64], leaf int) error {
	n := len(d)
	if n <= leaf {
		rows.SetIdentity()
		return implicitQL(d, e, rows)
	}
	m := n / 2
	rho := e[m-1]
	d[m-1] -= rho
	d[m] -= rho
	if err := s.divide(d[:m], e[:m], rows.View(0, 0, m, m), leaf); err != nil {
		return err
	}
	if err := s.divide(d[m:], e[m:], rows.View(m, m, n-m, n-m), leaf); err != nil {
		return err
	}
	for i := range m {
		s.z[i], s.support[i] = rows.At(i, m-1)/math.Sqrt2, firstHalf
	}
	for i := m; i < n; i++ {
		s.z[i], s.support[i] = rows.At(i, m)/math.Sqrt2, secondHalf
	}
	return s.merge(d, 2*rho, rows, m)
}

func (s *divideAndConquer) ascending(d []float64) []int {
	order := s.order[:len(d)]
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(d[i], d[j]), i-j) })
	return order
}

// merge replaces d and rows by the eigenpairs of diag(d) + ρ·z·zᵀ, with ‖z‖ = 1.
// The first half has m rows.
func (s *divideAndConquer) merge(d []float64, rho float64, rows linalg.Matrix[float64], m int) error {
	n, kept := len(d), s.deflate(d, rho, rows)
	k := len(kept)
	if k == 0 {
		return nil
	}
	var start [deflated + 2]int
	for _, part := range s.support[:n] {
		start[part+1]++
	}
	for part := range deflated {
		start[part+1] += start[part]
	}
	saved, next := s.saved.View(0, 0, n, n), start
	for i, part := range s.support[:n] {
		s.order[i] = next[part]
		s.final[next[part]] = d[i]
		copy(saved.Row(next[part]), rows.Row(i))
		next[part]++
	}
	for j, i := range kept {
		s.column[j] = s.order[i]
	}
	vectors, err := s.secular.solve(d, s.z, rho, kept, s.column[:k])
	if err != nil {
		return err
	}
	copy(d[k:], s.final[k:n])
	unchanged, mixed := rows.View(k, 0, n-k, n), rows.View(0, 0, k, n)
	unchanged.CopyFrom(saved.View(k, 0, n-k, n))
	mixed.Zero()
	inFirst, skipped := start[secondHalf], start[bothHalves]
	linalg.MulAdd(rows.View(0, 0, k, m), 1,
		vectors.View(0, 0, k, inFirst), linalg.Plain, saved.View(0, 0, inFirst, m), linalg.Plain)
	linalg.MulAdd(rows.View(0, m, k, n-m), 1,
		vectors.View(0, skipped, k, k-skipped), linalg.Plain, saved.View(skipped, m, k-skipped, n-m), linalg.Plain)
	return nil
}

// deflate marks the rows that are final, and returns the others. Their d are
// strictly ascending.
func (s *divideAndConquer) deflate(d []float64, rho float64, rows linalg.Matrix[float64]) []int {
	order, z, kept := s.ascending(d), s.z, s.kept[:0]
	tolerance := 4*roundoff*max(rho, -d[order[0]], d[order[len(d)-1]]) + negligible
	for _, i := range order {
		if rho*math.Abs(z[i]) <= tolerance {
			s.support[i] = deflated
			continue
		}
		if len(kept) > 0 {
			p := kept[len(kept)-1]
			cos, sin, r := givens(z[i], z[p])
			if gap := d[i] - d[p]; math.Abs(gap*cos*sin) <= tolerance {
				linalg.Rotate(cos, sin, rows.Row(i), rows.Row(p))
				z[i], d[i], d[p] = r, max(d[i]-gap*sin*sin, d[p]), d[p]+gap*sin*sin
				if s.support[i] != s.support[p] {
					s.support[i] = bothHalves
				}
				s.support[p], kept = deflated, kept[:len(kept)-1]
			}
		}
		kept = append(kept, i)
	}
	return kept
}
