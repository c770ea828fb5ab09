package table

import (
	"bufio"
	"bytes"
	"errors"
	"io"

	"github.com/smic/smic/internal/limit"
)

// A line is one line of input without its ending.
type line struct {
	text    string
	number  int
	tooLong bool // past limit.RowBytes, and text is empty
}

// A lineReader reads lines of bounded length, and can go on after one that is too long.
type lineReader struct {
	source   *bufio.Reader
	unread   []line
	count    int
	skipping bool // the rest of a line that is too long
	pending  []byte
}

func newLineReader(r io.Reader) *lineReader {
	return &lineReader{source: bufio.NewReader(r)}
}

// replay makes lines the next ones to be read.
func (r *lineReader) replay(lines []line) { r.unread = append(lines, r.unread...) }

func (r *lineReader) next() (line, error) {
	if len(r.unread) > 0 {
		l := r.unread[0]
		r.unread = r.unread[1:]
		return l, nil
	}
	r.pending = r.pending[:0]
	for {
		part, err := r.source.ReadSlice('\n')
		ended := !errors.Is(err, bufio.ErrBufferFull)
		unterminated := errors.Is(err, io.EOF) && len(r.pending)+len(part) > 0
		if err != nil && ended && !unterminated {
			return line{}, err
		}
		if r.skipping {
			r.skipping = !ended
			continue
		}
		if r.pending = append(r.pending, part...); len(r.pending) > limit.RowBytes {
			r.count, r.skipping = r.count+1, !ended
			return line{number: r.count, tooLong: true}, nil
		}
		if ended {
			r.count++
			return line{text: string(bytes.TrimSuffix(r.pending, []byte("\n"))), number: r.count}, nil
		}
	}
}
