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

// A lineReader reads lines that end in LF, CRLF or CR, and never waits for
// input beyond the line that it returns.
type lineReader struct {
	source   *bufio.Reader
	unread   []line
	count    int
	afterCR  bool
	skipping bool // the rest of a line that is too long
	pending  []byte
}

func newLineReader(r io.Reader) *lineReader {
	return &lineReader{source: bufio.NewReaderSize(r, 64<<10)}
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
		part, ended, err := r.part()
		if err != nil && (!errors.Is(err, io.EOF) || len(r.pending) == 0) {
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
		if ended || err != nil {
			r.count++
			return line{text: string(r.pending), number: r.count}, nil
		}
	}
}

// part consumes the buffered input up to the end of the line.
func (r *lineReader) part() (part []byte, ended bool, err error) {
	if _, err := r.source.Peek(1); err != nil {
		return nil, false, err
	}
	buffered, _ := r.source.Peek(r.source.Buffered())
	start := 0
	if r.afterCR && buffered[0] == '\n' {
		start = 1
	}
	part, used := buffered[start:], len(buffered)
	if end := bytes.IndexAny(part, "\r\n"); end >= 0 {
		part, used, ended = part[:end], start+end+1, true
	}
	r.afterCR = buffered[used-1] == '\r'
	_, err = r.source.Discard(used)
	return part, ended, err
}
