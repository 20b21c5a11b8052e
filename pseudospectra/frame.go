package pseudospectra

import (
	"context"
	"math"
	"math/cmplx"
)

// frame gives the plane the coordinates (s, t) in which a search maximizes s. The
// curves of constant s are lines across a direction, z = direction·(s + i·t), or
// circles about the origin, z = s·exp(i·t).
type frame struct {
	circular  bool
	direction complex128 // of modulus 1

	// cut finds where σmin may equal the level on the curve at s. As a field, it
	// keeps the code for circles out of a program that uses only lines.
	cut func(ctx context.Context, a *Analyzer, direction complex128, s, level float64) error
}

var (
	rightward = frame{direction: 1, cut: cutLine}
	leftward  = frame{direction: -1, cut: cutLine}
	outward   = frame{circular: true, cut: cutCircle}
)

// normal returns ∂z/∂s.
func (f frame) normal(t float64) complex128 {
	if f.circular {
		return cmplx.Rect(1, t)
	}
	return f.direction
}

// arc returns |∂z/∂t|.
func (f frame) arc(s float64) float64 {
	if f.circular {
		return s
	}
	return 1
}

func (f frame) point(s, t float64) complex128 {
	if f.circular {
		return cmplx.Rect(s, t)
	}
	return f.direction * complex(s, t)
}

func (f frame) coordinates(z complex128) (s, t float64) {
	if f.circular {
		return cmplx.Polar(z)
	}
	z *= cmplx.Conj(f.direction)
	return real(z), imag(z)
}

// partials turns a gradient ∂/∂x + i·∂/∂y at (s, t) into ∂/∂s and ∂/∂t.
func (f frame) partials(gradient complex128, s, t float64) (ds, dt float64) {
	gradient *= cmplx.Conj(f.normal(t))
	return real(gradient), imag(gradient) * f.arc(s)
}

// mirrored reports whether t and −t are alike for a matrix that is real or not.
func (f frame) mirrored(isReal bool) bool { return isReal && imag(f.direction) == 0 }

// upper returns z, or its conjugate if that is alike and higher.
func (f frame) upper(z complex128, isReal bool) complex128 {
	if f.mirrored(isReal) {
		return complex(real(z), math.Abs(imag(z)))
	}
	return z
}

// furthest returns the index and the s of the point with the largest s.
func (f frame) furthest(points []complex128) (index int, value float64) {
	value = math.Inf(-1)
	for i, z := range points {
		if s, _ := f.coordinates(z); s > value {
			index, value = i, s
		}
	}
	return index, value
}

// boundary returns the frame and the s of the boundary of stability.
func (t Time) boundary() (frame, float64) {
	if t == Discrete {
		return outward, 1
	}
	return rightward, 0
}
