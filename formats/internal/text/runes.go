package text

import (
	"strings"
	"unicode"
)

// IsSpace reports whether r is white space, counting the no-break and
// zero-width spaces that come with pasted text, and a stray byte order mark.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\u200b' || r == '\u2060' || r == '\ufeff'
}

// IsMinus reports whether r is "-", or a character that word processors put in its place.
func IsMinus(r rune) bool {
	return r == '-' || r == '−' || r == '–' || r == '\u2010' || r == '\u2011' || r == '\u2012'
}

// PlainMinus returns s with "-" for every minus sign.
func PlainMinus(s string) string {
	return strings.Map(func(r rune) rune {
		if IsMinus(r) {
			return '-'
		}
		return r
	}, s)
}
