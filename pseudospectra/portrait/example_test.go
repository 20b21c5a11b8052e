package portrait_test

import (
	"context"
	"fmt"
	"log"
	"math/cmplx"
	"strings"

	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/pseudospectra"
	"example.com/eigsupport/pseudospectra/portrait"
)

// A portrait with the optimizer's path to the rightmost point for ε = 0.01.
func Example() {
	ctx := context.Background()
	var analyzer pseudospectra.Analyzer
	if err := analyzer.Reset(gallery.Grcar(12)); err != nil {
		log.Fatal(err)
	}
	path := portrait.Path{Label: "iterates"}
	_, err := analyzer.Abscissa(ctx, 0.01, &pseudospectra.Settings{
		Observe: func(it pseudospectra.Iterate) { path.Points = append(path.Points, it.Point) },
	})
	if err != nil {
		log.Fatal(err)
	}
	p, err := portrait.New(ctx, &analyzer, &portrait.Settings{
		Figure: portrait.Figure{Title: "Grcar(12)", Outline: 0.01, Paths: []portrait.Path{path}},
		Points: 50,
	})
	if err != nil {
		log.Fatal(err)
	}
	var svg strings.Builder // or a file
	if err := p.WriteSVG(&svg); err != nil {
		log.Fatal(err)
	}
	fmt.Println("levels:", p.Levels())
	fmt.Println(strings.Split(svg.String(), "\n")[1])
	// Output:
	// levels: [1 0.1 0.01]
	// <title>Grcar(12)</title>
}

// The ε-pseudospectrum of the Jordan block of order 2 is a disc of radius √(ε² + ε).
func ExamplePortrait_Contour() {
	var analyzer pseudospectra.Analyzer
	if err := analyzer.Reset(gallery.Jordan(2)); err != nil {
		log.Fatal(err)
	}
	window := portrait.Window{XMin: -1, XMax: 1, YMin: -1, YMax: 1}
	p, err := portrait.New(context.Background(), &analyzer, &portrait.Settings{Window: window, Points: 50})
	if err != nil {
		log.Fatal(err)
	}
	curves := p.Contour(0.125)
	fmt.Printf("%d curve, of radius %.3f\n", len(curves), cmplx.Abs(curves[0][0]))
	// Output: 1 curve, of radius 0.375
}
