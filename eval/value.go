package eval

import (
	"math"
	"math/big"
	"strings"

	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A Value is a number with float64's precision and an exponent that cannot
// overflow. The zero value is undefined, as a probability under zero mass is.
type Value struct {
	rounded wide.Float
	defined bool
	exact   *rat.Rat
}

func valueOf(x wide.Float) Value { return Value{rounded: x, defined: true} }

func exactValue(x rat.Rat) Value { return Value{x.Wide(), true, &x} }

// Defined reports whether v is a number.
func (v Value) Defined() bool { return v.defined }

// Float64 returns the nearest float64, which is 0 or infinite if v is outside
// its range. It returns 0 for an undefined value.
func (v Value) Float64() float64 { return v.rounded.Float64() }

// Exact returns v as a fraction, or nil if it was not computed as one.
func (v Value) Exact() *big.Rat {
	if v.exact == nil {
		return nil
	}
	return v.exact.Big()
}

// Text returns v as a JSON number with at most the given significant digits,
// or with full precision if digits is not positive. An undefined v is "null".
func (v Value) Text(digits int) string {
	switch {
	case !v.defined:
		return "null"
	case digits > 0:
		return v.rounded.Text(digits)
	}
	// 430250.00000000006 is rounding noise on a short number, and within printError of it.
	full := v.rounded.Text(-1)
	if strings.Contains(full, "000000") || strings.Contains(full, "999999") {
		if short, err := rat.Parse(v.rounded.Text(10)); err == nil && isNear(short.Wide(), v.rounded) {
			return shortest(short)
		}
	}
	return full
}

// printError bounds what Text adds to the relative error of a value at full precision.
const printError = 32 * wide.Unit

func isNear(x, y wide.Float) bool { return x.Sub(y).Abs().Cmp(y.Abs().Times(printError/2)) <= 0 }

// shortest returns a decimal of at most ten digits in the notation of full precision.
func shortest(x rat.Rat) string {
	if size := math.Abs(x.Float64()); 1e-4 <= size && size < 1e15 {
		text, _ := x.Decimal()
		return text
	}
	return x.Wide().Text(10)
}

// String returns v with full precision.
func (v Value) String() string { return v.Text(-1) }
