package artifact

import "io"

// A cursor is like a bytes.Reader whose offset is open to its owner. A reader
// takes the short forms that make up most of a file itself, and leaves the others to the library.
type cursor struct {
	data   []byte
	offset int
}

func (c *cursor) left() int { return len(c.data) - c.offset }

// take returns the next n bytes, which must exist, without copying them.
func (c *cursor) take(n int) []byte {
	c.offset += n
	return c.data[c.offset-n : c.offset]
}

func (c *cursor) Read(p []byte) (int, error) {
	if c.left() == 0 {
		return 0, io.EOF
	}
	return copy(p, c.take(min(len(p), c.left()))), nil
}

func (c *cursor) ReadByte() (byte, error) {
	if c.left() == 0 {
		return 0, io.EOF
	}
	return c.take(1)[0], nil
}

func (c *cursor) UnreadByte() error {
	c.offset--
	return nil
}
