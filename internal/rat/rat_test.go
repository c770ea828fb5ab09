package rat

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// randomInt favours the sizes at which machine words overflow.
func randomInt(r *rand.Rand) *big.Int {
	n := new(big.Int).Lsh(big.NewInt(1), []uint{0, 3, 31, 32, 62, 63, 64, 130}[r.IntN(8)])
	if n.Add(n, big.NewInt(r.Int64N(7)-3)); r.IntN(2) == 0 {
		n.Mul(n, big.NewInt(r.Int64N(12)-6))
	}
	return n
}

func randomRat(r *rand.Rand) *big.Rat {
	for {
		if den := randomInt(r); den.Sign() != 0 {
			return new(big.Rat).SetFrac(randomInt(r), den)
		}
	}
}

func TestAgreesWithMathBig(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		a, b := randomRat(r), randomRat(r)
		x, y := OfBig(a), OfBig(b)
		same := func(op string, got Rat, want *big.Rat) {
			if !got.Equal(OfBig(want)) || got.Hash(0) != OfBig(want).Hash(0) || got.String() != want.RatString() {
				t.Fatalf("%v %s %v = %v, want %v", x, op, y, got, want)
			}
		}
		gap := new(big.Rat).Sub(a, b)
		same("+", x.Add(y), new(big.Rat).Add(a, b))
		same("-", x.Sub(y), gap)
		same("*", x.Mul(y), new(big.Rat).Mul(a, b))
		if b.Sign() != 0 {
			same("/", x.Div(y), new(big.Rat).Quo(a, b))
		}
		want, _ := gap.Float64()
		if x.Cmp(y) != gap.Sign() || math.Abs(Gap(x, y).Float64()-want) > (Roundings+1)*wide.Unit*math.Abs(want) {
			t.Fatalf("%v and %v compare as %d, with the gap %v", x, y, x.Cmp(y), Gap(x, y))
		}
		if !x.Less(Inf) || !NegInf.Less(x) {
			t.Fatalf("%v is not finite", x)
		}
	}
}

func TestParse(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "-64.0": "-64", "1e-05": "1/100000", "1/3": "1/3", ".5": "1/2", "+2.E3": "2000", "010": "10",
		"-9223372036854775808": "-9223372036854775808", "1.5/-0.25": "-6", "1e19": "10000000000000000000",
	} {
		if got, err := Parse(text); err != nil || got.String() != want {
			t.Errorf("Parse(%q) = %v, %v, want %s", text, got, err, want)
		}
	}
	for _, text := range []string{"", ".", "NaN", "inf", "1/0", "0x10", "1_000", "1e", "--1", "1 ", "1/2/3"} {
		if got, err := Parse(text); err == nil {
			t.Errorf("Parse(%q) = %v", text, got)
		}
	}
	for _, text := range []string{"1e999999999", "1e-99999999999999999999999"} {
		if _, err := Parse(text); !errors.Is(err, limit.ErrReached) {
			t.Errorf("Parse(%q): %v", text, err)
		}
	}
}
