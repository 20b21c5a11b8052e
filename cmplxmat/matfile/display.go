package matfile

import (
	"bytes"
	"math"
)

// directive obeys a line that a tool writes about its table, and reports
// whether text is one.
func (t *table) directive(line int64, text []byte) (handled bool, err error) {
	if first, last, ok := parseColumnsTitle(text); ok {
		return true, t.startBlock(line, first, last)
	}
	if t.hasData() {
		return false, nil
	}
	if separator, ok := parseSeparatorHint(text); ok {
		t.separator, t.declared = separator, true
		return true, nil
	}
	if shift, ok := parseScaleFactor(text); ok && t.notation.shift == 0 {
		t.notation.shift = shift
		return true, nil
	}
	if rows, cols, ok := parseSizeTitle(text); ok {
		err := t.o.checkShape(rows, cols)
		if err == nil {
			t.wantRows, t.wantCols = int(rows), int(cols)
		}
		return true, atLine(line, err)
	}
	return false, nil
}

// parseSeparatorHint reads Excel's "sep=;".
func parseSeparatorHint(text []byte) (separator byte, ok bool) {
	text = bytes.Trim(text, `"`)
	if len(text) < 4 || len(text) > 5 || !bytes.EqualFold(text[:4], []byte("sep=")) {
		return 0, false
	}
	if len(text) == 4 { // it was trimmed away
		return '\t', true
	}
	return text[4], bytes.ContainsAny(text[4:], ",;|:")
}

// parseScaleFactor reads MATLAB's "1.0e+03 *".
func parseScaleFactor(text []byte) (shift int, ok bool) {
	factor, n := scanReal(text, 0)
	if string(trimBlanks(text[n:])) != "*" || !(factor > 0 && factor <= math.MaxFloat64) {
		return 0, false
	}
	marker := bytes.IndexAny(text, "eE")
	if marker < 0 {
		return 0, false
	}
	mantissa, _ := scanReal(text[:marker], 0)
	shift, _ = scanExponent(text[marker:])
	return shift, mantissa == 1
}

// parseSizeTitle reads Julia's "3×3 Matrix{Float64}:".
func parseSizeTitle(text []byte) (rows, cols int64, ok bool) {
	if !isDigit(text[0]) || text[len(text)-1] != ':' {
		return 0, 0, false
	}
	size, _, _ := bytes.Cut(text, []byte{' '})
	first, second, _ := bytes.Cut(size, []byte("×"))
	rows, cols, err := parseIndex(first, second)
	return rows, cols, err == nil
}

// parseColumnsTitle reads "Columns 1 through 7", "Columns 8 and 9:" or "Column 8".
func parseColumnsTitle(text []byte) (first, last int64, ok bool) {
	if !hasPrefix(text, "Column") {
		return 0, 0, false
	}
	words := appendFields(nil, bytes.TrimSuffix(text, []byte{':'}), 5)
	single := len(words) == 2 && string(words[0]) == "Column"
	if !single && (len(words) != 4 || string(words[2]) != "through" && string(words[2]) != "and") {
		return 0, 0, false
	}
	first, last, err := parseIndex(words[1], words[len(words)-1])
	return first, last, err == nil && first <= last
}

// startBlock begins one of the blocks of columns into which MATLAB and Octave
// cut a wide display.
func (t *table) startBlock(line, first, last int64) error {
	if t.hasData() {
		if err := t.settleAtEnd(); err != nil {
			return err
		}
		if err := t.checkBlock(); err != nil {
			return err
		}
		t.wantRows = t.rows
	} else {
		t.separator, t.firstLine, t.settled, t.held = blanks, line, true, nil
	}
	if first != int64(t.cols)+1 {
		return atLine(line, failure(ErrSyntax, "this block starts at column %d, but should at column %d", first, t.cols+1))
	}
	if err := t.o.checkShape(1, last); err != nil {
		return atLine(line, err)
	}
	t.blocks, t.cols, t.rows, t.lastLine = append(t.blocks, int(last-first)+1), int(last), 0, line
	return nil
}
