package table

import (
	"strings"
	"unicode"
)

// AppendText appends text as a CSV cell that stays one cell, and stays text,
// in a spreadsheet of any locale.
func AppendText(dst []byte, text string) []byte {
	if startsFormula(text) {
		text = "'" + text
	}
	if !strings.ContainsAny(text, ",;\t\"\r\n") {
		return append(dst, text...)
	}
	dst = append(dst, '"')
	dst = append(dst, strings.ReplaceAll(text, `"`, `""`)...)
	return append(dst, '"')
}

func startsFormula(text string) bool {
	for _, r := range text {
		if !unicode.IsSpace(r) && !unicode.IsControl(r) {
			return strings.ContainsRune("=+-@＝＋－＠", r) && !IsNumber(text)
		}
	}
	return false
}
