package wide

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Text returns x in decimal with at most the given significant digits, or, if
// digits is negative, with enough to tell it from its neighbours. The result
// is a JSON number, with its true exponent however large.
func (x Float) Text(digits int) string {
	if -1020 < x.exp && x.exp < 1020 {
		return floatText(x.Float64(), digits)
	}
	if digits < 0 {
		digits = 17
	}
	// big.Float's own conversion is quadratic in the exponent, so scale first.
	tens := int(math.Floor(float64(x.exp) * math.Ln2 / math.Ln10))
	scaled := powerOfFive(-tens)
	scaled.Mul(scaled, big.NewFloat(x.frac)).SetMantExp(scaled, x.exp-tens)
	mantissa, power, _ := strings.Cut(scaled.Text('e', digits-1), "e")
	rest, _ := strconv.Atoi(power) // Text wrote it
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	if tens += rest; tens >= 0 {
		return mantissa + "e+" + strconv.Itoa(tens)
	}
	return mantissa + "e" + strconv.Itoa(tens)
}

func (x Float) String() string { return x.Text(-1) }

func floatText(x float64, digits int) string {
	if size := math.Abs(x); digits < 0 && (size == 0 || 1e-4 <= size && size < 1e15) {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', digits, 64)
}

func powerOfFive(n int) *big.Float {
	const precision = 160
	result, base := new(big.Float).SetPrec(precision).SetInt64(1), new(big.Float).SetPrec(precision).SetInt64(5)
	if n < 0 {
		base.Quo(result, base)
		n = -n
	}
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			result.Mul(result, base)
		}
		base.Mul(base, base)
	}
	return result
}
