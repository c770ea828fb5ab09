package table

import (
	"errors"
	"io"
	"strings"

	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
)

var (
	errTooLong    = limit.Exceeded("bytes in a row", limit.RowBytes)
	errOpenQuote  = errors.New("a quoted cell is never closed")
	errAfterQuote = errors.New(`text follows a closing quote; write a quote inside a quoted cell as ""`)
)

// A splitter cuts one record into cells. Unlike encoding/csv it takes a quote
// in the middle of a plain cell as text without letting one swallow later
// rows, and it leaves empty lines to be counted.
type splitter struct {
	separator string               // empty in a table of one column
	more      func() (line, error) // the next line, for a cell that holds a line break
	rest      string
	quoted    int // bytes so far in quoted cells
	fault     error
}

// split returns the cells of the record that begins with first. After a fault
// in the record the next one can still be read; after an error it cannot.
func split(first, separator string, more func() (line, error)) (cells []string, fault, err error) {
	s := splitter{separator: separator, more: more, rest: first}
	for another := true; another; {
		var cell string
		if cell, another, err = s.cell(); err != nil {
			return cells, nil, err
		}
		cells = append(cells, cell)
	}
	return cells, s.fault, nil
}

// noMore confines a record to one line.
func noMore() (line, error) { return line{}, io.EOF }

func (s *splitter) cell() (cell string, another bool, err error) {
	inside, isQuoted := strings.CutPrefix(strings.TrimLeft(s.rest, " \u00a0"), `"`)
	if !isQuoted {
		cell, another = s.plain()
		return cell, another, nil
	}
	s.rest = inside
	if cell, err = s.untilQuote(); err != nil {
		return "", false, err
	}
	after, another := s.plain()
	if !isBlank(after) {
		cell, s.fault = cell+after, errAfterQuote
	}
	return cell, another, nil
}

func (s *splitter) plain() (cell string, another bool) {
	if s.separator == "" {
		return s.rest, false
	}
	cell, s.rest, another = strings.Cut(s.rest, s.separator)
	return cell, another
}

func (s *splitter) untilQuote() (string, error) {
	var cell strings.Builder
	for {
		part, rest, found := strings.Cut(s.rest, `"`)
		cell.WriteString(part)
		s.quoted += len(part) + 1
		if !found {
			cell.WriteByte('\n')
			if err := s.continueOnNextLine(); err != nil {
				return "", err
			}
			continue
		}
		var doubled bool
		if s.rest, doubled = strings.CutPrefix(rest, `"`); !doubled {
			return cell.String(), nil
		}
		cell.WriteByte('"')
	}
}

func (s *splitter) continueOnNextLine() error {
	next, err := s.more()
	switch {
	case errors.Is(err, io.EOF):
		return errOpenQuote
	case next.tooLong || s.quoted > limit.RowBytes:
		return errTooLong
	}
	s.rest = next.text
	return err
}

// Trim removes the padding around a cell.
func Trim(cell string) string { return strings.TrimFunc(cell, text.IsSpace) }

func isBlank(cell string) bool { return Trim(cell) == "" }

// isEmptyRow reports whether a line has nothing but separators and padding.
func isEmptyRow(line string) bool { return isBlank(without(line, `,;|"`)) }
