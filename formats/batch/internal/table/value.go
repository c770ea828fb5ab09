package table

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/smic/smic/formats/internal/text"
)

var (
	// grouping brings the marks that group digits to ASCII.
	grouping = strings.NewReplacer("\u00a0", " ", "\u202f", " ", "\u2009", " ", "\u2019", "'")

	number       = regexp.MustCompile(`^[+-]?[.,]?\d[\d.,]*([eE][+-]?\d+)?$`)
	ambiguous    = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
	decimalComma = regexp.MustCompile(`^[+-]?\d*,\d+([eE][+-]?\d+)?$`)
	groupedPoint = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}((,\d{3})+|( \d{3})+|('\d{3})+)(\.\d+)?$`)
	groupedComma = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}((\.\d{3})+|( \d{3})+|('\d{3})+)(,\d+)?$`)
)

// IsNumber reports whether text is only a sign, digits, their marks and an exponent.
func IsNumber(text string) bool { return number.MatchString(Trim(text)) }

// A Notation reads the numbers of one table, in order, and learns its decimal mark from them.
type Notation struct {
	semicolons   bool // the table is likely to have decimal commas
	point, comma bool // decimal marks seen so far
}

// NewNotation returns the notation of a table with the given separator.
func NewNotation(separator string) Notation { return Notation{semicolons: separator == ";"} }

// Number returns the cell's number with a decimal point and no grouping. It
// refuses one that has two readings, and returns what is no number unchanged.
func (n *Notation) Number(c Cell) (string, error) {
	if c.JSON != "" && c.JSON[0] != '"' {
		return c.Text, nil
	}
	text := Trim(c.Text)
	if !isPlain(text) {
		return n.localNumber(ascii(text))
	}
	if !strings.Contains(text, ".") {
		return text, nil
	}
	if (n.comma || !n.point) && len(text) <= len("-123.456") && ambiguous.MatchString(text) {
		if n.comma || n.semicolons {
			return "", twoReadings(text, ".")
		}
		return text, nil
	}
	n.point = true
	return text, nil
}

// isPlain reports whether text has no mark that needs translating.
func isPlain(text string) bool {
	return strings.Count(text, ".") <= 1 &&
		!strings.ContainsFunc(text, func(r rune) bool { return r == ',' || r == ' ' || r == '\'' || r > '~' })
}

func (n *Notation) localNumber(text string) (string, error) {
	switch {
	case isPlain(text):
		return n.Number(Cell{Text: text})
	case ambiguous.MatchString(text) && !n.hasDecimalCommas():
		return "", twoReadings(text, ",")
	case decimalComma.MatchString(text):
		n.comma = true
		return strings.Replace(text, ",", ".", 1), nil
	case groupedPoint.MatchString(text):
		return without(text, ", '"), nil
	case groupedComma.MatchString(text):
		return strings.Replace(without(text, ". '"), ",", ".", 1), nil
	}
	return text, nil
}

func (n *Notation) hasDecimalCommas() bool { return n.semicolons && n.comma && !n.point }

func ascii(cell string) string { return grouping.Replace(text.PlainMinus(cell)) }

func twoReadings(text, mark string) error {
	return fmt.Errorf("%q is ambiguous, since %q may mark thousands or decimals: write %s or %s0", text, mark, without(text, mark), text)
}

func without(text, marks string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(marks, r) {
			return -1
		}
		return r
	}, text)
}

// Truth reads a Boolean.
func Truth(text string) (bool, error) {
	switch strings.ToLower(Trim(text)) {
	case "true", "t", "yes", "y", "1", "1.0":
		return true, nil
	case "false", "f", "no", "n", "0", "0.0":
		return false, nil
	}
	return false, fmt.Errorf("%.40q is not a Boolean: write true or false", text)
}
