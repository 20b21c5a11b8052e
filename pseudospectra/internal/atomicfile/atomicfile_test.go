//go:build unix

package atomicfile

import (
	"errors"
	"io"
	"os"
	"testing"
)

func writing(text string, failure error) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return errors.Join(err, failure)
	}
}

func TestWrite(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := errors.Join(Write("file", writing("old", nil)), os.Chmod("file", 0o600), os.Symlink("file", "link")); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		failure error
		want    string
	}{{io.ErrShortWrite, "old"}, {nil, "new"}} {
		if err := Write("link", writing("new", c.failure)); !errors.Is(err, c.failure) {
			t.Fatalf("got %v, want %v", err, c.failure)
		}
		content, _ := os.ReadFile("file")
		entries, _ := os.ReadDir(".")
		if info, err := os.Stat("file"); err != nil || info.Mode() != 0o600 || string(content) != c.want || len(entries) != 2 {
			t.Errorf("the file has %q, want %q; its folder has %v; %v, %v", content, c.want, entries, info, err)
		}
	}
}
