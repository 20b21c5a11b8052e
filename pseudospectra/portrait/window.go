package portrait

import "math"

// Window is the rectangle XMin ≤ Re z ≤ XMax, YMin ≤ Im z ≤ YMax.
type Window struct{ XMin, XMax, YMin, YMax float64 }

func (w Window) width() float64  { return w.XMax - w.XMin }
func (w Window) height() float64 { return w.YMax - w.YMin }
func (w Window) size() float64   { return max(w.width(), w.height()) }

func (w Window) centre() complex128 { return complex(w.XMin/2+w.XMax/2, w.YMin/2+w.YMax/2) }

func (w Window) contains(z complex128) bool {
	return w.XMin <= real(z) && real(z) <= w.XMax && w.YMin <= imag(z) && imag(z) <= w.YMax
}

func (w Window) corners() []complex128 {
	return []complex128{complex(w.XMin, w.YMin), complex(w.XMax, w.YMin), complex(w.XMax, w.YMax), complex(w.XMin, w.YMax)}
}

// around returns the smallest window that holds the points. There must be one.
func around(points []complex128) Window {
	z := points[0]
	return Window{real(z), real(z), imag(z), imag(z)}.including(points...)
}

func (w Window) including(points ...complex128) Window {
	for _, z := range points {
		w = Window{min(w.XMin, real(z)), max(w.XMax, real(z)), min(w.YMin, imag(z)), max(w.YMax, imag(z))}
	}
	return w
}

func (w Window) padded(margin float64) Window {
	return Window{w.XMin - margin, w.XMax + margin, w.YMin - margin, w.YMax + margin}
}

// proportioned widens the window about its centre until its width over its height
// is between the two ratios.
func (w Window) proportioned(least, most float64) Window {
	dx, dy := max(0, least*w.height()-w.width())/2, max(0, w.width()/most-w.height())/2
	return Window{w.XMin - dx, w.XMax + dx, w.YMin - dy, w.YMax + dy}
}

// check makes sure that float64 can tell the points of a grid apart.
func (w Window) check() error {
	for _, side := range [][2]float64{{w.XMin, w.XMax}, {w.YMin, w.YMax}} {
		low, high := side[0], side[1]
		switch length := high - low; {
		case !(low < high):
			return errSettings("the window's side from %v to %v is empty", low, high)
		case math.IsInf(length, 0):
			return errSettings("the window's side from %v to %v is too long for float64", low, high)
		case length < max(1e-12*max(-low, high), 1e-318):
			return errSettings("the window's side from %v to %v is too short for float64", low, high)
		}
	}
	return nil
}

// grid returns that many points along the longer side, and enough along the other
// for square cells. A thin window, which is drawn stretched, gets more.
func (w Window) grid(points int) (xs, ys []float64) {
	count := func(side float64) int {
		return 1 + int(math.Ceil(float64(points-1)*max(side/w.size(), 1/mostElongated)-1e-6))
	}
	return spaced(w.XMin, w.XMax, count(w.width())), spaced(w.YMin, w.YMax, count(w.height()))
}

// spaced returns count points from low to high. If those are opposite, the points
// are exactly symmetric about 0, which halves the work for a real matrix.
func spaced(low, high float64, count int) []float64 {
	points := make([]float64, count)
	for i := range points {
		points[i] = low/2 + high/2 + (high/2-low/2)*(float64(2*i-count+1)/float64(count-1))
	}
	points[0], points[count-1] = low, high
	return points
}
