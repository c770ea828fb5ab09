// Package text turns bytes, as people save them, into UTF-8 with "\n" line ends.
//
// It reads UTF-8, UTF-16 and Windows-1252, with or without a byte order mark,
// and UTF-32 with one. Lines may end in LF, CRLF or CR.
package text

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/transform"
)

// Decode returns the text of the file called name.
func Decode(name string, data []byte) (string, error) {
	enc, err := detect(data[:min(len(data), sample)])
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	if len(data)%enc.unit != 0 {
		return "", fmt.Errorf("%s: this %s text ends in the middle of a character", name, enc.name)
	}
	data = data[enc.mark:]
	if enc.unit == 1 && utf8.Valid(data) && bytes.IndexByte(data, '\r') < 0 && bytes.IndexByte(data, 0) < 0 {
		return string(data), nil
	}
	var decoded strings.Builder
	decoded.Grow(len(data) / enc.unit)
	if _, err := io.Copy(&decoded, transform.NewReader(bytes.NewReader(data), enc.transformer())); err != nil {
		return "", fmt.Errorf("%s:%s: %w", name, endOf(decoded.String()), err)
	}
	return decoded.String(), nil
}

// endOf returns the line and column just after text.
func endOf(text string) string {
	lastLine := text[strings.LastIndexByte(text, '\n')+1:]
	return fmt.Sprintf("%d:%d", 1+strings.Count(text, "\n"), 1+utf8.RuneCountInString(lastLine))
}

// NewReader decodes r as it is read. It hands on each line as soon as r has
// given it, so that it can serve a filter on a pipe.
func NewReader(r io.Reader) io.Reader { return &reader{raw: bufio.NewReaderSize(r, sample)} }

type reader struct {
	raw     *bufio.Reader
	decoded io.Reader // nil until the encoding is known
}

func (r *reader) Read(p []byte) (int, error) {
	if r.decoded == nil {
		head, err := r.head()
		if err != nil {
			return 0, err
		}
		enc, err := detect(head)
		if err != nil {
			return 0, err
		}
		_, _ = r.raw.Discard(enc.mark) // cannot fail: the mark is in the buffer
		r.decoded = transform.NewReader(r.raw, enc.transformer())
	}
	return r.decoded.Read(p)
}

// head returns the start of the stream, without consuming it. It waits for no
// more than the first line.
func (r *reader) head() ([]byte, error) {
	for want := 1; ; want = r.raw.Buffered() + 1 {
		_, err := r.raw.Peek(want)
		head, _ := r.raw.Peek(r.raw.Buffered())
		switch {
		case errors.Is(err, io.EOF) || len(head) == sample || len(head) > 1 && bytes.ContainsAny(head, "\r\n"):
			return head, nil
		case err != nil:
			return nil, err
		}
	}
}
