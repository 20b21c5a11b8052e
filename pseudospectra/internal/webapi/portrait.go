package webapi

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"

	"example.com/eigsupport/pseudospectra/internal/report"
	"example.com/eigsupport/pseudospectra/portrait"
)

// view is all that decides a portrait's grid.
type view struct {
	window              portrait.Window
	points              int
	field, axis, circle bool
	holds               float64 // an ε whose contour the default window must hold
}

type sampled struct {
	view     view
	portrait *portrait.Portrait
}

// keptPortraits is how many grids a matrix remembers, so that a change of ε or a
// step back from a zoom needs no new one.
const keptPortraits = 4

type portraitReply struct {
	SVG     string          `json:"svg"`
	Window  []float64       `json:"window"`
	Levels  []float64       `json:"levels"`
	Results []report.Answer `json:"results"`
}

func (m *matrix) portrait(c Call) (any, error) {
	var o struct {
		Title                      string
		Window, Levels             []float64
		Eps                        float64
		Points, Width              int
		Field, Axis, Circle, Trace bool
	}
	if err := c.decode(&o); err != nil {
		return nil, err
	}
	window, ok := report.Window(o.Window)
	if !ok {
		return nil, errors.New("the window is not a rectangle [xmin, xmax, ymin, ymax]")
	}
	figure := portrait.Figure{Title: o.Title, Levels: o.Levels, Outline: o.Eps, Width: o.Width, ImaginaryAxis: o.Axis, UnitCircle: o.Circle}
	if err := (&portrait.Settings{Figure: figure}).Check(); err != nil {
		return nil, err
	}
	v := view{window: window, points: o.Points, field: o.Field, axis: o.Axis, circle: o.Circle}
	p, err := m.sample(v, c.Progress)
	if err != nil {
		return nil, err
	}
	if largest := slices.Max(append(o.Levels, o.Eps)); len(o.Window) == 0 && largest > slices.Max(append(p.Levels(), 0)) {
		v.holds = math.Pow10(int(math.Ceil(math.Log10(largest) - 1e-9))) // one grid serves a decade
		if p, err = m.sample(v, c.Progress); err != nil {
			return nil, err
		}
	}
	reply := portraitReply{Window: report.Bounds(p.Window()), Results: []report.Answer{}}
	if o.Trace {
		for _, measure := range []report.Measure{report.Abscissa, report.Radius} {
			answer, err := report.Question{Measure: measure, Eps: o.Eps, Trace: true}.Ask(context.Background(), &m.analyzer)
			if err != nil {
				return nil, err
			}
			reply.Results, figure.Paths = append(reply.Results, answer), append(figure.Paths, answer.Path())
		}
	}
	drawn := *p
	figure.FieldOfValues = p.Figure.FieldOfValues
	drawn.Figure = figure
	var svg strings.Builder
	err = drawn.WriteSVG(&svg)
	reply.SVG, reply.Levels = svg.String(), append([]float64{}, drawn.Levels()...)
	return reply, err
}

// sample returns the portrait of a view, from memory if it can.
func (m *matrix) sample(v view, progress func(done, total int)) (p *portrait.Portrait, err error) {
	if i := slices.IndexFunc(m.portraits, func(s sampled) bool { return s.view == v }); i >= 0 {
		p = m.portraits[i].portrait
		m.portraits = slices.Delete(m.portraits, i, i+1)
	} else if p, err = m.sampleAnew(v, progress); err != nil {
		return nil, err
	}
	m.portraits = slices.Insert(m.portraits[:min(len(m.portraits), keptPortraits-1)], 0, sampled{v, p})
	return p, nil
}

func (m *matrix) sampleAnew(v view, progress func(done, total int)) (p *portrait.Portrait, err error) {
	s := &portrait.Settings{Window: v.window, Points: v.points, Progress: progress, Workers: 1,
		Figure: portrait.Figure{Outline: v.holds, ImaginaryAxis: v.axis, UnitCircle: v.circle}}
	if v.field {
		if m.field == nil {
			if m.field, err = m.analyzer.FieldOfValues(context.Background(), report.FieldPoints, nil); err != nil {
				return nil, err
			}
		}
		s.Figure.FieldOfValues = m.field
	}
	return portrait.New(context.Background(), &m.analyzer, s)
}
