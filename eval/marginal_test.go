package eval_test

import (
	"math"
	"math/big"
	"strings"
	"testing"

	"github.com/smic/smic/internal/testkit"
)

// The k-th smallest of n uniform values has the distribution Beta(k, n+1-k).
func TestMomentsOfHighDegree(t *testing.T) {
	s := subjectOf(t, lowered(t, testkit.Family("sorted", 1999)), bare)
	mean, variance, err := ok(s.Marginal(t.Context(), "x499", nil, nil))(t).Moments(t.Context())
	near(t, "mean", ok(mean, err)(t), "1/4")
	near(t, "variance", variance, "3/32016")
}

func TestQuantilesOfHighDegree(t *testing.T) {
	d := ok(parse(t, "real x in [0, 2]\nweight x^1999").Marginal(t.Context(), "x", nil, nil))(t)
	for level, want := range map[string]float64{"0.5": 2 * math.Pow(0.5, 1.0/2000), "1e-2000": 0.2, "0.999999": 2 * math.Pow(0.999999, 1.0/2000)} {
		within(t, level, ok(d.Quantile(t.Context(), level))(t), new(big.Rat).SetFloat64(want), 1e-9)
	}
}

func TestMarginalOfTheHouse(t *testing.T) {
	ctx, s := t.Context(), parse(t, house)
	d := ok(s.Marginal(ctx, "sqft", nil, nil))(t)
	if len(d.Pieces) != 3 {
		t.Fatalf("%d pieces, want 3", len(d.Pieces))
	}
	near(t, "probability of the last piece", d.Pieces[2].Probability, "165000/430250")
	near(t, "density", ok(d.At(ctx, "120"))(t), "2500/430250")
	near(t, "density outside", ok(d.At(ctx, "-1"))(t), "0")
	near(t, "quantile at an end", ok(d.Quantile(ctx, "130500/430250"))(t), "90")
	near(t, "quantile", ok(d.Quantile(ctx, "10500/430250"))(t), "10")
	near(t, "far quantile", ok(d.Quantile(ctx, "1e-30"))(t), "4.3025e-28")
	near(t, "tail", ok(d.Between(ctx, 199.999999999, math.Inf(1)))(t), "3/430250000000")
}

func TestDensitiesAtTheEndsDoNotCancel(t *testing.T) {
	const looped = "real y, z in [0, 1]\nassert y + z < 1 or x + y < z\n"
	for _, rest := range []string{"", looped} {
		for floor, want := range map[string]string{"0": "0", "1e-12": "1.5e-12", "1e-40": "1.5e-40"} {
			s := parse(t, "real x in [0, 1]\nweight 1 - x^2 + "+floor+"\n"+rest)
			d := ok(s.Marginal(t.Context(), "x", nil, nil))(t)
			if rest != "" {
				want = ok(d.At(t.Context(), "1"))(t).String()
			}
			last := d.Pieces[len(d.Pieces)-1].Bernstein()
			near(t, "density at the end", last[len(last)-1], want)
		}
	}
}

func TestQuantilesInFarTails(t *testing.T) {
	for _, c := range []struct{ bounds, level, want string }{
		{"[0, 1]", "1e-40000", "1e-40000"},
		{"[1e-50000, 1]", "3e-40000", "3e-40000"},
		{"[-1, 0]", "0." + strings.Repeat("9", 40000), "-1e-40000"},
	} {
		d := ok(parse(t, "real x in "+c.bounds).Marginal(t.Context(), "x", nil, nil))(t)
		near(t, "quantile in "+c.bounds, ok(d.Quantile(t.Context(), c.level))(t), c.want)
	}
}

func TestNegativeDensitiesHaveNoQuantiles(t *testing.T) {
	for text, negative := range map[string]bool{
		"real x in [0, 1]\nweight (x - 0.51)*(x - 0.55)":          true,
		"real x in [0, 1e400]\nweight (x - 2e399)*(x - 6e399)":    true,
		"real x in [0, 1e-400]\nweight (x - 2e-401)*(x - 6e-401)": true,
		"real x in [0, 1]\nweight (x^2 - 0.5)^2":                  false,
	} {
		d := ok(parse(t, text).Marginal(t.Context(), "x", nil, nil))(t)
		if x, err := d.Quantile(t.Context(), "0.1"); (err != nil) != negative {
			t.Errorf("%q: quantile = %v, %v", text, x, err)
		}
	}
}

func TestMomentsDoNotCancel(t *testing.T) {
	for bounds, want := range map[string][2]string{"[-1, 1]": {"0", "1/3"}, "[1e30, 1e30 + 1]": {"1e30", "1/12"}} {
		d := ok(parse(t, "real x in "+bounds).Marginal(t.Context(), "x", nil, nil))(t)
		mean, variance, err := d.Moments(t.Context())
		near(t, "mean", ok(mean, err)(t), want[0])
		near(t, "variance", variance, want[1])
		near(t, "median", ok(d.Quantile(t.Context(), "0.5"))(t), want[0])
	}
}
