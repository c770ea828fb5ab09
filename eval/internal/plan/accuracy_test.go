package plan_test

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

func TestClosedForms(t *testing.T) {
	const n = 2000
	for name, want := range map[string]rat.Rat{
		"star":   rat.Frac(2, n),
		"sorted": rat.OfInts(big.NewInt(1), new(big.Int).MulRange(1, n)),
		"houses": rat.Int(430250).Pow(n),
	} {
		t.Run(name, func(t *testing.T) {
			c := family(t, name, n)
			got := run(t, c.Graph, nil, c.Total)
			encloses(t, got, []rat.Rat{want})
			sharp(t, got, promised/5) // leaves room for five times the size
		})
	}
}

func TestFamiliesStaySharp(t *testing.T) {
	for name, n := range map[string]int{
		"star": 700, "tree": 700, "path": 700, "sorted": 400, "switching": 200, "street": 30, "narrow": 30,
		"random-star": 30, "random-tree": 30, "random-path": 30,
	} {
		t.Run(name, func(t *testing.T) {
			c := tunable(t, name, n)
			sharp(t, run(t, c.Graph, defaults(c), c.Total), promised/10)
		})
	}
}

// Each of these loses a factor at every step to a bound that is careless about signs.
func TestErrorsDoNotCompoundAlongChains(t *testing.T) {
	for _, step := range []string{
		"assert A <= B\nweight (B - A)^3",
		"assert A <= B\nweight 1 - A*B",
		"weight 1 - (A - B)^2",
		"assert A <= B + 0.5\nweight A^2 - A + 0.3",
		"assert A <= B + 0.1\nassert B <= A + 0.1\nweight 0.1 + A - B",
	} {
		t.Run(step, func(t *testing.T) {
			var text strings.Builder
			text.WriteString("real x0 in [0, 1]\n")
			for i := 1; i < 60; i++ {
				names := strings.NewReplacer("A", fmt.Sprint("x", i-1), "B", fmt.Sprint("x", i))
				text.WriteString(names.Replace("real B in [0, 1]\n" + step + "\n"))
			}
			c := parsed(t, text.String())
			sharp(t, run(t, c.Graph, nil, c.Total), 1e-11)
		})
	}
}

func parsed(t testing.TB, text string) *dag.Circuit {
	t.Helper()
	th, _, err := source.Read(t.Context(), source.File{Name: "test.smi", Data: []byte(text)})
	check(t, err)
	c, err := compile.Compile(t.Context(), th, compile.Options{MarginalPolicy: compile.NoMarginals})
	check(t, err)
	return opaque.Open(c)
}

func TestExtremeGeometryStaysSharp(t *testing.T) {
	for name, text := range map[string]string{
		"sliver":       "real x in [1, 1.00000000000000000001]\nreal y in [0, 2]\nassert y <= x\nweight y^2",
		"far":          "real x in [1e30, 1000000000000000000000000000001]\nweight (x - 1e30)^4",
		"tiny part":    "real x in [0, 1]\nreal y in [0, 1e-400]\nassert x <= y\nweight x^3",
		"two ends":     "real x in [0, 1]\nweight x^1200 * (1 - x)^1100",
		"close bounds": "real x in [0, 1]\nreal y in [0, 1]\nassert x <= y + 1e-30\nassert y <= x\nweight x^2",
	} {
		t.Run(name, func(t *testing.T) {
			c := parsed(t, text)
			got := run(t, c.Graph, nil, c.Total)
			encloses(t, got, exactly(t, c.Graph, nil, c.Total))
			sharp(t, got, 1e-11)
		})
	}
}

func TestFarTailStaysSharp(t *testing.T) {
	const n = 3000
	b := dag.NewBuilder()
	power := b.Interpolate(cell.Of(1, unit), b.Integrate(0, num(0, 1), linear.Variable(1), b.Power(b.Affine(linear.Variable(0)), n-1)))
	tail, point := b.Integrate(1, num(0, 1), num(1, 10), power), b.Observe(1, rat.Frac(1, 10), power)
	got := run(t, &b.Graph, nil, tail, point)
	height := rat.Frac(1, 10).Pow(n).Div(rat.Int(n))
	encloses(t, got, []rat.Rat{height.Div(rat.Int(10 * (n + 1))), height})
	sharp(t, got, 1e-10)
}

func TestZerosAreExact(t *testing.T) {
	c := parsed(t, "real x in [0, 1]\nreal y in [0, 1]\nparam p = 1\nparam q = 2\nparam idle = 3\nassert x <= y\nweight p * (x - 0.3) * (q + y)")
	params := []rat.Rat{{}, rat.One, rat.One}
	if got := run(t, c.Graph, params, c.Total)[0]; !got.IsZero() {
		t.Errorf("a factor of zero gave %v", got)
	}
	if got := checkGradient(t, c.Graph, c.Total, params); got[0].HoldsZero() || !got[1].IsZero() || !got[2].IsZero() {
		t.Errorf("the gradient is %v, want exact zeros but for p", got)
	}

	rows, out := make([][]wide.Float, 9), make([][]wide.Ball, 9)
	for i := range rows {
		rows[i], out[i] = []wide.Float{wide.Of(float64(i)), wide.Of(1), {}}, make([]wide.Ball, 1)
	}
	check(t, planned(t, c.Graph, plan.Setup{Params: 3}, c.Total).RunBatch(t.Context(), rows, out))
	if !out[0][0].IsZero() {
		t.Errorf("among other rows, a factor of zero gave %v", out[0][0])
	}
}

func TestGradientsStaySharp(t *testing.T) {
	for name, n := range map[string]int{"star": 500, "tree": 500, "path": 300, "street": 20, "narrow": 10} {
		t.Run(name, func(t *testing.T) {
			c := tunable(t, name, n)
			params := floats(defaults(c))
			out, gradient := make([]wide.Ball, 1), make([]wide.Ball, len(params))
			p := planned(t, c.Graph, plan.Setup{Params: len(params)}, c.Total)
			check(t, p.Gradient(t.Context(), params, out, [][]wide.Ball{gradient}))
			sharp(t, gradient, promised/10)

			// The total is linear in each parameter, so a step of 1 adds the derivative.
			for _, i := range []int{0, n / 2, n - 1} {
				stepped := defaults(c)
				stepped[i] = stepped[i].Add(rat.One)
				if off := run(t, c.Graph, stepped, c.Total)[0].Sub(out[0]).Sub(gradient[i]); !off.HoldsZero() {
					t.Errorf("derivative %d is %v off its difference", i, off)
				}
			}
		})
	}
}
