package portrait

import "math"

// contour traces the curves of one height by marching squares.
//
// An edge of the mesh is named by the index of its first point: twice that for the
// edge that runs right, and one more for the edge that runs up. Each cell links the
// edge where a curve enters to the edge where it leaves, with low ground on the left.
func (s *surface) contour(height float64) (curves [][]complex128) {
	next, entered := map[int]int{}, map[int]bool{}
	var starts []int
	nx := len(s.xs)
	for k := range len(s.ys) - 1 {
		for i := k * nx; i < (k+1)*nx-1; i++ {
			if low := s.heights[i] <= height; low == (s.heights[i+1] <= height) &&
				low == (s.heights[i+nx] <= height) && low == (s.heights[i+nx+1] <= height) {
				continue
			}
			// Both run counterclockwise, and edge c follows corner c.
			corners := [4]float64{s.heights[i], s.heights[i+1], s.heights[i+nx+1], s.heights[i+nx]}
			edges := [4]int{2 * i, 2*(i+1) + 1, 2 * (i + nx), 2*i + 1}
			for c := range 4 {
				if corners[c] <= height && corners[(c+1)%4] > height {
					from, to := edges[c], edges[exitEdge(corners, c, height)]
					next[from], entered[to], starts = to, true, append(starts, from)
				}
			}
		}
	}
	// Curves that come in from the rim go first, so that what remains is closed.
	for _, closed := range []bool{false, true} {
		for _, edge := range starts {
			if _, unused := next[edge]; unused && entered[edge] == closed {
				curves = append(curves, s.follow(edge, next, height))
			}
		}
	}
	return curves
}

// exitEdge returns the edge by which a curve leaves a cell. At a saddle there are
// two, and the mean of the corners tells whether the low ground is connected.
func exitEdge(corners [4]float64, entry int, height float64) int {
	turn := 3
	if corners[0]+corners[1]+corners[2]+corners[3] <= 4*height {
		turn = 1
	}
	c := (entry + turn) % 4
	for !(corners[c] > height && corners[(c+1)%4] <= height) {
		c = (c + turn) % 4
	}
	return c
}

// follow returns the curve from an edge on, and removes its links.
func (s *surface) follow(edge int, next map[int]int, height float64) (curve []complex128) {
	for more := true; more; {
		curve = append(curve, s.crossing(edge, height))
		from := edge
		edge, more = next[from]
		delete(next, from)
	}
	return curve
}

// crossing returns the point of an edge that has the height.
func (s *surface) crossing(edge int, height float64) complex128 {
	i, nx := edge/2, len(s.xs)
	j, k := i%nx, i/nx
	if edge%2 == 0 {
		t := fraction(s.heights[i], s.heights[i+1], height)
		return complex(s.xs[j]+t*(s.xs[j+1]-s.xs[j]), s.ys[k])
	}
	t := fraction(s.heights[i], s.heights[i+nx], height)
	return complex(s.xs[j], s.ys[k]+t*(s.ys[k+1]-s.ys[k]))
}

// fraction returns how far along an edge a height lies. It takes σ itself as linear,
// which it is close to an eigenvalue; elsewhere an edge is too short for it to matter.
func fraction(from, to, height float64) float64 {
	sigma := func(h float64) float64 { return math.Expm1(math.Ln10 * (h - max(from, to))) }
	return (sigma(height) - sigma(from)) / (sigma(to) - sigma(from))
}
