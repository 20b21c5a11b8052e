package opt

import (
	"cmp"
	"container/heap"
	"context"
	"math"
	"strconv"
)

// MaxBoxVariables is the largest number of variables that the solvers on a box
// accept. Each variable multiplies their cost by about five.
const MaxBoxVariables = 8

// strategy is what tells the searches on a box apart.
type strategy interface {
	// score returns what is maximized, and −Inf at a point that does not count.
	score(p *point) float64
	// examine lowers b.bound and b.hope, which b inherits from its parent.
	examine(b *box) error
	// tighten may lower them further without a split, and reports whether it tried.
	tighten(b *box) (bool, error)
	// unit returns a modest size of the score, for the tolerance on an optimum near 0.
	unit() float64
}

// search is branch and bound: it halves the most hopeful box until none can hold a
// score notably above the best one found.
type search struct {
	evaluator evaluator
	settings  Settings
	strategy  strategy
	sign      float64 // Result.Value is sign·score
	negated   bool    // Result.Lambda is minus the constraint's value
	d         int
	domain    box
	gamma     float64 // as given
	isotropic bool    // the strategy has no use for a γ along each axis

	probe     point // the last one evaluated
	best      point
	bestScore float64
	size      float64 // the largest |λ| seen
	corners   map[vertex]sample
}

func newSearch(ctx context.Context, c Constraint, gamma float64, d int, lower, upper []float64, settings *Settings) (*search, error) {
	checked, err := settings.checkedWithoutBounds()
	if err == nil {
		err = cmp.Or(checkGamma(gamma), checkVector("lower", lower, d), checkVector("upper", upper, d))
	}
	if err != nil {
		return nil, err
	}
	if d > MaxBoxVariables {
		return nil, wrap(ErrInvalid, strconv.Itoa(d)+" variables are too many for a search on a box, whose cost is exponential; the limit is "+
			strconv.Itoa(MaxBoxVariables))
	}
	s := &search{
		evaluator: evaluator{ctx: ctx, constraint: c, limit: cmp.Or(checked.MaxEvaluations, 1_000_000)},
		settings:  checked, sign: 1, d: d, gamma: gamma, bestScore: math.Inf(-1), corners: map[vertex]sample{},
		domain: box{gamma: math.Inf(1), bound: math.Inf(1), hope: math.Inf(1)},
	}
	for j := range d {
		if lower[j] > upper[j] {
			return nil, wrap(ErrInvalid, "lower["+strconv.Itoa(j)+"] is above its upper bound")
		}
		s.domain.lower[j], s.domain.upper[j] = lower[j], upper[j]
	}
	s.probe.resize(d)
	return s, nil
}

// boundCurvature lowers b's γ to what the constraint says of b.
func (s *search) boundCurvature(b *box) error {
	lower, upper := b.lower[:s.d], b.upper[:s.d]
	gamma, err := s.evaluator.gamma(s.gamma, lower, upper)
	b.gamma = max(0, min(b.gamma, gamma))
	c, byAxis := s.evaluator.constraint.(interface {
		AxisGamma(j int, lower, upper []float64) (float64, error)
	})
	for j := 0; j < s.d && err == nil; j++ {
		b.axisGammas[j] = b.gamma
		if byAxis && s.gamma == 0 && !s.isotropic {
			if gamma, err = c.AxisGamma(j, lower, upper); gamma < b.gamma {
				b.axisGammas[j] = max(0, gamma)
			}
		}
	}
	if err == nil && math.IsInf(b.gamma, 1) {
		return wrap(ErrGamma, "a search on a box needs Gamma, for the function knows none")
	}
	return err
}

// run searches, and returns the result.
func (s *search) run(strategy strategy) (Result, error) {
	s.strategy = strategy
	bound, err := s.branch()
	result, stop := noResult(), Converged
	if bound-s.bestScore > 2*s.tolerance() {
		stop = Stalled
	}
	result.Value, result.Bound = s.sign*s.bestScore, s.sign*max(bound, s.bestScore)
	if result.X = s.best.x; result.X != nil {
		result.Lambda = s.bestLambda()
	} else if err == nil && math.IsInf(bound, -1) {
		err = wrap(ErrInfeasible, "the constraint is positive on the whole box")
	} else if err == nil {
		err = wrap(ErrNoConvergence, "rounding hides whether any point of the box is feasible")
	}
	if result.Stop = s.evaluator.stop(stop, err); result.Stop == Failed && !math.IsInf(bound, -1) {
		result.Bound = s.sign * math.Inf(1) // the constraint or its γ has proved false
	}
	result.Evaluations = s.evaluator.count
	return result, err
}

// branch returns a bound on the score in the domain, even with an error.
func (s *search) branch() (bound float64, err error) {
	if err := s.boundCurvature(&s.domain); err != nil {
		return s.domain.bound, err
	}
	root := s.domain
	if err := s.strategy.examine(&root); err != nil {
		return root.bound, err
	}
	open := boxes{&root}
	bound = math.Inf(-1) // of the boxes that are no longer open
	for len(open) > 0 && err == nil && !s.settled(open[0]) {
		b := heap.Pop(&open).(*box)
		var parts []*box
		if parts, err = s.refine(b); parts == nil {
			bound = max(bound, b.bound)
		}
		for _, part := range parts {
			if s.settled(part) {
				bound = max(bound, part.bound)
			} else {
				heap.Push(&open, part)
			}
		}
	}
	for _, b := range open {
		bound = max(bound, b.bound)
	}
	return bound, err
}

func (s *search) settled(b *box) bool { return b.hope <= s.bestScore+s.tolerance() }

func (s *search) tolerance() float64 {
	if s.best.x == nil {
		return 0
	}
	// Maximizers that form a curve take boxes in proportion to 1/√tolerance.
	if s.settings.Tolerance == 0 && s.evaluator.count > 100_000 {
		return 100 * defaultTolerance * max(math.Abs(s.bestScore), s.strategy.unit())
	}
	return cmp.Or(s.settings.Tolerance, defaultTolerance) * max(math.Abs(s.bestScore), s.strategy.unit()/100)
}

// refine returns the boxes that replace b, or nil if b is too small to split.
func (s *search) refine(b *box) ([]*box, error) {
	if err := s.evaluator.cancelled(); err != nil {
		return nil, err
	}
	if tried, err := s.strategy.tighten(b); tried || err != nil {
		return []*box{b}, err
	}
	side, middle := s.sideToSplit(b), b.centre()
	if side < 0 {
		return nil, nil
	}
	low, high := *b, *b
	low.upper[side], high.lower[side] = middle[side], middle[side]
	parts := []*box{&low, &high}
	for _, part := range parts {
		if err := s.boundCurvature(part); err != nil {
			return parts, err
		}
		if err := s.strategy.examine(part); err != nil {
			return parts, err
		}
	}
	return parts, nil
}

// sideToSplit returns the side that adds most to b's sag, or −1 if b is too small
// to split. λ also curves downward, which no γ tells, so a side of little or no sag
// is still split before it has ten times the others' share of the domain.
func (s *search) sideToSplit(b *box) int {
	var lengths vertex // in the metric of the sag
	steepest, widest := largest(b.axisGammas[:]), 0.0
	for j := range s.d {
		lengths[j] = b.half(j)
		if steepest > 0 {
			lengths[j] *= math.Sqrt(b.axisGammas[j] / steepest)
		}
		if b.half(j) > 0 {
			widest = max(widest, lengths[j]/b.half(j)*s.domain.half(j))
		}
	}
	side, longest, middle := -1, -1.0, b.centre()
	for j := range s.d {
		length := max(lengths[j], b.half(j)*min(1, cmp.Or(widest, math.Inf(1))/10/s.domain.half(j)))
		if length > longest && b.lower[j] < middle[j] && middle[j] < b.upper[j] {
			side, longest = j, length
		}
	}
	return side
}

// sag returns Σγⱼhⱼ²/8 for a box with sides h, in the evaluator's units. That is the
// most by which λ can fall below its multilinear interpolant between the corners.
func (s *search) sag(b *box) float64 {
	sag := 0.0
	for j := range s.d {
		sag += s.evaluator.scale(b.axisGammas[j]) * b.half(j) * b.half(j) / 2
	}
	return sag
}

// visit evaluates s.probe at x, and keeps the point if it is the best so far.
func (s *search) visit(x []float64) error {
	copy(s.probe.x, x)
	if err := s.evaluator.evaluate(&s.probe); err != nil {
		return err
	}
	s.size = max(s.size, math.Abs(s.probe.lambda))
	if score := s.strategy.score(&s.probe); score > s.bestScore {
		s.bestScore = score
		s.best.copyFrom(&s.probe)
		if s.settings.Observe != nil {
			s.settings.Observe(Iterate{s.best.x, s.sign * score, s.bestLambda(), s.evaluator.count})
		}
	}
	return nil
}

func (s *search) bestLambda() float64 {
	if s.negated {
		return -s.evaluator.unscale(s.best.lambda)
	}
	return s.evaluator.unscale(s.best.lambda)
}

// sample is the constraint's value at a point.
type sample struct{ lambda, noise float64 }

// checkAgainst holds b's γ to the support function at the probe, given a sample at x.
func (s *search) checkAgainst(b *box, x vertex, at sample) error {
	other := point{x: x[:s.d], gradient: s.probe.gradient, lambda: at.lambda, noise: at.noise}
	return s.evaluator.checkSupport(&s.probe, &other, s.evaluator.scale(b.gamma), s.size/1000)
}

// sampleCorners appends the values at b's corners to samples. Boxes share their
// corners, so each is evaluated once, and then fresh is called unless it is nil.
func (s *search) sampleCorners(samples []sample, b *box, fresh func() error) ([]sample, error) {
	for k := range 1 << s.d {
		x := b.corner(k)
		at, known := s.corners[x]
		if !known {
			if err := s.visit(x[:s.d]); err != nil {
				return nil, err
			}
			at = sample{s.probe.lambda, s.probe.noise}
			s.corners[x] = at
			for j := range s.d {
				neighbour := b.corner(k ^ 1<<j)
				if there, known := s.corners[neighbour]; known {
					if err := s.checkAgainst(b, neighbour, there); err != nil {
						return nil, err
					}
				}
			}
			if fresh != nil {
				if err := fresh(); err != nil {
					return nil, err
				}
			}
		}
		samples = append(samples, at)
	}
	return samples, nil
}
