package wide

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func TestText(t *testing.T) {
	for _, c := range []struct {
		x      Float
		digits int
		want   string
	}{
		{Float{}, -1, "0"},
		{Of(430250), -1, "430250"},
		{Of(2.0 / 3), 10, "0.6666666667"},
		{New(1, 10_000), 10, "1.995063117e+3010"},
		{New(-1, -1074), 5, "-4.9407e-324"},
		{New(1, -100_000), 10, "1.000998904e-30103"},
	} {
		if got := c.x.Text(c.digits); got != c.want {
			t.Errorf("Text(%d) = %s, want %s", c.digits, got, c.want)
		}
	}
}

func TestLogOutsideFloat64(t *testing.T) {
	if got, want := New(3, 5000).Log(), math.Log(3)+5000*math.Ln2; math.Abs(got-want) > 1e-12 {
		t.Errorf("Log = %v, want %v", got, want)
	}
}

func TestExceedsComparesMagnitudes(t *testing.T) {
	ascending := []Float{{}, New(-1, -5000), Of(0.3), Of(-0.6), Of(0.7), Of(-1), New(1, 5000)}
	for i, x := range ascending {
		for j, y := range ascending {
			if got := x.Exceeds(y); got != (i > j) {
				t.Errorf("%v.Exceeds(%v) = %v", x, y, got)
			}
		}
	}
}

func exactly(x Float) *big.Rat {
	r, _ := x.Big().Rat(nil)
	return r
}

func TestBallsHoldTheTruth(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		ball, truth := Ball{Mid: Of(1)}, big.NewRat(1, 1)
		for range 12 {
			x := New(r.NormFloat64(), r.IntN(4)*(r.IntN(1201)-600))
			operand, value := Rounded(x.Times(1+2*Unit), 4), exactly(x)
			switch r.IntN(4) {
			case 0:
				ball, truth = ball.Add(operand), truth.Add(truth, value)
			case 1:
				ball, truth = ball.Sub(operand), truth.Sub(truth, value)
			case 2:
				ball, truth = ball.Mul(operand), truth.Mul(truth, value)
			default:
				ball, truth = ball.Div(operand), truth.Quo(truth, value)
			}
			if gap := new(big.Rat).Sub(exactly(ball.Mid), truth); gap.Abs(gap).Cmp(exactly(ball.Rad)) > 0 {
				t.Fatalf("%v ± %v misses the truth", ball.Mid, ball.Rad)
			}
		}
	}
}
