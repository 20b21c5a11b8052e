// Package matfile reads a matrix as MATLAB, Octave, NumPy, Julia, R,
// spreadsheets and people save it, and writes Matrix Market files.
//
// [Read] tells the format from the content:
//
//   - Matrix Market
//   - MATLAB .mat of levels 5 to 7, and Octave's text format
//   - NumPy .npy and .npz
//   - text: tables, [1 2; 3 4], nested lists, and what the tools display
//   - any of these, gzipped
//
// A file that is broken, or could be read in two ways, gets an error that names
// the line and the cause. The rules are in docs/files.md.
package matfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"io"

	"example.com/eigsupport/cmplxmat"
)

// The kinds of failure; tell them apart with [errors.Is].
var (
	// ErrSyntax is a broken file: a ragged row, an empty cell, too few entries.
	ErrSyntax = errors.New("the file is malformed")
	// ErrAmbiguous is a file that could mean two different matrices.
	ErrAmbiguous = errors.New("the file is ambiguous")
	// ErrUnsupported is a format or a type of data that Read does not take.
	ErrUnsupported = errors.New("the format is not supported")
	// ErrLimit is a file beyond a limit of [Options].
	ErrLimit = errors.New("a limit is exceeded")
	// ErrVariable means that [Options.Variable] is needed, or is not in the
	// file. The message lists what the file holds.
	ErrVariable = errors.New("a variable must be chosen")
)

// Options adjusts [Read]. Nil means the defaults, and so does a limit that is
// zero or negative.
type Options struct {
	// Variable names the matrix to take from a file that holds several. A field
	// of a struct is written "Problem.A". It may be empty if only one variable
	// has more than one row and more than one column.
	Variable string

	// MaxOrder limits the rows and the columns. The default is 10000. The
	// result is dense, so a short file within the limit can still take
	// 16·MaxOrder² bytes: lower it for files from strangers.
	MaxOrder int

	// MaxBytes limits the size of the input, before and after decompression.
	// The default is 1 GiB.
	MaxBytes int64

	// MaxDepth limits the nesting of brackets, of structs and of compression.
	// The default is 32.
	MaxDepth int
}

// Read reads one matrix, not necessarily square, from the whole of r.
//
// The matrix passes [cmplxmat.Dense.Check]. Otherwise the error is one of this
// package's, [cmplxmat.ErrEmpty], [cmplxmat.ErrNotFinite], or the error of r.
func Read(r io.Reader, o *Options) (*cmplxmat.Dense, error) {
	o = o.withDefaults()
	source := o.meter(r)
	m, err := read(source, o, 0)
	if source.err != nil && source.err != io.EOF {
		return nil, source.err
	}
	if err == nil {
		err = m.Check()
	}
	if err != nil {
		return nil, err
	}
	return m, nil
}

// read tells the format of r, which lies under depth layers of compression.
func read(r io.Reader, o *Options, depth int) (*cmplxmat.Dense, error) {
	if err := o.checkDepth(depth); err != nil {
		return nil, err
	}
	in := bufio.NewReaderSize(r, chunkSize)
	start, _ := in.Peek(512) // the parser meets the error again
	switch {
	case hasPrefix(start, "\x1f\x8b"):
		inflated, err := gzip.NewReader(in)
		if err != nil {
			return nil, damaged(err)
		}
		return read(o.meter(inflated), o, depth+1)
	case hasPrefix(start, npyMagic):
		return readNpy(in, o)
	case hasPrefix(start, "PK\x03\x04"), hasPrefix(start, "PK\x05\x06"):
		return readNpz(in, o)
	case matByteOrder(start) != nil:
		return readMat(in, o)
	}
	if advice := adviceOnForeign(start); advice != "" {
		return nil, failure(ErrUnsupported, "%s", advice)
	}
	text := newTextReader(in, o)
	m, err := readText(text, o)
	if text.err != nil && text.err != io.EOF {
		return nil, damaged(text.err) // the parser saw only a part of the text
	}
	return m, err
}

const adviceOnVersion73 = "this is a MATLAB 7.3 (HDF5) file; save it again with save('A.mat', 'A', '-v7')"

// adviceOnForeign says what to do with a known format that Read does not take.
func adviceOnForeign(start []byte) string {
	for _, format := range []struct {
		offset        int
		magic, advice string
	}{
		{0, "MATLAB 7.3 MAT-file", adviceOnVersion73},
		{0, "\x89HDF", "this is an HDF5 file; save the matrix again as .mat with -v7, as .npy or as text"},
		{0, "Octave-1-", "this is Octave's binary format; save it again with save -v7 or save -text"},
		{0, "\xd0\xcf\x11\xe0", adviceOnWorkbook},
		{0, "RDX", "this is an R workspace; save the matrix with write.csv"},
		{0, "X\n\x00", "this is an R data file; save the matrix with write.csv"},
		{0, "\x80\x04\x95", "this is a Python pickle; save the matrix with numpy.save"},
		{0, "\x80\x05\x95", "this is a Python pickle; save the matrix with numpy.save"},
		{4, "1AY&SY", "this is compressed with bzip2; unpack it first"},
		{0, "\xfd7zXZ", "this is compressed with xz; unpack it first"},
		{0, "\x28\xb5\x2f\xfd", "this is compressed with zstd; unpack it first"},
		{257, "ustar\x00", "this is a tar archive; unpack it first"},
		{257, "ustar  \x00", "this is a tar archive; unpack it first"},
	} {
		if len(start) > format.offset && hasPrefix(start[format.offset:], format.magic) {
			return format.advice
		}
	}
	return ""
}

func hasPrefix(s []byte, prefix string) bool { return bytes.HasPrefix(s, []byte(prefix)) }
