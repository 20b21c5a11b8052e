package matfile

import "bytes"

// marks works out whether the comma or the point is a table's decimal mark.
// Each number is read on its own, as 1.234 if it is 1,234 or 1.234, and check
// then decides whether the table as a whole supports that.
type marks struct {
	// The first number of each kind.
	point, comma           sighting // can only have that decimal mark
	maybePoint, maybeComma sighting // like 1.234 and 1,234
	plain                  []byte   // reused by normalize
}

type sighting struct {
	line int64 // 0 if there is none
	text string
}

func (s *sighting) note(line int64, text []byte) {
	if s.line == 0 {
		*s = sighting{line, quote(text)}
	}
}

// normalize returns text with decimal points and no marks between thousands.
func (m *marks) normalize(text []byte, line int64) []byte {
	if m.point.line != 0 && bytes.IndexByte(text, ',') < 0 && bytes.IndexByte(text, '\'') < 0 && bytes.IndexByte(text, noBreak) < 0 {
		return text
	}
	if isPair(text) {
		m.point.note(line, text)
		return text
	}
	m.plain = m.plain[:0]
	for k := 0; k < len(text); {
		end := k
		for end < len(text) && (isDigit(text[end]) || text[end] == '.' ||
			(text[end] == ',' || text[end] == '\'' || text[end] == noBreak) && end > k && isDigit(byteAt(text, end+1))) {
			end++
		}
		if end == k {
			m.plain, k = append(m.plain, text[k]), k+1
			continue
		}
		if seen := m.appendDigits(text[k:end], byteAt(text, end)|0x20 == 'e'); seen != nil {
			seen.note(line, text)
		}
		k = end
	}
	return m.plain
}

// appendDigits appends a run of digits and marks in plain form, or unchanged if
// it is no number, and returns the kind of number that it is.
func (m *marks) appendDigits(run []byte, hasExponent bool) *sighting {
	whole, fraction, decimal := run, run[:0], byte(0)
	if k := bytes.LastIndexAny(run, ".,"); k >= 0 && bytes.IndexByte(run, run[k]) == k {
		whole, fraction, decimal = run[:k], run[k+1:], run[k]
	}
	group := byteAt(whole, skipDigits(whole, 0))
	if skipDigits(fraction, 0) < len(fraction) || group != 0 && !isGrouped(whole, group) {
		m.plain = append(m.plain, run...)
		return nil
	}
	for _, c := range whole {
		if c != group {
			m.plain = append(m.plain, c)
		}
	}
	if decimal != 0 {
		m.plain = append(append(m.plain, '.'), fraction...)
	}
	switch doubtful := group == 0 && !hasExponent && isGrouped(run, decimal); {
	case decimal == '.' && doubtful:
		return &m.maybePoint
	case decimal == ',' && doubtful:
		return &m.maybeComma
	case decimal == '.', group == ',':
		return &m.point
	case decimal == ',', group == '.':
		return &m.comma
	}
	return nil
}

// isGrouped reports whether s is a whole number with mark between its thousands.
func isGrouped(s []byte, mark byte) bool {
	k := skipDigits(s, 0)
	if k == 0 || k > 3 || s[0] == '0' {
		return false
	}
	for ; k < len(s); k += 4 {
		if s[k] != mark || skipDigits(s, k+1) != k+4 {
			return false
		}
	}
	return true
}

// check reports whether the decimal mark is in doubt. Spreadsheets separate
// with semicolons because the comma is their decimal mark, so that settles 1,234.
func (m *marks) check(separator byte) error {
	thousands := func(s sighting) error {
		return atLine(s.line, failure(ErrAmbiguous, "%s could have a decimal mark or a mark between thousands; "+
			"save the numbers with decimal points and without thousands marks", s.text))
	}
	switch {
	case m.point.line != 0 && m.comma.line != 0:
		return atLine(m.comma.line, failure(ErrAmbiguous, "%s has a decimal comma, but %s on line %d does not",
			m.comma.text, m.point.text, m.point.line))
	case m.maybePoint.line != 0 && m.comma.line != 0:
		return thousands(m.maybePoint)
	case m.maybeComma.line != 0 && m.comma.line == 0 && (separator != ';' || m.point.line != 0 || m.maybePoint.line != 0):
		return thousands(m.maybeComma)
	}
	return nil
}
