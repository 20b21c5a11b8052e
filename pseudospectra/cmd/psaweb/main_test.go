//go:build !js && !wasip1

package main

import (
	"bufio"
	"bytes"
	"context"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// The page itself is driven in a browser by .ci/browser/run.

func TestBuildsAndServesOnLoopback(t *testing.T) {
	if testing.Short() {
		t.Skip("runs the compiler")
	}
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	reader, stdout := io.Pipe()
	var stderr bytes.Buffer
	status := make(chan int, 1)
	go func() {
		status <- run(ctx, []string{"-port", "0"}, stdout, &stderr)
		stdout.Close()
	}()
	line, _ := bufio.NewReader(reader).ReadString('\n')
	if !strings.HasPrefix(line, "Serving at http://127.0.0.1:") {
		t.Fatalf("psaweb printed %q and %q", line, &stderr)
	}
	for name, want := range map[string][2]string{
		"": {"text/html", "<!doctype"}, "psa.wasm": {"application/wasm", "\x00asm"},
		"wasm_exec.js": {"javascript", "globalThis.Go"}, "main.go": {"text/plain", "404"},
	} {
		response, err := http.Get(strings.Fields(line)[2] + name)
		if err != nil {
			t.Fatal(err)
		}
		body, err := io.ReadAll(response.Body)
		response.Body.Close()
		if kind := response.Header.Get("Content-Type"); err != nil || !strings.Contains(kind, want[0]) || !bytes.Contains(body, []byte(want[1])) {
			t.Errorf("/%s: %d bytes of %s, %v", name, len(body), kind, err)
		}
	}
	interrupt()
	if got := <-status; got != 0 {
		t.Errorf("the status is %d: %s", got, &stderr)
	}
}

func TestWriteReplacesOnlyItsOwnFiles(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "new")
	write := func(page string) error {
		return site{moduleName: nil, "index.html": []byte(page)}.write(folder, io.Discard)
	}
	for _, err := range []error{write("first"), write("second"), os.Remove(filepath.Join(folder, moduleName))} {
		if err != nil {
			t.Fatal(err)
		}
	}
	err := write("third")
	if page, _ := os.ReadFile(filepath.Join(folder, "index.html")); err == nil || string(page) != "second" {
		t.Errorf("the page is %q, and the error %v", page, err)
	}
}

func TestUsage(t *testing.T) {
	for line, want := range map[string]int{"-h": 0, "extra": 2, "-port 70000": 2, "-nonesuch": 2} {
		var stderr bytes.Buffer
		if got := run(t.Context(), strings.Fields(line), io.Discard, &stderr); got != want || !strings.Contains(stderr.String(), "Usage") {
			t.Errorf("%s: status %d, %q", line, got, &stderr)
		}
	}
}
