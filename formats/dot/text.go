package dot

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/emicklei/dot"

	"github.com/smic/smic/internal/rat"
)

// What a reader can take in, in characters and lines. It also keeps a label far
// below the length at which Graphviz reports a syntax error.
const (
	nameWidth   = 32
	numberWidth = 12
	lineWidth   = 36
	wrappedRows = 4
	labelRows   = 14
)

// label quotes lines as one DOT string that shows them as they are.
func label(lines ...string) dot.Literal {
	var rows []string
	for _, line := range lines {
		rows = append(rows, wrap(line)...)
	}
	if len(rows) > labelRows {
		rows = append(rows[:labelRows-1], "…")
	}
	return quote(rows...)
}

func quote(rows ...string) dot.Literal {
	escaped := make([]string, len(rows))
	for i, row := range rows {
		escaped[i] = escape(row)
	}
	return dot.Literal(`"` + strings.Join(escaped, `\n`) + `"`)
}

// escape guards against both of Graphviz's notations, backslashes and HTML
// entities, and spells out characters that are invisible or illegal in SVG.
func escape(text string) string {
	var escaped strings.Builder
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			escaped.WriteString(`\` + string(r))
		case r == '&':
			escaped.WriteString("&amp;")
		case !strconv.IsGraphic(r):
			escaped.WriteString(`\` + strings.Trim(strconv.QuoteRune(r), "'"))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

// wrap breaks a line at spaces into a few rows, and drops the rest.
func wrap(line string) []string {
	var rows []string
	for len(rows) < wrappedRows-1 {
		row := prefix(line, lineWidth)
		if row == line {
			break
		}
		if space := strings.LastIndexByte(row, ' '); space > 0 {
			row = row[:space]
		}
		rows, line = append(rows, row), strings.TrimPrefix(line[len(row):], " ")
	}
	return append(rows, shorten(line, lineWidth))
}

func shorten(text string, width int) string {
	if prefix(text, width) == text {
		return text
	}
	return prefix(text, width-1) + "…"
}

// prefix returns the first n characters of text.
func prefix(text string, n int) string {
	end := 0
	for ; n > 0 && end < len(text); n-- {
		_, size := utf8.DecodeRuneInString(text[end:])
		end += size
	}
	return text[:end]
}

// number writes x exactly if that is short, and otherwise marks it as rounded.
func number(x rat.Rat) string {
	if _, _, small := x.Words(); small {
		if decimal, ok := x.Decimal(); ok && len(decimal) <= numberWidth {
			return decimal
		}
		if fraction := x.String(); len(fraction) <= numberWidth {
			return fraction
		}
	}
	return "≈" + x.Wide().Text(7)
}

// counted writes "1 point" or "2 points".
func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
