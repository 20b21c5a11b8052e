// Package matfile reads and writes matrices.
package matfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"example.com/eigsupport/cmplxmat"
)

// The kinds of failure; tell them apart with [errors.Is].
var (
	ErrSyntax      = errors.New("the file is malformed")
	ErrAmbiguous   = errors.New("the file is ambiguous")
	ErrUnsupported = errors.New("the format is not supported")
	ErrLimit       = errors.New("a limit is exceeded")
	ErrVariable    = errors.New("a variable must be chosen")
)

// Options adjusts [Read]. Nil, and a zero field, mean the default.
type Options struct {
	Variable string // the matrix to take from a file that holds several
	MaxOrder int    // rows or columns; default 10000
	MaxBytes int64  // bytes after decompression
	MaxDepth int    // nesting
}

// Read reads a matrix.
func Read(r io.Reader, o *Options) (*cmplxmat.Dense, error) {
	limit := 10000
	if o != nil && o.MaxOrder > 0 {
		limit = o.MaxOrder
	}
	s := bufio.NewScanner(r)
	s.Scan()
	h := strings.Fields(strings.ToLower(s.Text()))
	if len(h) != 5 || !strings.HasSuffix(h[0], "%matrixmarket") {
		return nil, ErrUnsupported
	}
	var m *cmplxmat.Dense
	i, j, left := 0, 0, 0
	skip := 0
	if h[4] == "skew-symmetric" {
		skip, i = 1, 1
	}
	for line := 2; s.Scan(); line++ {
		bad := fmt.Errorf("line %d: %w", line, ErrSyntax)
		var x []float64
		text, _, _ := strings.Cut(s.Text(), "%")
		for _, f := range strings.Fields(text) {
			v, err := strconv.ParseFloat(f, 64)
			if err != nil {
				return nil, bad
			}
			x = append(x, v)
		}
		if len(x) == 0 {
			continue
		}
		if m == nil {
			if len(x) < 2 || !(x[0] >= 0 && x[1] >= 0) || h[4] != "general" && x[0] != x[1] {
				return nil, bad
			}
			if max(x[0], x[1]) > float64(limit) {
				return nil, ErrLimit
			}
			m = cmplxmat.New(int(x[0]), int(x[1]), nil)
			if left = len(m.Data); len(x) > 2 {
				left = int(x[2])
			} else if h[4] != "general" {
				left = m.Rows * (m.Rows + 1 - 2*skip) / 2
			}
			continue
		}
		if h[2] == "coordinate" && len(x) >= 2 {
			i, j, x = int(x[0])-1, int(x[1])-1, x[2:]
		}
		if h[3] == "pattern" {
			x = append(x, 1)
		}
		if h[3] != "complex" {
			x = append(x, 0)
		}
		if len(x) != 2 || i < 0 || j < 0 || i >= m.Rows || j >= m.Cols {
			return nil, bad
		}
		switch h[4] {
		case "symmetric":
			m.Set(j, i, complex(x[0], x[1]))
		case "hermitian":
			m.Set(j, i, complex(x[0], -x[1]))
		case "skew-symmetric":
			m.Set(j, i, -complex(x[0], x[1]))
		}
		m.Set(i, j, complex(x[0], x[1]))
		left--
		if i++; i == m.Rows {
			if i, j = 0, j+1; h[4] != "general" {
				i = j + skip
			}
		}
	}
	if left != 0 {
		return nil, ErrSyntax
	}
	if err := errors.Join(s.Err(), m.Check()); err != nil {
		return nil, err
	}
	return m, nil
}
