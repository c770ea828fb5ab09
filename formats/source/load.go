package source

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"

	"github.com/smic/smic/internal/limit"
)

// A File is the bytes of a theory, or of a part of one.
type File struct {
	Name string // for messages; it also marks a query among pySMT's files
	Data []byte

	warnings []string // of Load, for Read to return
}

var errInputSize = limit.Exceeded("bytes of input", limit.InputBytes)

// Load reads the files at paths. The path "-" is stdin, and a directory stands
// for the theory files in it; [Read] warns of the others.
func Load(stdin io.Reader, paths ...string) ([]File, error) {
	l := loader{stdin: stdin, room: limit.InputBytes, seen: map[int64][]fs.FileInfo{}}
	for _, path := range paths {
		if err := l.load(path); err != nil {
			return nil, err
		}
	}
	return l.files, nil
}

type loader struct {
	stdin io.Reader // nil once it has been read
	room  int64     // the bytes that may still be read
	files []File
	seen  map[int64][]fs.FileInfo // by size
}

func (l *loader) load(path string) error {
	if path == "-" {
		stdin := l.stdin
		if l.stdin = nil; stdin == nil {
			return errors.New(`standard input ("-") can be read only once`)
		}
		return l.read("<stdin>", stdin, 0)
	}
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return pathError(path, err)
	case info.IsDir():
		return l.directory(path)
	case info.Size() > l.room:
		return pathError(path, errInputSize)
	case l.repeats(info):
		return pathError(path, errors.New("this file is given twice, which would count its weights and queries twice"))
	}
	f, err := os.Open(path)
	if err != nil {
		return pathError(path, err)
	}
	defer f.Close()
	return l.read(path, f, info.Size())
}

func (l *loader) repeats(info fs.FileInfo) bool {
	others := l.seen[info.Size()]
	l.seen[info.Size()] = append(others, info)
	return slices.ContainsFunc(others, func(other fs.FileInfo) bool { return os.SameFile(info, other) })
}

func (l *loader) read(name string, r io.Reader, expected int64) error {
	data, err := readAll(io.LimitReader(r, l.room+1), expected)
	if l.room -= int64(len(data)); l.room < 0 {
		err = errInputSize
	}
	if err != nil {
		return pathError(name, err)
	}
	l.files = append(l.files, File{Name: name, Data: data})
	return nil
}

// readAll is io.ReadAll, in one allocation where the size is known.
func readAll(r io.Reader, expected int64) ([]byte, error) {
	if expected == 0 {
		return io.ReadAll(r)
	}
	data := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	_, err := data.ReadFrom(r)
	return data.Bytes(), err
}

// pathError puts the path first, as in every other error, and leaves out the system call.
func pathError(path string, err error) error {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return fmt.Errorf("%s: %w", path, err)
}
