package matfile

import "bytes"

// appendFields appends the blank-separated fields of line, at most limit of them.
func appendFields(fields [][]byte, line []byte, limit int) [][]byte {
	for start := skipBlanks(line, 0); start < len(line) && len(fields) < limit; {
		end := start
		for end < len(line) && !isBlank(line[end]) {
			end++
		}
		fields, start = append(fields, line[start:end]), skipBlanks(line, end)
	}
	return fields
}

func parseCounts(fields [][]byte) (counts []int64, ok bool) {
	counts = make([]int64, len(fields))
	for k, field := range fields {
		if counts[k], ok = parseCount(field); !ok {
			return nil, false
		}
	}
	return counts, true
}

func parseIndex(row, column []byte) (i, j int64, err error) {
	i, rowOK := parseCount(row)
	j, columnOK := parseCount(column)
	if !rowOK || !columnOK {
		return 0, 0, failure(ErrSyntax, "the index (%s, %s) is out of range or not whole", quote(row), quote(column))
	}
	return i, j, nil
}

// isComment reports whether s, after blanks, starts a comment. A spreadsheet's
// #DIV/0! does not: to skip it would lose a row.
func isComment(s []byte) bool {
	s = s[skipBlanks(s, 0):]
	if byteAt(s, 0) != '#' {
		return byteAt(s, 0) == '%' || hasPrefix(s, "//")
	}
	n := 1
	for c := byteAt(s, n); 'A' <= c && c <= 'Z' || n > 1 && (c == '/' || c == '0'); c = byteAt(s, n) {
		n++
	}
	if next := byteAt(s, n); n > 2 && (next == '!' || next == '?') {
		return false
	}
	name := string(s[:n])
	return name != "#N/A" && name != "#NV"
}

// cutComment removes a comment that follows data. A % with nothing
// after it in its cell is a percent sign.
func cutComment(line []byte) []byte {
	if bytes.IndexByte(line, '#') < 0 && bytes.IndexByte(line, '%') < 0 && bytes.IndexByte(line, '/') < 0 {
		return line
	}
	quoted, afterDigit := false, false
	for k, c := range line {
		quoted, afterDigit = quoted != (c == '"'), afterDigit || isDigit(c)
		if quoted || !afterDigit || c != '#' && c != '%' && c != '/' || !isComment(line[k:]) {
			continue
		}
		next := byteAt(line, skipBlanks(line, k+1))
		isPercent := c == '%' && (next == 0 || next == ',' || next == ';')
		if isBlank(line[k-1]) && !isPercent || c == '#' && isDigit(line[k-1]) {
			return line[:k]
		}
	}
	return line
}

// A cell is a field of a table, without its quotes and outer blanks.
type cell struct {
	text   []byte
	quoted bool
}

// blanks is the separator of a table whose cells any run of blanks separates.
const blanks = ' '

// A splitter cuts the lines of a table into cells.
type splitter struct {
	separator byte
	loose     bool // between blanks, 1 +2i is one cell
	maxCells  int  // it stops there
}

// split appends the cells of line. Separators do not count within quotes or parentheses.
func (s splitter) split(cells []cell, line []byte) []cell {
	if s.separator == '\t' && bytes.IndexByte(trimBlanks(line), '\t') < 0 && !hasPrefix(line, "\t") {
		s.separator = blanks // a line that was typed into a table of tabs
	}
	if s.separator == blanks {
		return s.splitAtBlanks(cells, line)
	}
	for start := 0; start <= len(line) && len(cells) < s.maxCells; {
		end := s.cellEnd(line, start)
		cells, start = append(cells, newCell(line[start:end])), end+1
	}
	return cells
}

// splitAtBlanks keeps 1 + 2i together.
func (s splitter) splitAtBlanks(cells []cell, line []byte) []cell {
	for start := skipBlanks(line, 0); start < len(line) && len(cells) < s.maxCells; {
		end := s.cellEnd(line, start)
		next := skipBlanks(line, end)
		switch {
		case next == len(line):
		case isSign(line[next]) && isBlank(byteAt(line, next+1)):
			end = s.cellEnd(line, skipBlanks(line, next+1))
		case isSign(line[end-1]), s.loose && isSignedImaginary(line[next:]):
			end = s.cellEnd(line, next)
		}
		cells, start = append(cells, newCell(line[start:end])), skipBlanks(line, end)
	}
	return cells
}

func (s splitter) cellEnd(line []byte, k int) int {
	quoted, depth := false, 0
	for ; k < len(line); k++ {
		switch c := line[k]; {
		case c > '-' && c != s.separator: // most of a number
		case c == '"':
			quoted = !quoted
		case quoted:
		case c == '(':
			depth++
		case c == ')' && depth > 0:
			depth--
		case depth == 0 && (c == s.separator || s.separator == blanks && isBlank(c)):
			return k
		}
	}
	return k
}

func newCell(text []byte) cell {
	text = trimBlanks(text)
	if n := len(text); n >= 2 && text[0] == '"' && text[n-1] == '"' && bytes.Count(text, []byte{'"'})%2 == 0 {
		return cell{trimBlanks(text[1 : n-1]), true}
	}
	return cell{text, false}
}

// trimEmpty drops the empty cells at the end of a row.
func trimEmpty(cells []cell) []cell {
	for len(cells) > 0 && len(cells[len(cells)-1].text) == 0 {
		cells = cells[:len(cells)-1]
	}
	return cells
}

// countEmpty counts the empty cells at the start of a row.
func countEmpty(cells []cell) (n int) {
	for n < len(cells) && len(cells[n].text) == 0 {
		n++
	}
	return n
}
