package pseudospectra

// seed is an eigenvalue as a place to start a search. To first order its part of
// the ε-pseudospectrum is a disc of radius ε·condition.
type seed struct {
	index           int
	value           complex128
	condition, rank float64
}

// maxSeeds caps the eigenvalues that a search starts from.
const maxSeeds = 24

// conditions returns every eigenvalue with its condition number. They cost a few
// per cent of the Schur form, and often save a level-set test.
func (a *Analyzer) conditions() []seed {
	if len(a.seeds) == 0 {
		for k, z := range a.schur.Values() {
			a.seeds = append(a.seeds, seed{index: k, value: z, condition: a.sigma.condition(k, roundoff*a.norm+smallestEpsilon)})
		}
	}
	return a.seeds
}

// likeliest returns the few seeds of highest rank, given as a function of their s
// and their condition. It leaves out mirror images.
func (a *Analyzer) likeliest(f frame, rank func(s, condition float64) float64) []seed {
	best, count := a.ranked[:min(4+a.a.Rows/16, maxSeeds)], 0
	for _, seed := range a.conditions() {
		if f.upper(seed.value, a.isReal) != seed.value {
			continue
		}
		s, _ := f.coordinates(seed.value)
		seed.rank = rank(s, seed.condition)
		place := count
		for place > 0 && best[place-1].rank < seed.rank {
			place--
		}
		if place < len(best) {
			copy(best[place+1:], best[place:])
			best[place], count = seed, min(count+1, len(best))
		}
	}
	return best[:count]
}
