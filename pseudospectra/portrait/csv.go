package portrait

import (
	"bufio"
	"fmt"
	"io"
)

// WriteCSV writes the grid: the header re,im,sigma_min and a line for each point,
// with the real part running fastest. The numbers read back exactly. A σmin below
// the rounding level is 0.
func (p *Portrait) WriteCSV(w io.Writer) error {
	out := bufio.NewWriter(w) // keeps the first error
	fmt.Fprintln(out, "re,im,sigma_min")
	for i, sigma := range p.sigmas {
		fmt.Fprintf(out, "%g,%g,%g\n", p.xs[i%len(p.xs)], p.ys[i/len(p.xs)], sigma)
	}
	return out.Flush()
}
