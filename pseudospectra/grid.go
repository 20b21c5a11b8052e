package pseudospectra

import (
	"cmp"
	"context"
	"math"
	"math/cmplx"
	"runtime"
	"slices"
	"sync"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg"
)

// Grid returns σmin(A − z) for every z = xs[j] + i·ys[k], at index k·len(xs) + j.
// A may have more rows than columns; z is then subtracted from its diagonal.
//
// The values are right to 1e-4 relative, and mostly to 1e-7, plus the rounding
// level of about (8 + 4√n)·u‖A‖. A value below that level cannot be told from a
// singular point, and is returned as 0. As with any Krylov method, where the two
// smallest singular values nearly coincide there is a small chance of getting the
// larger. After an error there is no result.
func Grid(ctx context.Context, a *cmplxmat.Dense, xs, ys []float64, s *Settings) ([]float64, error) {
	var analyzer Analyzer
	if err := analyzer.Reset(a); err != nil {
		return nil, err
	}
	return analyzer.Grid(ctx, xs, ys, s)
}

// Grid is the function [Grid] on the Analyzer's matrix.
func (a *Analyzer) Grid(ctx context.Context, xs, ys []float64, s *Settings) ([]float64, error) {
	if err := checkCoordinates(xs, ys); err != nil {
		return nil, err
	}
	settings := s.orDefault()
	job := &gridJob{Analyzer: a, ctx: ctx, xs: xs, ys: ys, progress: settings.Progress}
	work, err := job.prepare()
	if err != nil {
		return nil, err
	}
	source := job.chooseRows()
	job.sigmas = make([]float64, len(xs)*len(ys))
	runWorkers(job.workers(settings.Workers), work)
	if job.done < len(job.rows)*len(xs) {
		return nil, ctx.Err()
	}
	for k, from := range source {
		copy(job.sigmas[k*len(xs):][:len(xs)], job.sigmas[from*len(xs):])
	}
	if slices.Contains(job.sigmas, math.Inf(1)) {
		return nil, errOverflow()
	}
	return job.sigmas, nil
}

func checkCoordinates(xs, ys []float64) error {
	for _, axis := range [][]float64{xs, ys} {
		for _, x := range axis {
			if err := checkFinite("a coordinate of the grid", x); err != nil {
				return err
			}
		}
	}
	if float64(len(xs))*float64(len(ys)) > math.MaxInt32/8 {
		return &cmplxmat.Error{Kind: cmplxmat.ErrShape, Detail: "the grid has more than 2²⁸ points"}
	}
	return nil
}

// gridJob hands out the points of a grid and collects their values. A value
// depends on its point alone, so it does not matter which worker takes it.
type gridJob struct {
	*Analyzer
	ctx      context.Context
	xs, ys   []float64
	rows     []int // the k that are computed
	sigmas   []float64
	progress func(done, total int)

	mutex       sync.Mutex
	taken, done int
}

// prepare factorizes the matrix, and returns what each worker is to run.
func (g *gridJob) prepare() (work func(), err error) {
	if g.a.Rows > g.a.Cols {
		tall, err := reduceTall(g.ctx, g.a)
		return func() { tall.work(g) }, err
	}
	if err := g.factorize(g.ctx, false); err != nil {
		return nil, err
	}
	var shared linalg.ResolventLanczos
	shared.Reset(g.sigma.t)
	return func() { g.workInLanes(&shared) }, nil
}

// chooseRows fills g.rows, and returns for each k the row that has its values. The
// rows at y and −y of a real matrix are equal. They count as mirror images if they
// are so to rounding, because σmin changes by no more than z does.
func (g *gridJob) chooseRows() (source []int) {
	source, order := make([]int, len(g.ys)), make([]int, len(g.ys))
	for k := range order {
		order[k] = k
	}
	if g.isReal {
		slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(math.Abs(g.ys[j]), math.Abs(g.ys[k])) })
	}
	last := -1
	for _, k := range order {
		if last < 0 || !g.isReal || math.Abs(g.ys[k])-math.Abs(g.ys[last]) > 4*roundoff*g.Norm() {
			last, g.rows = k, append(g.rows, k)
		}
		source[k] = last
	}
	return source
}

// workers returns how many goroutines the job can keep busy for a millisecond.
func (g *gridJob) workers(limit int) int {
	if limit <= 0 {
		limit = runtime.GOMAXPROCS(0)
	}
	size := float64(len(g.rows)*len(g.xs)) * float64(g.a.Cols+20) * float64(g.a.Cols+20)
	return int(max(1, min(float64(limit), size/1e6)))
}

func runWorkers(count int, work func()) {
	var group sync.WaitGroup
	for range count - 1 {
		group.Add(1)
		go func() {
			defer group.Done()
			work()
		}()
	}
	work()
	group.Wait()
}

// take returns the next point to compute, in the plane of the scaled matrix.
func (g *gridJob) take() (index int, z complex128, ok bool) {
	for g.ctx.Err() == nil {
		g.mutex.Lock()
		next := g.taken
		g.taken++
		g.mutex.Unlock()
		if next >= len(g.rows)*len(g.xs) {
			break
		}
		j, k := next%len(g.xs), g.rows[next/len(g.xs)]
		index, z = k*len(g.xs)+j, complex(g.xs[j], g.ys[k])
		if scaled := times(1/g.scale, z); cmplx.Abs(scaled) < dwarfs*g.norm {
			return index, scaled, true
		}
		g.record(index, cmplx.Abs(z))
	}
	return 0, 0, false
}

// deliver records σmin of the scaled matrix.
func (g *gridJob) deliver(index int, sigma float64) {
	if sigma <= g.rounding(0) {
		sigma = 0
	}
	g.record(index, sigma*g.scale)
}

func (g *gridJob) record(index int, sigma float64) {
	g.mutex.Lock()
	defer g.mutex.Unlock()
	g.sigmas[index] = sigma
	g.done++
	if g.progress != nil && g.done%len(g.xs) == 0 {
		g.progress(g.done/len(g.xs)*len(g.ys)/len(g.rows)*len(g.xs), len(g.sigmas))
	}
}
