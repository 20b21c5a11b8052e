package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/opt"
)

// Instability returns the distance to instability: the 2-norm of the smallest
// complex Δ for which A + Δ is not stable. It is the least σmin(A − z) on the
// boundary of stability, and Point is that z: i·ω in continuous time, exp(i·ω) in
// discrete time, with ω the frequency.
//
// For a matrix that is not stable the distance is 0, and the result says Unstable.
func (a *Analyzer) Instability(ctx context.Context, time Time, s *Settings) (Result, error) {
	settings := s.orDefault()
	r, err := a.stability(ctx, time, settings.Perturbation)
	if err != nil || r.Unstable {
		if r.Unstable && settings.Perturbation {
			r.Perturbation = cmplxmat.New(a.a.Rows, a.a.Rows, nil)
		}
		return r, err
	}
	f, edge := time.boundary()
	if edge > 0 && edge/a.scale >= dwarfs*a.norm { // A is nothing beside the unit circle
		return a.disc(f, edge, Settings{Perturbation: settings.Perturbation}), nil
	}
	count := a.startCounting()
	search := a.sigmaSearch(ctx, f, edge/a.scale)
	if err = search.try(ctx, a.nearest(f, edge/a.scale)...); err == nil {
		err = search.certify(ctx)
	}
	if math.IsInf(search.best.value, 1) {
		return Result{}, err
	}
	z := f.upper(f.point(edge/a.scale, search.best.t), a.isReal)
	r = Result{Value: search.best.value, Point: z, Error: a.rounding(z), Global: err == nil, NearRounding: a.nearRounding(search.best.value)}
	count.addTo(&r, a)
	if settings.Perturbation {
		r.Perturbation = a.perturbation(z)
	}
	return a.finish(r, err)
}

// stability returns a result that says Unstable and names the eigenvalue, or else
// the zero result.
func (a *Analyzer) stability(ctx context.Context, time Time, withVectors bool) (Result, error) {
	if time != Continuous && time != Discrete {
		return Result{}, &cmplxmat.Error{Kind: opt.ErrInvalid, Detail: "the time is neither Continuous nor Discrete"}
	}
	if err := a.factorize(ctx, withVectors); err != nil {
		return Result{}, err
	}
	f, edge := time.boundary()
	index, value := f.furthest(a.schur.Values())
	if value < edge/a.scale {
		return Result{}, nil
	}
	return a.finish(Result{Point: f.upper(a.schur.Values()[index], a.isReal), Unstable: true, Global: true}, nil)
}

// nearest returns the t of the eigenvalues that first-order theory puts closest to
// the curve at s, and of the one that is closest.
func (a *Analyzer) nearest(f frame, s float64) (points []float64) {
	index, _ := f.furthest(a.schur.Values())
	seeds := a.likeliest(f, func(own, condition float64) float64 { return (own - s) / condition })
	for _, seed := range append(seeds[:len(seeds):len(seeds)], a.conditions()[index]) {
		_, t := f.coordinates(seed.value)
		points = append(points, t)
	}
	return points
}

// sigmaSearch prepares the search for the least σmin on the curve at s.
func (a *Analyzer) sigmaSearch(ctx context.Context, f frame, s float64) *curveSearch {
	search := &curveSearch{best: sample{value: math.Inf(1)}}
	length := 0.0 // over which σ changes by its own size, at the last sample
	search.f = func(t float64) (sample, error) {
		sigma, gradient := a.sigma.at(f.point(s, t))
		_, slope := f.partials(gradient, s, t)
		length = min(1/cmplx.Abs(gradient), a.norm+s)
		return sample{t, sigma, sigma * slope}, nil
	}
	search.step = func(sample) float64 { return length / f.arc(max(s, length)) / 4 }
	search.noise = func(at sample) float64 { return min(a.rounding(f.point(s, at.t)), maxMargin*at.value) }
	search.below = func(level, known float64) ([]float64, error) {
		if level < smallestEpsilon {
			return nil, nil
		}
		return a.sigmaLevelSet(ctx, f, s, level, known)
	}
	return search
}
