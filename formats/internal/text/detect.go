package text

import (
	"bytes"
	"errors"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// sample is how many bytes at the start of a text decide its encoding.
const sample = 4096

type encoding struct {
	name      string
	unit      int // bytes in a code unit
	mark      int // bytes in the byte order mark
	bigEndian bool
}

var marks = []struct {
	bytes string
	encoding
}{
	{"\xef\xbb\xbf", encoding{"UTF-8", 1, 3, false}},
	{"\xff\xfe\x00\x00", encoding{"UTF-32", 4, 4, false}},
	{"\x00\x00\xfe\xff", encoding{"UTF-32", 4, 4, true}},
	{"\xff\xfe", encoding{"UTF-16", 2, 2, false}},
	{"\xfe\xff", encoding{"UTF-16", 2, 2, true}},
}

// mistaken lists what people give in place of a text file.
var mistaken = []struct{ magic, what string }{
	{"PK\x03\x04", "a zip archive or an office document; save it as plain text or CSV"},
	{"\xd0\xcf\x11\xe0", "an office document; save it as plain text or CSV"},
	{"{\\rtf", "a rich text document; save it as plain text"},
	{"\x1f\x8b", "compressed with gzip; unpack it first"},
	{"%PDF-", "a PDF document, not plain text"},
}

var errBinary = errors.New("this is binary data, not text")

// detect returns the encoding of a text that starts with head.
func detect(head []byte) (encoding, error) {
	for _, m := range marks {
		if bytes.HasPrefix(head, []byte(m.bytes)) {
			return m.encoding, nil
		}
	}
	for _, m := range mistaken {
		if bytes.HasPrefix(head, []byte(m.magic)) {
			return encoding{}, errors.New("this is " + m.what)
		}
	}
	// Every format has ASCII in it, whose upper byte in UTF-16 is zero.
	var zeros [2]int
	controls := 0
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		} else if b < '\t' || '\r' < b && b < ' ' {
			controls++
		}
	}
	most, fewest := max(zeros[0], zeros[1]), min(zeros[0], zeros[1])
	switch {
	case most > len(head)/16 && most > 4*fewest:
		return encoding{name: "UTF-16", unit: 2, bigEndian: zeros[0] > zeros[1]}, nil
	case controls+most > 2+len(head)/16:
		return encoding{}, errBinary
	}
	return encoding{name: "UTF-8", unit: 1}, nil
}

// transformer decodes what follows the byte order mark.
func (e encoding) transformer() transform.Transformer {
	switch e.unit {
	case 2:
		order := unicode.LittleEndian
		if e.bigEndian {
			order = unicode.BigEndian
		}
		return transform.Chain(unicode.UTF16(order, unicode.IgnoreBOM).NewDecoder(), new(cleaner))
	case 4:
		order := utf32.LittleEndian
		if e.bigEndian {
			order = utf32.BigEndian
		}
		return transform.Chain(utf32.UTF32(order, utf32.IgnoreBOM).NewDecoder(), new(cleaner))
	default:
		return new(cleaner)
	}
}
