package question_test

import (
	"errors"
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/formats/question"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/testkit"
)

const house = "real price, sqft, `lot size`\nbool urban\nparam premium = 1.5\n" +
	"let cheap = price < 2000\nlet rate = 10*sqft\nquery affordable: cheap and sqft > 100\n"

// circuitOf returns a circuit with nothing but a theory, which is all that parsing needs.
func circuitOf(t testing.TB, text string) *circuit.Circuit {
	t.Helper()
	th, _, err := source.Read(t.Context(), source.File{Name: "house.smi", Data: []byte(text)})
	if err != nil {
		t.Fatal(err)
	}
	return opaque.Seal[circuit.Circuit](&dag.Circuit{Theory: opaque.Open(th)})
}

func TestFormulasUseTheTheorysNames(t *testing.T) {
	c, point := circuitOf(t, house), []float64{1500, 120, 3, 1}
	var group sync.WaitGroup
	for text, want := range map[string]bool{
		"price < 2000":              true,
		"affordable and urban":      true,
		"not cheap":                 false,
		"price ≥ rate + `lot size`": true,
		"cheap\nand sqft > 150":     false,
		"price < 2000\r\n- 1000":    false,
		" sqft\u00a0=\t120 ":        true,
	} {
		group.Go(func() {
			f, err := question.Formula(c, text)
			if err != nil {
				t.Error(err)
			} else if p := opaque.Open(f); testkit.Holds(p.Term, point) != want || p.Text != strings.TrimSpace(text) {
				t.Errorf("%q was read as %q, which is not %v", text, p.Text, want)
			}
		})
	}
	group.Wait()
}

func TestPolynomial(t *testing.T) {
	c := circuitOf(t, house)
	p, err := question.Polynomial(c, "premium * rate * price^2")
	if err != nil {
		t.Fatal(err)
	}
	if e := opaque.Open(p).Expr; e.Degree != 3 || e.ParamDegree != 1 {
		t.Errorf("the degrees are %d and %d, want 3 and 1", e.Degree, e.ParamDegree)
	}
	if _, err := question.Polynomial(c, "cheap"); err == nil || !strings.Contains(err.Error(), "a real term is needed") {
		t.Errorf("a formula as a polynomial: %v", err)
	}
}

func TestErrorsGiveTheColumn(t *testing.T) {
	c := circuitOf(t, house)
	for text, want := range map[string]string{
		"":                  "column 1: expected an expression",
		"urban and pric <1": `column 11: unknown name "pric"; did you mean "price"?`,
		"price <":           "column 8: expected an expression, found the end",
		"price*sqft < 1":    "column 12: a comparison must be linear",
		"price < premium":   "column 7: the parameter premium",
		"cheap # and urban": "column 7: unexpected character '#'; a question cannot have a comment",
		"cheap\nurban":      `line 2, column 1: expected an operator, found "urban"`,
		"cheap; urban":      "column 6: unexpected character ';'",
		"cheap) or (urban":  `column 6: expected an operator, found ")"`,
		"sqft = 120,5":      "column 11: expected an operator, found \",\"; numbers have a decimal point",
		"cheap and \xff":    "column 11: unexpected character",
		"price + 1":         "a formula is needed",
		"urban = 1":         `column 7: "=" needs a formula on its right`,
	} {
		if _, err := question.Formula(c, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestLimits(t *testing.T) {
	c := circuitOf(t, house)
	for _, text := range []string{strings.Repeat("(", 200_000), "price < 1e999999999", "price^999999999 < 1"} {
		if _, err := question.Formula(c, text); !errors.Is(err, limit.ErrReached) || len(err.Error()) > 200 {
			t.Errorf("%.20s: got %.300v, want a short limit error", text, err)
		}
	}
}

func FuzzQuestion(f *testing.F) {
	c := circuitOf(f, house)
	for _, seed := range []string{
		"0 < price ≤ rate/3 − `lot\\u{20}size` <-> !urban", "if affordable then premium*sqft^2 else -1.5e3",
		"max(price, abs(sqft), 1) != .5 xor (cheap == true => false | urban)",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		formula, errFormula := question.Formula(c, text)
		if _, err := question.Polynomial(c, text); err == nil && errFormula == nil {
			t.Fatal("both a formula and a polynomial")
		}
		if errFormula != nil {
			return
		}
		// Anything dropped from the end would take the bracket with it.
		negation, err := question.Formula(c, "not ("+text+")")
		if err != nil {
			t.Fatal(err)
		}
		if a, b := opaque.Open(formula).Expr, opaque.Open(negation).Expr; fmt.Sprint(a.Vars()) != fmt.Sprint(b.Vars()) {
			t.Fatalf("the formula has the variables %v, and its negation %v", a.Vars(), b.Vars())
		}
	})
}

func BenchmarkFormula(b *testing.B) {
	for _, others := range []int{0, 100_000} {
		var text strings.Builder
		for i := range others {
			fmt.Fprintf(&text, "real x%d\n", i)
		}
		c := circuitOf(b, house+text.String())
		opaque.Open(c).Theory.Has("price") // builds the index of names
		b.Run(fmt.Sprint("variables=", 4+others), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				if _, err := question.Formula(c, "price < 2500"); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
