//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
)

// The test binary stands in for psa where signals need a real process.
func TestMain(m *testing.M) {
	if os.Getenv("PSA_TEST_AS_COMMAND") != "" {
		main()
	}
	os.Exit(m.Run())
}

func process(t *testing.T, line string) (*exec.Cmd, *bytes.Buffer) {
	if testing.Short() {
		t.Skip("an emulated binary cannot start itself")
	}
	cmd, stderr := exec.CommandContext(t.Context(), os.Args[0], strings.Fields(line)...), new(bytes.Buffer)
	cmd.Env, cmd.Stderr = append(os.Environ(), "PSA_TEST_AS_COMMAND=1"), stderr
	return cmd, stderr
}

func TestClosedPipeIsAFailure(t *testing.T) {
	cmd, stderr := process(t, "gallery grcar 10")
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	reader.Close()
	defer writer.Close()
	cmd.Stdout = writer
	_ = cmd.Run() // the status is checked
	outcome{status: cmd.ProcessState.ExitCode(), stderr: stderr.String()}.want(t, exitFailed, "broken pipe")
}

func TestCtrlC(t *testing.T) {
	cmd, stderr := process(t, "eig -json -")
	var stdout bytes.Buffer
	cmd.Stdout = &stdout
	stdin, err := cmd.StdinPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	// More than a pipe holds: once it is written, psa is reading and handles signals.
	if _, err := stdin.Write([]byte("%%MatrixMarket matrix array real general\n" + strings.Repeat("% a comment\n", 1<<17))); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	_ = cmd.Wait() // the status is checked
	outcome{cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}.want(t, exitFailed, "interrupted").wantJSON(t, fields{"failure": "interrupted"})
}
