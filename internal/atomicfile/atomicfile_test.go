//go:build unix

package atomicfile

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func writeNew(w io.Writer) error {
	_, err := io.WriteString(w, "new")
	return err
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func oldFile(t *testing.T, mode fs.FileMode) string {
	path := filepath.Join(t.TempDir(), "file")
	must(t, os.WriteFile(path, []byte("old"), mode))
	must(t, os.Chmod(path, mode))
	return path
}

// wantAlone checks that path has the given content, and that nothing was left beside it.
func wantAlone(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	must(t, err)
	entries, err := os.ReadDir(filepath.Dir(path))
	must(t, err)
	if string(got) != want || len(entries) != 1 {
		t.Errorf("got %q in %v, want %q alone", got, entries, want)
	}
}

func TestCreatesUnderTheLongestName(t *testing.T) {
	t.Chdir(t.TempDir())
	name := strings.Repeat("n", 255)
	must(t, Write(t.Context(), name, writeNew))
	wantAlone(t, name, "new")
}

func TestKeepsPermissions(t *testing.T) {
	for _, mode := range []fs.FileMode{0o600, 0o666} {
		path := oldFile(t, mode)
		must(t, Write(t.Context(), path, writeNew))
		wantAlone(t, path, "new")
		if info, err := os.Stat(path); err != nil || info.Mode() != mode {
			t.Errorf("the mode %v is lost: %v, %v", mode, info, err)
		}
	}
}

func TestRefusesReadOnlyFile(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write any file")
	}
	path := oldFile(t, 0o444)
	if err := Write(t.Context(), path, writeNew); !errors.Is(err, fs.ErrPermission) {
		t.Errorf("got %v, want a refusal", err)
	}
	wantAlone(t, path, "old")
}

func TestFailureKeepsOldFile(t *testing.T) {
	path := oldFile(t, 0o644)
	err := Write(t.Context(), path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, &fs.PathError{Op: "write", Path: ".tmp", Err: syscall.ENOSPC})
	})
	if !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v, want a full disk under the name %s", err, path)
	}
	wantAlone(t, path, "old")
}

func TestCancellationKeepsOldFile(t *testing.T) {
	for _, write := range []func(io.Writer) error{writeNew, func(io.Writer) error { return nil }} {
		path := oldFile(t, 0o644)
		ctx, cancel := context.WithCancel(t.Context())
		err := Write(ctx, path, func(w io.Writer) error { cancel(); return write(w) })
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v, want a cancellation", err)
		}
		wantAlone(t, path, "old")
	}
}

func TestFollowsLinks(t *testing.T) {
	for _, target := range []string{oldFile(t, 0o644), filepath.Join(t.TempDir(), "missing")} {
		link := filepath.Join(t.TempDir(), "link")
		relative, err := filepath.Rel(filepath.Dir(link), target)
		must(t, err)
		must(t, os.Symlink(relative, link))
		must(t, Write(t.Context(), link, writeNew))
		wantAlone(t, target, "new")
		if !isLink(link) {
			t.Error("the link was replaced")
		}
	}
}

func TestNamesBadPaths(t *testing.T) {
	folder := t.TempDir()
	loop := filepath.Join(folder, "loop")
	must(t, os.Symlink("loop", loop))
	for _, path := range []string{folder, folder + "/", loop, folder + "/missing/", folder + "/missing/file", oldFile(t, 0o644) + "/file"} {
		if err := Write(t.Context(), path, writeNew); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+path+": ") {
			t.Errorf("%s: got %v", path, err)
		}
	}
}

func TestWritesPipeInPlace(t *testing.T) {
	r, w, err := os.Pipe()
	must(t, err)
	defer r.Close()
	must(t, Write(t.Context(), fmt.Sprint("/dev/fd/", w.Fd()), writeNew))
	must(t, w.Close())
	if got, err := io.ReadAll(r); string(got) != "new" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestAppendsToRedirectedOutput(t *testing.T) {
	path := oldFile(t, 0o644)
	f, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	must(t, err)
	defer f.Close()
	stdout := os.Stdout
	os.Stdout = f
	err = Write(t.Context(), "/dev/stdout", writeNew)
	os.Stdout = stdout
	must(t, err)
	wantAlone(t, path, "oldnew")
}

func TestCancellingRemovesTheTemporaryFileOfAStuckWrite(t *testing.T) {
	folder := t.TempDir()
	ctx, cancel := context.WithCancel(t.Context())
	err := Write(ctx, filepath.Join(folder, "out"), func(io.Writer) error {
		cancel()
		for {
			if left, err := os.ReadDir(folder); len(left) == 0 {
				return err
			}
			runtime.Gosched()
		}
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
