package table

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/smic/smic/internal/limit"
)

func known(column string) bool { return column == "x" || column == "y" }

// readAll describes every row of a table, and what ended it.
func readAll(input io.Reader) (string, error) {
	r, err := NewReader("t", input, known)
	var rows []string
	for err == nil {
		var row Row
		if row, err = r.Read(); err == nil {
			rows = append(rows, describe(row))
		}
	}
	if errors.Is(err, io.EOF) {
		err = nil
	}
	return strings.Join(rows, " / "), err
}

func describe(row Row) string {
	if row.Fault != nil {
		return fmt.Sprintf("%d: %v", row.Line, row.Fault)
	}
	var cells []string
	for _, c := range row.Cells {
		cells = append(cells, c.Column+"="+strings.TrimSpace(c.Text))
	}
	return strings.Join(cells, " ")
}

var tables = []struct{ name, input, want string }{
	{"plain", "x,y\n1,2\n3,4\n", "x=1 y=2 / x=3 y=4"},
	{"CRLF and no last newline", "x,y\r\n1,2\r\n3,4", "x=1 y=2 / x=3 y=4"},
	{"UTF-16", "\xff\xfex\x00\n\x001\x00", "x=1"},
	{"Windows-1252", "x,y\n\x80,caf\xe9", "x=€ y=café"},
	{"CR", "x,y\r1,2\r3,4\r", "x=1 y=2 / x=3 y=4"},
	{"semicolons", "x;a,b,c\n1,5;2\n", "x=1,5 a,b,c=2"},
	{"tabs", "x\ty\n\t2\n", "x= y=2"},
	{"padding", " x ,\u00a0\"y\" \n 1 , \"2\" \n", "x=1 y=2"},
	{"titles", "\nSales, 2024\nsep=;\n;;\nx;y\n1;2\n", "x=1 y=2"},
	{"empty rows", "x,y\n\n,\n \"\" ,\n1,2\n\n", "x=1 y=2"},
	{"spare columns", "x,y,,\n1,2\n3,4,,\n", "x=1 y=2 / x=3 y=4"},
	{"index column", ",x\n0,1\n", "=0 x=1"},
	{"one column", "x\n1,5\n", "x=1,5"},
	{"no known column", "id,note\n1,x\n", "id=1 note=x"},
	{"no known column and a line break", "id,note\na,\"b\n\nc\"\n", "id=a note=b\n\nc"},
	{"line break in the header", "x,\"a\nb\"\n1,2\n", "x=1 a\nb=2"},
	{"quotes", "x,y\n\"a,\"\"b\"\"\r\nc\",5\" pipe\n", "x=a,\"b\"\nc y=5\" pipe"},
	{"short row", "x,y\n1\n3,4\n", "2: the row has only 1 of the header's 2 cells / x=3 y=4"},
	{"long row", "x,y\n1,5,2\n", `2: the row has 3 cells but the header has 2; quote a cell that holds ","`},
	{"stray text", "x,y\n\"1\"2,3\n3,4\n", "2: " + errAfterQuote.Error() + " / x=3 y=4"},
	{"JSON", "\n{\"x\": 1e3, \"y\": \"a\\nb\"}\n\n{}\n{\"x\": null}", "x=1e3 y=a\nb /  / x="},
	{"JSON after a bad line", "1\n{\"x\": 1}\n", "1: not a JSON object / x=1"},
	{"JSON array", "[{\"x\": 1}]", "1: " + errArray.Error()},
	{"nothing", " \n", ""},
}

func TestTables(t *testing.T) {
	for _, test := range tables {
		got, err := readAll(strings.NewReader(test.input))
		if err != nil || got != test.want {
			t.Errorf("%s: got %q, %v; want %q", test.name, got, err, test.want)
		}
	}
}

func TestUnclosedQuoteEndsTheTable(t *testing.T) {
	got, err := readAll(strings.NewReader("x\n1\n\"2\n3\n"))
	if got != "x=1" || fmt.Sprint(err) != "t:3: a quoted cell is never closed" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestRowLimit(t *testing.T) {
	long := strings.Repeat("7", limit.RowBytes+1)
	got, err := readAll(strings.NewReader("{}\n" + long + "\n{\"x\":1}\n"))
	if want := " / 2: " + errTooLong.Error() + " / x=1"; err != nil || got != want {
		t.Errorf("JSON: got %.200q, %v; want %q", got, err, want)
	}
	if _, err := readAll(strings.NewReader("x\n\"" + long[:limit.RowBytes-9] + "\n1234567890\n1\n")); !errors.Is(err, limit.ErrReached) {
		t.Errorf("CSV: got %v, want the limit", err)
	}
}

func TestNumbers(t *testing.T) {
	for _, test := range []struct{ separator, cells, want string }{
		{",", "1.5| -2 |1e-3|1/3|1.234|−7|abc", "1.5|-2|1e-3|1/3|1.234|-7|abc"},
		{";", "1,5|0,125|1234,567|1,2340|−1,5E-3", "1.5|0.125|1234.567|1.2340|-1.5E-3"},
		{",", "1,234.5|1.234,5|1\u202f234,5|1'234|1,234,567|1.234.567", "1234.5|1234.5|1234.5|1234|1234567|1234567"},
		{",", "1,2,3|12 34|1.2.3", "1,2,3|12 34|1.2.3"},
		{",", "1,234|-12,500", "?|?"},
		{";", "9,125|1,5|9,125|0.5|9,125", "?|1.5|9.125|0.5|?"},
		{",", "1,5|9,125", "1.5|?"},
		{";", "1.234|0.5|1.234", "?|0.5|1.234"},
		{"\t", "1.234|0,5|1.234|−1.234", "1.234|0.5|?|?"},
	} {
		notation := NewNotation(test.separator)
		var got []string
		for text := range strings.SplitSeq(test.cells, "|") {
			number, err := notation.Number(Cell{Text: text})
			if err != nil {
				number = "?"
			}
			got = append(got, number)
		}
		if got := strings.Join(got, "|"); got != test.want {
			t.Errorf("%q read as %q, want %q", test.cells, got, test.want)
		}
	}
}

func TestFormulasAreWrittenAsText(t *testing.T) {
	for text, want := range map[string]string{
		"=1+1": "'=1+1", " @SUM(A1)": "' @SUM(A1)", "-2+3": "'-2+3", "\t=x": "\"'\t=x\"",
		"-1.5e3": "-1.5e3", "-1,5": `"-1,5"`, "a;=b": `"a;=b"`, `say "x"`: `"say ""x"""`,
	} {
		if got := string(AppendText(nil, text)); got != want {
			t.Errorf("%q is written %q, want %q", text, got, want)
		}
	}
}

// FuzzReader checks that a table reads the same however it arrives, and that
// its cells survive being written and read by encoding/csv.
func FuzzReader(f *testing.F) {
	for _, test := range tables {
		f.Add(test.input)
	}
	f.Fuzz(func(t *testing.T, input string) {
		if strings.ContainsFunc(input, func(r rune) bool { return r < '\t' || '\r' < r && r < ' ' }) {
			_, _ = readAll(strings.NewReader(input)) // its encoding is guessed from as much as has arrived
			return
		}
		whole, err := readAll(strings.NewReader(input))
		trickled, trickledErr := readAll(iotest.OneByteReader(strings.NewReader(input)))
		if whole != trickled || fmt.Sprint(err) != fmt.Sprint(trickledErr) {
			t.Fatalf("whole: %q, %v\nbyte by byte: %q, %v", whole, err, trickled, trickledErr)
		}
		r, err := NewReader("t", strings.NewReader(input), known)
		var notation Notation
		for err == nil {
			var row Row
			row, err = r.Read()
			for _, c := range row.Cells {
				checkCell(t, &notation, c)
			}
		}
	})
}

func checkCell(t *testing.T, notation *Notation, c Cell) {
	isDigit := func(r rune) bool { return '0' <= r && r <= '9' }
	digits := func(text string) []rune {
		return slices.DeleteFunc([]rune(text), func(r rune) bool { return !isDigit(r) })
	}
	if number, err := notation.Number(c); err == nil && !slices.Equal(digits(number), digits(c.Text)) {
		t.Errorf("%q was read as the number %q", c.Text, number)
	}
	written := string(AppendText(nil, c.Text)) + ",end\n"
	cells, err := csv.NewReader(strings.NewReader(written)).Read()
	want := strings.ReplaceAll(c.Text, "\r\n", "\n")
	if err != nil || len(cells) != 2 || cells[0] != want && cells[0] != "'"+want || startsFormula(cells[0]) {
		t.Errorf("%q was written as %q and read as %q, %v", c.Text, written, cells, err)
	}
}
