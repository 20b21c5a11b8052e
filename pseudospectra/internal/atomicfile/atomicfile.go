// Package atomicfile replaces a file whole or not at all.
package atomicfile

import (
	"cmp"
	"crypto/rand"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

// Write calls write on a file beside the path and then renames, so that a failure leaves
// what was there. It keeps a symbolic link and the permissions. A device or a pipe
// is written directly.
func Write(path string, write func(io.Writer) error) error {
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
