package gallery

import (
	"encoding/binary"
	"errors"
	"hash/fnv"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"example.com/eigsupport/cmplxmat"
)

const roundoff = 0x1p-53

func TestSmallOrders(t *testing.T) {
	s, c := math.Sqrt(0.1), math.Sqrt(0.9)
	for name, want := range map[string][]complex128{
		"grcar":                {1, 1, 1, 1, 0, -1, 1, 1, 1, 1, 0, -1, 1, 1, 1, 0, 0, -1, 1, 1, 0, 0, 0, -1, 1},
		"kahan":                cmplxmat.FromReal(3, 3, []float64{1, -c, -c, 0, s, -c * s, 0, 0, 0.1}).Data,
		"frank":                {3, 2, 1, 2, 2, 1, 0, 1, 1},
		"demmel":               {-1, -100, -1e4, 0, -1, -100, 0, 0, -1},
		"jordan":               {0, 1, 0, 0, 0, 1, 0, 0, 0},
		"companion":            {-3, -6, -6, 1, 0, 0, 0, 1, 0},
		"toeplitz":             {0, 0, 1, 0.7, 2i, 0, 0, 1, 0, 2i, 0, 0, 0, 0, 2i, 0},
		"wilkinson":            {1, 1, 0, 1, 0, 1, 0, 1, 1},
		"convection-diffusion": {-0.6, 1.8, -1.2, -0.6},
	} {
		m, err := ByName(name, int(math.Sqrt(float64(len(want)))))
		near := func(a, b complex128) bool { return cmplx.Abs(a-b) <= 8*roundoff*cmplx.Abs(b) }
		if err != nil || !slices.EqualFunc(m.Data, want, near) {
			t.Errorf("%s: got %v, %v, want %v", name, m, err, want)
		}
	}
}

// Unlike other tests this one compares bits, because the package promises them.
func TestBitsNeverChange(t *testing.T) {
	digest := fnv.New64a()
	for _, entry := range List() {
		for _, n := range []int{1, 2, 37} {
			m, err := ByName(entry.Name, n)
			if err == nil {
				err = errors.Join(m.CheckSquare(), binary.Write(digest, binary.LittleEndian, m.Data))
			}
			if err != nil || m.Rows != n {
				t.Fatalf("%s of order %d: %v", entry.Name, n, err)
			}
		}
	}
	if got := digest.Sum64(); got != 0xa8099d055a5e0785 {
		t.Errorf("the digest is %#x", got)
	}
}

func TestRandomIsStandardNormal(t *testing.T) {
	const n = 100
	var parts [3][]float64
	plain, product := Random(n, 5), 0.0
	for k, v := range RandomComplex(n, 6).Data {
		parts = [3][]float64{append(parts[0], real(plain.Data[k])), append(parts[1], real(v)), append(parts[2], imag(v))}
		product += real(v) * imag(v)
	}
	if !plain.IsReal() || math.Abs(product) > 4*n { // four standard deviations
		t.Errorf("Random is not real, or the parts of RandomComplex correlate: %g", product)
	}
	for _, sample := range parts {
		slices.Sort(sample)
		for k, x := range sample {
			// Kolmogorov and Smirnov's bound at the level 0.001.
			if gap := math.Abs(math.Erfc(-x/math.Sqrt2)/2 - float64(k)/(n*n)); gap > 1.95/n {
				t.Fatalf("the distribution is off by %g at %g", gap, x)
			}
		}
	}
	if Random(1, 1).At(0, 0) == Random(1, 2).At(0, 0) {
		t.Error("the seed has no effect")
	}
}

func TestPortableFunctions(t *testing.T) {
	for x := 1e-30; x < 1; x *= 1.07 {
		if got, want := logarithm(x), math.Log(x); math.Abs(got-want) > 8*roundoff*math.Abs(want) {
			t.Errorf("logarithm(%g) = %g, want %g", x, got, want)
		}
	}
	for _, k := range []int{1, 2, 9, 99, 9999} {
		for _, x := range []float64{0.1, 1e4} {
			if got, want := root(x, k), math.Pow(x, 1/float64(k)); math.Abs(got-want) > 8*roundoff*want {
				t.Errorf("root(%g, %d) = %g, want %g", x, k, got, want)
			}
		}
	}
}

func TestByNameChecksItsArguments(t *testing.T) {
	if _, err := ByName("hilbert", 3); !errors.Is(err, ErrName) || !strings.Contains(err.Error(), "grcar, kahan") {
		t.Errorf("an unknown name gave %v", err)
	}
	for _, entry := range List() {
		for _, n := range []int{-1, 0, entry.MaxOrder + 1, math.MaxInt} {
			if _, err := ByName(entry.Name, n); !errors.Is(err, ErrOrder) {
				t.Errorf("%s of order %d gave %v", entry.Name, n, err)
			}
		}
	}
	if m, err := ByName("Companion", 170); err != nil || m.Check() != nil || Companion(171).Check() == nil {
		t.Errorf("170 is not the largest finite companion matrix: %v", err)
	}
}
