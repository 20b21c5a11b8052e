package gallery_test

import (
	"math/cmplx"
	"os"
	"path/filepath"
	"testing"

	"example.com/eigsupport/cmplxmat/gallery"
	"example.com/eigsupport/cmplxmat/matfile"
)

func TestAgreesWithReferenceFiles(t *testing.T) {
	folder := os.Getenv("EIGSUPPORT_CASES")
	if folder == "" {
		t.Skip("EIGSUPPORT_CASES is not set")
	}
	for _, name := range []string{"grcar", "kahan", "frank", "demmel", "jordan", "companion"} {
		file, err := os.Open(filepath.Join(folder, "pseudospectra", name+".mtx"))
		if err != nil {
			t.Fatal(err)
		}
		want, err := matfile.Read(file, nil)
		file.Close()
		if err != nil {
			t.Fatal(err)
		}
		got, err := gallery.ByName(name, want.Rows)
		if err != nil {
			t.Fatal(err)
		}
		// A root that is off by one unit moves its n-th power by n units.
		tolerance := 4 * float64(want.Rows) * 0x1p-53
		for k, v := range want.Data {
			if cmplx.Abs(got.Data[k]-v) > tolerance*cmplx.Abs(v) {
				t.Fatalf("%s: entry %d is %v, want %v", name, k, got.Data[k], v)
			}
		}
	}
}
