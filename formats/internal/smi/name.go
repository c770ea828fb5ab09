package smi

import (
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

func startsName(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesName(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || '0' <= r && r <= '9' || r == '_'
	}
	return unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || '₀' <= r && r <= '₉'
}

// escape opens the code of a character between backquotes, as in \u{a}. Any
// other backslash stands for itself.
const escape = `\u{`

// Quote returns name as the language spells it, in backquotes if it needs them.
func Quote(name string) string {
	if isPlain(name) {
		return name
	}
	var quoted strings.Builder
	for i, r := range name {
		switch {
		case r == '`':
			quoted.WriteString("``")
		case !unicode.IsPrint(r) || strings.HasPrefix(name[i:], escape):
			fmt.Fprintf(&quoted, "%s%x}", escape, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return "`" + quoted.String() + "`"
}

func isPlain(name string) bool {
	first, _ := utf8.DecodeRuneInString(name)
	return startsName(first) && keyword(name) == tokWord &&
		!strings.ContainsFunc(name, func(r rune) bool { return !continuesName(r) })
}

// unquote is the inverse of Quote for a name in backquotes.
func unquote(quoted string) (string, error) {
	rest := strings.ReplaceAll(quoted[1:len(quoted)-1], "``", "`")
	var name strings.Builder
	for {
		plain, escaped, found := strings.Cut(rest, escape)
		if name.WriteString(plain); !found {
			return name.String(), nil
		}
		digits, after, closed := strings.Cut(escaped, "}")
		code, err := strconv.ParseUint(digits, 16, 21)
		if !closed || err != nil || !utf8.ValidRune(rune(code)) {
			return "", fmt.Errorf("in a name, %s must be followed by a character's hexadecimal code and }", escape)
		}
		name.WriteRune(rune(code))
		rest = after
	}
}
