package source_test

import (
	"bytes"
	"errors"
	"regexp"
	"testing"

	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/testkit"
)

func FuzzSMI(f *testing.F) {
	f.Add("real x, `y ``z\\u{a}` in (-inf, 1/3)\nbool a\nparam p = -2^2\nlet k = 3\nquery q: !a => 0 < x ≤ k # why\nquery q and\n a\n")
	f.Add("real x in [0, 1e3]\r\nweight if x != 1\n then abs(−x)/2 else max(x, 1, .5)**2\nassert (x = 1) == true xor false <-> x > 0")
	f.Add("\xff\xfeb\x00o\x00o\x00l\x00 \x00\xe9\x00")
	fuzz(f, source.SMI)
}

func FuzzJSON(f *testing.F) {
	f.Add(`{"domain": [["x", "real", [0, null]], ["\u00e9", "bool", null]], "formula": "(-> (var bool \u00e9) (>= (var real x) (const real 1/3)))",
		"weights": "(ite (|) (- (const int 1) (var real x)) (^ (var real x) (const real 2.0)))", "queries": ["(= (const bool False) (&))"]}`)
	f.Add(`{"variables": ["x"], "var_types": {"x": "real"}, "var_domains": {"x": [-Infinity, "1e-05"]}, "note": [true, {}]}`)
	fuzz(f, source.JSON)
}

var startsWithPlace = regexp.MustCompile(`^in(:\d+:\d+)?: `)

// fuzz checks that every error has a place, and that whatever is read can be
// written and read again.
func fuzz(f *testing.F, seeds source.Format) {
	for seed := range uint64(4) {
		f.Add(write(f, theoryOf(f, testkit.Random(seed, testkit.Shape{Reals: 2, Bools: 1, Params: 1})), seeds))
	}
	f.Fuzz(func(t *testing.T, text string) {
		th, _, err := source.Read(t.Context(), file("in", text))
		if err != nil {
			if !startsWithPlace.MatchString(err.Error()) && !errors.Is(err, limit.ErrReached) {
				t.Fatalf("no place in %q", err)
			}
			return
		}
		for _, format := range []source.Format{source.SMI, source.JSON} {
			checkRewrite(t, th, format)
		}
	})
}

func checkRewrite(t *testing.T, th *theory.Theory, format source.Format) {
	var out bytes.Buffer
	_, err := source.Write(t.Context(), &out, th, format)
	var again *theory.Theory
	if err == nil && out.Len() < 1<<20 {
		again, _, err = source.Read(t.Context(), file("out", out.String()))
	}
	if err != nil && !errors.Is(err, limit.ErrReached) {
		t.Fatalf("%v\nin:\n%s", err, &out)
	}
	if again == nil {
		return
	}
	before, after := syntaxOf(th), syntaxOf(again)
	if len(before.Variables) != len(after.Variables) || len(before.Queries) != len(after.Queries) {
		t.Fatalf("variables or queries were lost in:\n%s", &out)
	}
	point := make([]float64, len(before.Variables))
	for i := range point {
		point[i] = float64(i % 2)
	}
	for i, q := range before.Queries {
		if len(before.Parameters) == 0 && testkit.Holds(q.Formula, point) != testkit.Holds(after.Queries[i].Formula, point) {
			t.Fatalf("query %d changed its meaning in:\n%s", i, &out)
		}
	}
}
