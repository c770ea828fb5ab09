package table

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
)

// titleLines bounds the lines that may stand above a header.
const titleLines = 30

var objectStart = regexp.MustCompile(`^\s*\{\s*("|\}|$)`)

// A layout is what the first lines tell about a table.
type layout struct {
	json      bool
	separator string
	start     int // the first line that belongs to the table, of those read
}

// detect reads up to the first line that is a JSON object or names a known
// column. Where there is none, the table starts with its first text.
func (r *Reader) detect(known func(string) bool) (layout, []line, error) {
	var seen []line
	for len(seen) <= titleLines {
		l, err := r.lines.next()
		switch {
		case errors.Is(err, io.EOF):
			return fallback(seen), seen, nil
		case err != nil:
			return layout{}, nil, err
		case l.tooLong:
			return layout{}, nil, errTooLong
		case len(seen) == 0 && isEmptyRow(l.text):
			continue
		}
		seen = append(seen, l)
		if objectStart.MatchString(l.text) {
			return layout{json: true}, seen, nil
		}
		if separator, names := bestSeparator(l.text, known); names > 0 {
			return layout{separator: separator, start: len(seen) - 1}, seen, nil
		}
	}
	return fallback(seen), seen, nil
}

func fallback(seen []line) layout {
	if len(seen) == 0 || strings.IndexAny(Trim(seen[0].text), "{[") == 0 {
		return layout{json: true}
	}
	separator, _ := bestSeparator(seen[0].text, func(string) bool { return false })
	return layout{separator: separator}
}

// bestSeparator returns the separator under which a line has the most known
// names, and then the most cells. It is empty if that is one cell.
func bestSeparator(text string, known func(string) bool) (best string, names int) {
	mostCells := 0
	for _, separator := range []string{"", ",", ";", "\t", "|"} {
		cells, fault, err := split(text, separator, noMore)
		if err != nil {
			cells = append(cells, "") // the last one goes on in the next line
		}
		n := countNames(cells, known)
		if fault == nil && (n > names || n == names && len(cells) > mostCells) {
			best, names, mostCells = separator, n, len(cells)
		}
	}
	return best, names
}

func countNames(cells []string, known func(string) bool) (n int) {
	for _, cell := range cells {
		if known(Trim(cell)) {
			n++
		}
	}
	// A row of data may hold a name too, but a header seldom holds a number.
	if n == 1 && slices.ContainsFunc(cells, IsNumber) {
		return 0
	}
	return n
}
