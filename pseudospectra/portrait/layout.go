package portrait

import (
	"cmp"
	"math"
)

// Sizes in pixels.
const (
	textSize, nameSize, titleSize = 13, 14, 16

	edge       = 12 // around the picture
	lineHeight = 20
	tickLength = 5

	// Under this width the legend goes below the plot.
	narrowWidth = 520

	// mostElongated is the greatest ratio of the plot's sides. A thinner window is
	// stretched, and a note says so.
	mostElongated = 6.0
)

const ink = 0x1a1a1a

// scene lays out the portrait.
func (p *Portrait) scene() (*scene, error) {
	if p.surface == nil {
		return nil, errSettings("the portrait was not made by New")
	}
	if err := p.Figure.check(); err != nil {
		return nil, err
	}
	width := float64(cmp.Or(p.Figure.Width, 720))
	layers := p.layers()
	key := newLegend(p, layers, width)
	beside := 0.0
	if width >= narrowWidth {
		beside = key.columnWidth + 18
	}
	s := &scene{title: cmp.Or(printable(p.Figure.Title), "Pseudospectra")}
	top := float64(edge)
	for _, line := range wrapped(p.Figure.Title, titleSize, width-2*edge, 3) {
		s.write(phrase{text: line}, complex(0, top+titleSize-2), titleSize, middle)
		top += lineHeight
		s.width = max(s.width, textWidth(line, titleSize)+2*edge)
	}
	plot := placeAxes(p.window, width-beside-edge, 0.8*max(width, narrowWidth), top+8)
	s.plot = plot.box
	s.width = max(s.width, plot.right+beside+edge)
	if beside == 0 {
		s.width = width
	}
	for i, title := range s.labels { // centred on the plot, as far as there is room
		half := title.width(titleSize)/2 + edge
		s.labels[i].at += complex(min(max(real(plot.box.centre()), half), s.width-half), 0)
	}

	plot.drawGrid(s)
	for _, l := range layers {
		l.draw(s, plot.viewport)
	}
	bottom := plot.drawAxes(s)
	if beside > 0 {
		bottom = max(bottom, key.draw(s, complex(plot.right+18, plot.box.YMin), 1))
	} else {
		bottom = key.draw(s, complex(edge, bottom+10), max(1, int((width-edge)/(key.columnWidth+8))))
	}
	notes := p.notes()
	if len(notes) > 0 {
		bottom += 6
	}
	for _, note := range notes {
		for _, line := range wrapped(note, textSize, s.width-2*edge, 4) {
			bottom += lineHeight - 2
			s.write(phrase{text: line}, complex(edge, bottom-2), textSize, start)
		}
	}
	s.width, s.height = math.Ceil(s.width), math.Ceil(bottom+edge)
	return s, nil
}

// axes is the plot's box with its ticks.
type axes struct {
	viewport
	x, y  axis
	right float64 // where the box and its last label end
}

// placeAxes fits the plot under top and left of right, at equal scale.
func placeAxes(w Window, right, mostHeight, top float64) axes {
	ratio := min(max(w.width()/w.height(), 1/mostElongated), mostElongated)
	a := axes{viewport: viewport{window: w}}
	// The labels and the room for them depend on each other, and settle in a few rounds.
	spacing, labels, overhang := 50.0, 0.0, 0.0
	for range 3 {
		left := math.Ceil(edge + nameSize + 10 + labels + tickLength + 3)
		width := max(40, min(right-left-overhang, mostHeight*ratio))
		a.box = Window{left, left + width, top, top + width/ratio}
		a.x = newAxis("Re z", w.XMin, w.XMax, a.box.width(), spacing)
		a.y = newAxis("Im z", w.YMin, w.YMax, a.box.height(), min(spacing, 70))
		spacing, labels = max(spacing, a.x.widest+16), max(labels, a.y.widest)
		overhang = max(overhang, a.x.widest/2-edge+2)
	}
	a.right = a.box.XMax + overhang
	return a
}

func (a axes) xPixel(x float64) float64 { return real(a.pixel(complex(x, a.window.YMin))) }
func (a axes) yPixel(y float64) float64 { return imag(a.pixel(complex(a.window.XMin, y))) }

// rules returns a line at each tick, from x0 to x1 or from y0 to y1.
func (a axes) rules(x0, x1, y0, y1 float64) (lines [][]complex128) {
	for _, x := range a.x.values {
		lines = append(lines, []complex128{complex(a.xPixel(x), y0), complex(a.xPixel(x), y1)})
	}
	for _, y := range a.y.values {
		lines = append(lines, []complex128{complex(x0, a.yPixel(y)), complex(x1, a.yPixel(y))})
	}
	return lines
}

func (a axes) drawGrid(s *scene) {
	s.draw("grid", pen{colour: rgb(0xececec), width: 0.8}, a.rules(a.box.XMin, a.box.XMax, a.box.YMin, a.box.YMax)...)
}

// drawAxes draws the frame and what stands around it, and returns where that ends.
func (a axes) drawAxes(s *scene) (bottom float64) {
	box := a.box
	marks := a.rules(box.XMin-tickLength, box.XMin, box.YMax, box.YMax+tickLength)
	s.draw("axes", pen{colour: rgb(ink), width: 1}, append(marks, closed(box.corners()))...)
	baseline := box.YMax + tickLength + textSize + 2
	for i, x := range a.x.values {
		s.write(phrase{text: a.x.labels[i]}, complex(a.xPixel(x), baseline), textSize, middle)
	}
	for i, y := range a.y.values {
		s.write(phrase{text: a.y.labels[i]}, complex(box.XMin-tickLength-3, a.yPixel(y)+0.35*textSize), textSize, end)
	}
	s.write(a.x.name, complex(real(box.centre()), baseline+lineHeight+2), nameSize, middle)
	s.labels = append(s.labels, label{a.y.name, complex(edge+nameSize-2, imag(box.centre())), nameSize, middle, true})
	return baseline + lineHeight + 4
}
