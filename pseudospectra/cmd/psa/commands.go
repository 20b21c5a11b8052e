package main

import (
	"flag"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"example.com/eigsupport/pseudospectra/internal/report"
)

// action runs a command on its operands, after its flags are parsed.
type action func(operands []string) error

type command struct {
	name, synopsis, summary string
	details                 string
	examples                []string
	define                  func(*invocation, *flag.FlagSet) action
}

func commands() []command {
	return []command{
		{"abscissa", "-eps E FILE", "the largest real part in the ε-pseudospectrum",
			"If it is negative, x' = (A+Δ)x is stable for every Δ of 2-norm up to ε.\nWith ε = 0 it is the spectral abscissa.",
			[]string{"gallery grcar 100 | psa abscissa -eps 1e-4 -", "abscissa -eps 1e-2,1e-4,1e-8 -json A.mtx", "abscissa -eps 0.01 -perturbation delta.mtx A.mtx"},
			defineMeasure(report.Abscissa)},
		{"radius", "-eps E FILE", "the largest modulus in the ε-pseudospectrum",
			"If it is below 1, x ← (A+Δ)x is stable for every Δ of 2-norm up to ε.\nWith ε = 0 it is the spectral radius.",
			[]string{"radius -eps 0.01 A.npy", "gallery random 10 | psa radius -eps 1 -method support -trace -"},
			defineMeasure(report.Radius)},
		{"leftmost", "-eps E FILE", "the smallest real part in the ε-pseudospectrum", "",
			[]string{"leftmost -eps 0.01 A.mtx"}, defineMeasure(report.Leftmost)},
		{"extreme", "-eps E -angle DEGREES FILE", "how far the ε-pseudospectrum reaches in a direction",
			"The value is the largest Re(z·exp(-i·angle)): 0 is to the right, 90 is upward.",
			[]string{"extreme -eps 0.01 -angle 90 A.mtx"}, defineMeasure(report.Extreme)},
		{"instability", "[-discrete] FILE", "the distance to instability, and its frequency",
			"It is the 2-norm of the smallest complex Δ that makes A+Δ unstable.\nAn unstable matrix gives 0, and the eigenvalue to blame.",
			[]string{"gallery demmel 5 | psa instability -", "instability -discrete -var Ad plant.mat"}, defineMeasure(report.Instability)},
		{"kreiss", "[-discrete] FILE", "the Kreiss constant, a lower bound on transient growth",
			"The value is the best lower bound found. An unstable matrix has no constant.",
			[]string{"gallery demmel 5 | psa kreiss -"}, defineMeasure(report.Kreiss)},
		{"numradius", "FILE", "the largest modulus in the field of values", "",
			[]string{"numradius A.mtx"}, defineMeasure(report.NumericalRadius)},
		{"numabscissa", "FILE", "the largest real part in the field of values",
			"It is the rate at which ‖exp(tA)‖ grows at t = 0.",
			[]string{"numabscissa A.mtx"}, defineMeasure(report.NumericalAbscissa)},
		{"report", "[-eps E] FILE", "all the measures in one table",
			"Each ε adds its pseudospectral abscissa and radius.",
			[]string{"gallery convection-diffusion 50 | psa report -eps 1e-2,1e-4 -"}, defineReport},
		{"eig", "FILE", "the eigenvalues, rightmost first", "",
			[]string{"gallery frank 12 | psa eig -"}, defineEig},
		{"field", "[-points N] FILE", "points on the boundary of the field of values",
			"They run counterclockwise from the rightmost one.",
			[]string{"field -points 360 A.mtx"}, defineField},
		{"plot", "-o OUT FILE", "draw a portrait as SVG or PNG, or write its grid as CSV",
			"The window and the levels are chosen to suit the matrix unless they are given.\nThe matrix may have more rows than columns.",
			[]string{"gallery grcar 100 | psa plot -o grcar.svg -", "plot -window -1,0.2,-1,1 -levels 1e-2,1e-4 -axis -o A.png -o A.csv A.mtx",
				"gallery random 10 | psa plot -eps 1 -trace -method support -o iterates.svg -"}, definePlot},
		{"gallery", "[NAME N]", "write a test matrix of order N, or list the names",
			"The matrix is written in the Matrix Market format.",
			[]string{"gallery", "gallery grcar 100 -o grcar.mtx"}, defineGallery},
	}
}

func findCommand(name string) (command, bool) {
	for _, c := range commands() {
		if c.name == name {
			return c, true
		}
	}
	return command{}, false
}

func errNoCommand(name string) error {
	if strings.HasPrefix(name, "-") {
		return usagef("the command comes first, before %s", name)
	}
	var names []string
	for _, c := range commands() {
		names = append(names, c.name)
	}
	return usagef("there is no command %q; the commands are %s", name, strings.Join(names, ", "))
}

func (c command) prepare(v *invocation) (*flag.FlagSet, action) {
	flags := flag.NewFlagSet(c.name, flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.BoolVar(&v.json, "json", false, "print one JSON object")
	return flags, c.define(v, flags)
}

func (v *invocation) help(topics []string) error {
	if len(topics) == 0 || topics[0] == "help" {
		printOverview(v.output())
		return nil
	}
	c, ok := findCommand(topics[0])
	if !ok {
		return errNoCommand(topics[0])
	}
	c.printHelp(v.output())
	return nil
}

func printOverview(w io.Writer) {
	fmt.Fprint(w, "psa computes pseudospectra and measures of robust stability.\n\nUsage: psa COMMAND [flags] FILE\n\n")
	table := newTable(w)
	for _, c := range commands() {
		fmt.Fprintf(table, "  %s\t%s\n", c.name, c.summary)
	}
	table.Flush()
	fmt.Fprint(w, `
FILE is Matrix Market, MATLAB .mat, NumPy .npy or plain text, or - for standard
input. Flags may stand before or after it. -json prints one JSON object.
Exit status: 0 answered, 1 bad input or no answer, 2 bad usage.

Examples:
  psa gallery grcar 100 -o grcar.mtx
  psa abscissa -eps 1e-4 grcar.mtx
  psa plot -o grcar.svg grcar.mtx
  echo '[-1 100; 0 -2]' | psa report -eps 0.01 -

Run "psa help COMMAND" for its flags.
`)
}

func (c command) printHelp(w io.Writer) {
	fmt.Fprintf(w, "Usage: psa %s %s\n\n%s%s.\n", c.name, c.synopsis, strings.ToUpper(c.summary[:1]), c.summary[1:])
	if c.details != "" {
		fmt.Fprintln(w, c.details)
	}
	fmt.Fprint(w, "\nFlags:\n")
	flags, _ := c.prepare(new(invocation))
	table := newTable(w)
	flags.VisitAll(func(f *flag.Flag) {
		argument, usage := flag.UnquoteUsage(f)
		fmt.Fprintf(table, "  -%s %s\t%s\n", f.Name, argument, usage)
	})
	table.Flush()
	fmt.Fprint(w, "\nExamples:\n")
	for _, example := range c.examples {
		fmt.Fprintln(w, "  psa", example)
	}
}

func newTable(w io.Writer) *tabwriter.Writer { return tabwriter.NewWriter(w, 0, 0, 2, ' ', 0) }
