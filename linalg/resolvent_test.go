package linalg

import (
	"fmt"
	"math"
	"testing"
)

// The first step gives α = ‖M⁻*q‖² and β = ‖M⁻¹M⁻*q − α·q‖, also in a lane that
// met a singular shift before.
func TestResolventLanczos(t *testing.T) {
	for _, n := range []int{1, 2, 7, 12} {
		triangle, q := random[complex128](n, n), adjoint(random[complex128](1, n))
		Scale(1/Norm(q.Data), q.Data)
		var owner, l ResolventLanczos
		owner.Reset(triangle)
		l.Share(&owner)
		l.Start(3, triangle.At(0, 0), q.Data)
		if alpha, _ := l.Step(); alpha[3] <= math.MaxFloat64 {
			t.Errorf("order %d: α is %v at a singular shift", n, alpha[3])
		}
		shift := func(lane int) complex128 { return complex(4, float64(lane)) }
		for lane := range l.Lanes() {
			l.Start(lane, shift(lane), q.Data)
		}
		alpha, beta := l.Step()
		for lane := range l.Lanes() {
			m, w := clone(triangle), clone(q)
			for i := range n {
				m.Set(i, i, m.At(i, i)-shift(lane))
			}
			SolveLower(adjoint(m), w)
			want := real(Dot(w.Data, w.Data))
			SolveUpper(m, w)
			Axpy(complex(-want, 0), q.Data, w.Data)
			if tolerance := 40 * float64(n) * roundoff * want; !(math.Abs(alpha[lane]-want)+math.Abs(beta[lane]-Norm(w.Data)) <= tolerance) {
				t.Errorf("order %d, lane %d: got %v, %v, want %v, %v", n, lane, alpha[lane], beta[lane], want, Norm(w.Data))
			}
		}
	}
}

func BenchmarkResolventLanczos(b *testing.B) {
	for _, n := range []int{50, 100, 200, 800} {
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var l ResolventLanczos
			l.Reset(random[complex128](n, n))
			for b.Loop() {
				l.Step()
			}
			b.ReportMetric(8*float64(n*n*l.Lanes())*float64(b.N)/b.Elapsed().Seconds()/1e9, "Gflop/s")
		})
	}
}
