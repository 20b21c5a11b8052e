package pseudospectra

// seed is an eigenvalue as a place to start a search. To first order its part of
// the ε-pseudospectrum is a disc of radius ε·condition.
type seed struct {
	index           int
	value           complex128
	condition, rank float64
}

// conditions returns every eigenvalue with its condition number. They cost a few
// per cent of the Schur form, and often save a level-set test.
func (a *Analyzer) conditions() []seed {
	if len(a.seeds) == 0 {
		a.seeds = sized(a.seeds, a.a.Rows)
		for k, z := range a.schur.Values() {
			a.seeds[k] = seed{index: k, value: z, condition: a.sigma.condition(k, roundoff*a.norm+smallestEpsilon)}
		}
	}
	return a.seeds
}

// likeliest returns the few seeds of highest rank, given as a function of their s
// and their condition. It leaves out mirror images.
func (a *Analyzer) likeliest(f frame, rank func(s, condition float64) float64) []seed {
	a.ranked = sized(a.ranked, a.a.Rows)[:0]
	for _, seed := range a.conditions() {
		if f.upper(seed.value, a.isReal) == seed.value {
			s, _ := f.coordinates(seed.value)
			seed.rank = rank(s, seed.condition)
			a.ranked = append(a.ranked, seed)
		}
	}
	insertionSort(a.ranked, func(s seed) float64 { return -s.rank })
	return a.ranked[:min(len(a.ranked), 4+a.a.Rows/16, 24)]
}
