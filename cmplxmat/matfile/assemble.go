package matfile

import (
	"iter"

	"example.com/eigsupport/cmplxmat"
)

// A pile collects entries until the file has proved its shape. So a header
// alone never causes the matrix to be allocated, and since a pile grows without
// copying, reading takes twice the matrix's memory.
type pile[T any] struct {
	chunks [][]T
	count  int
}

func (p *pile[T]) add(v T) {
	const smallest, largest = 16, 1 << 14
	last := len(p.chunks) - 1
	if last < 0 || len(p.chunks[last]) == cap(p.chunks[last]) {
		p.chunks = append(p.chunks, make([]T, 0, min(max(p.count/2, smallest), largest)))
		last++
	}
	p.chunks[last] = append(p.chunks[last], v)
	p.count++
}

// all yields the entries in the order they were added.
func (p *pile[T]) all() iter.Seq2[int, T] {
	return func(yield func(int, T) bool) {
		k := 0
		for _, chunk := range p.chunks {
			for _, v := range chunk {
				if !yield(k, v) {
					return
				}
				k++
			}
		}
	}
}

// byRows returns the matrix whose rows·cols entries p holds row after row.
func byRows(rows, cols int, p *pile[complex128]) *cmplxmat.Dense {
	m := cmplxmat.New(rows, cols, nil)
	for k, v := range p.all() {
		m.Data[k] = v
	}
	return m
}

// byColumns returns the matrix whose rows·cols entries p holds column after column.
func byColumns(rows, cols int, p *pile[complex128]) *cmplxmat.Dense {
	m := cmplxmat.New(rows, cols, nil)
	for k, v := range p.all() {
		m.Data[k%rows*cols+k/rows] = v
	}
	return m
}

// sparse collects entries that come with their positions.
type sparse struct {
	rows, cols int
	given      []uint64 // a bit for each position
	entries    pile[placed]
}

type placed struct {
	index int
	value complex128
}

// set takes an entry at a position counted from 1.
func (s *sparse) set(i, j int64, v complex128) error {
	if i < 1 || i > int64(s.rows) || j < 1 || j > int64(s.cols) {
		return failure(ErrSyntax, "the index (%d, %d) is out of range for a %d×%d matrix counted from 1", i, j, s.rows, s.cols)
	}
	if s.given == nil {
		s.given = make([]uint64, s.rows*s.cols/64+1)
	}
	index := int(i-1)*s.cols + int(j-1)
	word, bit := &s.given[index/64], uint64(1)<<(index%64)
	if *word&bit != 0 {
		return failure(ErrAmbiguous, "entry (%d, %d) is given twice, to be added or to be replaced; give it once", i, j)
	}
	*word |= bit
	s.entries.add(placed{index, v})
	return nil
}

func (s *sparse) matrix() *cmplxmat.Dense {
	m := cmplxmat.New(s.rows, s.cols, nil)
	for _, entry := range s.entries.all() {
		m.Data[entry.index] = entry.value
	}
	return m
}
