package opt

import (
	"context"
	"math"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/eig"
	"example.com/eigsupport/linalg"
)

// model is the support function that Fitted steps on,
//
//	q(p) = λ + gᵀp + pᵀ(B + τI)p/2,
//
// held in the eigenbasis of B, where a step costs O(d) for any damping τ.
type model struct {
	axes       linalg.Matrix[float64] // the eigenvectors of B, in rows
	curvatures []float64              // its eigenvalues; steps take negative ones as 0
	ceiling    float64                // γ, above which no curvature is needed
	c, g, p    []float64              // along the axes

	normal, image, weights, unit []float64

	matrix linalg.Matrix[complex128]

	// The real Schur form of a symmetric matrix is its eigendecomposition. For a
	// Hessian it is fast enough, and it spares a program that computes pseudospectra
	// the code of the Hermitian solver: 120 kB of WebAssembly.
	solver eig.Schur
}

// load copies the Hessian into m.matrix.
func (m *model) load(hessian linalg.Matrix[float64]) {
	d := hessian.Rows
	resize(d, &m.curvatures, &m.c, &m.g, &m.p, &m.normal, &m.image, &m.weights, &m.unit)
	m.axes.Resize(d, d)
	m.matrix.Resize(d, d)
	for i := range d {
		for j := range d {
			m.matrix.Set(i, j, complex(hessian.At(i, j)/2+hessian.At(j, i)/2, 0))
		}
	}
}

func (m *model) factorize() error {
	m.solver.KeepReal = true
	if err := m.solver.Factorize(context.Background(), (*cmplxmat.Dense)(&m.matrix)); err != nil {
		return wrap(err, "in the constraint's Hessian")
	}
	values, vectors := m.solver.Values(), m.solver.Vectors()
	for j, value := range values {
		rank := 0
		for k, other := range values {
			if real(other) < real(value) || real(other) == real(value) && k < j {
				rank++
			}
		}
		m.curvatures[rank] = real(value)
		for i := range values {
			m.axes.Set(rank, i, real(vectors.At(i, j)))
		}
	}
	return nil
}

// decompose makes B the Hessian itself, with its curvatures ascending.
func (m *model) decompose(hessian linalg.Matrix[float64]) error {
	m.load(hessian)
	return m.factorize()
}

// project makes B the Hessian without the entries that couple the gradient's
// direction, which becomes the last axis, to the tangent space. It returns the
// other curvatures, ascending: the eigenvalues of the paper's H_V.
func (m *model) project(hessian linalg.Matrix[float64], gradient []float64) ([]float64, error) {
	m.load(hessian)
	d, u, hu := hessian.Rows, m.normal, m.image
	normalize(u, gradient)
	linalg.MulVec(hu, hessian, u)
	across := linalg.Dot(u, hu)
	linalg.Axpy(-across/2, u, hu) // now (I − uuᵀ)H(I − uuᵀ) = H − u·huᵀ − hu·uᵀ
	for i := range d {
		for j := range i + 1 {
			v := m.matrix.At(i, j) - complex(u[i]*hu[j]+hu[i]*u[j], 0)
			m.matrix.Set(i, j, v)
			m.matrix.Set(j, i, v)
		}
	}
	// An eigenvalue above all others sets u apart, and sorts it last.
	top := 2 * linalg.Norm(m.matrix.Data)
	top = max(top, 0x1p-1000)
	for i := range d {
		for j := range d {
			m.matrix.Row(i)[j] += complex(top*(u[i]*u[j]), 0)
		}
	}
	if err := m.factorize(); err != nil {
		return nil, err
	}
	m.curvatures[d-1] = across
	return m.curvatures[:d-1], nil
}

// fit chooses B for a step along the boundary. A positive definite Hessian is
// taken whole. Of any other, H_V is what decides the rate of convergence.
func (m *model) fit(hessian linalg.Matrix[float64], gradient []float64) error {
	if err := m.decompose(hessian); err != nil || m.curvatures[0] > 0 || largest(gradient) == 0 {
		return err
	}
	_, err := m.project(hessian, gradient)
	return err
}

// aim expresses the objective and the gradient along the axes.
func (m *model) aim(c, gradient []float64, gamma float64) {
	linalg.MulVec(m.c, m.axes, c)
	linalg.MulVec(m.g, m.axes, gradient)
	m.ceiling = math.Inf(1)
	if gamma > 0 {
		m.ceiling = gamma
	}
}

func (m *model) damped(i int, damping float64) float64 {
	return min(max(m.curvatures[i], 0)+damping, m.ceiling)
}

// climb sets m.p to the maximizer of cᵀp subject to q(p) ≤ 0, for λ = level,
//
//	p = t·B⁻¹c − B⁻¹g,  t = √((gᵀB⁻¹g − 2λ) / cᵀB⁻¹c),
//
// and returns t. In the variables √B·p this is the paper's step.
func (m *model) climb(level, damping float64) float64 {
	for i := range m.p {
		m.weights[i] = 1 / math.Sqrt(m.damped(i, damping))
		m.unit[i], m.p[i] = m.c[i]*m.weights[i], m.g[i]*m.weights[i]
	}
	norm := normalize(m.unit, m.unit)
	t := ballStep(m.p, m.unit, m.p, level) / norm
	for i, weight := range m.weights {
		m.p[i] *= weight
	}
	return t
}

// fall sets m.p to the minimizer of q.
func (m *model) fall(damping float64) {
	for i, g := range m.g {
		m.p[i] = -g / m.damped(i, damping)
	}
}

// bend returns pᵀ(B + τI)p/2.
func (m *model) bend(damping float64) float64 {
	sum := 0.0
	for i, p := range m.p {
		sum += m.damped(i, damping) * p * p
	}
	return sum / 2
}

// confine returns about the least damping for which step leaves ‖m.p‖ ≤ radius,
// and whether that is the radius's doing. enough is a damping known to suffice.
// A flat model gets a trace of damping in any case, for its step to exist.
func (m *model) confine(radius, enough float64, step func(damping float64)) (damping float64, limited bool) {
	low, high := 1e-11*enough, enough
	for _, b := range m.curvatures {
		if b <= 0 {
			damping = low
		}
	}
	if step(damping); linalg.Norm(m.p) <= radius {
		return damping, false
	}
	for range 10 {
		middle := math.Sqrt(low) * math.Sqrt(high)
		if step(middle); linalg.Norm(m.p) <= radius {
			high = middle
		} else {
			low = middle
		}
	}
	step(high)
	return high, true
}

// displacement stores m.p in dst, in the problem's own coordinates.
func (m *model) displacement(dst []float64) {
	clear(dst)
	for i, p := range m.p {
		linalg.Axpy(p, m.axes.Row(i), dst)
	}
}
