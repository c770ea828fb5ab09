package source_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/testkit"
)

// Lifting is about numbers as they were written, so its tests start from text.
func TestLiftWeights(t *testing.T) {
	for _, c := range []struct{ text, parameters, weights string }{
		{"weight 2*x^3 - 4 + 0 + -5/6", "w0=2@in:2:8 w1=4@in:2:16 w2=-5@in:2:24", "weight w0*x^3 - w1 + 0 + w2/6"},
		{"weight if x < 1 then 2 else 3*abs(x - 4)*min(5, x)", "w0=2@in:2:22 w1=3@in:2:29", "weight if x < 1 then w0 else w1*abs(x - 4)*min(5, x)"},
		{"let k = 2\nlet y = k*x\nweight if y < 1 then 3*y else k", "w0=2@in:2:9 w1=3@in:4:22", "weight if y < 1 then w1*w0*x else w0"},
		{"bool w1, w_0\nweight 2\nweight 2", "w__0=2@in:3:8 w__1=2@in:4:8", "weight w__0\nweight w__1"},
		{"weight x", "", "weight x"},
	} {
		original := read(t, "real x in [0, 1]\n"+c.text)
		before := write(t, original, source.SMI)
		lifted, err := original.LiftWeights()
		if err != nil {
			t.Fatal(err)
		}
		var parameters []string
		for _, p := range syntaxOf(lifted).Parameters {
			parameters = append(parameters, fmt.Sprintf("%s=%s@%s", p.Name, p.Default, p.Origin))
		}
		if got := strings.Join(parameters, " "); got != c.parameters {
			t.Errorf("%s: got %s, want %s", c.text, got, c.parameters)
		}
		if got := write(t, lifted, source.SMI); !strings.HasSuffix(got, c.weights+"\n") {
			t.Errorf("got:\n%swant it to end in:\n%s", got, c.weights)
		}
		if write(t, original, source.SMI) != before {
			t.Errorf("%s: lifting changed the original", c.text)
		}
	}
}

func TestLiftingKeepsEveryMass(t *testing.T) {
	for seed := range uint64(60) {
		original := theoryOf(t, testkit.Random(seed, testkit.Shape{Reals: 2, Bools: 1}))
		lifted, err := original.LiftWeights()
		if err != nil {
			t.Fatal(err)
		}
		if got, want := masses(lifted), masses(original); got != want {
			t.Fatalf("seed %d: got %s, want %s", seed, got, want)
		}
	}
}

func TestLiftingRefusesParameters(t *testing.T) {
	if _, err := read(t, "param p = 1\nweight 2*p").LiftWeights(); err == nil || !strings.Contains(err.Error(), "already has parameters") {
		t.Errorf("got %v", err)
	}
}
