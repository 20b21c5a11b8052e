package main

import (
	"context"
	"encoding/xml"
	"image/png"
	"os"
	"strings"
	"testing"
)

func readFile(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func writeFile(t *testing.T, path, content string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestPlotWritesEachFormat(t *testing.T) {
	if testing.Short() {
		t.Skip("draws several portraits")
	}
	t.Chdir(t.TempDir())
	psa("", "gallery grcar 6 -o a&b.mtx -json").want(t, exitAnswered).wantJSON(t, fields{"value.0": "a&b.mtx"})
	psa("", "plot a&b.mtx -o p.svg -o p.PNG -o p.csv -json -points 30 -window -3,4,-3,3 -levels 0.01,0.1 -eps 0.5 -trace -field -axis -circle -width 600").
		want(t, exitAnswered).wantJSON(t, fields{"value.2": "p.csv", "window.1": 4.0, "levels.0": 0.1})
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	if err := xml.Unmarshal([]byte(readFile(t, "p.svg")), &svg); err != nil {
		t.Fatal(err)
	}
	outcome{stdout: strings.Join(svg.Texts, "|")}.want(t, exitAnswered,
		"a&b.mtx", "ε = 0.5", "field of values", "imaginary axis", "unit circle", "rightmost", "leftmost", "outermost")
	if size, err := png.DecodeConfig(strings.NewReader(readFile(t, "p.PNG"))); err != nil || size.Width != 1200 {
		t.Errorf("the PNG is %+v, %v", size, err)
	}
	outcome{stdout: readFile(t, "p.csv")}.want(t, exitAnswered, "re,im,sigma_min\n-3,-3,")

	psa("[0]", "plot -title Nought -o - -").want(t, exitAnswered, "<svg", ">Nought<")
	psa("[3; 4]", "plot -format csv -points 2 -window 0,3,0,3 -o - -").want(t, exitAnswered, "\n3,0,")
}

func TestFailedRunLeavesFilesWhole(t *testing.T) {
	t.Chdir(t.TempDir())
	writeFile(t, "old.svg", "old")
	writeFile(t, "a.csv", stable)
	psa("[1 2]", "plot -o old.svg -").want(t, exitFailed)
	psa(stable, "plot -o old.svg -o absent/p.png -").want(t, exitFailed, "cannot write absent/p.png")
	psa("", "plot -o ./a.csv a.csv").want(t, exitFailed, "is the input")
	psa("", "gallery grcar 3 -o .").want(t, exitFailed, "directory")
	ctx, interrupt := context.WithCancel(t.Context())
	interrupt()
	psaIn(ctx, nil, "plot -o old.svg a.csv").want(t, exitFailed, "interrupted")
	psaIn(ctx, nil, "gallery grcar 3 -o old.svg").want(t, exitFailed, "interrupted")
	if entries, _ := os.ReadDir("."); len(entries) != 2 || readFile(t, "old.svg") != "old" || readFile(t, "a.csv") != stable {
		t.Errorf("the files changed: %v", entries)
	}
}
