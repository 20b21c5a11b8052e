//go:build !amd64 || purego

package kernel

const level = plainGo

// The constant level keeps every call of these from being compiled.

func dotAVX2(n int, x, y *float64, sums *[4]float64) {
	panic(noAssembly)
}

func axpyAVX2(n int, re, im float64, x, y *float64) {
	panic(noAssembly)
}

func dot4AVX2(n int, a *float64, stride int, x *float64, sums *[4][4]float64) {
	panic(noAssembly)
}

func axpy4AVX2(n int, c *[4]complex128, a *float64, stride int, y *float64) {
	panic(noAssembly)
}

func rotateAVX2(n int, c, s float64, x, y *float64) {
	panic(noAssembly)
}

func reflectRealRowsAVX2(r *Reflector, a *float64, stride, n int) {
	panic(noAssembly)
}

func reflectComplexRowsAVX2(r *Reflector, a *float64, stride, n int) {
	panic(noAssembly)
}

func reflectRealColumnsAVX2(r *Reflector, a *float64, stride, n int) {
	panic(noAssembly)
}

func reflectComplexColumnsAVX2(r *Reflector, a *float64, stride, n int) {
	panic(noAssembly)
}

func tileAVX2(depth int, a *float64, walk *Walk, height int, panel *float64, alpha float64, c *float64, stride int) {
	panic(noAssembly)
}

func tileAVX512(depth int, a *float64, walk *Walk, height int, panel *float64, alpha float64, c *float64, stride int) {
	panic(noAssembly)
}

func packComplexAVX2(panel *float64, width int, b *float64, stride, rows, cols int, turn float64) {
	panic(noAssembly)
}

func substituteAVX2(n int, c *Pair, x, b, d *float64, step int, sign float64, squares *float64) {
	panic(noAssembly)
}

func substituteAVX512(n int, c *Pair, x, b, d *float64, step int, sign float64, squares *float64) {
	panic(noAssembly)
}

func combineAVX2(n int, c, x, y, z, squares *float64) {
	panic(noAssembly)
}

const noAssembly = "kernel: no assembly in this build"
