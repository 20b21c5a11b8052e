package fuzz_test

import (
	"bytes"
	"errors"
	"runtime/metrics"
	"slices"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/matfile"
)

// matfileFuzz feeds one parser: the prefix steers every input to it. Whatever
// the input, Read must return a documented error or a valid matrix within the
// limits, allocate in proportion to the bytes it saw, and read back the matrix
// that Write makes of the result. The fuzzer itself reports panics and hangs.
func matfileFuzz(f *testing.F, prefix string, seeds ...string) {
	for _, seed := range seeds {
		f.Add([]byte(seed), "")
	}
	f.Fuzz(func(t *testing.T, body []byte, variable string) {
		data := append([]byte(prefix), body...)
		o := &matfile.Options{Variable: variable, MaxOrder: 40, MaxBytes: int64(4096 + 4*len(data)), MaxDepth: 6}
		before := matfileAllocated()
		m, err := matfile.Read(bytes.NewReader(data), o)
		if used := matfileAllocated() - before; used > 4<<20+1024*uint64(o.MaxBytes) {
			t.Fatalf("%d bytes of input allocated %d", len(data), used)
		}
		if err != nil {
			kinds := []error{matfile.ErrSyntax, matfile.ErrAmbiguous, matfile.ErrUnsupported, matfile.ErrLimit,
				matfile.ErrVariable, cmplxmat.ErrEmpty, cmplxmat.ErrNotFinite}
			if m != nil || !slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) }) {
				t.Fatalf("matrix %v with error %v", m, err)
			}
			if text := []byte(err.Error()); bytes.ContainsFunc(text, func(r rune) bool { return r < ' ' }) {
				t.Fatalf("the message %q has a control character", text)
			}
			return
		}
		if m.Rows > o.MaxOrder || m.Cols > o.MaxOrder {
			t.Fatalf("a %d×%d matrix passed the limit", m.Rows, m.Cols)
		}
		matfileRoundTrip(t, m)
	})
}

func matfileAllocated() uint64 {
	sample := []metrics.Sample{{Name: "/gc/heap/allocs:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func FuzzMatfileMarket(f *testing.F) {
	matfileFuzz(f, "%%MatrixMarket matrix ",
		"array real general\n% note\n2 2\n1\n2D0\n\n3\n4\n",
		"array complex hermitian\n2 2\n1 0\n2 3\n4 0\n",
		"array integer skew-symmetric\n3 3\n1\n2\n3\n",
		"coordinate pattern symmetric\n3 3 2\n2 1\n3 3\n",
		"coordinate complex general\n2 3 2\n1 1 1 -1\n2 3 .5 1e3\n",
		"coordinate real general\n2000000000 2000000000 1\n1 1 1\n")
}

func FuzzMatfileTable(f *testing.F) {
	matfileFuzz(f, "",
		"1,2\n3,4\n",
		"\ufeffsep=;\r\n1,5;\u22122\r\n1.200,5;1\u00a0000\r\n;;\r\n",
		"Title\n\n,a,b\nx,1,2 # note\ny,3,4\n",
		",0,1\n0,1.0,2.0\n1,3.0,4.0\n",
		"\"V1\" \"V2\"\n\"1\" 1 2\n\"2\" 3 4\n",
		"     [,1] [,2]\n[1,] 1+0i 2-1i\n[2,] (3,1) (4+-1j)\n",
		"2×2 Matrix{ComplexF64}:\n 1.0 + 2.0im\t⋅\n 3\t4\n",
		"A =\n\n 1.0e+03 *\n\n Columns 1 through 2\n 1 2\n 3 4\n Column 3\n 5\n 6\nB = 5\n",
		"1 2; 3 4",
		"1 +2i 3 -4i\n5 -6i 7 +8i\n",
		"\xff\xfe1\x00\t\x002\x00\r\x00\n\x00")
}

func FuzzMatfileList(f *testing.F) {
	matfileFuzz(f, "A = ",
		"[1 2; 3 ...\n 4]; % note\nB = [1, 2i\n 3 - i, 1/3];",
		"np.array([[1. +2.j, -3.],\n [4e1, (1-1j)]], dtype=complex64)",
		"{{1.5*^-3, 2 + 3 I}, {-I, 1/2}}",
		"ComplexF64[1 + 2im 3; 1//2 4]",
		"[1 2]\n[3 4]\n",
		"[[[[[[[[1]]]]]]]]")
}

func FuzzMatfileOctave(f *testing.F) {
	matfileFuzz(f, "# name: n\n# type: string\n# elements: 1\n# length: 1\nx\n# name: A\n# type: ",
		"complex matrix\n# rows: 2\n# columns: 2\n (1,0) (2,1)\n 3 4\n",
		"int32 matrix\n# ndims: 2\n 2 2\n 1\n 2\n 3\n 4\n",
		"sparse matrix\n# nnz: 2\n# rows: 2\n# columns: 3\n1 1 5\n2 3 6\n",
		"diagonal matrix\n# rows: 2\n# columns: 2\n1\n2\n",
		"permutation matrix\n# size: 2\n# orient: c\n2\n1\n",
		"double_range\n# base, limit, increment\n0 0.3 0.1\n",
		"scalar struct\n# ndims: 2\n 1 1\n# length: 1\n# name: x\n# type: scalar\n1\n",
		"cell\n# rows: 1\n# columns: 1\n# name: <cell-element>\n# type: bool\n1\n")
}

// The seeds of the binary formats are in testdata. Those of FuzzMatfileMat start
// at the header's last four bytes, which give the version and the byte order.

func FuzzMatfileMat(f *testing.F) { matfileFuzz(f, string(bytes.Repeat([]byte{' '}, 124))) }

func FuzzMatfileNpy(f *testing.F) { matfileFuzz(f, "\x93NUMPY") }

func FuzzMatfileArchive(f *testing.F) { matfileFuzz(f, "") }
