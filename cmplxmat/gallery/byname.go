package gallery

import (
	"errors"
	"runtime"
	"strconv"
	"strings"

	"example.com/eigsupport/cmplxmat"
)

// The errors of [ByName]; tell them apart with [errors.Is].
var (
	ErrName  = errors.New("the gallery has no such matrix")
	ErrOrder = errors.New("the order is out of range")
)

// Entry describes a matrix that [ByName] builds.
type Entry struct {
	Name        string
	Description string // one line
	MaxOrder    int    // the largest order that ByName accepts
}

// largestOrder keeps a mistyped order from exhausting memory. It allows 1.6 GB,
// or 400 MB where addresses have 32 bits.
func largestOrder() int {
	if strconv.IntSize == 32 || runtime.GOARCH == "wasm" {
		return 5000
	}
	return 10000
}

type recipe struct {
	Entry
	build func(n int) *cmplxmat.Dense
}

func recipes() []recipe {
	maxOrder := largestOrder()
	return []recipe{
		{Entry{"grcar", "banded Toeplitz with very sensitive eigenvalues", maxOrder}, Grcar},
		{Entry{"kahan", "triangular, far closer to singular than its diagonal suggests", maxOrder}, Kahan},
		{Entry{"frank", "Hessenberg with ill-conditioned small eigenvalues", maxOrder}, Frank},
		{Entry{"demmel", "triangular Toeplitz with every eigenvalue -1, yet nearly unstable", maxOrder}, Demmel},
		{Entry{"jordan", "nilpotent Jordan block, whose pseudospectra are discs", maxOrder}, Jordan},
		{Entry{"companion", "companion matrix of the truncated exponential series", 170}, Companion},
		{Entry{"toeplitz", "complex banded Toeplitz with the bull's head symbol", maxOrder}, Toeplitz},
		{Entry{"wilkinson", "symmetric tridiagonal with very close pairs of eigenvalues", maxOrder}, Wilkinson},
		{Entry{"convection-diffusion", "central differences for u''/30 + u' on (0, 1)", maxOrder}, ConvectionDiffusion},
		{Entry{"random", "real standard normal entries, seed 1", maxOrder},
			func(n int) *cmplxmat.Dense { return Random(n, 1) }},
		{Entry{"random-complex", "standard normal real and imaginary parts, seed 1", maxOrder},
			func(n int) *cmplxmat.Dense { return RandomComplex(n, 1) }},
	}
}

// List returns the matrices that [ByName] builds.
func List() []Entry {
	var entries []Entry
	for _, r := range recipes() {
		entries = append(entries, r.Entry)
	}
	return entries
}

// ByName returns the matrix of order n that [List] calls name, in any letter
// case. The error is [ErrName], listing the names, or [ErrOrder].
func ByName(name string, n int) (*cmplxmat.Dense, error) {
	var names []string
	for _, r := range recipes() {
		if !strings.EqualFold(name, r.Name) {
			names = append(names, r.Name)
			continue
		}
		if n < 1 || n > r.MaxOrder {
			return nil, &cmplxmat.Error{Kind: ErrOrder,
				Detail: r.Name + " takes 1 to " + strconv.Itoa(r.MaxOrder) + ", not " + strconv.Itoa(n)}
		}
		return r.build(n), nil
	}
	return nil, &cmplxmat.Error{Kind: ErrName, Detail: strconv.Quote(name) + "; it has " + strings.Join(names, ", ")}
}
