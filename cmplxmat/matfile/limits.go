package matfile

import (
	"io"
	"math"
	"runtime"
	"strconv"

	"example.com/eigsupport/cmplxmat"
)

const (
	defaultMaxOrder = 10000
	defaultMaxBytes = 1 << 30
	defaultMaxDepth = 32

	// deepest bounds MaxDepth, so that no setting lets a file overflow the stack.
	deepest = 1000

	// chunkSize is how much of a stream is handled at a time.
	chunkSize = 16 << 10
)

func (o *Options) withDefaults() *Options {
	full := Options{MaxOrder: defaultMaxOrder, MaxBytes: defaultMaxBytes, MaxDepth: defaultMaxDepth}
	if o == nil {
		return &full
	}
	full.Variable = o.Variable
	if o.MaxOrder > 0 {
		full.MaxOrder = min(o.MaxOrder, math.MaxInt32)
	}
	if o.MaxBytes > 0 {
		full.MaxBytes = o.MaxBytes
	}
	if o.MaxDepth > 0 {
		full.MaxDepth = min(o.MaxDepth, deepest)
	}
	return &full
}

// maxEntries holds whatever MaxOrder is, because Go cannot recover from a failed
// allocation. It allows 512 MiB where addresses have 32 bits, else 64 GiB.
func maxEntries() int64 {
	if strconv.IntSize == 32 || runtime.GOARCH == "wasm" {
		return 1 << 25
	}
	return 1 << 32
}

// checkShape vets dimensions that are not negative. Once it has, they and their
// product fit an int.
func (o *Options) checkShape(rows, cols int64) error {
	switch {
	case max(rows, cols) > int64(o.MaxOrder):
		return failure(ErrLimit, "a size of %d×%d is past the limit of %d on the order", rows, cols, o.MaxOrder)
	case rows == 0 || cols == 0:
		return failure(cmplxmat.ErrEmpty, "it is %d×%d", rows, cols)
	case rows*cols > maxEntries():
		return failure(ErrLimit, "a size of %d×%d is past the %d entries that this platform can hold", rows, cols, maxEntries())
	}
	return nil
}

func (o *Options) checkDepth(depth int) error {
	if depth > o.MaxDepth {
		return failure(ErrLimit, "the nesting is deeper than %s", plural(o.MaxDepth, "level", "levels"))
	}
	return nil
}

func (o *Options) checkBytes(size int64) error {
	if size > o.MaxBytes {
		return failure(ErrLimit, "there are more than %d bytes of data", o.MaxBytes)
	}
	return nil
}

// maxLine is the longest line of text that is held whole: ample for a row.
func (o *Options) maxLine() int { return 1<<20 + 256*min(o.MaxOrder, 1<<20) }

// meter is a reader that enforces MaxBytes and repeats its first error.
type meter struct {
	r     io.Reader
	o     *Options
	count int64
	err   error
}

func (o *Options) meter(r io.Reader) *meter { return &meter{r: r, o: o} }

// switchTo goes on counting with another stream.
func (m *meter) switchTo(r io.Reader) *meter {
	m.r, m.err = r, m.o.checkBytes(m.count)
	return m
}

func (m *meter) Read(p []byte) (n int, err error) {
	const maxEmptyReads = 100
	for tries := 0; n == 0 && m.err == nil && len(p) > 0; tries++ {
		if tries == maxEmptyReads {
			m.err = io.ErrNoProgress
			break
		}
		n, m.err = m.r.Read(p)
	}
	m.count += int64(n)
	if m.count > m.o.MaxBytes {
		n, m.err = 0, m.o.checkBytes(m.count)
	}
	return n, m.err
}
