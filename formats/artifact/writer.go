package artifact

import (
	"io"
	"math/big"
	"strings"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

// A writer writes msgpack values, each in its shortest form. On an error it calls limit.Abort.
type writer struct{ out *msgpack.Encoder }

func (w writer) array(n int)   { limit.Check(w.out.EncodeArrayLen(n)) }
func (w writer) keys(n int)    { limit.Check(w.out.EncodeMapLen(n)) }
func (w writer) null()         { limit.Check(w.out.EncodeNil()) }
func (w writer) truth(b bool)  { limit.Check(w.out.EncodeBool(b)) }
func (w writer) int(n int)     { limit.Check(w.out.EncodeInt(int64(n))) }
func (w writer) word(s string) { limit.Check(w.out.EncodeString(s)) }
func (w writer) text(s string) { w.word(strings.ToValidUTF8(s, "\uFFFD")) }
func (w writer) key(name string) writer {
	w.word(name)
	return w
}

// tagged starts an array of a word and n more values.
func (w writer) tagged(word string, n int) {
	w.array(1 + n)
	w.word(word)
}

func writeList[T any](w writer, items []T, write func(T)) {
	w.array(len(items))
	for _, item := range items {
		write(item)
	}
}

func (w writer) rational(x rat.Rat) {
	if x.BitLen() > limit.StoredNumberBits {
		limit.Abort(limit.Exceeded("bits in a stored number", limit.StoredNumberBits))
	}
	switch num, den, small := x.Words(); {
	case !small:
		w.largeRational(x.Ints())
	case den == 1:
		limit.Check(w.out.EncodeInt(num))
	default:
		w.array(2)
		limit.Check(w.out.EncodeInt(num))
		limit.Check(w.out.EncodeInt(den))
	}
}

func (w writer) largeRational(num, den *big.Int) {
	if den.BitLen() == 1 {
		w.integer(num)
		return
	}
	w.array(2)
	w.integer(num)
	w.integer(den)
}

// integer writes an int if n fits one, and else a bin in big-endian two's complement.
func (w writer) integer(n *big.Int) {
	if n.IsInt64() {
		limit.Check(w.out.EncodeInt(n.Int64()))
		return
	}
	digits := make([]byte, n.BitLen()/8+1)
	if n.Sign() < 0 {
		n = new(big.Int).Add(n, wrapAround(len(digits)))
	}
	limit.Check(w.out.EncodeBytes(n.FillBytes(digits)))
}

// wrapAround returns what two's complement adds to a negative number of size bytes.
func wrapAround(size int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(8*size)) }

// A cappedWriter refuses to write a file that would be too large to read back.
type cappedWriter struct {
	to      io.Writer
	written int
}

func (w *cappedWriter) Write(p []byte) (int, error) {
	if w.written += len(p); w.written > limit.InputBytes-digestSize {
		return 0, limit.Exceeded("bytes in an artifact", limit.InputBytes)
	}
	return w.to.Write(p)
}
