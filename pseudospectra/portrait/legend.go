package portrait

import "slices"

const (
	swatchWidth         = 24
	mapWidth, mapHeight = 110, 76
)

// legend names the layers. Where the window hides eigenvalues, it ends with a small
// map of the whole spectrum that shows where the window is.
type legend struct {
	portrait    *Portrait
	entries     []layer
	columnWidth float64
}

func newLegend(p *Portrait, layers []layer, pictureWidth float64) legend {
	key := legend{portrait: p}
	if p.hidden() > 0 {
		key.columnWidth = mapWidth
	}
	for _, l := range layers {
		if l.class == "path" { // the name is the user's, of any length or none
			lines := wrapped(l.name.text, textSize, max(pictureWidth/4, 130), 1)
			if len(lines) == 0 {
				continue
			}
			l.name.text = lines[0]
		}
		key.entries = append(key.entries, l)
		key.columnWidth = max(key.columnWidth, swatchWidth+8+l.name.width(textSize))
	}
	return key
}

// draw fills columns from the top left corner, and returns where they end.
func (key legend) draw(s *scene, corner complex128, columns int) (bottom float64) {
	rows := (len(key.entries) + columns - 1) / columns
	for i, l := range key.entries {
		at := corner + complex(float64(i/rows)*(key.columnWidth+8), (float64(i%rows)+0.5)*lineHeight)
		var lines [][]complex128
		var points []complex128
		if len(l.lines) > 0 {
			lines = [][]complex128{{at, at + swatchWidth}}
		}
		if len(l.points) > 0 {
			points = []complex128{at + swatchWidth/2}
		}
		l.drawPixels(s, "legend", lines, points)
		s.write(l.name, at+complex(swatchWidth+8, 0.35*textSize), textSize, start)
	}
	bottom = imag(corner) + float64(rows)*lineHeight
	if key.portrait.hidden() > 0 {
		bottom = key.drawMap(s, real(corner), bottom+lineHeight+4)
	}
	return bottom
}

func (key legend) drawMap(s *scene, left, top float64) (bottom float64) {
	p := key.portrait
	whole := around(slices.Concat(p.eigenvalues, p.window.corners()))
	whole = whole.padded(whole.size()/10).proportioned(1.0*mapWidth/mapHeight, 1.0*mapWidth/mapHeight)
	if whole.check() != nil {
		return top
	}
	v := viewport{whole, Window{left, left + mapWidth, top + 6, top + 6 + mapHeight}}
	s.write(phrase{text: "whole spectrum"}, complex(left, top), textSize, start)
	s.draw("map", pen{colour: rgb(0x999999), width: 0.8}, closed(v.box.corners()))
	s.draw("map", pen{colour: rgb(ink), width: 2}, dots(v.points(p.eigenvalues)...)...)
	view := around(v.points(p.window.corners()))
	view = view.padded(max(0, 7-view.size()) / 2) // large enough to see
	s.draw("map", pen{colour: rgb(0xd55e00), width: 1.2}, closed(view.corners()))
	return v.box.YMax
}
