package gallery

import (
	"math"

	"example.com/eigsupport/cmplxmat"
)

// Random returns a real matrix of independent standard normal entries. The
// order and the seed determine it, for good.
func Random(n int, seed uint64) *cmplxmat.Dense {
	m, g := cmplxmat.New(n, n, nil), generator(seed)
	for k := range m.Data {
		x, _ := g.normalPair()
		m.Data[k] = complex(x, 0)
	}
	return m
}

// RandomComplex is like [Random], with real and imaginary parts that are
// independent and each standard normal.
func RandomComplex(n int, seed uint64) *cmplxmat.Dense {
	m, g := cmplxmat.New(n, n, nil), generator(seed)
	for k := range m.Data {
		m.Data[k] = complex(g.normalPair())
	}
	return m
}

// generator is the state of SplitMix64 (Steele, Lea and Flood).
type generator uint64

func (g *generator) next() uint64 {
	*g += 0x9e3779b97f4a7c15
	z := uint64(*g)
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// uniform returns a number in [−1, 1).
func (g *generator) uniform() float64 { return float64(int64(g.next())>>11) * 0x1p-52 }

// normalPair returns two independent standard normal numbers, by Marsaglia's
// polar method.
func (g *generator) normalPair() (x, y float64) {
	const maxDraws = 100 // all of them miss the disc with probability 1e-67
	for range maxDraws {
		x, y = g.uniform(), g.uniform()
		if s := float64(x*x) + float64(y*y); 0 < s && s < 1 {
			scale := math.Sqrt(-2 * logarithm(s) / s)
			return x * scale, y * scale
		}
	}
	return x, y
}
