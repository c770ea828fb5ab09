package compile_test

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/testkit"
)

func parse(t testing.TB, text string) *theory.Theory {
	t.Helper()
	th, _, err := source.Read(t.Context(), source.File{Name: "test.smi", Data: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	return th
}

// rootPieces lists the pieces of the pseudo tree's root, each with its degree.
func rootPieces(c *dag.Circuit) (pieces []string) {
	for _, id := range c.Graph.Below(c.Total) {
		if n := c.Graph.At(id); n.Kind == dag.Integrate && c.Parents[n.Var] == linear.NoVar {
			pieces = append(pieces, fmt.Sprintf("%s %v..%v degree %d",
				c.Theory.Name(n.Var), n.Form.Const, n.Upper.Const, c.Graph.At(n.Body()).Degree))
		}
	}
	return pieces
}

func TestPapersExamples(t *testing.T) {
	const house = `real price in [0, 3000]
		real sqft in [0, 200]
		assert price < 10*sqft + 1000 or price < 20*sqft + 100
	`
	for _, c := range []struct {
		theory, total string
		pieces        []string
	}{
		{house, "430250", []string{"sqft 0..90 degree 1", "sqft 90..145 degree 1", "sqft 145..200 degree 0"}},
		{house + "bool b\nweight if b then 1.5 else 1\nweight price^2", "6588503125000/3",
			[]string{"sqft 0..90 degree 3", "sqft 90..145 degree 3", "sqft 145..200 degree 0"}},
		{`real y in [-1, 1]
			real x1, x2 in [-0.5, 0.5]
			assert x1 + 1 <= y or y <= x1 - 1
			assert x2 + 1 <= y or y <= x2 - 1`, "1/12", []string{"y -1..-1/2 degree 2", "y 1/2..1 degree 2"}},
	} {
		circuit := compiled(t, parse(t, c.theory), compile.Options{})
		if got := total(t, circuit).RatString(); got != c.total {
			t.Errorf("integral = %s, want %s", got, c.total)
		}
		if got := rootPieces(circuit); !slices.Equal(got, c.pieces) {
			t.Errorf("pieces = %q, want %q", got, c.pieces)
		}
	}
}

func joined(n int, separator, format string) string {
	parts := make([]string, n)
	for i := range parts {
		parts[i] = strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(format)
	}
	return strings.Join(parts, separator)
}

func power(base, n int64) *big.Int { return new(big.Int).Exp(big.NewInt(base), big.NewInt(n), nil) }

// Each of these would take exponentially many nodes if its wide factor were not taken apart.
func TestClosedFormsInFewNodes(t *testing.T) {
	const n = 60
	one, factorial := big.NewInt(1), func(n int64) *big.Int { return new(big.Int).MulRange(1, n) }
	reals, bools := "real y, "+joined(n+1, ", ", "x#")+" in [0, 1]\n", "bool "+joined(n+1, ", ", "b#")+"\n"
	var exclusions strings.Builder
	for i := range 20 {
		exclusions.WriteString(joined(i, "", fmt.Sprintf("assert y < x# or y < x%d\n", i)))
	}
	for name, c := range map[string]struct {
		theory   *theory.Theory
		num, den *big.Int
	}{
		"star":            {lower(t, testkit.Family("star", n)), big.NewInt(2), big.NewInt(n)},
		"sorted":          {lower(t, testkit.Family("sorted", n)), one, factorial(n)},
		"simplex":         {parse(t, reals+"assert "+joined(12, " + ", "x#")+" <= 1"), one, factorial(12)},
		"free chain":      {parse(t, "real "+joined(n, ", ", "x#")+"\nassert 0 < "+joined(n, " < ", "x#")+" < 1"), one, factorial(n)},
		"Boolean parity":  {parse(t, bools+"assert "+joined(n+1, " xor ", "b#")), power(2, n), one},
		"real parity":     {parse(t, reals+"assert "+joined(n, " xor ", "y < x#")), big.NewInt(n), big.NewInt(2 * (n + 1))},
		"at most one":     {parse(t, reals+exclusions.String()), big.NewInt(2), big.NewInt(21)},
		"wide clause":     {parse(t, reals+"assert "+joined(n, " or ", "x# < x@")), new(big.Int).Sub(factorial(n+1), one), factorial(n + 1)},
		"max below":       {parse(t, reals+"assert max("+joined(n, ", ", "x#")+") < y"), one, big.NewInt(n + 1)},
		"max above":       {parse(t, reals+"assert y <= max("+joined(n, ", ", "x#")+")"), big.NewInt(n), big.NewInt(n + 1)},
		"nested min":      {parse(t, reals+"assert "+joined(n, " ", "min(x#,")+" 1"+strings.Repeat(")", n)+" < y"), big.NewInt(n), big.NewInt(n + 1)},
		"max below min":   {parse(t, reals+"assert max(x0, x1) < min(x2, x3, y)"), one, big.NewInt(10)},
		"decision list":   {parse(t, reals+"weight "+joined(n, " ", "if x# < 0.5 then 0 else")+" 1"), one, power(2, n)},
		"additive weight": {parse(t, reals+"weight "+joined(n, " + ", "abs(x# - x@)")), big.NewInt(n), big.NewInt(3)},
	} {
		t.Run(name, func(t *testing.T) {
			got := total(t, compiled(t, c.theory, compile.Options{MaxNodes: 20_000, MarginalPolicy: compile.NoMarginals}))
			if want := new(big.Rat).SetFrac(c.num, c.den); got.Cmp(want) != 0 {
				t.Errorf("integral = %v, want %v", got, want)
			}
		})
	}
}

// Branching on these thresholds in order would make n²/2 expressions, and pass the limit on them.
func TestManyThresholdsInSharedTerms(t *testing.T) {
	const n = 8000
	text := "real x in [0, 8000]\nlet a0 = true\n" + joined(n, "\n", "let a@ = if x < @ then a# else not a#") + "\nassert a8000\nweight x"
	got := total(t, compiled(t, parse(t, text), compile.Options{}))
	if want := big.NewRat(n*(n-1), 4); got.Cmp(want) != 0 { // x is allowed on (0, 1), (2, 3), ...
		t.Errorf("integral = %v, want %v", got, want)
	}
}

// Taking the bins off one end would allocate 64 times as much for 8 times as many.
func TestManyThresholdsAreNotQuadratic(t *testing.T) {
	for name, c := range map[string]struct{ start, separator, bin, want string }{
		"union":    {"assert ", " or ", "# < n*x < # + 0.5", "1/2"},
		"holes":    {"assert ", " and ", "not # < n*x < # + 0.25", "3/4"},
		"sum":      {"weight ", " + ", "(if # < n*x < @ then y else 0)", "1/2"},
		"product":  {"weight ", " * ", "(if # < n*x < @ then 3 else 1)", "3"},
		"parallel": {"assert ", " or ", "# < n*(x - y) < @", "1/2"},
	} {
		allocated := func(n int) uint64 {
			th := parse(t, fmt.Sprintf("real x, y in [0, 1]\nlet n = %d\n", n)+c.start+joined(n, c.separator, c.bin))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			circuit := compiled(t, th, compile.Options{MarginalPolicy: compile.NoMarginals})
			runtime.ReadMemStats(&after)
			if got := total(t, circuit).RatString(); got != c.want {
				t.Errorf("%s of %d: integral = %s, want %s", name, n, got, c.want)
			}
			return after.TotalAlloc - before.TotalAlloc
		}
		if growth := allocated(2000) / allocated(250); growth > 20 {
			t.Errorf("%s: %d times the memory", name, growth)
		}
	}
}

func TestBounds(t *testing.T) {
	for text, want := range map[string]string{
		"real x, y\nassert abs(x) + abs(y) <= 1":                      "2",
		"real x\nweight max(0, 1 - abs(x))":                           "1",
		"real x, y\nassert x < y and y < x":                           "0",
		"real x\nreal y in [0, 1]\nassert y > 2 or 0 < x < y":         "1/2",
		"bool a, b\nassert a":                                         "2",
		"real x\nassert 0 < x < 1 or x > 1e300":                       `test.smi:1:6: the region is unbounded in "x"`,
		"real w in [0, 1]\nreal d\nassert d >= w":                     `test.smi:2:6: the region is unbounded in "d"`,
		"real x in [0, 1]\nreal unused":                               `unbounded in "unused"`,
		"real x, y\nassert abs(x - y) < 1":                            "unbounded",
		"real x\nbool b\nassert 0 < x and (b or x < 1)\nweight x - 1": `unbounded in "x"`,
	} {
		th := parse(t, text)
		if _, err := compile.Compile(t.Context(), th, compile.Options{}); err != nil {
			if !strings.Contains(want, "unbounded") || !strings.Contains(err.Error(), want) {
				t.Errorf("%q: %v, want %s", text, err, want)
			}
		} else if got := total(t, compiled(t, th, compile.Options{})).RatString(); got != want {
			t.Errorf("%q: integral = %s, want %s", text, got, want)
		}
	}
}

func TestZeroIsExplained(t *testing.T) {
	for text, blamed := range map[string]bool{
		"real x, y in [0, 1]\nassert x = y":           true,
		"real x in [0, 1]\nreal y\nassert y = 2*x":    true,
		"real x, y in [0, 1]\nassert x = y and x > 2": false,
	} {
		warnings := compiled(t, parse(t, text), compile.Options{}).Warnings
		if len(warnings) != 1 || strings.Contains(warnings[0], "because an equality") != blamed {
			t.Errorf("%q: warnings %q", text, warnings)
		}
	}
}

func height(parents []linear.Var) (tallest int) {
	for v := range parents {
		depth := 0
		for u := linear.Var(v); u != linear.NoVar; u = parents[u] {
			depth++
		}
		tallest = max(tallest, depth)
	}
	return tallest
}

func TestPseudoTrees(t *testing.T) {
	path := lower(t, testkit.Family("path", 15))
	auto, balanced := compiled(t, path, compile.Options{}), compiled(t, path, compile.Options{Balanced: true})
	if !auto.Forest || height(auto.Parents) != 8 || balanced.Forest || height(balanced.Parents) != 4 {
		t.Errorf("auto %v, balanced %v", auto.Parents, balanced.Parents)
	}
	if listed := compiled(t, path, compile.Options{Order: []string{"x0", "x1"}}); listed.Parents[0] != linear.NoVar || listed.Parents[1] != 0 {
		t.Errorf("listed %v", listed.Parents)
	}
	for _, order := range [][]string{{"x1", "x1"}, {"y"}} {
		if _, err := compile.Compile(t.Context(), path, compile.Options{Order: order}); err == nil {
			t.Errorf("the order %v was accepted", order)
		}
	}
}

func TestMarginalsStayWithinTheirBudget(t *testing.T) {
	tree := lower(t, testkit.Family("tree", 100))
	bare := compiled(t, tree, compile.Options{MarginalPolicy: compile.NoMarginals})
	all := compiled(t, tree, compile.Options{})
	some := compiled(t, tree, compile.Options{MaxNodes: (bare.Graph.Len() + all.Graph.Len()) / 2})
	if len(bare.Marginals) != 0 || len(all.Marginals) != 100 || len(some.Marginals) == 0 || len(some.Marginals) == 100 {
		t.Errorf("%d, %d and %d marginals", len(bare.Marginals), len(some.Marginals), len(all.Marginals))
	}
}

func TestHardTheoriesEndWell(t *testing.T) {
	band := lower(t, testkit.Family("band", 20))
	_, err := compile.Compile(t.Context(), band, compile.Options{MaxNodes: 100})
	if !errors.Is(err, limit.ErrReached) || !strings.Contains(err.Error(), "--max-nodes") || !strings.Contains(err.Error(), "widest context") {
		t.Errorf("past the node limit: %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err = compile.Compile(ctx, band, compile.Options{Progress: func(int, int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) || !strings.Contains(err.Error(), "widest context") {
		t.Errorf("cancelled: %v", err)
	}
}

func TestNodeLimitBoundsTheCasesOfOneStep(t *testing.T) {
	folds := "real x, y in [0, 1]\nlet a0 = x\n" + joined(60, "", "let a@ = abs(2*a# - 1)\n")
	for _, assertion := range []string{"assert a60 < 0.5", "assert a60 < y"} {
		if _, err := compile.Compile(t.Context(), parse(t, folds+assertion), compile.Options{MaxNodes: 1000}); !errors.Is(err, limit.ErrReached) ||
			!strings.Contains(err.Error(), "--max-nodes") {
			t.Errorf("%s: %v", assertion, err)
		}
	}
}
