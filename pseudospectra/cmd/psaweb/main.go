//go:build !js

package main

import (
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"os/signal"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"time"

	"example.com/eigsupport/pseudospectra/internal/atomicfile"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// run executes a command line and returns the exit status.
func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	flags := flag.NewFlagSet("psaweb", flag.ContinueOnError)
	flags.SetOutput(stderr)
	port := flags.Uint("port", 8080, "serve on this `PORT` of 127.0.0.1; 0 takes a free one")
	folder := flags.String("o", "", "write the files to `FOLDER` instead of serving them")
	flags.Usage = func() {
		fmt.Fprint(stderr, "Usage: psaweb [-port PORT | -o FOLDER]\n\nBuilds the pseudospectra page and its JavaScript API, and serves or writes them.\n\n")
		flags.PrintDefaults()
	}
	if err := flags.Parse(args); errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		return 2
	}
	if flags.NArg() > 0 || *port > 65535 {
		flags.Usage()
		return 2
	}
	files, err := build(ctx)
	if err == nil && *folder != "" {
		err = files.write(*folder, stdout)
	} else if err == nil {
		err = files.serve(ctx, int(*port), stdout)
	}
	if err != nil {
		fmt.Fprintln(stderr, "psaweb:", err)
		return 1
	}
	return 0
}

// site is the content of each file, by its name.
type site map[string][]byte

// write puts the files into a folder. It replaces those of an earlier run, but not
// the files of something else.
func (s site) write(folder string, stdout io.Writer) error {
	if _, err := os.Stat(filepath.Join(folder, moduleName)); err != nil {
		for name := range s {
			if _, err := os.Stat(filepath.Join(folder, name)); err == nil {
				return fmt.Errorf("%s has a file %s that psaweb did not write; choose another folder", folder, name)
			}
		}
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	for name, content := range s {
		err := atomicfile.Write(filepath.Join(folder, name), func(w io.Writer) error {
			_, err := w.Write(content)
			return err
		})
		if err != nil {
			return err
		}
	}
	_, err := fmt.Fprintf(stdout, "Wrote %d files to %s. Serve them over HTTP; %s has %d bytes.\n", len(s), folder, moduleName, len(s[moduleName]))
	return err
}

// serve runs until the context ends.
func (s site) serve(ctx context.Context, port int, stdout io.Writer) error {
	listener, err := net.Listen("tcp", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return fmt.Errorf("%w (-port 0 takes a free port)", err)
	}
	server := &http.Server{Handler: s, ReadHeaderTimeout: 10 * time.Second}
	defer context.AfterFunc(ctx, func() { server.Close() })()
	fmt.Fprintf(stdout, "Serving at http://%s/ until Ctrl-C.\n", listener.Addr())
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

func (s site) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	name := strings.TrimPrefix(r.URL.Path, "/")
	if name == "" {
		name = "index.html"
	}
	content, ok := s[name]
	if !ok {
		http.NotFound(w, r)
		return
	}
	w.Header().Set("Cache-Control", "no-cache")
	http.ServeContent(w, r, name, time.Time{}, bytes.NewReader(content))
}
