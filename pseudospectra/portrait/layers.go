package portrait

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
)

// layer is one thing on the plot, and its entry in the legend.
type layer struct {
	class, tip string
	name       phrase
	pen        pen
	lines      [][]complex128 // in the plane
	points     []complex128   // each is drawn as the marker
	marker     []complex128   // a line about the origin, in pixels
}

func (l layer) draw(s *scene, v viewport) {
	l.drawPixels(s, l.class, v.lines(l.lines...), v.points(l.points))
}

func (l layer) drawPixels(s *scene, class string, lines [][]complex128, points []complex128) {
	for _, at := range points {
		marker := slices.Clone(l.marker)
		for i := range marker {
			marker[i] += at
		}
		lines = append(lines, marker)
	}
	s.add(stroke{class, l.tip, l.pen, lines})
}

func (l layer) visibleIn(w Window) bool {
	v := viewport{w, Window{XMax: 1, YMax: 1}}
	return len(v.points(l.points))+len(v.lines(l.lines...)) > 0
}

// layers returns what is in view, from the bottom up. The colours beside those of
// the levels are from Okabe and Ito's set for colour-blind readers, and each also
// has a dash or a marker of its own.
func (p *Portrait) layers() (layers []layer) {
	f, w := p.Figure, p.window
	levels := p.Levels()
	for i, eps := range levels {
		shade := 0.5
		if len(levels) > 1 {
			shade = 1 - float64(i)/float64(len(levels)-1)
		}
		if eps != f.Outline {
			layers = append(layers, p.contourLayer("contour", eps, pen{colour: levelColour(shade), width: 1.5}))
		}
	}
	if f.Outline > 0 {
		layers = append(layers, p.contourLayer("outline", f.Outline, pen{colour: rgb(0xe69f00), width: 2.6}))
	}
	curve := func(name string, with pen, line []complex128) {
		class := strings.ReplaceAll(name, " ", "-")
		layers = append(layers, layer{class: class, tip: name, name: phrase{text: name}, pen: with, lines: [][]complex128{line}})
	}
	if len(f.FieldOfValues) > 0 {
		curve("field of values", pen{rgb(ink), 1.2, 7, 5}, closed(f.FieldOfValues))
	}
	if f.ImaginaryAxis {
		curve("imaginary axis", pen{colour: rgb(0x707070), width: 1.2}, []complex128{complex(0, w.YMin), complex(0, w.YMax)})
	}
	if f.UnitCircle {
		curve("unit circle", pen{rgb(0x555555), 1.5, 1, 4}, w.unitArc())
	}
	dot := pen{colour: rgb(ink), width: 4.4}
	if len(p.eigenvalues) > 300 {
		dot.width = 3
	}
	layers = append(layers, layer{class: "eigenvalues", tip: "eigenvalue", name: phrase{text: "eigenvalues"},
		pen: dot, points: p.eigenvalues, marker: []complex128{0}})
	for i, path := range f.Paths {
		colour, sides := [...]uint32{0xd55e00, 0x0072b2, 0xcc79a7}[i%3], [...]int{16, 4, 3}[(i+i/3)%3]
		layers = append(layers, layer{class: "path", tip: printable(path.Label), name: phrase{text: path.Label},
			pen: pen{colour: rgb(colour), width: 1.4}, lines: [][]complex128{path.Points},
			points: path.Points, marker: arc(0, 4.2, 4.2, -math.Pi/2, 3*math.Pi/2, sides)})
	}
	return slices.DeleteFunc(layers, func(l layer) bool { return !l.visibleIn(w) })
}

func (p *Portrait) contourLayer(class string, eps float64, with pen) layer {
	return layer{class: class, tip: fmt.Sprintf("ε = %g", eps), name: levelName(eps, p.Levels()), pen: with, lines: p.Contour(eps)}
}

// hidden counts the eigenvalues outside the window.
func (p *Portrait) hidden() (count int) {
	for _, z := range p.eigenvalues {
		if !p.window.contains(z) {
			count++
		}
	}
	return count
}

// notes says what a reader might otherwise miss or mistake.
func (p *Portrait) notes() (notes []string) {
	if hidden := p.hidden(); hidden > 0 {
		largest := 0.0
		for _, z := range p.eigenvalues {
			largest = max(largest, cmplx.Abs(z))
		}
		notes = append(notes, fmt.Sprintf("Eigenvalues outside the window: %d of %d. The spectral radius is %.4g.", hidden, len(p.eigenvalues), largest))
	}
	if w := p.window; w.size() > mostElongated*min(w.width(), w.height()) {
		notes = append(notes, "The axes are not at equal scale.")
	}
	var rounded, absent []string
	for _, eps := range p.Figure.epsilons() {
		if text := fmt.Sprintf("%.5g", eps); !p.surface.resolves(eps) {
			rounded = append(rounded, text)
		} else if len(p.Contour(eps)) == 0 {
			absent = append(absent, text)
		}
	}
	if len(rounded) > 0 {
		notes = append(notes, "Below the rounding level, and not drawn: ε = "+strings.Join(rounded, ", ")+".")
	}
	if len(absent) > 0 {
		notes = append(notes, "Outside the window or too small to see: ε = "+strings.Join(absent, ", ")+".")
	}
	if len(p.Levels()) == 0 {
		if p.surface.highest < p.surface.floor+2 {
			return append(notes, "No contours: σmin is near the rounding level throughout the window.")
		}
		return append(notes, fmt.Sprintf("No contours: σmin is about %.3g throughout the window.", slices.Max(p.sigmas)))
	}
	return notes
}
