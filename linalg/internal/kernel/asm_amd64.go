//go:build !purego

package kernel

// Strides count float64s, and so do lengths along a row.

//go:noescape
func dotAVX2(n int, x, y *float64, sums *[4]float64)

//go:noescape
func axpyAVX2(n int, re, im float64, x, y *float64)

//go:noescape
func dot4AVX2(n int, a *float64, stride int, x *float64, sums *[4][4]float64)

//go:noescape
func axpy4AVX2(n int, c *[4]complex128, a *float64, stride int, y *float64)

//go:noescape
func rotateAVX2(n int, c, s float64, x, y *float64)

//go:noescape
func reflectRealRowsAVX2(r *Reflector, a *float64, stride, n int)

//go:noescape
func reflectComplexRowsAVX2(r *Reflector, a *float64, stride, n int)

//go:noescape
func reflectRealColumnsAVX2(r *Reflector, a *float64, stride, n int)

//go:noescape
func reflectComplexColumnsAVX2(r *Reflector, a *float64, stride, n int)

//go:noescape
func tileAVX2(depth int, a *float64, walk *Walk, height int, panel *float64, alpha float64, c *float64, stride int)

//go:noescape
func tileAVX512(depth int, a *float64, walk *Walk, height int, panel *float64, alpha float64, c *float64, stride int)

//go:noescape
func packComplexAVX2(panel *float64, width int, b *float64, stride, rows, cols int, turn float64)

//go:noescape
func substituteAVX2(n int, c *Pair, x, b, d *float64, step int, sign float64, squares *float64)

//go:noescape
func substituteAVX512(n int, c *Pair, x, b, d *float64, step int, sign float64, squares *float64)

//go:noescape
func combineAVX2(n int, c, x, y, z, squares *float64)
