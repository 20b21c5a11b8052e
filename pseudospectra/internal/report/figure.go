package report

import "example.com/eigsupport/pseudospectra/portrait"

// FieldPoints is enough points for the boundary of a field of values to look smooth.
const FieldPoints = 128

// Path returns the iterates of an extreme point, for a portrait.
func (a Answer) Path() portrait.Path {
	names := map[Measure]string{Abscissa: "rightmost", Leftmost: "leftmost", Radius: "outermost"}
	path := portrait.Path{Label: "path to " + names[a.Question.Measure]}
	for _, it := range a.Iterates {
		path.Points = append(path.Points, it.Point)
	}
	return path
}

// Bounds lists a window as the JSON does: xmin, xmax, ymin, ymax.
func Bounds(w portrait.Window) []float64 { return []float64{w.XMin, w.XMax, w.YMin, w.YMax} }

// Window is the inverse of [Bounds]. No numbers give the default window.
func Window(bounds []float64) (w portrait.Window, ok bool) {
	if len(bounds) == 4 {
		w = portrait.Window{XMin: bounds[0], XMax: bounds[1], YMin: bounds[2], YMax: bounds[3]}
	}
	return w, len(bounds) == 0 || w != portrait.Window{}
}
