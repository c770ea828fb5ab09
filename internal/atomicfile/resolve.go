package atomicfile

import (
	"cmp"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// mostLinks is the longest chain of symbolic links that Linux follows.
const mostLinks = 40

// resolve follows symbolic links to a file that need not exist yet. It stops at
// the name of an open descriptor, whose owner expects the bytes there.
func resolve(path string) (string, error) {
	for range mostLinks {
		folder, name := filepath.Split(path)
		folder, err := filepath.EvalSymlinks(folder + ".")
		if err != nil {
			return "", &fs.PathError{Op: "open", Path: path, Err: cmp.Or(errors.Unwrap(err), err)}
		}
		path = filepath.Join(folder, name)
		if isDescriptor(path) || !isLink(path) {
			return path, nil
		}
		if path, err = os.Readlink(path); err != nil {
			return "", err
		}
		if !filepath.IsAbs(path) {
			path = folder + string(filepath.Separator) + path // Join would cancel ".." against a link
		}
	}
	return "", &fs.PathError{Op: "open", Path: path, Err: errors.New("too many levels of symbolic links")}
}

func isLink(path string) bool {
	info, err := os.Lstat(path)
	return err == nil && info.Mode()&fs.ModeSymlink != 0
}

func isDescriptor(path string) bool {
	folder := filepath.Dir(path)
	return standardStream(path) != nil || folder == "/dev/fd" ||
		strings.HasPrefix(folder, "/proc/") && filepath.Base(folder) == "fd"
}

// standardStream returns the stream that path names, if any. Opening it anew
// would lose its offset, and fails for a socket.
func standardStream(path string) *os.File {
	switch path {
	case "/dev/stdout":
		return os.Stdout
	case "/dev/stderr":
		return os.Stderr
	default:
		return nil
	}
}
