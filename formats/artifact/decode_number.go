package artifact

import (
	"bytes"
	"hash/maphash"
	"math/big"

	"github.com/vmihailenco/msgpack/v5/msgpcode"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

// A fraction is a number with the bytes that it was read from. The long ones
// of a dense circuit come many times each, and reducing one is slow.
type fraction struct {
	stored []byte
	value  rat.Rat
}

var fractionSeed = maphash.MakeSeed()

func (r *reader) rational() rat.Rat {
	if !msgpcode.IsFixedArray(r.peek()) {
		return r.whole(r.integer())
	}
	start := r.offset
	r.tuple(2)
	num, den := r.integer(), r.integer()
	if num.digits == nil && den.digits == nil {
		r.expect(den.small > 0, "a positive denominator")
		return rat.Frac(num.small, den.small)
	}
	stored := r.data[start:r.offset]
	hash := maphash.Bytes(fractionSeed, stored)
	f, found := r.fractions.Find(hash, func(f fraction) bool { return bytes.Equal(f.stored, stored) })
	if !found {
		f = fraction{stored, r.quotient(num, den)}
		r.fractions.Add(hash, f)
	}
	return f.value
}

func (r *reader) whole(i integer) rat.Rat {
	if i.digits == nil {
		return rat.Int(i.small)
	}
	return rat.OfDyadic(r.big(i), 0)
}

func (r *reader) quotient(num, den integer) rat.Rat {
	top, bottom := r.big(num), r.big(den)
	r.expect(bottom.Sign() > 0, "a positive denominator")
	r.meter.Spend(top.BitLen() / 64 * (bottom.BitLen() / 64)) // reducing is quadratic
	return rat.OfInts(top, bottom)
}

// An integer is a word, or else big-endian digits in two's complement.
type integer struct {
	small  int64
	digits []byte
}

func (r *reader) integer() integer {
	if !msgpcode.IsBin(r.peek()) {
		return integer{small: r.int64()}
	}
	digits := r.bytes("an integer", msgpcode.IsBin)
	r.expect(len(digits) > 0 && len(digits) <= limit.StoredNumberBits/8+1, "an integer of a sensible size")
	return integer{digits: digits}
}

func (r *reader) big(i integer) *big.Int {
	if i.digits == nil {
		return big.NewInt(i.small)
	}
	n := new(big.Int).SetBytes(i.digits)
	if i.digits[0] >= 0x80 {
		n.Sub(n, wrapAround(len(i.digits)))
	}
	r.expect(n.BitLen() <= limit.StoredNumberBits, "an integer of a sensible size")
	return n
}
