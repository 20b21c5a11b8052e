package main

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// checkOutput finds what is wrong with a file to be written before the work for
// it is done. The path "-" is standard output.
func (v *invocation) checkOutput(path string) error {
	if path == "-" {
		if v.json {
			return usagef("-json needs standard output to itself; name an output file")
		}
		return nil
	}
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		_, err = os.Stat(filepath.Dir(path))
	case err == nil && info.IsDir():
		err = errors.New("it is a directory")
	case err == nil && v.input.path != "-":
		if source, _ := os.Stat(v.input.path); os.SameFile(info, source) {
			err = errors.New("it is the input file")
		}
	}
	return blameOutput(path, err)
}

func blameOutput(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot write %s: %w", path, withoutPath(plain(err)))
}

// writeOutput writes a file, or standard output for "-".
func (v *invocation) writeOutput(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(cancellable{v.ctx, v.output()})
	}
	v.progress.begin("writing")
	return blameOutput(path, replaceFile(path, func(f io.Writer) error {
		buffer := bufio.NewWriter(cancellable{v.ctx, f})
		if err := write(buffer); err != nil {
			return err
		}
		return buffer.Flush()
	}))
}

// cancellable is a writer that Ctrl-C stops.
type cancellable struct {
	ctx context.Context
	w   io.Writer
}

func (c cancellable) Write(p []byte) (int, error) {
	if c.ctx.Err() != nil {
		return 0, errInterrupted
	}
	return c.w.Write(p)
}

// replaceFile writes beside the file and then renames, so that a failure leaves
// what was there. It keeps a symbolic link and the permissions. A device or a pipe
// is written directly.
func replaceFile(path string, write func(io.Writer) error) error {
	old, err := os.OpenFile(path, os.O_WRONLY, 0) // fails if the file is read-only
	if errors.Is(err, fs.ErrNotExist) {
		return writeAndRename(path, nil, write)
	} else if err != nil {
		return err
	}
	info, err := old.Stat()
	if err == nil && !info.Mode().IsRegular() {
		return cmp.Or(write(old), old.Close())
	}
	if err := cmp.Or(err, old.Close()); err != nil {
		return err
	}
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return err
	}
	return writeAndRename(path, info, write)
}

func writeAndRename(path string, old fs.FileInfo, write func(io.Writer) error) error {
	name := filepath.Join(filepath.Dir(path), ".psa-"+rand.Text())
	f, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if old != nil {
		_ = f.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err = cmp.Or(write(f), f.Sync(), f.Close()); err == nil {
		err = os.Rename(name, path)
	}
	if err != nil {
		os.Remove(name)
	}
	return err
}
