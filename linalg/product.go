package linalg

import (
	"runtime"
	"sync"
	"unsafe"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/linalg/internal/kernel"
)

// Op says how a factor enters a product.
type Op bool

// The two ways.
const (
	Plain   Op = false // as it is
	Adjoint Op = true  // as its conjugate transpose
)

const (
	// productRows is the height of the block of the left factor that meets every
	// panel in turn. At full depth it takes 540 KiB: the second-level cache.
	productRows = 44 * kernel.TileRows

	// workPerWorker is the number of complex multiply-adds that pay for a
	// goroutine: about a tenth of a millisecond.
	workPerWorker = 1 << 20
)

// Mul sets dst = a·b. dst may overlap a factor, at the cost of a copy. A large
// product is shared among GOMAXPROCS goroutines, and its bits do not depend on
// their number.
func Mul(dst, a, b *cmplxmat.Dense) {
	mustFit(dst.Rows == a.Rows && dst.Cols == b.Cols && a.Cols == b.Rows)
	c, left, right := Matrix[complex128](*dst), apartFrom(dst, a), apartFrom(dst, b)
	workers := int(min(float64(c.Rows)*float64(c.Cols)*float64(a.Cols)/workPerWorker, float64(c.Rows/kernel.TileRows)))
	if workers > 1 {
		workers = min(workers, runtime.GOMAXPROCS(0))
	}
	if workers > 1 {
		mulInParallel(c, left, right, workers)
		return
	}
	c.Zero()
	MulAdd(c, 1, left, Plain, right, Plain)
}

func mulInParallel(c, a, b Matrix[complex128], workers int) {
	var group sync.WaitGroup
	share := (c.Rows/workers/kernel.TileRows + 1) * kernel.TileRows
	for i := 0; i < c.Rows; i += share {
		rows := min(share, c.Rows-i)
		part, left := c.View(i, 0, rows, c.Cols), a.View(i, 0, rows, a.Cols)
		group.Add(1)
		go func() {
			defer group.Done()
			part.Zero()
			MulAdd(part, 1, left, Plain, b, Plain)
		}()
	}
	group.Wait()
}

// apartFrom returns m, or a copy if its storage overlaps dst's.
func apartFrom(dst, m *cmplxmat.Dense) Matrix[complex128] {
	if len(m.Data) > 0 && len(dst.Data) > 0 &&
		address(&m.Data[0]) <= address(&dst.Data[len(dst.Data)-1]) &&
		address(&dst.Data[0]) <= address(&m.Data[len(m.Data)-1]) {
		return Matrix[complex128](*m.Clone())
	}
	return Matrix[complex128](*m)
}

func address[T Scalar](p *T) uintptr { return uintptr(unsafe.Pointer(p)) }

// MulAdd adds alpha·opA(a)·opB(b) to dst, which must not overlap a or b.
//
// One real kernel serves both types. A complex product is the real product of a,
// read as rows (Re, Im, Re, Im, …), with a matrix that has each row of b
// followed by i times that row. It takes the same four multiplications per term,
// and so has the same rounding error. Only b is packed, a panel at a time.
func MulAdd[T Scalar](dst Matrix[T], alpha float64, a Matrix[T], opA Op, b Matrix[T], opB Op) {
	rows, depth := shape(a, opA)
	inner, cols := shape(b, opB)
	mustFit(rows == dst.Rows && cols == dst.Cols && depth == inner)
	if rows == 0 || cols == 0 || depth == 0 {
		return
	}
	const lineFloats = 8 // the panel starts on a cache line
	var buffer [kernel.MaxTileDepth*kernel.MaxTileWidth + lineFloats]float64
	aligned := buffer[-address(&buffer[0])/8%lineFloats:]

	w := kernel.Width[T]()
	rowStep, depthStep := a.Stride*w, w
	if opA == Adjoint {
		rowStep, depthStep = depthStep, rowStep
	}
	walk := kernel.Walk{Row: rowStep, Even: depthStep, Odd: depthStep}
	if w == 2 {
		walk.Even, walk.Odd = 1, depthStep-1
	}
	left, c := kernel.Floats(a.Data), kernel.Floats(dst.Data)
	depthBlock, rowBlock := evenShare(depth, kernel.MaxTileDepth/w, 1), evenShare(rows, productRows, kernel.TileRows)
	for k := 0; k < depth; k += depthBlock {
		terms := min(depthBlock, depth-k)
		for i := 0; i < rows; i += rowBlock {
			for j, width := 0, 0; j < cols; j += width / w {
				width = kernel.TileWidth((cols - j) * w)
				used, panel := min(width/w, cols-j), aligned[:terms*w*width]
				pack(panel, width, b, opB, k, j, used, opA)
				kernel.AddProduct(c[(i*dst.Stride+j)*w:], dst.Stride*w, min(rowBlock, rows-i), used*w,
					alpha, left[i*rowStep+k*depthStep:], walk, panel)
			}
		}
	}
}

func shape[T Scalar](m Matrix[T], op Op) (rows, cols int) {
	if op == Adjoint {
		return m.Cols, m.Rows
	}
	return m.Rows, m.Cols
}

// evenShare returns the block size that splits n into the fewest nearly equal
// blocks of at most limit, rounded up to a multiple.
func evenShare(n, limit, multiple int) int {
	blocks := (n + limit - 1) / limit
	return ((n+blocks-1)/blocks + multiple - 1) / multiple * multiple
}

// pack fills a panel of the given width with cols columns of opB(b), from entry
// (k, j) on. Columns past cols keep stale numbers, whose products are dropped.
// To conjugate the left factor, a complex row is followed by −i times itself.
func pack[T Scalar](panel []float64, width int, b Matrix[T], opB Op, k, j, cols int, opA Op) {
	w := kernel.Width[T]()
	from, stride, terms := kernel.Floats(b.Data), b.Stride*w, len(panel)/(w*width)
	turn := 1.0
	if opA == Adjoint {
		turn = -1
	}
	switch {
	case opB == Plain && w == 1:
		for p := range terms {
			copy(panel[p*width:][:cols], from[(k+p)*stride+j:])
		}
	case opB == Plain:
		kernel.PackComplex(panel, from[k*stride+2*j:], stride, 2*cols, turn)
	case w == 1:
		for q := range cols {
			for p, v := range from[(j+q)*stride+k:][:terms] {
				panel[p*width+q] = v
			}
		}
	default:
		for q := range cols {
			row := from[(j+q)*stride+2*k:][:2*terms]
			for p := 0; p < len(row)-1; p += 2 {
				same, turned := (*[2]float64)(panel[p*width+2*q:]), (*[2]float64)(panel[(p+1)*width+2*q:])
				same[0], same[1] = row[p], -row[p+1]
				turned[0], turned[1] = turn*row[p+1], turn*row[p]
			}
		}
	}
}
