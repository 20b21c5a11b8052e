package matfile_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReferenceFiles(t *testing.T) {
	folder := os.Getenv("EIGSUPPORT_CASES")
	if folder == "" {
		t.Skip("EIGSUPPORT_CASES is not set")
	}
	paths, err := filepath.Glob(filepath.Join(folder, "files", "*"))
	if err != nil || len(paths) == 0 {
		t.Fatalf("no files in %s: %v", folder, err)
	}
	for _, path := range paths {
		want := matrix(3, 1, -2.5, 0, 0.125, 3, 0.004, -7, 0, 1200.5)
		if strings.HasPrefix(filepath.Base(path), "complex-") {
			want = matrix(3, 1, -2.5+1i, -0.5i, 0.125-2i, 3, 0.004, -7+0.25i, 3i, 1200.5-1e-5i)
		}
		data, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		expectAll(t, want, string(data))
	}
}
