package matfile

import (
	"bytes"
	"math"
	"slices"

	"example.com/eigsupport/cmplxmat"
)

// evidence is what the spelling of a table tells, and its values no longer do.
type evidence struct {
	topCounts      bool // the first row is 0, 1, 2, … or 1, 2, 3, …
	topPlain       bool // it is all plain integers
	plainBelow     bool // a later row has one
	leftCounts     bool // the first column counts the rows
	leftStart      int
	notAlternating bool // some row is not of the form 1 -2i 3 -4i
	notListing     bool // some row is not of the form (1,2) 5
	withoutComma   bool // some cell has no comma
}

// observe notes the evidence in a row, and refuses one that is doubtful in itself.
func (t *table) observe(line int64, cells []cell) error {
	e := &t.evidence
	if line == t.firstLine && t.rows == 0 {
		_, e.topCounts = countsUp(cells)
		e.topPlain = !slices.ContainsFunc(cells, func(c cell) bool { return !isPlainInteger(c.text) })
		e.leftStart, e.leftCounts = countsUp(cells[:1])
	} else if e.leftCounts {
		e.leftCounts = isInteger(cells[0].text, e.leftStart+t.rows)
	}
	e.notAlternating = e.notAlternating || t.separator != blanks || !isAlternating(cells)
	e.notListing = e.notListing || !isSparseListing(cells)
	for k, c := range cells {
		e.plainBelow = e.plainBelow || t.rows > 0 && isPlainInteger(bytes.TrimPrefix(c.text, []byte{'-'}))
		e.withoutComma = e.withoutComma || bytes.IndexByte(c.text, ',') < 0
		switch {
		case k == 0:
		case t.separator == blanks && c.text[0] == '+' && isSignedImaginary(c.text) && isReal(cells[k-1].text):
			return detachedImaginary(c.text)
		case t.separator == ',' && c.text[0] == '0' && isDigit(byteAt(c.text, 1)) && !c.quoted && isUnpadded(cells[k-1].text):
			return failure(ErrAmbiguous, "%s could be two entries, or one with a decimal comma or a mark between thousands",
				quote(slices.Concat(cells[k-1].text, []byte{','}, c.text)))
		}
	}
	return nil
}

// doubts refuses a table that reads well as m, but also as something else.
func (t *table) doubts(m *cmplxmat.Dense) error {
	e := t.evidence
	var doubt string
	switch {
	case len(t.blocks) > 1 || t.wantCols != 0: // the tool has stated the shape
	case !e.notListing:
		doubt = "the pairs could be complex numbers or, in the display of a sparse matrix, positions; save a sparse matrix to a file"
	case !e.notAlternating:
		doubt = "each imaginary number could be an entry or a part of the one before it; separate the entries with commas"
	case t.separator == ';' && !t.declared && !e.withoutComma && (m.Rows == 1 || m.Cols == 1):
		doubt = "the commas could be decimal commas or separate the entries; put a matrix in brackets, or use decimal points"
	case e.leftCounts && t.hasHeader && t.labels == noLabels && m.Rows > 1 && m.Cols > 1 && m.Rows != m.Cols:
		doubt = "the first column counts the rows, so it could be labels or data; " +
			"if it is labels, leave the header above it empty, and if not, write 1.0 for 1"
	case e.leftCounts && e.leftStart == 0 && t.labels == noLabels && m.Rows > 2 && m.Cols == m.Rows+1:
		doubt = "the first column counts the rows, so it could be labels or data; if it is labels, remove it, and if not, write 1.0 for 1"
	case t.hasHeader || t.semicolonRows:
	case e.topCounts && t.topCouldBeHeader(m):
		doubt = "the row counts the columns, so it could be a header or data; " +
			"if it is a header, remove it or start it with #, and if not, write 1.0 for 1"
	case e.topPlain && m.Cols == 2 && m.Rows == 3 && m.At(0, 0) == 2 && m.At(0, 1) == 2:
		doubt = "the row could be the size of the matrix or data; if it is the size, remove it, and if not, write 2.0 for 2"
	}
	if doubt == "" {
		return nil
	}
	return atLine(t.firstLine, failure(ErrAmbiguous, "%s", doubt))
}

// topCouldBeHeader judges a first row that counts the columns. Matrices like
// [0 1; -2 -3] and [1 2; 3 4; 5 6] are too common for that alone to cast doubt.
func (t *table) topCouldBeHeader(m *cmplxmat.Dense) bool {
	if m.Rows == 1 || m.Cols == 1 {
		return false
	}
	fromZero := m.At(0, 0) == 0
	switch {
	case m.Rows == m.Cols+1:
		return fromZero || m.At(1, 0) != m.At(0, m.Cols-1)+1
	case m.Rows != m.Cols:
		return fromZero && (m.Cols > 2 || !t.evidence.plainBelow)
	}
	// A program that writes 3.0 below would not have written 0,1,2 as data.
	return fromZero && m.Cols > 2 && !t.evidence.plainBelow &&
		slices.ContainsFunc(m.Data[m.Cols:], func(v complex128) bool { return real(v) == math.Floor(real(v)) })
}
