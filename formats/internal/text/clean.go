package text

import (
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/transform"
)

// A cleaner makes every line end "\n", and reads each byte that is not part of
// a UTF-8 sequence as Windows-1252. Deciding byte by byte needs no look ahead,
// and also reads a file that two editors have written to.
type cleaner struct{ afterCR bool }

func (c *cleaner) Reset() { c.afterCR = false }

func (c *cleaner) Transform(dst, src []byte, atEOF bool) (nDst, nSrc int, err error) {
	for nSrc < len(src) {
		r, size := rune(src[nSrc]), 1
		if r >= utf8.RuneSelf {
			if !atEOF && !utf8.FullRune(src[nSrc:]) {
				return nDst, nSrc, transform.ErrShortSrc
			}
			if r, size = utf8.DecodeRune(src[nSrc:]); size == 1 {
				r = charmap.Windows1252.DecodeByte(src[nSrc])
			}
		}
		switch {
		case r == 0:
			return nDst, nSrc, fmt.Errorf("a zero byte: %w", errBinary)
		case len(dst)-nDst < utf8.RuneLen(r):
			return nDst, nSrc, transform.ErrShortDst
		case r == '\r':
			nDst += utf8.EncodeRune(dst[nDst:], '\n')
		case r != '\n' || !c.afterCR:
			nDst += utf8.EncodeRune(dst[nDst:], r)
		}
		c.afterCR = r == '\r'
		nSrc += size
	}
	return nDst, nSrc, nil
}
