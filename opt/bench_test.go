package opt_test

import (
	"context"
	"fmt"
	"testing"

	"example.com/eigsupport/opt"
)

// measure times a solver, and reports its evaluations.
func measure(b *testing.B, name string, solve func() (opt.Result, error)) {
	b.Run(name, func(b *testing.B) {
		var result opt.Result
		var err error
		for b.Loop() {
			if result, err = solve(); err != nil {
				b.Fatal(err)
			}
		}
		b.ReportMetric(float64(result.Evaluations), "evaluations")
	})
}

// benchmarkProblem has order 10, and curvatures that differ by a factor of 100.
func benchmarkProblem(d int) opt.Problem {
	rng := seeded(d)
	return opt.Problem{C: randomVector(rng, d), Constraint: lambdaMin(randomQuadratic(rng, 10, d, 100)...)}
}

func BenchmarkMaximize(b *testing.B) {
	for _, d := range []int{2, 5, 20, 50} {
		for _, v := range variants {
			var solver opt.Solver
			p, start, settings := benchmarkProblem(d), make([]float64, d), &opt.Settings{Method: v.method}
			if v.hide {
				p.Constraint = gradientOnly{p.Constraint}
			}
			measure(b, fmt.Sprintf("%s/d=%d", v.name, d), func() (opt.Result, error) {
				return solver.Maximize(context.Background(), p, start, settings)
			})
		}
	}
}

func BenchmarkMaximizeGlobal(b *testing.B) {
	for d := 2; d <= 6; d++ {
		p := benchmarkProblem(d)
		lower, upper := cube(d, 20)
		measure(b, fmt.Sprintf("d=%d", d), func() (opt.Result, error) {
			return opt.MaximizeGlobal(context.Background(), p, lower, upper, nil)
		})
	}
}

func BenchmarkMaximizeLMI(b *testing.B) {
	run := func(name string, p lmi) {
		measure(b, name, func() (opt.Result, error) { return opt.MaximizeLMI(context.Background(), p.c, p.a, nil) })
	}
	for _, n := range []int{21, 101, 301} {
		run(fmt.Sprintf("cut/n=%d", n), maxCut(n))
	}
	for _, n := range []int{20, 100} {
		run(fmt.Sprintf("dense complex/n=%d", n), planted(seeded(n), n, n, n/2, n/2))
	}
}
