package portrait

import (
	"iter"
	"math"
)

// surface is log10 σmin on a mesh finer than the grid.
//
// Near an eigenvalue log σ has a pole, which no interpolation between grid points
// follows: small contours would come out as diamonds, or not at all. But log d, with
// d the distance to the nearest eigenvalue, has the same pole and is known everywhere;
// for a normal matrix it is log σ. So the interpolant of log σ is corrected by the
// error of interpolating log d, as far as the grid shows the two to bend alike.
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
	s.heights = logDistances(s.xs, s.ys, p.eigenvalues, p.window.size())
	poles := make([]float64, nx*ny) // log d on the grid
	for i := range poles {
		poles[i] = s.heights[(i/nx*len(s.xs)+i%nx)*split]
	}
	logs := s.logSigmas(p.sigmas, poles, nx)
	weights := likeness(logs, poles, nx)

	for index, logDistance := range s.heights {
		j, u := cellOf(index%len(s.xs), split, nx)
		k, v := cellOf(index/len(s.xs), split, ny)
		bilinear := func(f []float64) float64 {
			low, high := f[k*nx+j:], f[(k+1)*nx+j:]
			return (1-v)*((1-u)*low[0]+u*low[1]) + v*((1-u)*high[0]+u*high[1])
		}
		height := s.floor
		if bilinear(p.sigmas) > 0 {
			height = max(s.floor, bilinear(logs)+bilinear(weights)*(logDistance-bilinear(poles)))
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
func cellOf(point, split, gridPoints int) (cell int, across float64) {
	cell = min(point/split, gridPoints-2)
	return cell, float64(point-cell*split) / float64(split)
}

// logDistances returns log10 d on a mesh, in units of size. It is kept between
// bounds, and so is constant where there are no eigenvalues.
func logDistances(xs, ys []float64, eigenvalues []complex128, size float64) []float64 {
	const nearest, furthest = 1e-9, 4
	logs := make([]float64, len(xs)*len(ys))
	for k, y := range ys {
		row := logs[k*len(xs):][:len(xs)]
		for j := range row {
			row[j] = furthest * furthest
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
			row[j] = math.Log10(max(square, nearest*nearest)) / 2
		}
	}
	return logs
}

// block returns the indices of a grid point and of the up to eight around it.
func block(i, nx, ny int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for k := max(i/nx-1, 0); k <= min(i/nx+1, ny-1); k++ {
			for j := max(i%nx-1, 0); j <= min(i%nx+1, nx-1); j++ {
				if !yield(k*nx + j) {
					return
				}
			}
		}
	}
}

// logSigmas returns log10 σ on the grid. On an eigenvalue, where σ and d are both
// rounding errors, σ/d is taken from the points around.
func (s *surface) logSigmas(sigmas, poles []float64, nx int) []float64 {
	const onEigenvalue = -6
	logs := make([]float64, len(sigmas))
	for i, sigma := range sigmas {
		if logs[i] = max(log10(sigma), s.floor); poles[i] < onEigenvalue {
			ratio := log10(s.window.size()) // σ ≤ d
			for beside := range block(i, nx, len(sigmas)/nx) {
				if poles[beside] >= onEigenvalue {
					ratio = min(ratio, max(log10(sigmas[beside]), s.floor)-poles[beside])
				}
			}
			logs[i] = poles[i] + ratio
		}
	}
	return logs
}

// likeness returns for each grid point the w from 0 to 1 that best makes the second
// differences of w·g those of f, around that point. It is near 0 beside a
// well-conditioned eigenvalue in a valley that others have dug, whose pole is too
// narrow to matter.
func likeness(f, g []float64, nx int) []float64 {
	ny := len(f) / nx
	fg, gg, weights := make([]float64, len(f)), make([]float64, len(f)), make([]float64, len(f))
	add := func(i, stride int) {
		df, dg := f[i-stride]-2*f[i]+f[i+stride], g[i-stride]-2*g[i]+g[i+stride]
		fg[i], gg[i] = fg[i]+df*dg, gg[i]+dg*dg
	}
	for i := range f {
		if j := i % nx; 0 < j && j < nx-1 {
			add(i, 1)
		}
		if k := i / nx; 0 < k && k < ny-1 {
			add(i, nx)
		}
	}
	for i := range weights {
		product, square := 1e-30, 1e-30 // with nothing to go by, w is 1
		for beside := range block(i, nx, ny) {
			product, square = product+fg[beside], square+gg[beside]
		}
		weights[i] = min(max(product/square, 0), 1)
	}
	return weights
}

// resolves reports whether a level stands above the rounding errors.
func (s *surface) resolves(eps float64) bool { return log10(eps) > s.floor+0.3 }
