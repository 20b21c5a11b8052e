package fuzz_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/matfile"
)

func matfileRoundTrip(t *testing.T, m *cmplxmat.Dense) {
	var file bytes.Buffer
	if err := matfile.Write(&file, m); err != nil {
		t.Fatal(err)
	}
	back, err := matfile.Read(&file, nil)
	if err != nil {
		t.Fatal(err)
	}
	sameBits := func(a, b complex128) bool {
		return math.Float64bits(real(a)) == math.Float64bits(real(b)) && math.Float64bits(imag(a)) == math.Float64bits(imag(b))
	}
	if back.Rows != m.Rows || !slices.EqualFunc(back.Data, m.Data, sameBits) {
		t.Fatalf("wrote %v, read %v", m, back)
	}
}

// FuzzMatfileRoundTrip writes a matrix with Write, and as each tool spells it.
// A table may be refused as ambiguous, but none may be read as another matrix.
func FuzzMatfileRoundTrip(f *testing.F) {
	f.Add([]byte{0, 1, 2, 3, 4, 5, 6, 7, 8}, uint8(2), false, false)
	f.Add([]byte{129, 3, 200, 255, 0, 17, 130, 1}, uint8(1), false, true)
	f.Add(bytes.Repeat([]byte{1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0x80, 9, 8, 7, 6, 5, 4, 0xef, 0x7f}, 4), uint8(1), true, true)
	f.Fuzz(func(t *testing.T, data []byte, width uint8, anyBits, isComplex bool) {
		m := matfileMatrix(data[:min(len(data), 512)], 1+int(width%5), anyBits, isComplex)
		if m.Check() != nil {
			return
		}
		matfileRoundTrip(t, m)
		for _, style := range []matfileStyle{
			{"", "", ",", "\n", "", "%g%+gi", "."},
			{"", "", " ", "\r\n", "", "(%g%+gj)", "."},
			{"", "", "\t", "\r", "", "%g + %gim", "."},
			{"", "", "  ", "\n", "", "%g + %gi", "."},
			{"", "", " ", "\n", "", "(%g,%g)", "."},
			{"", "", ";", "\n", "", "%g%+gi", ","},
			{"", "", "\t", "\n", "", "%g%+gi", ","},
			{"Title\n", "x,", ",", "\n", "", "%g%+gi", "."},
			{"A = [", "", " ", "; ", "];", "%g%+gi", "."},
			{"[[", "", ", ", "],\n [", "]]", "(%g%+gj)", "."},
			{"[[", "", " ", "]\n [", "]]", "%g %+gj", "."},
		} {
			text := style.format(m, isComplex)
			back, err := matfile.Read(strings.NewReader(text), nil)
			switch {
			case style.decimal == "," && m.Cols == 1: // this is CSV with two columns
				continue
			case style.label != "" && m.Rows == 1 && err != nil: // one row does not show that x is a label
				continue
			case style.end == "" && errors.Is(err, matfile.ErrAmbiguous):
				continue
			}
			if err != nil || back.Rows != m.Rows || !slices.Equal(back.Data, m.Data) {
				t.Fatalf("read %q as %v, %v", text, back, err)
			}
		}
	})
}

// matfileMatrix takes a number from every 8 bytes, or a short one from each byte.
func matfileMatrix(data []byte, cols int, anyBits, isComplex bool) *cmplxmat.Dense {
	take := func() (x float64) {
		switch {
		case anyBits && len(data) >= 8:
			x, data = math.Float64frombits(binary.LittleEndian.Uint64(data)), data[8:]
		case len(data) > 0:
			if x, data = float64(int8(data[0])), data[1:]; math.Abs(x) > 16 {
				x /= 8
			}
		}
		return x
	}
	var entries []complex128
	for len(data) > 0 {
		v := complex(take(), 0)
		if isComplex {
			v = complex(real(v), take())
		}
		entries = append(entries, v)
	}
	rows := len(entries) / cols
	return cmplxmat.New(rows, cols, entries[:rows*cols])
}

type matfileStyle struct{ start, label, separator, rowEnd, end, complex, decimal string }

func (s matfileStyle) format(m *cmplxmat.Dense, isComplex bool) string {
	var rows []string
	for i := range m.Rows {
		var cells []string
		for _, v := range m.Row(i) {
			cell := fmt.Sprint(real(v))
			if isComplex {
				cell = fmt.Sprintf(s.complex, real(v), imag(v))
			}
			cells = append(cells, strings.ReplaceAll(cell, ".", s.decimal))
		}
		rows = append(rows, s.label+strings.Join(cells, s.separator))
	}
	return s.start + strings.Join(rows, s.rowEnd) + s.end
}
