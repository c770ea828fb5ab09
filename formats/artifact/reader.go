package artifact

import (
	"encoding/binary"
	"fmt"
	"unicode/utf8"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/smic/smic/internal/hashset"
	"github.com/smic/smic/internal/limit"
)

// A reader reads msgpack values of known types from bytes that it does not
// trust. Where the library would take nil for zero, wrap an integer or believe
// a length, the reader calls limit.Abort.
type reader struct {
	cursor
	in    *msgpack.Decoder // has no buffer of its own, so the cursor knows the offset
	meter *limit.Meter

	fractions hashset.Set[fraction] // the long ones read so far
}

func newReader(data []byte, meter *limit.Meter) *reader {
	r := &reader{cursor: cursor{data: data}, meter: meter}
	r.in = msgpack.NewDecoder(&r.cursor)
	return r
}

func (r *reader) fail(format string, args ...any) {
	limit.Abort(damaged("%s near byte %d", fmt.Sprintf(format, args...), r.offset))
}

// peek returns the code of the next value.
func (r *reader) peek() byte {
	if r.left() == 0 {
		r.fail("a value is missing")
	}
	return r.data[r.offset]
}

func (r *reader) expect(ok bool, what string) {
	if !ok {
		r.fail("expected %s", what)
	}
}

// length checks a count of things that take at least a byte each.
func (r *reader) length(what string, n int, err error) int {
	r.expect(err == nil && n >= 0, what)
	if n > r.left() {
		r.fail("a length of %d passes the end", n)
	}
	r.meter.Spend(50 + n)
	return n
}

func (r *reader) array() int {
	if code := r.peek(); msgpcode.IsFixedArray(code) {
		r.offset++
		return r.length("an array", int(code&msgpcode.FixedArrayMask), nil)
	}
	n, err := r.in.DecodeArrayLen()
	return r.length("an array", n, err)
}

func (r *reader) tuple(n int) { r.count(r.array(), n) }

func (r *reader) count(have, want int) {
	if have != want {
		r.fail("expected %d values, not %d,", want, have)
	}
}

// tagged starts an array that begins with one of names. It returns the name's index and the number of values left.
func (r *reader) tagged(what string, names []string) (index, left int) {
	n := r.array()
	r.expect(n > 0, "a longer array")
	return r.word(what, names), n - 1
}

func (r *reader) keys(n int) {
	r.expect(r.peek() == msgpcode.FixedMapLow|byte(n), fmt.Sprintf("a map of %d keys", n))
	r.take(1)
}

func (r *reader) key(name string) *reader {
	r.expect(string(r.textBytes()) == name, "the key "+name)
	return r
}

// mostPresized bounds the room made for a list before its items have been seen.
const mostPresized = 1024

func readList[T any](r *reader, read func() T) []T { return readItems(r.array(), read) }

func readItems[T any](n int, read func() T) []T {
	if n == 0 {
		return nil
	}
	items := make([]T, 0, min(n, mostPresized))
	for range n {
		items = append(items, read())
	}
	return items
}

func (r *reader) bytes(what string, isType func(code byte) bool) []byte {
	r.expect(isType(r.peek()), what)
	n, err := r.in.DecodeBytesLen()
	return r.take(r.length(what, n, err))
}

func (r *reader) textBytes() []byte {
	if code := r.peek(); msgpcode.IsFixedString(code) {
		r.offset++
		return r.take(r.length("a string", int(code&msgpcode.FixedStrMask), nil))
	}
	return r.bytes("a string", msgpcode.IsString)
}

func (r *reader) text() string {
	text := r.textBytes()
	r.expect(utf8.Valid(text), "UTF-8")
	return string(text)
}

// null reads a nil if one is next.
func (r *reader) null() bool {
	isNil := r.peek() == msgpcode.Nil
	if isNil {
		r.take(1)
	}
	return isNil
}

func (r *reader) truth() bool {
	code := r.peek()
	r.expect(code == msgpcode.True || code == msgpcode.False, "true or false")
	r.take(1)
	return code == msgpcode.True
}

func (r *reader) int64() int64 {
	code := r.peek()
	switch {
	case msgpcode.IsFixedNum(code):
		r.offset++
		return int64(int8(code))
	case code == msgpcode.Uint16 && r.left() > 2:
		return int64(binary.BigEndian.Uint16(r.take(3)[1:]))
	case code == msgpcode.Uint32 && r.left() > 4:
		return int64(binary.BigEndian.Uint32(r.take(5)[1:]))
	}
	n, err := r.in.DecodeInt64()
	r.expect(err == nil && code != msgpcode.Nil && (code != msgpcode.Uint64 || n >= 0), "a signed 64-bit integer")
	return n
}

// index reads an index into count things.
func (r *reader) index(what string, count int) int {
	i := r.int64()
	if i < 0 || i >= int64(count) {
		r.fail("%s %d is out of range", what, i)
	}
	return int(i)
}
