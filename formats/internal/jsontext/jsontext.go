// Package jsontext writes JSON strings and splits JSON objects, for streams on
// which the reflection of encoding/json would cost more than the answers.
package jsontext

import (
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"unicode"
)

// AppendString appends s as a JSON string. It escapes whatever could end a
// line or command a terminal, and replaces invalid UTF-8.
func AppendString(dst []byte, s string) []byte {
	dst = append(dst, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			dst = append(dst, '\\', byte(r))
		case ' ' <= r && r <= '~':
			dst = append(dst, byte(r))
		case unicode.IsControl(r) || r == '\u2028' || r == '\u2029':
			dst = fmt.Appendf(dst, `\u%04x`, r)
		default:
			dst = append(dst, string(r)...)
		}
	}
	return append(dst, '"')
}

// Unquote returns the text of a valid JSON string.
func Unquote(quoted string) string {
	if !strings.Contains(quoted, `\`) {
		return quoted[1 : len(quoted)-1]
	}
	var text string
	_ = json.Unmarshal([]byte(quoted), &text) // it is valid
	return text
}

// A Member is one key of an object, with its value as it was written.
type Member struct{ Key, Value string }

// Members returns the members of a JSON object in order, repeated keys included.
func Members(text string) ([]Member, error) {
	if data := []byte(text); !json.Valid(data) {
		return nil, fmt.Errorf("not valid JSON: %w", json.Unmarshal(data, new(json.RawMessage)))
	}
	rest, isObject := strings.CutPrefix(strings.TrimSpace(text), "{")
	if !isObject {
		return nil, errors.New("not a JSON object")
	}
	var members []Member
	for {
		var key, value string
		if key, rest = cutValue(rest); key == "" {
			return members, nil
		}
		value, rest = cutValue(rest)
		members = append(members, Member{Unquote(key), value})
	}
}

// cutValue splits the valid inside of an object around its next delimiter.
func cutValue(text string) (value, rest string) {
	depth, inString := 0, false
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '\\':
			i++
		case c == '"':
			inString = !inString
		case inString:
		case depth == 0 && (c == ':' || c == ',' || c == '}'):
			return strings.TrimSpace(text[:i]), text[i+1:]
		case c == '{' || c == '[':
			depth++
		case c == '}' || c == ']':
			depth--
		}
	}
	return "", ""
}
