package matfile

import (
	"bytes"
	"slices"

	"example.com/eigsupport/cmplxmat"
)

// A script is a text as a run of matrices, each a table or a list in brackets,
// and each perhaps named by "A =". Most texts are one table.
type script struct {
	text     *textReader
	o        *Options
	chooser  *chooser
	table    *table // collects the lines that are no assignment and no list
	name     string // from a line "A =", for the matrix below it
	finished bool   // a table or a list has been read
}

// readText reads every format that is text. Matrix Market and Octave files make
// themselves known in a comment.
func readText(text *textReader, o *Options) (*cmplxmat.Dense, error) {
	s := &script{text: text, o: o, chooser: &chooser{o: o}, table: newTable(o)}
	for {
		start := text.peekLine(lookahead)
		if len(start) == 0 {
			return s.chooser.result(s.closeTable(true))
		}
		if !isComment(start) && !isPrompt(start) {
			if err := s.statement(start); err != nil {
				return s.chooser.result(err)
			}
			continue
		}
		if !s.finished && !s.table.hasData() {
			if isMarketBanner(start) {
				return readMarket(text, o)
			}
			if _, kind, ok := octaveVariable(text.window()); ok && isOctaveType(kind) {
				return readOctave(text, o)
			}
		}
		text.skipLine()
	}
}

// isPrompt reports whether line was copied along with a matrix and is no part of it.
func isPrompt(line []byte) bool {
	line = line[skipBlanks(line, 0):]
	return hasPrefix(line, "```") || hasPrefix(line, ">>") || hasPrefix(line, "julia>") || hasPrefix(line, "In [")
}

// statement reads what the line that begins with start holds, or its first assignment.
func (s *script) statement(start []byte) error {
	line := s.text.line
	name, n := scanAssignment(start)
	rest := start[n:]
	opener, calls := scanListOpener(rest)
	value, size := notation{formulas: true}.scan(rest)
	isScalar := size > 0 && endsStatement(rest[size:])
	if opener < 0 && (name == "" || !isScalar && !endsStatement(rest)) {
		row, _ := s.text.readLine()
		return s.table.add(line, row)
	}
	if name != "" || s.table.hasData() {
		if err := s.closeTable(false); err != nil {
			return err
		}
		s.name = name
	}
	switch {
	case opener >= 0:
		s.text.skip(n + opener)
		l := &list{text: s.text, o: s.o, firstLine: line}
		if err := l.read(calls); err != nil {
			return atLine(s.text.line, err)
		}
		s.table = newTable(s.o) // it held titles at most
		return s.offer(line, l.rows, l.cols, func(rows, cols int) (*cmplxmat.Dense, error) {
			return byRows(rows, cols, &l.values), nil
		})
	case isScalar:
		s.chooser.offer(name, nil, func(_, _ int) (*cmplxmat.Dense, error) {
			return cmplxmat.New(1, 1, []complex128{value}), atLine(line, checkFinite(value, rest[:size]))
		})
		s.name = ""
	}
	s.text.skip(n + size)
	s.text.skipTerminator()
	return nil
}

// closeTable offers the table that has been collected, if there is one. Words
// alone pass as titles above the first matrix; below it they could change it.
func (s *script) closeTable(last bool) error {
	t := s.table
	s.table = newTable(s.o)
	if !t.hasData() {
		if last || s.finished || s.name != "" {
			return t.explainWords()
		}
		return nil
	}
	if err := t.finish(); err != nil {
		return err
	}
	return s.offer(t.firstLine, t.rows, t.cols, t.matrix)
}

func (s *script) offer(line int64, rows, cols int, decode decoder) error {
	if s.name == "" && s.finished {
		return atLine(line, failure(ErrAmbiguous, "a second matrix starts here; name each, as in A = [1 2; 3 4]"))
	}
	s.chooser.offer(s.name, []int64{int64(rows), int64(cols)}, decode)
	s.name, s.finished = "", true
	return nil
}

// scanAssignment reads "A = ", or IPython's "Out[1]: ", which gives no name.
func scanAssignment(s []byte) (name string, n int) {
	start := skipBlanks(s, 0)
	end := start + scanName(s[start:])
	name = string(s[start:end])
	if k := skipDigits(s, end+1); name == "Out" && byteAt(s, end) == '[' && hasPrefix(s[k:], "]:") {
		return "", skipBlanks(s, k+2)
	}
	if k := skipBlanks(s, end); name != "" && byteAt(s, k) == '=' && !bytes.EqualFold(s[start:end], []byte("sep")) {
		return name, skipBlanks(s, k+1)
	}
	return "", start
}

func endsStatement(s []byte) bool {
	c := byteAt(s, skipBlanks(s, 0))
	return c == 0 || c == ';' || isComment(s)
}

// skipTerminator passes the semicolon that may end a statement.
func (t *textReader) skipTerminator() {
	s := t.window()
	if k := skipBlanks(s, 0); byteAt(s, k) == ';' {
		t.skip(k + 1)
	}
}

// scanListOpener returns where the bracket of a list is, or −1, and how many
// calls that leave the entries alone, like np.array(, stand before it.
func scanListOpener(s []byte) (opener, calls int) {
	for {
		end := opener + scanName(s[opener:])
		name := string(s[opener+bytes.LastIndexByte(s[opener:end], '.')+1 : end]) // without its module
		switch {
		case byteAt(s, end) == '(' && slices.Contains([]string{"array", "asarray", "matrix", "Matrix", "tensor", "sparse", "full"}, name):
			opener, calls = skipBlanks(s, end+1), calls+1
			continue
		case slices.Contains([]string{"Float64", "Float32", "ComplexF64", "ComplexF32", "Int", "Int64", "Int32", "Int8", "Bool", "Real", "Any"}, name):
			opener = end // Julia's type of the entries
		}
		break
	}
	if !isOpener(byteAt(s, opener)) || isLabelOfR(s[opener:]) {
		return -1, 0
	}
	first := opener
	for isOpener(byteAt(s, first)) || isBlank(byteAt(s, first)) {
		first++
	}
	// "[System matrix]" is a title.
	if n := scanName(s[first:]); n > 0 && calls == 0 && !bytes.ContainsAny(s[first+n:], "0123456789") {
		if _, size := (notation{formulas: true}).scan(s[first:]); size < n {
			return -1, 0
		}
	}
	return opener, calls
}

// isLabelOfR reports whether s starts with [,1] or [1,], as R prints them.
func isLabelOfR(s []byte) bool {
	if hasPrefix(s, "[,") {
		end := skipDigits(s, 2)
		return end > 2 && byteAt(s, end) == ']'
	}
	end := skipDigits(s, 1)
	return hasPrefix(s, "[") && end > 1 && hasPrefix(s[end:], ",] ")
}
