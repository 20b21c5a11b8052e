package matfile_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"strings"
	"testing"

	"example.com/eigsupport/cmplxmat"
	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/cmplxmat/matfile"
)

const banner = "%%MatrixMarket matrix "

func TestMatrixMarket(t *testing.T) {
	expectAll(t, oblong,
		banner+"array real general\n2 3\n9\n4\n2\n5\n3\n6\n",
		gzipped(banner+"array integer general\r\n%\r\n2 3\r\n9\r\n4\r\n2\r\n5\r\n3\r\n6"))
	expectAll(t, decimal,
		"\n %matrixmarket MATRIX Coordinate Double\n% note\n\n 2\t2 4\n2 2 1.2D+03\n\n1 1 +1.5 % first\n1 2 -2.\n2.0 1 .25")
	expectAll(t, complex2,
		banner+"array complex general\n2 2\n1 2\n.5 0\n0 -3\n-4 -1e-5\n",
		banner+"coordinate complex general\n2 2 4\n1 1 1 2\n2 1 .5 0\n1 2 0 -3\n2 2 -4 -1e-5\n")
	expectAll(t, matrix(2, 1, 2, 2, 3),
		banner+"array real symmetric\n2 2\n1\n2\n3\n",
		banner+"array integer hermitian\n2 2\n1\n2\n3\n",
		banner+"coordinate integer hermitian\n2 2 3\n1 1 1\n2 1 2\n2 2 3\n",
		banner+"coordinate real symmetric\n2 2 3\n1 1 1\n1 2 2\n2 2 3\n")
	expectAll(t, matrix(2, 1, 2-3i, 2+3i, 0),
		banner+"array complex hermitian\n2 2\n1 0\n2 3\n0 0\n",
		banner+"coordinate complex hermitian\n2 2 2\n1 1 1 0\n2 1 2 3\n")
	expectAll(t, matrix(3, 0, -1, -2, 1, 0, -3, 2, 3, 0),
		banner+"array real skew-symmetric\n3 3\n1\n2\n3\n",
		banner+"array real skew-symmetric\n3 3\n0\n1\n2\n0\n3\n0\n",
		banner+"coordinate real skew-symmetric\n3 3 4\n2 1 1\n3 1 2\n3 2 3\n2 2 0\n")
	expectAll(t, matrix(2, 0, 1, 1, 1), banner+"coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n")
	expectAll(t, matrix(1, 1e16, 2147483648), banner+"array integer general\n1 2\n1e+16\n2147483648\n")
	expectAll(t, matrix(1, 1.5e-100), banner+"array real general\n1 1\n0.15-099\n")
	expectAll(t, matrix(1, 0), banner+"coordinate real general\n1 1 0\n", banner+"array real skew-symmetric\n1 1\n")
}

func TestBrokenMatrixMarket(t *testing.T) {
	const general = banner + "coordinate real general\n"
	refuse(t, nil, matfile.ErrSyntax,
		refusal{banner + "array\n", "line 1|banner"},
		refusal{banner + "array pattern general\n", "line 1|pattern"},
		refusal{general, "line 1|size"},
		refusal{general + "2 2\n", "line 2|3 whole numbers"},
		refusal{general + "-2 2 1\n", "line 2|whole numbers"},
		refusal{general + "2 2 2\n1 1 1\n\n", "line 3|too few|1 of 2"},
		refusal{general + "2 2 1\n1 1 1\n2 2 1\n", "line 4|more than"},
		refusal{general + "2 2 1\n3 1 1\n", "line 3|(3, 1)|out of range"},
		refusal{general + "2 2 1\n1 0 1\n", "line 3|counted from 1"},
		refusal{general + "2 2 1\n4294967297 1 1\n", "line 3|out of range"},
		refusal{general + "2 2 1\n1.5 1 1\n", "line 3|not whole"},
		refusal{general + "2 2 1\n1 1 1 2\n", "line 3|3 numbers"},
		refusal{general + "2 2 1\n1 1 1,5\n", `line 3|"1,5"`},
		refusal{banner + "array real general\n2 2\n1 2\n3 4\n", "line 3|1 number"},
		refusal{banner + "array real general\n2 2\n1\n2\n3\n", "line 5|3 of 4"},
		refusal{banner + "array real symmetric\n2 3\n", "line 2|2×3"},
		refusal{banner + "array real symmetric\n2 2\n1\n2\n2\n3\n", "line 6|more than"},
		refusal{banner + "array real skew-symmetric\n2 2\n0\n1\n5\n", "line 5|diagonal entry 2"},
		refusal{banner + "array real skew-symmetric\n2 2\n0\n1\n", "line 4|1, or 3"},
		refusal{banner + "coordinate complex hermitian\n2 2 1\n1 1 1 1\n", "line 3|diagonal entry 1"},
	)
	refuse(t, nil, matfile.ErrAmbiguous,
		refusal{general + "2 2 2\n1 2 1\n1 2 1\n", "line 4|twice"},
		refusal{banner + "coordinate real symmetric\n2 2 2\n1 2 1\n2 1 1\n", "line 4|twice"})
	refuse(t, nil, matfile.ErrUnsupported, refusal{banner + "array quaternion general\n", `line 1|"quaternion"`})
	refuse(t, nil, cmplxmat.ErrNotFinite, refusal{general + "2 2 1\n1 1 nan\n", "line 3"})
	refuse(t, nil, cmplxmat.ErrEmpty, refusal{general + "0 0 0\n", "line 2"})
}

func TestWriteThenReadGivesTheSameBits(t *testing.T) {
	minusZero := math.Copysign(0, -1)
	bits := func(v complex128) [2]uint64 { return [2]uint64{math.Float64bits(real(v)), math.Float64bits(imag(v))} }
	for _, c := range []struct {
		m    *cmplxmat.Dense
		kind string
	}{
		{gallery.Random(7, 1), "array real"},
		{gallery.RandomComplex(7, 1).View(1, 2, 3, 4), "array complex"},
		{gallery.Grcar(30), "coordinate real"},
		{gallery.Toeplitz(30), "coordinate complex"},
		{cmplxmat.New(2, 3, nil), "coordinate real"},
		{matrix(1, math.MaxFloat64, -math.SmallestNonzeroFloat64, complex(minusZero, 0)), "array real"},
		{matrix(2, 0, 0, 0, complex(0, minusZero)), "coordinate complex"},
	} {
		var file bytes.Buffer
		if err := matfile.Write(&file, c.m); err != nil || !strings.HasPrefix(file.String(), banner+c.kind) {
			t.Fatalf("want %s, got %.60q, %v", c.kind, &file, err)
		}
		back, err := matfile.Read(&file, nil)
		if err != nil || back.Rows != c.m.Rows || back.Cols != c.m.Cols {
			t.Fatalf("%s: read %v, %v", c.kind, back, err)
		}
		for k, v := range c.m.Clone().Data {
			if bits(v) != bits(back.Data[k]) {
				t.Fatalf("%s: wrote %v, read %v", c.kind, v, back.Data[k])
			}
		}
	}
}

func TestWriteReportsErrors(t *testing.T) {
	var file bytes.Buffer
	if err := matfile.Write(&file, matrix(1, 1, complex(math.NaN(), 0))); !errors.Is(err, cmplxmat.ErrNotFinite) || file.Len() > 0 {
		t.Errorf("NaN: wrote %q, %v", &file, err)
	}
	reader, closed := io.Pipe()
	reader.Close()
	for _, n := range []int{1, 30} { // less and more than a buffer
		if err := matfile.Write(closed, gallery.Random(n, 1)); !errors.Is(err, io.ErrClosedPipe) {
			t.Errorf("order %d: got %v", n, err)
		}
	}
}
