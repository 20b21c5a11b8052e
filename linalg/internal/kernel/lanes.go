package kernel

// Lanes is the number of independent problems that the kernels below advance
// together, one in each position of a vector register.
const Lanes = 16

// Bundle is one complex number for each lane.
type Bundle struct{ Re, Im [Lanes]float64 }

// A Substitution solves, in each lane, a lower triangular system of even order
// whose diagonal alone depends on the lane: xᵢ = (bᵢ + Σⱼ Cᵢⱼ·xⱼ)·dᵢ over j < i.
// It takes two rows at a time, so that an xⱼ is loaded once for both.
type Substitution struct {
	// C has, for each even i, the pairs Cᵢⱼ, Cᵢ₊₁ⱼ for j < i, and then Cᵢ₊₁ᵢ.
	C []complex128

	// Adjoint counts i from the start of the vectors and conjugates d. Otherwise i
	// counts from their end.
	Adjoint bool
}

// SubstitutionLength returns the length of C for the even order n.
func SubstitutionLength(n int) int { return n * (n - 1) / 2 }

// Solve writes x, which may be b itself, and sets squares to ‖x‖² in each lane.
func (s *Substitution) Solve(x, b, d []Bundle, squares *[Lanes]float64) {
	n := len(x) &^ 1
	_, _, _ = b[n-1], d[n-1], s.C[SubstitutionLength(n)-1]
	start, step, sign := n-1, -1, 1.0
	if s.Adjoint {
		start, step, sign = 0, 1, -1
	}
	*squares = [Lanes]float64{}
	switch level {
	case avx512:
		substituteAVX512(n, &s.C[0], &x[start].Re[0], &b[start].Re[0], &d[start].Re[0], step*2*Lanes, sign, &squares[0])
	case avx2:
		for lane := 0; lane < Lanes; lane += 8 {
			substituteAVX2(n, &s.C[0], &x[start].Re[lane], &b[start].Re[lane], &d[start].Re[lane], step*2*Lanes, sign, &squares[lane])
		}
	default:
		substituteGo(n, s.C, x, b, d, start, step, sign, squares)
	}
}

func substituteGo(n int, c []complex128, x, b, d []Bundle, start, step int, sign float64, squares *[Lanes]float64) {
	for i := 0; i < n; i += 2 {
		pairs, upper, lower := groups[[4]float64](Floats(c[:2*i])), start+i*step, start+(i+1)*step
		for lane := range Lanes {
			s0, s1 := pairSums(pairs, x, start, step, lane)
			s0 = (s0 + b[upper].at(lane)) * complex(d[upper].Re[lane], sign*d[upper].Im[lane])
			s1 = (s1 + b[lower].at(lane) + c[2*i]*s0) * complex(d[lower].Re[lane], sign*d[lower].Im[lane])
			x[upper].Re[lane], x[upper].Im[lane] = real(s0), imag(s0)
			x[lower].Re[lane], x[lower].Im[lane] = real(s1), imag(s1)
			squares[lane] += real(s0)*real(s0) + imag(s0)*imag(s0) + real(s1)*real(s1) + imag(s1)*imag(s1)
		}
		c = c[2*i+1:]
	}
}

func pairSums(pairs [][4]float64, x []Bundle, at, step, lane int) (s0, s1 complex128) {
	for j := range pairs {
		c, v := &pairs[j], x[at].at(lane&(Lanes-1))
		s0 += complex(c[0], c[1]) * v
		s1 += complex(c[2], c[3]) * v
		at += step
	}
	return s0, s1
}

func (b *Bundle) at(lane int) complex128 { return complex(b.Re[lane], b.Im[lane]) }

// Combine sets z = c[0]·x + c[1]·y + c[2]·z with real weights for each lane, and
// squares to ‖z‖² in each lane.
func Combine(c *[3][Lanes]float64, x, y, z []Bundle, squares *[Lanes]float64) {
	_, _ = x[len(z)-1], y[len(z)-1]
	if level >= avx2 {
		for lane := 0; lane < Lanes; lane += 8 {
			combineAVX2(2*len(z), &c[0][lane], &x[0].Re[lane], &y[0].Re[lane], &z[0].Re[lane], &squares[lane])
		}
		return
	}
	combineGo(c, x, y, z, squares)
}

func combineGo(c *[3][Lanes]float64, x, y, z []Bundle, squares *[Lanes]float64) {
	*squares = [Lanes]float64{}
	for i := range z {
		x, y, z := &x[i], &y[i], &z[i]
		for lane := range Lanes {
			re := c[0][lane]*x.Re[lane] + c[1][lane]*y.Re[lane] + c[2][lane]*z.Re[lane]
			im := c[0][lane]*x.Im[lane] + c[1][lane]*y.Im[lane] + c[2][lane]*z.Im[lane]
			z.Re[lane], z.Im[lane] = re, im
			squares[lane] += re*re + im*im
		}
	}
}
