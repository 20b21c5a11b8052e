package matfile

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"example.com/eigsupport/cmplxmat"
)

// A chooser is shown the variables of a file one by one, and decodes only those
// that may be the answer. What is wrong inside any other does not matter.
type chooser struct {
	o      *Options
	seen   int
	listed []string // the first few variables, for messages
	best   claim
	rivals int // how many variables have the best claim
	matrix *cmplxmat.Dense
	err    error // from decoding the first of them
}

// claim ranks the variables: the only one with the highest claim is the answer.
type claim int

const (
	noClaim     claim = iota
	notAMatrix        // a string, a cell, an empty or a three-dimensional array
	vector            // or a scalar
	innerMatrix       // a field of a struct
	outerMatrix
	named // by Options.Variable
)

// A decoder reads a variable whose dimensions have been vetted.
type decoder func(rows, cols int) (*cmplxmat.Dense, error)

// offer shows c a numeric array.
func (c *chooser) offer(name string, dims []int64, decode decoder) {
	rows, cols, err := matrixShape(dims)
	claim := outerMatrix
	switch {
	case err != nil || rows == 0 || cols == 0:
		claim = notAMatrix
	case rows == 1 || cols == 1:
		claim = vector
	case strings.Contains(name, "."):
		claim = innerMatrix
	}
	if !c.leads(name, formatDims(dims), claim) {
		return
	}
	if err == nil {
		err = c.o.checkShape(rows, cols)
	}
	if err == nil {
		c.matrix, err = decode(int(rows), int(cols))
	}
	if err == nil {
		err = c.matrix.Check()
	}
	if c.err = err; name != "" {
		c.err = within("variable "+showName(name), err)
	}
}

// pass shows c a variable that is not a numeric array.
func (c *chooser) pass(name, what string) {
	if c.leads(name, what, notAMatrix) {
		c.err = failure(ErrUnsupported, "variable %s (%s) is not a numeric matrix", showName(name), what)
	}
}

// leads notes a variable, and reports whether it beats all before it.
func (c *chooser) leads(name, what string, claim claim) bool {
	const maxListed = 40
	if c.seen++; c.seen <= maxListed {
		c.listed = append(c.listed, showName(name)+" ("+what+")")
	}
	if c.o.Variable != "" {
		if name != c.o.Variable {
			return false
		}
		claim = named
	}
	if claim == c.best {
		c.rivals++
	}
	if claim <= c.best {
		return false
	}
	c.best, c.rivals, c.matrix, c.err = claim, 1, nil, nil
	return true
}

// result returns the answer, given the error that ended the search, if any.
func (c *chooser) result(err error) (*cmplxmat.Dense, error) {
	list := strings.Join(c.listed, ", ")
	if c.seen > len(c.listed) {
		list += fmt.Sprintf(" and %d more", c.seen-len(c.listed))
	}
	switch {
	case err != nil && c.err != nil && (c.best > vector || c.seen == 1 && c.best == vector):
		return nil, c.err // it came first, and is likely the cause
	case err != nil:
		return nil, err
	case c.seen == 0:
		return nil, failure(cmplxmat.ErrEmpty, "the file holds no numbers")
	case c.best == noClaim:
		return nil, failure(ErrVariable, "there is no %s; the file holds %s", showName(c.o.Variable), list)
	case c.best == named && c.rivals > 1:
		return nil, failure(ErrAmbiguous, "variable %s is given %d times", showName(c.o.Variable), c.rivals)
	case c.best == notAMatrix && c.seen > 1:
		return nil, failure(ErrUnsupported, "no variable is a numeric matrix; the file holds %s", list)
	case c.rivals > 1, c.best == vector && c.seen > 1:
		return nil, failure(ErrVariable, "the file holds %s", list)
	}
	return c.matrix, c.err
}

// matrixShape reads dims as a matrix. A vector is a column, and surplus
// dimensions of length 1 are dropped, which moves no entry.
func matrixShape(dims []int64) (rows, cols int64, err error) {
	kept := slices.Clone(dims)
	for k := len(kept) - 1; k >= 0 && len(kept) > 2; k-- {
		if kept[k] == 1 {
			kept = slices.Delete(kept, k, k+1)
		}
	}
	if len(kept) > 2 {
		return 0, 0, failure(ErrUnsupported, "an array of size %s is not a matrix", formatDims(dims))
	}
	kept = append(kept, 1, 1)
	return kept[0], kept[1], nil
}

// maxDims bounds the dimensions that a header may list, as NumPy does.
const maxDims = 64

func formatDims(dims []int64) string {
	if len(dims) == 0 {
		return "1×1"
	}
	lengths := make([]string, len(dims))
	for k, n := range dims {
		lengths[k] = strconv.FormatInt(n, 10)
	}
	return strings.Join(lengths, "×")
}

// showName quotes a name only if it is not a plain one.
func showName(name string) string {
	const longest = 200
	switch {
	case name == "":
		return "a matrix without a name"
	case len(name) <= longest && scanName([]byte(name)) == len(name):
		return name
	}
	return quote(name)
}
