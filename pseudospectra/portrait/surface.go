package portrait

import "math"

// surface is log10 σmin on a mesh finer than the grid.
//
// Near an eigenvalue log σ has a pole, which no interpolation between grid points
// follows: small contours would come out as diamonds, or not at all. But σ/d, with d
// the distance to the nearest eigenvalue, is smooth there, and is 1 everywhere for a
// normal matrix. So the logarithm of that ratio is interpolated, and d is exact.
// A few cells from an eigenvalue d levels off, because it has creases between the
// eigenvalues that σ need not have.
type surface struct {
	window  Window
	xs, ys  []float64
	heights []float64 // at xs[j] + i·ys[k], index k·len(xs) + j
	floor   float64   // the height of the rounding level

	// The range of the heights, leaving out what the eigenvalues' dots would hide.
	lowest, highest float64
}

const (
	meshPoints = 480   // along the longer side: about one to a pixel
	dotReach   = 0.008 // a contour closer to an eigenvalue than this part of the window is lost in its dot
)

func newSurface(p *Portrait, rounding float64) *surface {
	s := &surface{window: p.window, floor: log10(rounding), lowest: math.Inf(1), highest: math.Inf(-1)}
	s.floor = max(s.floor, log10(p.window.size())-300)
	nx, ny := len(p.xs), len(p.ys)
	split := (meshPoints + max(nx, ny) - 1) / max(nx, ny)
	s.xs, s.ys = spaced(p.window.XMin, p.window.XMax, (nx-1)*split+1), spaced(p.window.YMin, p.window.YMax, (ny-1)*split+1)
	s.heights = logDistances(s.xs, s.ys, p.eigenvalues, p.window.size(), max(4/float64(max(nx, ny)), 3*dotReach))
	ratios := s.logRatios(p, split)

	for index, logDistance := range s.heights {
		j, u := cellOf(index%len(s.xs), split, nx)
		k, v := cellOf(index/len(s.xs), split, ny)
		low, high := k*nx+j, (k+1)*nx+j
		height := s.floor
		if max(p.sigmas[low], p.sigmas[low+1], p.sigmas[high], p.sigmas[high+1]) > 0 {
			ratio := (1-v)*((1-u)*ratios[low]+u*ratios[low+1]) + v*((1-u)*ratios[high]+u*ratios[high+1])
			height = max(s.floor, logDistance+ratio)
		}
		s.heights[index], s.highest = height, max(s.highest, height)
		if logDistance > math.Log10(dotReach) {
			s.lowest = min(s.lowest, height)
		}
	}
	return s
}

// cellOf returns the cell of the grid that holds a point of the mesh, and how far
// across the cell the point is.
func cellOf(point, split, gridPoints int) (cell int, fraction float64) {
	cell = min(point/split, gridPoints-2)
	return cell, float64(point-cell*split) / float64(split)
}

// logDistances returns log10 d on a mesh, in units of size, where d levels off at
// reach: 1/d² = 1/distance² + 1/reach².
func logDistances(xs, ys []float64, eigenvalues []complex128, size, reach float64) []float64 {
	const nearest = 1e-9
	logs := make([]float64, len(xs)*len(ys))
	for k, y := range ys {
		row := logs[k*len(xs):][:len(xs)]
		for j := range row {
			row[j] = math.Inf(1)
		}
		for _, z := range eigenvalues {
			left, step, dy := (xs[0]-real(z))/size, (xs[len(xs)-1]-xs[0])/size/float64(len(xs)-1), (y-imag(z))/size
			for j, least := range row {
				dx := left + step*float64(j)
				if square := dx*dx + dy*dy; square < least {
					row[j] = square
				}
			}
		}
		for j, square := range row {
			row[j] = -math.Log10(1/max(square, nearest*nearest)+1/(reach*reach)) / 2
		}
	}
	return logs
}

// logRatios returns log10(σ/d) on the grid, while s.heights holds log10 d. A point
// on an eigenvalue, where that is 0/0, takes the least value beside it.
func (s *surface) logRatios(p *Portrait, split int) []float64 {
	const onEigenvalue = -6
	nx := len(p.xs)
	ratios := make([]float64, len(p.sigmas))
	var undefined []int
	for i, sigma := range p.sigmas {
		logDistance := s.heights[(i/nx*len(s.xs)+i%nx)*split]
		if ratios[i] = max(log10(sigma), s.floor) - logDistance; logDistance < onEigenvalue {
			ratios[i], undefined = log10(s.window.size()), append(undefined, i) // σ ≤ d
		}
	}
	for _, i := range undefined {
		for _, beside := range []int{i - nx, i + nx, i - min(1, i%nx), i + min(1, nx-1-i%nx)} {
			if beside >= 0 && beside < len(ratios) {
				ratios[i] = min(ratios[i], ratios[beside])
			}
		}
	}
	return ratios
}

// resolves reports whether a level stands above the rounding errors.
func (s *surface) resolves(eps float64) bool { return log10(eps) > s.floor+0.3 }
