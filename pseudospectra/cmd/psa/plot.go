package main

import (
	"cmp"
	"flag"
	"io"
	"path/filepath"
	"strings"

	"example.com/eigsupport/pseudospectra"
	"example.com/eigsupport/pseudospectra/internal/report"
	"example.com/eigsupport/pseudospectra/portrait"
)

type plotCommand struct {
	*invocation
	outputs          []string
	format           string
	settings         portrait.Settings
	bounds, epsilons []float64
	titled, field    bool
	search           report.Question
}

func definePlot(v *invocation, flags *flag.FlagSet) action {
	c := &plotCommand{invocation: v}
	figure := &c.settings.Figure
	flags.Func("o", "write to `OUT`, which ends in .svg, .png or .csv, or is -; may be repeated", func(path string) error {
		c.outputs = append(c.outputs, path)
		return nil
	})
	flags.StringVar(&c.format, "format", "", "the `FORMAT` svg, png or csv, for an output whose name does not tell; svg for -")
	flags.Func("title", "the `TEXT` above the plot; the file's name by default", func(title string) error {
		figure.Title, c.titled = title, true
		return nil
	})
	numbersFlag(flags, &c.bounds, "window", "show the rectangle `XMIN,XMAX,YMIN,YMAX`")
	numbersFlag(flags, &figure.Levels, "levels", "draw contours at the ε in `LIST`, such as 1e-1,1e-2")
	numbersFlag(flags, &c.epsilons, "eps", "draw the contour for ε = `E` in bold")
	countFlag(flags, &c.settings.Points, "points", 2, 2000, "sample `N` points along the longer side; 160 to 64 by default, by order")
	countFlag(flags, &figure.Width, "width", 240, 2000, "make the picture at most `N` pixels wide, twice that in PNG; 720 by default")
	flags.BoolVar(&c.field, "field", false, "draw the field of values")
	flags.BoolVar(&figure.ImaginaryAxis, "axis", false, "draw the imaginary axis")
	flags.BoolVar(&figure.UnitCircle, "circle", false, "draw the unit circle")
	flags.BoolVar(&c.search.Trace, "trace", false, "draw the iterates toward the rightmost, leftmost and outermost points for -eps")
	searchFlags(flags, &c.search.Method, &c.search.MaxEvaluations)
	return v.onFile(flags, c.run)
}

// writer returns the method that writes the format of an output, or nil.
func (c *plotCommand) writer(path string) func(*portrait.Portrait, io.Writer) error {
	writers := map[string]func(*portrait.Portrait, io.Writer) error{
		"svg": (*portrait.Portrait).WriteSVG, "png": (*portrait.Portrait).WritePNG, "csv": (*portrait.Portrait).WriteCSV,
	}
	if path == "-" {
		return writers[cmp.Or(c.format, "svg")]
	}
	if write, ok := writers[strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))]; ok {
		return write
	}
	return writers[c.format]
}

// check completes the settings from the flags, and finds mistakes before any work.
func (c *plotCommand) check() error {
	var ok bool
	if c.settings.Window, ok = report.Window(c.bounds); !ok {
		return usagef("-window takes four numbers that span a rectangle, as in -window -1,3,-3.5,3.5")
	}
	switch {
	case len(c.outputs) == 0:
		return usagef("plot needs -o, as in -o portrait.svg")
	case c.writer("-") == nil:
		return usagef("the format %q is not svg, png or csv", c.format)
	case len(c.epsilons) > 1:
		return usagef("plot takes one -eps; -levels takes a list")
	case len(c.epsilons) == 1:
		c.search.Eps, c.settings.Figure.Outline = c.epsilons[0], c.epsilons[0]
	case c.search.Trace:
		return usagef("-trace needs -eps")
	}
	if err := checkEpsilons(c.epsilons); err != nil {
		return err
	}
	if err := c.settings.Check(); err != nil {
		return usageError(err.Error())
	}
	for _, path := range c.outputs {
		if c.writer(path) == nil {
			return usagef("%s does not end in .svg, .png or .csv; name one of those, or give -format", path)
		}
		if err := c.checkOutput(path); err != nil {
			return err
		}
	}
	if !c.titled && c.input.path != "-" {
		c.settings.Figure.Title = filepath.Base(c.input.path)
	}
	return nil
}

func (c *plotCommand) run() error {
	if err := c.check(); err != nil {
		return err
	}
	analyzer, _, err := c.analyze(!c.field && !c.search.Trace)
	if err != nil {
		return err
	}
	if err := c.addOverlays(analyzer); err != nil {
		return err
	}
	c.progress.begin("portrait")
	c.settings.Progress = c.progress.advance
	p, err := portrait.New(c.ctx, analyzer, &c.settings)
	if err != nil {
		return plain(err)
	}
	for _, path := range c.outputs {
		if err := c.writeOutput(path, func(w io.Writer) error { return c.writer(path)(p, w) }); err != nil {
			return err
		}
	}
	if !c.json {
		return nil
	}
	return c.printJSON(struct {
		Value  []string  `json:"value"`
		Window []float64 `json:"window"`
		Levels []float64 `json:"levels"`
	}{c.outputs, report.Bounds(p.Window()), append([]float64{}, p.Levels()...)})
}

// addOverlays computes what is drawn on top of the contours.
func (c *plotCommand) addOverlays(analyzer *pseudospectra.Analyzer) (err error) {
	figure := &c.settings.Figure
	if c.field {
		if figure.FieldOfValues, err = c.fieldOfValues(analyzer, report.FieldPoints); err != nil {
			return err
		}
	}
	if !c.search.Trace {
		return nil
	}
	var questions []report.Question
	for _, c.search.Measure = range []report.Measure{report.Abscissa, report.Leftmost, report.Radius} {
		questions = append(questions, c.search)
	}
	answers, err := c.askAll(analyzer, questions)
	for _, a := range answers {
		figure.Paths = append(figure.Paths, a.Path())
	}
	return err
}
