package portrait

import (
	"bytes"
	"encoding/csv"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"
	"testing"

	"example.com/eigsupport/cmplxmat/gallery"
)

func TestSVGPutsThingsInTheirPlaces(t *testing.T) {
	const centre = 1 + 0.5i
	w := Window{-0.5, 3, -1.25, 1.5}
	p := portraitOf(t, diagonal(centre), Settings{Window: w, Figure: Figure{
		Levels: []float64{0.1, 1e-30}, Outline: 0.8, ImaginaryAxis: true, UnitCircle: true,
		FieldOfValues: []complex128{2, 1i, 0}, Paths: []Path{{"away", []complex128{2.5 - 1i, 1e9 - 1i}}},
	}})
	svg := svgOf(t, p)
	if box := svg.plot(); math.Abs(box.width()/box.height()-w.width()/w.height()) > 1e-3 {
		t.Errorf("the plot %v is not at equal scale", box)
	}
	for class, distance := range map[string]func(z complex128) float64{
		"contour":         func(z complex128) float64 { return cmplx.Abs(z-centre) - 0.1 },
		"outline":         func(z complex128) float64 { return cmplx.Abs(z-centre) - 0.8 },
		"eigenvalues":     func(z complex128) float64 { return cmplx.Abs(z - centre) },
		"imaginary-axis":  func(z complex128) float64 { return real(z) },
		"unit-circle":     func(z complex128) float64 { return cmplx.Abs(z) - 1 },
		"field-of-values": func(z complex128) float64 { return min(cmplx.Abs(z-2), cmplx.Abs(z-1i), cmplx.Abs(z)) },
		"path":            func(z complex128) float64 { return max(0, distanceToSegment(z, 2.5-1i, 3-1i)-0.03) }, // the marker's size
	} {
		points := svg.points(t, class, w)
		if len(points) == 0 {
			t.Errorf("nothing has the class %s", class)
		}
		for _, z := range points {
			if math.Abs(distance(z)) > 0.003 || !w.padded(1e-3).contains(z) {
				t.Fatalf("%s passes through %v", class, z)
			}
		}
	}
	for _, want := range []string{"Re z", "Im z", "−0.5", "ε = 10^−1", "ε = 0.8", "away", "rounding level, and not drawn: ε = 1e-30"} {
		if !strings.Contains(svg.text(), want) {
			t.Errorf("%q is not in %q", want, svg.text())
		}
	}

	const title = `</text><script>"a" & 'b'</script>`
	p.Figure = Figure{Title: title + "\x00\xff", Paths: []Path{{"<i>]]>", []complex128{1}}}}
	if svg = svgOf(t, p); svg.Title != title+" \ufffd" || !strings.Contains(svg.text(), title) || !strings.Contains(svg.text(), "<i>]]>") {
		t.Errorf("the title is %q, and the text %q", svg.Title, svg.text())
	}
}

func TestLabelsStayInsideAndApart(t *testing.T) {
	skipIfShort(t)
	for _, w := range []Window{
		{}, {-1e3, 1e3, -1, 1}, {-0.1, 0.1, -50, 50}, {1.23456789, 1.23456791, -1e-8, 1e-8}, {-3e-200, 1e-200, 1e-200, 4e-200},
	} {
		p := portraitOf(t, gallery.Grcar(6), Settings{Window: w})
		for _, width := range []int{240, 360, 520, 720, 2000} {
			p.Figure = Figure{Title: strings.Repeat("A long title. ", 40), Width: width, Paths: []Path{{strings.Repeat("W", 99), []complex128{0}}}}
			s, err := p.scene()
			if err != nil || s.width > float64(width) {
				t.Fatalf("window %v: the width is %g, not %d; error %v", w, s.width, width, err)
			}
			taken := []Window{s.plot}
			for _, l := range s.labels {
				box := around(slices.Concat(l.lettering().lines...))
				overlaps := func(b Window) bool {
					return b.XMin < box.XMax && box.XMin < b.XMax && b.YMin < box.YMax && box.YMin < b.YMax
				}
				if picture := (Window{0, s.width, 0, s.height}); picture.including(box.corners()...) != picture || slices.ContainsFunc(taken, overlaps) {
					t.Errorf("window %v, width %d: %q at %v sticks out or overlaps", w, width, l.text, box)
				}
				taken = append(taken, box)
			}
		}
	}
}

func TestNotes(t *testing.T) {
	skipIfShort(t)
	for want, s := range map[string]Settings{
		"not at equal scale":            {Window: Window{-9, 9, -1, 1}},
		"near the rounding level":       {Window: Window{-0.01, 0.01, -0.01, 0.01}},
		"throughout the window":         {Window: Window{5, 5 + 1e-9, 0, 1e-9}},
		"or too small to see: ε = 1000": {Window: Window{-1, 1, -1, 1}, Figure: Figure{Outline: 1000}},
	} {
		if text := svgOf(t, portraitOf(t, gallery.Jordan(12), s)).text(); !strings.Contains(text, want) {
			t.Errorf("%q is not in %q", want, text)
		}
	}
}

func TestAxisLabels(t *testing.T) {
	for _, c := range []struct {
		low, high float64
		want      string
	}{
		{-1, 1, "−1.0 −0.5 0 0.5 1.0 z"}, {0.1, 0.31, "0.10 0.15 0.20 0.25 0.30 z"},
		{-1200, 90, "−1000 −500 0 z"}, {0, 4e150, "0 1 2 3 4 z / 10150"}, {1e-7, 2e-7, "1.0 1.2 1.4 1.6 1.8 2.0 z / 10−7"},
	} {
		a := newAxis("z", c.low, c.high, 250, 50)
		if got := strings.Join(a.labels, " ") + " " + a.name.text + a.name.exponent; got != c.want {
			t.Errorf("%g to %g: got %q, want %q", c.low, c.high, got, c.want)
		}
	}
}

func TestPNGMatchesTheScene(t *testing.T) {
	skipIfShort(t)
	p := portraitOf(t, diagonal(0.5i), Settings{Window: Window{-1, 1, -1, 1}, Figure: Figure{Outline: 0.35, Levels: []float64{9}, Width: 300}})
	var out bytes.Buffer
	if err := p.WritePNG(&out); err != nil {
		t.Fatal(err)
	}
	picture, err := png.Decode(&out)
	if err != nil {
		t.Fatal(err)
	}
	svg := svgOf(t, p)
	if size := picture.Bounds().Size(); size.X != 2*int(svg.Width) || size.Y != 2*int(svg.Height) {
		t.Errorf("the size is %v", size)
	}
	for z, want := range map[complex128]uint32{0.5i: ink, 0.35 + 0.5i: 0xe69f00, 0.15i: 0xe69f00, 0.3 - 0.7i: 0xffffff} {
		at := density * viewport{p.window, svg.plot()}.pixel(z)
		if got := color.RGBAModel.Convert(picture.At(int(real(at)), int(imag(at)))); got != rgb(want) {
			t.Errorf("the pixel of %v is %v", z, got)
		}
	}
}

func TestRasterCoversTheAreaOfALine(t *testing.T) {
	for _, with := range []pen{{width: 1.5}, {width: 1.5, dash: 6, gap: 4}} {
		r := newRaster(100, 100)
		r.draw(stroke{pen: with, lines: [][]complex128{{5 + 5i, 17 + 21i, 41 + 39i}}}) // 50 long
		area, want := 0.0, 50*1.5+math.Pi*0.75*0.75
		for i := 0; i < len(r.image.Pix); i += 4 {
			area += (1 - float64(r.image.Pix[i])/255) / (density * density)
		}
		if with.dash > 0 {
			want = 5 * (6*1.5 + math.Pi*0.75*0.75)
		}
		if math.Abs(area-want) > 0.03*want {
			t.Errorf("%+v covers %g, want %g", with, area, want)
		}
	}
}

func TestFontIsCompleteAndWellFormed(t *testing.T) {
	for r := ' '; r <= '~'; r++ {
		if _, ok := glyphs[r]; !ok {
			t.Errorf("%q has no glyph", r)
		}
	}
	for r, g := range glyphs {
		for _, number := range strings.FieldsFunc(g.outline, func(c rune) bool { return strings.ContainsRune(" ,;", c) }) {
			if _, err := strconv.ParseFloat(number, 64); err != nil {
				t.Errorf("%q: %v", r, err)
			}
		}
		for _, z := range slices.Concat(g.lines()...) {
			if !(Window{0, g.advance, -4.1, 15}).contains(z) {
				t.Fatalf("%q reaches %v", r, z)
			}
		}
	}
}

func TestLevelColoursGetLighter(t *testing.T) {
	last := -1
	for i := range 11 {
		grey := int(color.GrayModel.Convert(levelColour(float64(i) / 10)).(color.Gray).Y)
		if grey <= last {
			t.Errorf("step %d has the grey %d after %d", i, grey, last)
		}
		last = grey
	}
}

func TestCSVAndWriteErrors(t *testing.T) {
	p := portraitOf(t, diagonal(1i), Settings{Window: Window{-2, 2, 0, 2}, Points: 5, Figure: Figure{Width: 240}})
	var out bytes.Buffer
	if err := p.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	rows, err := csv.NewReader(&out).ReadAll()
	if err != nil || len(rows) != 1+5*3 || strings.Join(rows[0], ",") != "re,im,sigma_min" {
		t.Fatalf("got %v, %v", rows, err)
	}
	for i, row := range rows[1:] {
		x, y := i%5-2, i/5
		sigma, err := strconv.ParseFloat(row[2], 64)
		if want := math.Hypot(float64(x), float64(y-1)); err != nil || row[0] != strconv.Itoa(x) || row[1] != strconv.Itoa(y) || math.Abs(sigma-want) > 1e-4*want {
			t.Errorf("row %d is %v", i, row)
		}
	}
	reader, broken := io.Pipe()
	reader.Close()
	for _, write := range []func(io.Writer) error{p.WriteCSV, p.WriteSVG, p.WritePNG} {
		if err := write(broken); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("got %v from a closed pipe", err)
		}
	}
}
