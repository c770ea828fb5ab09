package text

import (
	"strconv"
	"strings"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

// mostZeros is the longest run of zeros that is written out rather than as an exponent.
const mostZeros = 15

// Number spells the finite x exactly: as a decimal if it is one, else as "p/q".
func Number(x rat.Rat) string {
	if num, den, small := x.Words(); small && den == 1 {
		return strconv.FormatInt(num, 10)
	}
	decimal, ok := x.Abs().Decimal()
	if !ok {
		return x.String()
	}
	sign := ""
	if x.Sign() < 0 {
		sign = "-"
	}
	if digits := strings.TrimRight(decimal, "0"); len(decimal)-len(digits) > mostZeros {
		return sign + digits + "e" + strconv.Itoa(len(decimal)-len(digits))
	}
	if digits := strings.TrimLeft(decimal, "0."); len(decimal)-len(digits) > mostZeros {
		return sign + digits + "e-" + strconv.Itoa(len(decimal)-len("0."))
	}
	return sign + decimal
}

// ReadableNumber is like Number, but fails where reading the result would pass a limit.
func ReadableNumber(x rat.Rat) (string, error) {
	spelled := Number(x)
	if x.BitLen() < min(limit.Digits, limit.Exponent) {
		return spelled, nil // a bit never takes more than a digit
	}
	_, err := rat.Parse(spelled)
	return spelled, err
}
