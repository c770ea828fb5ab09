// Package atomicfile writes a file so that it is either whole or as it was before.
package atomicfile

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
	"syscall"
)

// Write gives path the content that write produces. If anything fails or ctx
// ends, an older file stays whole and no other file is left.
//
// As with a shell's ">", symbolic links are followed, an older file keeps its
// permissions, and a read-only one is refused. A device, a pipe or a name like
// /dev/stdout cannot be replaced, and is written in place.
func Write(ctx context.Context, path string, write func(io.Writer) error) error {
	fill := func(f *os.File) error {
		buffered := bufio.NewWriterSize(watchedWriter{ctx, f}, 64<<10)
		if err := write(buffered); err != nil {
			return err
		}
		return buffered.Flush()
	}
	return blame(path, writeTo(ctx, path, fill))
}

// Check returns the error that Write would give for a path that is a directory
// or has none, and else the file that it would replace, which may be nil.
func Check(path string) (old fs.FileInfo, err error) {
	old, err = os.Stat(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		_, err = os.Stat(filepath.Dir(path))
	case err == nil && old.IsDir():
		err = &fs.PathError{Op: "open", Path: path, Err: syscall.EISDIR}
	}
	return old, blame(path, err)
}

func writeTo(ctx context.Context, path string, fill func(*os.File) error) error {
	target, err := resolve(path)
	if err != nil {
		return err
	}
	if stream := standardStream(target); stream != nil {
		return fill(stream)
	}
	old, err := os.Stat(target)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return replace(ctx, target, nil, fill)
	case err != nil:
		return err
	case !old.Mode().IsRegular() || isDescriptor(target):
		return appendTo(target, fill)
	}
	// Renaming would ignore that the file is read-only; opening it does not.
	if err := appendTo(target, func(*os.File) error { return nil }); err != nil {
		return err
	}
	return replace(ctx, target, old, fill)
}

func appendTo(path string, fill func(*os.File) error) error {
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	if err != nil {
		return err
	}
	return cmp.Or(fill(f), f.Close())
}

// replace fills a file beside path and renames it. old describes the file that it replaces, if any.
func replace(ctx context.Context, path string, old fs.FileInfo, fill func(*os.File) error) (err error) {
	mode := fs.FileMode(0o666) // less the umask
	if old != nil {
		mode = old.Mode().Perm()
	}
	temporary := filepath.Join(filepath.Dir(path), ".smic-"+rand.Text()+".tmp")
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	defer func() {
		// After the rename both fail, harmlessly. They run on a panic too.
		_ = f.Close()
		_ = os.Remove(temporary)
	}()
	// The process may exit soon after ctx ends, without waiting for a fill that is stuck.
	defer context.AfterFunc(ctx, func() { _ = os.Remove(temporary) })()
	if old != nil {
		_ = f.Chmod(mode) // undoes the umask, on file systems that have permissions
	}
	if err := fill(f); err != nil {
		return err
	}
	if err := cmp.Or(f.Sync(), f.Close(), context.Cause(ctx)); err != nil {
		return err
	}
	if err := os.Rename(temporary, path); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

// blame makes an error of the file system name path, and not the temporary file.
func blame(path string, err error) error {
	var cause error
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		cause = e.Err
	} else if e, ok := errors.AsType[*os.LinkError](err); ok {
		cause = e.Err
	} else {
		return err
	}
	return fmt.Errorf("cannot write %s: %w", path, cause)
}

// A watchedWriter fails once its context has ended.
type watchedWriter struct {
	ctx context.Context
	to  io.Writer
}

func (w watchedWriter) Write(p []byte) (int, error) {
	if err := context.Cause(w.ctx); err != nil {
		return 0, err
	}
	return w.to.Write(p)
}
