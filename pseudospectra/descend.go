package pseudospectra

import (
	"cmp"
	"context"
	"math"
)

// sample is a function of one variable and its slope at t.
type sample struct{ t, value, slope float64 }

// profile is a function along a line or a circle that is the least of some smooth
// ones, as σmin is. Its kinks then point upward, and its minima are smooth.
type profile func(t float64) (sample, error)

// descend returns a local minimum of f that is no higher than the start, to within
// noise in its value. step is a guess at the distance to it.
//
// It walks downhill with growing steps until the minimum is bracketed, and then
// closes in by the secant method on the slope, guarded by bisection.
func descend(ctx context.Context, f profile, best sample, step, noise float64) (sample, error) {
	far, bracketed := best, false // a minimum lies between best and far
	previous := best
	for count := 0; count < 100 && ctx.Err() == nil; count++ {
		t := best.t - math.Copysign(step, best.slope)
		if bracketed {
			t = best.t - best.slope*(best.t-previous.t)/(best.slope-previous.slope)
			if part := (t - best.t) / (far.t - best.t); !(0 < part && part < 0.9) || count%6 == 5 && math.Abs(t-best.t) > step/4 {
				t = (best.t + far.t) / 2
			}
			step = math.Abs(t - best.t)
		}
		if t == best.t || math.Abs(best.slope)*step <= noise && (bracketed || count == 0 && best.slope == 0) {
			break
		}
		next, err := f(t)
		if err != nil {
			return best, err
		}
		switch {
		case next.value > best.value+noise:
			far, previous, bracketed = next, next, true
		case next.slope*best.slope <= 0:
			far, previous, best, bracketed = best, best, next, true
		default:
			previous, best = best, next
			if !bracketed {
				if previous.value-best.value <= noise && count > 8 { // flat, as on the boundary of a disc
					return best, nil
				}
				step *= 3
			}
		}
	}
	return best, ctx.Err()
}

// curveSearch finds the global minimum of a profile.
type curveSearch struct {
	f profile

	// noise is the rounding error of a value, and step a guess at the distance from
	// a sample to a minimum.
	noise, step func(sample) float64

	// below returns a t in each interval on which f is below the level. Known is
	// the best t so far.
	below func(level, known float64) ([]float64, error)

	best sample // its value is +Inf at first
}

// try descends from each of the points that is lower than the best by more than
// rounding.
func (c *curveSearch) try(ctx context.Context, points ...float64) error {
	for _, t := range points {
		next, err := c.f(t)
		if err == nil && next.value < c.best.value-c.noise(next) {
			c.best, err = descend(ctx, c.f, next, c.step(next), c.noise(next)/16)
		}
		if err = cmp.Or(err, ctx.Err()); err != nil {
			return err
		}
	}
	return nil
}

// certify tests the level just under the best value, and descends from any point
// below it, until there is none.
func (c *curveSearch) certify(ctx context.Context) error {
	for range maxLevelSets {
		before := c.best.value
		midpoints, err := c.below(before-c.noise(c.best), c.best.t)
		if err == nil {
			err = c.try(ctx, midpoints...)
		}
		if err != nil || c.best.value == before {
			return err
		}
	}
	return errLevelSets()
}
