package pseudospectra

import (
	"context"
	"fmt"
	"math"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
)

func benchmarkOn(b *testing.B, names []string, run func(context.Context, *cmplxmat.Dense) error) {
	for _, name := range names {
		b.Run(name, func(b *testing.B) {
			var kind string
			var n int
			must(fmt.Sscanf(name, "%s %d", &kind, &n))
			a := gallery.Grcar(n)
			switch kind {
			case "real":
				a = affine(gallery.Random(n, 5), complex(1/math.Sqrt(float64(n)), 0), 0)
			case "complex":
				a = gallery.RandomComplex(n, 5)
				a = affine(a, complex(math.Sqrt(float64(n))/a.NormFrobenius(), 0), 0)
			}
			for b.Loop() {
				if err := run(b.Context(), a); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

func BenchmarkAbscissa(b *testing.B) {
	benchmarkOn(b, []string{"grcar 50", "grcar 200", "real 200", "complex 200", "grcar 400"}, func(ctx context.Context, a *cmplxmat.Dense) error {
		_, err := Abscissa(ctx, a, 1e-2, nil)
		return err
	})
}

func BenchmarkRadius(b *testing.B) {
	benchmarkOn(b, []string{"grcar 50", "grcar 200", "real 200", "complex 200"}, func(ctx context.Context, a *cmplxmat.Dense) error {
		_, err := Radius(ctx, a, 1e-2, nil)
		return err
	})
}

func BenchmarkGrid(b *testing.B) {
	benchmarkOn(b, []string{"grcar 200", "complex 200"}, func(ctx context.Context, a *cmplxmat.Dense) error {
		_, err := Grid(ctx, a, span(-1, 3, 100), span(-2, 2, 100), nil)
		return err
	})
}
