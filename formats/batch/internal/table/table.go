// Package table reads CSV and JSON Lines as people and spreadsheets save them.
package table

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/smic/smic/formats/internal/jsontext"
	"github.com/smic/smic/formats/internal/text"
)

// A Cell is one value of a row.
type Cell struct {
	Column string
	Text   string // empty for JSON's null
	JSON   string // the value as it was written, if the row is JSON
}

// A Row is one record. In CSV it has a cell for each column, even with a Fault.
type Row struct {
	Line  int
	Cells []Cell
	Fault error // what is wrong with this row alone
}

// Columns returns the column of each cell.
func (r Row) Columns() []string {
	columns := make([]string, len(r.Cells))
	for i, c := range r.Cells {
		columns[i] = c.Column
	}
	return columns
}

// A Reader streams the rows of a table, and waits for no input beyond them
// once it has found the header.
type Reader struct {
	JSON      bool     // the table is JSON Lines, or empty
	Header    []string // of CSV, without padding
	Separator string   // of CSV with several columns
	Titles    int      // lines that were skipped from the first text to the header
	Empty     int      // CSV rows without text that were skipped so far

	name  string
	lines *lineReader
}

// NewReader finds the format and the header of the table in r. known
// tells the names of columns, by which a header differs from a title.
func NewReader(name string, r io.Reader, known func(column string) bool) (*Reader, error) {
	t := &Reader{name: name, lines: newLineReader(text.NewReader(r))}
	found, seen, err := t.detect(known)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	t.JSON, t.Separator, t.Titles = found.json, found.separator, found.start
	t.lines.replay(seen[found.start:])
	if t.JSON {
		return t, nil
	}
	return t, t.readHeader()
}

func (r *Reader) readHeader() error {
	l, _ := r.lines.next() // detect has read it
	cells, fault, err := r.record(l)
	if err != nil {
		return err
	}
	if fault != nil {
		return fmt.Errorf("%s:%d: %w", r.name, l.number, fault)
	}
	for _, cell := range trimEnd(cells) {
		r.Header = append(r.Header, Trim(cell))
	}
	return nil
}

// Read returns the next row that has any text, or io.EOF.
func (r *Reader) Read() (Row, error) {
	for {
		l, err := r.lines.next()
		switch {
		case errors.Is(err, io.EOF):
			return Row{}, io.EOF
		case err != nil:
			return Row{}, fmt.Errorf("%s: %w", r.name, err)
		case r.JSON && !l.tooLong && isBlank(l.text):
			continue
		case r.JSON:
			return objectRow(l), nil
		}
		cells, fault, err := r.record(l)
		if err != nil {
			return Row{}, err
		}
		if fault != nil || len(trimEnd(cells)) > 0 {
			return r.csvRow(l.number, cells, fault), nil
		}
		r.Empty++
	}
}

func (r *Reader) record(l line) (cells []string, fault, err error) {
	if l.tooLong {
		err = errTooLong
	} else {
		cells, fault, err = split(l.text, r.Separator, r.lines.next)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s:%d: %w", r.name, l.number, err)
	}
	return cells, fault, nil
}

func (r *Reader) csvRow(number int, texts []string, fault error) Row {
	row := Row{Line: number, Cells: make([]Cell, len(r.Header)), Fault: fault}
	for i, column := range r.Header {
		row.Cells[i].Column = column
		if i < len(texts) {
			row.Cells[i].Text = texts[i]
		}
	}
	switch filled := len(trimEnd(texts)); {
	case fault != nil:
	case len(texts) < len(r.Header):
		row.Fault = fmt.Errorf("the row has only %d of the header's %d cells", len(texts), len(r.Header))
	case filled > len(r.Header):
		row.Fault = fmt.Errorf("the row has %d cells but the header has %d; quote a cell that holds %q", filled, len(r.Header), r.Separator)
	}
	return row
}

// trimEnd drops the blank cells that spreadsheets leave after the last column.
func trimEnd(cells []string) []string {
	for i, cell := range slices.Backward(cells) {
		if !isBlank(cell) {
			return cells[:i+1]
		}
	}
	return nil
}

var errArray = errors.New("this is a JSON array; write one object a line, as jq -c '.[]' does")

func objectRow(l line) Row {
	if l.tooLong {
		return Row{Line: l.number, Fault: errTooLong}
	}
	if strings.HasPrefix(Trim(l.text), "[") {
		return Row{Line: l.number, Fault: errArray}
	}
	members, fault := jsontext.Members(l.text)
	row := Row{Line: l.number, Cells: make([]Cell, len(members)), Fault: fault}
	for i, m := range members {
		cell := Cell{Column: Trim(m.Key), Text: m.Value, JSON: m.Value}
		if m.Value == "null" {
			cell.Text = ""
		} else if m.Value[0] == '"' {
			cell.Text = jsontext.Unquote(m.Value)
		}
		row.Cells[i] = cell
	}
	return row
}
