// Package report prints results, for people or as JSON.
package report

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"text/tabwriter"

	"github.com/smic/smic/cmd/smic/internal/console"
)

// A page gathers output, so that one write reports whether all of it went out.
type page struct{ bytes.Buffer }

// line adds one line, whatever the texts hold.
func (p *page) line(format string, texts ...string) {
	args := make([]any, len(texts))
	for i, text := range texts {
		args[i] = console.Escape(text)
	}
	fmt.Fprintf(p, format+"\n", args...)
}

func (p *page) given(formulas []string) {
	for _, f := range formulas {
		p.line("Given %s", f)
	}
}

// table adds an empty line and rows in aligned columns, unless it has only a heading.
func (p *page) table(rows [][]string) {
	if len(rows) < 2 {
		return
	}
	p.line("")
	columns := tabwriter.NewWriter(p, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		for i, cell := range row {
			row[i] = console.Escape(cell)
		}
		fmt.Fprintln(columns, strings.TrimRight(strings.Join(row, "\t"), "\t"))
	}
	_ = columns.Flush() // into memory
}

func (p *page) print(w io.Writer) error {
	_, err := p.WriteTo(w)
	return err
}

// IndentedJSON prints one JSON value with a member on each line.
func IndentedJSON(w io.Writer, compact []byte) error {
	var page page
	if err := json.Indent(&page.Buffer, compact, "", "  "); err != nil {
		return err
	}
	page.line("")
	return page.print(w)
}

func printJSON[T any](w io.Writer, value T) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(value)
}
