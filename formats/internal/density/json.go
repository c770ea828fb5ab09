package density

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/formats/internal/text"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/syntax"
)

// A shape is the type of a JSON value, as errors call it.
type shape string

const (
	object  shape = "an object"
	array   shape = "a list"
	quoted  shape = "a string"
	null    shape = "null"
	literal shape = "a number"
)

// A value is a JSON value with its place. Package encoding/json gives no
// places, and refuses the Infinity that Python writes for a missing bound.
type value struct {
	shape shape
	pos   syntax.Pos
	raw   string   // a literal, or what is between a string's quotes
	items []*value // of a list, or of an object
	key   *value   // of an object's item
}

// as returns v if it has the shape that what must have.
func (v *value) as(s shape, what string) *value {
	if v.shape != s {
		abort(v.pos, "%s must be %s, not %s", what, s, v.shape)
	}
	return v
}

func (v *value) text() string { return unescape(v.pos, v.raw) }

// name is text for a string that is compared with others.
func (v *value) name() string { return declare.Key(v.text()) }

func unescape(pos syntax.Pos, raw string) (s string) {
	if !strings.Contains(raw, `\`) {
		return raw
	}
	if json.Unmarshal([]byte(`"`+raw+`"`), &s) != nil {
		abort(pos, "%.40q has an escape that JSON does not allow", raw)
	}
	return s
}

// A cursor is a place in a text, and what is left from there.
type cursor struct {
	rest string
	pos  syntax.Pos
}

// take returns the next n bytes and moves past them.
func (c *cursor) take(n int) string {
	taken := c.rest[:n]
	for _, r := range taken {
		if c.pos.Column++; r == '\n' {
			c.pos.Line, c.pos.Column = c.pos.Line+1, 1
		}
	}
	c.rest = c.rest[n:]
	return taken
}

// A scanner reads JSON, and calls limit.Abort on an error.
type scanner struct {
	cursor
	terms *declare.Terms
}

func (s *scanner) document() *value {
	v := s.value(0)
	if s.skipSpace(); s.rest != "" {
		s.expected("the end of the file")
	}
	return v
}

func (s *scanner) skipSpace() {
	s.take(len(s.rest) - len(strings.TrimLeftFunc(s.rest, text.IsSpace)))
}

func (s *scanner) accept(mark string) bool {
	if s.skipSpace(); !strings.HasPrefix(s.rest, mark) {
		return false
	}
	s.take(len(mark))
	return true
}

func (s *scanner) expected(what string) {
	found := "the end of the file"
	if r, size := utf8.DecodeRuneInString(s.rest); size > 0 {
		found = strconv.QuoteRune(r)
	}
	abort(s.pos, "invalid JSON: expected %s, found %s", what, found)
}

func (s *scanner) value(depth int) *value {
	s.skipSpace()
	v := &value{pos: s.pos}
	limit.Check(s.terms.Charge(v.pos, 1))
	checkDepth(v.pos, depth)
	switch {
	case s.accept("{"):
		v.shape, v.items = object, s.items("}", func() *value { return s.member(depth + 1) })
	case s.accept("["):
		v.shape, v.items = array, s.items("]", func() *value { return s.value(depth + 1) })
	case s.accept(`"`):
		v.shape, v.raw = quoted, s.stringBody(v.pos)
	case s.accept("null"):
		v.shape = null
	default:
		v.shape, v.raw = literal, s.literal()
	}
	return v
}

func (s *scanner) items(closing string, item func() *value) (items []*value) {
	for !s.accept(closing) {
		if len(items) > 0 && !s.accept(",") {
			s.expected("',' or '" + closing + "'")
		}
		items = append(items, item())
	}
	return items
}

func (s *scanner) member(depth int) *value {
	if s.skipSpace(); !strings.HasPrefix(s.rest, `"`) {
		s.expected("a key in straight double quotes")
	}
	key := s.value(depth)
	if !s.accept(":") {
		s.expected("':'")
	}
	v := s.value(depth)
	v.key = key
	return v
}

func (s *scanner) stringBody(opened syntax.Pos) string {
	for n := 0; n < len(s.rest); n++ {
		switch s.rest[n] {
		case '\\':
			n++
		case '"':
			return s.take(n + 1)[:n]
		}
	}
	abort(opened, "invalid JSON: this string is never closed")
	return ""
}

// literal reads a number or a word, which its user checks.
func (s *scanner) literal() string {
	after := strings.TrimLeftFunc(s.rest, func(r rune) bool {
		return '0' <= r && r <= '9' || 'a' <= r|0x20 && r|0x20 <= 'z' || r == '.' || r == '+' || text.IsMinus(r)
	})
	if len(after) == len(s.rest) {
		s.expected("a value")
	}
	return s.take(len(s.rest) - len(after))
}

func checkDepth(pos syntax.Pos, depth int) {
	if depth > limit.Nesting {
		limit.Abort(pos.Wrap(limit.Exceeded("levels of nesting", limit.Nesting)))
	}
}

func abort(pos syntax.Pos, format string, args ...any) { limit.Abort(pos.Errorf(format, args...)) }
