package artifact

import (
	"bytes"
	"testing"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/formats/internal/smi"
	"github.com/smic/smic/internal/algebra"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func encode(t testing.TB, c *circuit.Circuit) []byte {
	t.Helper()
	var data bytes.Buffer
	check(t, Encode(&data, c))
	return data.Bytes()
}

func decode(t testing.TB, data []byte) *circuit.Circuit {
	t.Helper()
	c, err := Decode(data)
	check(t, err)
	return c
}

func read(t testing.TB, name, text string) *theory.Theory {
	t.Helper()
	b := declare.New(nil)
	check(t, smi.Parse(b, name, text))
	return lower(t, b.Theory())
}

func lower(t testing.TB, written *syntax.Theory) *theory.Theory {
	t.Helper()
	lowered, err := logic.Lower(written, nil)
	check(t, err)
	return opaque.Seal[theory.Theory](lowered)
}

// random returns a small theory, which is loopy for odd seeds.
func random(t testing.TB, seed uint64) *theory.Theory {
	shape := testkit.Shape{Reals: 3, Bools: int(seed % 3), Params: 2, Forest: seed%2 == 0, IllConditioned: seed%5 == 0}
	return lower(t, testkit.Random(seed, shape))
}

func compiled(t testing.TB, parsed *theory.Theory) *circuit.Circuit {
	t.Helper()
	c, err := compile.Compile(t.Context(), parsed, compile.Options{MarginalPolicy: compile.AllMarginals})
	check(t, err)
	return c
}

// masses returns the total and the mass of each query, exactly. Nil params are the defaults.
func masses(t testing.TB, c *circuit.Circuit, params []rat.Rat) []string {
	t.Helper()
	inner := opaque.Open(c)
	for _, p := range inner.Theory.Source.Parameters[len(params):] {
		params = append(params, p.Default)
	}
	values, err := algebra.Values(inner.Graph, append([]dag.ID{inner.Total}, inner.Queries...), algebra.Setup{Params: params})
	check(t, err)
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = value.Mid.String()
	}
	return texts
}
