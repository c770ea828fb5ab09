package rat

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/smic/smic/internal/limit"
)

// Parse reads a decimal such as -1.5e-3, or a fraction of two of them, exactly.
func Parse(text string) (Rat, error) {
	numText, denText, isFraction := strings.Cut(text, "/")
	num, err := parseDecimal(numText)
	den := One
	if err == nil && isFraction {
		den, err = parseDecimal(denText)
	}
	if errors.Is(err, errSyntax) || err == nil && den.IsZero() {
		return Rat{}, fmt.Errorf("%.40q is not a finite number", text)
	}
	if err != nil {
		return Rat{}, err
	}
	return num.Div(den), nil
}

var errSyntax = errors.New("not a number")

func parseDecimal(text string) (Rat, error) {
	text, negative := cutSign(text)
	exponent := 0
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		if digits, _ := cutSign(text[at+1:]); !isDigits(digits) {
			return Rat{}, errSyntax
		}
		// On overflow Atoi returns the nearest int, which is past the limit too.
		exponent, _ = strconv.Atoi(text[at+1:])
		text = text[:at]
	}
	whole, fraction, _ := strings.Cut(text, ".")
	digits := whole + fraction
	switch {
	case !isDigits(digits):
		return Rat{}, errSyntax
	case len(digits) > limit.Digits:
		return Rat{}, limit.Exceeded("digits in a number", limit.Digits)
	case exponent > limit.Exponent || exponent < -limit.Exponent:
		return Rat{}, limit.Exceeded("for the exponent of a number", limit.Exponent)
	}
	x := parseDigits(digits).Mul(powerOfTen(exponent - len(fraction)))
	if negative {
		x = x.Neg()
	}
	return x, nil
}

func cutSign(text string) (rest string, negative bool) {
	if rest, negative = strings.CutPrefix(text, "-"); !negative {
		rest = strings.TrimPrefix(text, "+")
	}
	return rest, negative
}

func isDigits(text string) bool {
	return text != "" && !strings.ContainsFunc(text, func(r rune) bool { return r < '0' || r > '9' })
}

func parseDigits(digits string) Rat {
	if n, err := strconv.ParseInt(digits, 10, 64); err == nil {
		return Int(n)
	}
	l := new(large)
	l.num.SetString(digits, 10)
	l.den.SetInt64(1)
	return l.finish()
}

func powerOfTen(n int) Rat {
	switch {
	case n < 0:
		return powerOfTen(-n).Inv()
	case n <= 18:
		return Int(int64(math.Pow10(n)))
	}
	return Int(10).Pow(n)
}

// OfFloat returns the shortest decimal that rounds to x, so that 0.1 is 1/10.
func OfFloat(x float64) (Rat, error) { return Parse(strconv.FormatFloat(x, 'e', -1, 64)) }

// String returns "p/q", or "p" for an integer.
func (x Rat) String() string {
	if x.IsInf() {
		return strconv.FormatFloat(x.Float64(), 'g', -1, 64)
	}
	return x.Big().RatString()
}

// Decimal returns x without a fraction bar or an exponent, if that is exact.
func (x Rat) Decimal() (text string, ok bool) {
	r := x.Big()
	places, ok := r.FloatPrec()
	if !ok {
		return "", false
	}
	return r.FloatString(places), true
}

// OfDyadic returns n·2^exp.
func OfDyadic(n *big.Int, exp int) Rat {
	l := new(large)
	drop := min(int(n.TrailingZeroBits()), max(-exp, 0))
	l.num.Rsh(n, uint(drop))
	l.den.SetInt64(1)
	if exp += drop; exp >= 0 || n.Sign() == 0 {
		l.num.Lsh(&l.num, uint(max(exp, 0)))
	} else {
		l.den.Lsh(&l.den, uint(-exp))
	}
	return l.finish()
}
