package console

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Escape returns text on one line, with escapes for the characters that move
// the cursor, command a terminal or reorder what follows them.
func Escape(text string) string { return escapeBut(text, "") }

func escapeBut(text, allowed string) string {
	var escaped strings.Builder
	escaped.Grow(len(text))
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		if isHazard(r) && !strings.ContainsRune(allowed, r) {
			quoted := strconv.QuoteRuneToASCII(r)
			escaped.WriteString(quoted[1 : len(quoted)-1])
		} else {
			escaped.WriteString(text[:size]) // the bytes as they are: a write may end inside a character
		}
		text = text[size:]
	}
	return escaped.String()
}

func isHazard(r rune) bool {
	return unicode.IsControl(r) || r > unicode.MaxLatin1 && unicode.In(r, unicode.Bidi_Control, unicode.Zl, unicode.Zp)
}
