package opt_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"slices"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/opt"
)

// The lightest plane truss whose fundamental frequency is at least 60 Hz.
//
// The stiffness K and the mass M are affine in the bars' cross sections, and no
// frequency is below ω exactly when K − ω²M ⪰ 0. The units are SI.
func ExampleMaximizeLMI_truss() {
	const (
		young, density = 210e9, 7850 // steel
		omega          = 2 * math.Pi * 60
		thinnest       = 1e-5
	)
	// The free nodes come first, each with the mass that it carries. The last two
	// are fixed to a wall.
	nodes := [][2]float64{{2, 0}, {1, 0}, {1, 1}, {0, 0}, {0, 1}}
	payloads := []float64{100, 0, 0}
	bars := [][2]int{{3, 1}, {1, 0}, {4, 2}, {2, 0}, {1, 2}, {3, 2}, {4, 1}}

	n := 2 * len(payloads) // a horizontal and a vertical displacement for each free node
	a := []*cmplxmat.Dense{cmplxmat.New(n, n, nil)}
	for i := range n {
		a[0].Set(i, i, complex(-omega*omega*payloads[i/2], 0))
	}
	var minusMass []float64
	for _, bar := range bars {
		dx, dy := nodes[bar[1]][0]-nodes[bar[0]][0], nodes[bar[1]][1]-nodes[bar[0]][1]
		length := math.Hypot(dx, dy)
		stretch := make([]float64, 2*len(nodes)) // the bar's elongation per displacement
		copy(stretch[2*bar[0]:], []float64{-dx / length, -dy / length})
		copy(stretch[2*bar[1]:], []float64{dx / length, dy / length})
		perArea := make([]float64, n*n)
		for i := range n {
			for j := range n {
				perArea[i*n+j] = young / length * stretch[i] * stretch[j]
			}
			if i/2 == bar[0] || i/2 == bar[1] { // half of the bar's mass is at each end
				perArea[i*n+i] -= omega * omega * density * length / 2
			}
		}
		a, minusMass = append(a, cmplxmat.FromReal(n, n, perArea)), append(minusMass, -density*length)
	}

	settings := &opt.Settings{Lower: slices.Repeat([]float64{thinnest}, len(bars))}
	result, err := opt.MaximizeLMI(context.Background(), minusMass, a, settings)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f kg, and no design is below %.3f kg\n", -result.Value, -result.Bound)
	for k, area := range result.X {
		fmt.Printf("bar %v: %.0f mm²\n", bars[k], area*1e6)
	}
	// Output:
	// 39.868 kg, and no design is below 39.868 kg
	// bar [3 1]: 767 mm²
	// bar [1 0]: 687 mm²
	// bar [4 2]: 1237 mm²
	// bar [2 0]: 776 mm²
	// bar [1 2]: 10 mm²
	// bar [3 2]: 888 mm²
	// bar [4 1]: 17 mm²
}
