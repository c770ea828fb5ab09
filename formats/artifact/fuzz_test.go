package artifact

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/dot"
	"github.com/smic/smic/internal/limit"
)

// patience bounds the work on one senseless circuit. Running out of it is no failure.
const patience = 200 * time.Millisecond

// FuzzDecode gives every input a right checksum, so that it reaches the reader.
func FuzzDecode(f *testing.F) {
	for _, body := range smallBodies(f) {
		f.Add(body, uint64(0))
	}
	f.Fuzz(func(t *testing.T, body []byte, seed uint64) { survive(t, seal(distort(body, seed))) })
}

func TestSurvivesDistortedCircuits(t *testing.T) {
	loaded := 0
	for _, body := range smallBodies(t) {
		for seed := range uint64(80) {
			if survive(t, seal(distort(body, seed))) {
				loaded++
			}
		}
	}
	if loaded < 20 {
		t.Errorf("only %d circuits reached the evaluators", loaded)
	}
}

func TestSurvivesRepeatedSquaring(t *testing.T) {
	const parameter, total = 2, 9
	for _, squarings := range []int{19, 26, 62, 300} {
		nodes := nodesWith(list{"product", parameter, parameter})
		for range squarings {
			nodes = append(nodes, list{"product", len(nodes) - 1, len(nodes) - 1})
		}
		nodes = append(nodes, list{"product", total, len(nodes) - 1})
		survive(t, forge(t, fields{"nodes": nodes, "total": len(nodes) - 1}))
	}
}

func smallBodies(t testing.TB) [][]byte {
	bodies := [][]byte{unseal(forge(t, nil)), unseal(frozen[0].data(t)), unseal(frozen[2].data(t))}
	for _, text := range []string{
		"assert x + y + z < 1\nweight p + y",
		"assert x < y < z\nweight x^2",
		"assert x < y or y < 1/4\nassert y < 2*z\nweight p*x + 1",
		"bool a\nassert x < y < z\nassert a or x + z < 1",
	} {
		bodies = append(bodies, unseal(encode(t, compiled(t, read(t, "seed", "real x, y, z in [0, 1]\nparam p = 2\n"+text)))))
	}
	return bodies
}

// distort changes up to three small integers, which often leaves a circuit that
// is well formed and wrong. Changes to random bytes seldom get that far.
func distort(body []byte, seed uint64) []byte {
	var small []int
	for i, b := range body {
		if b < '!' {
			small = append(small, i)
		}
	}
	body, random := slices.Clone(body), rand.New(rand.NewPCG(seed, 0))
	for range min(int(seed%4), len(small)) {
		body[small[random.IntN(len(small))]] += byte(random.IntN(7) - 3)
	}
	return body
}

// survive loads data and, if that works, uses it. Errors are fine; a panic or a hang is not.
func survive(t *testing.T, data []byte) (loaded bool) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	c, err := DecodeContext(ctx, data)
	if errors.Is(err, limit.ErrReached) {
		t.Fatalf("damage passes for a limit: %v", err)
	}
	if err != nil {
		return false
	}
	if stored := encode(t, c); !bytes.Equal(encode(t, decode(t, stored)), stored) {
		t.Fatal("what was loaded does not read back equal")
	}
	question(ctx, c)
	for _, view := range []dot.View{dot.Circuit, dot.Primal, dot.PseudoTree} {
		_ = dot.Write(ctx, io.Discard, c, dot.Options{View: view, Values: true})
	}
	return true
}

// question asks everything of c, without evidence and then with some on each variable.
func question(ctx context.Context, c *circuit.Circuit) {
	m, variables := eval.New(c, compile.NewTracer(c, 0)), c.Info().Variables
	params := m.Params()
	for _, name := range m.Parameters() {
		_ = params.Set(name, 0.75)
	}
	for _, given := range evidence(m, variables) {
		_, _ = m.Ask(ctx, eval.Question{Given: given}, nil)
		_, _ = m.Ask(ctx, eval.Question{Given: given, Gradient: true}, params)
		_, _ = m.Ask(ctx, eval.Question{Given: given, Exact: true}, params)
		if len(given) == 0 {
			for _, v := range variables {
				summarise(ctx, m, v.Name)
			}
		}
		if sampler, err := m.Sampler(ctx, given, nil); err == nil {
			_ = sampler.Draw(ctx, 1, 0, [][]float64{make([]float64, len(sampler.Variables()))})
		}
	}
}

func evidence(m *eval.Model, variables []circuit.VariableInfo) [][]*eval.Formula {
	all := [][]*eval.Formula{nil}
	var together []*eval.Formula
	for _, v := range variables {
		f, err := m.Is(v.Name, true)
		if err != nil {
			f, err = m.Between(v.Name, 0.25, 120)
		}
		if err == nil {
			all, together = append(all, []*eval.Formula{f}), append(together, f)
		}
		if f, err := m.Observe(v.Name, "1/2"); err == nil {
			all = append(all, []*eval.Formula{f})
		}
	}
	return append(all, together)
}

func summarise(ctx context.Context, m *eval.Model, variable string) {
	if d, err := m.Marginal(ctx, variable, nil, nil); err == nil {
		_, _, _ = d.Moments(ctx)
		_, _ = d.At(ctx, "0.5")
		_, _ = d.Quantile(ctx, "0.5")
		d.Curve(10)
	}
}
