package artifact

import (
	"fmt"
	"io"
	"testing"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// staircase returns a circuit of about the given size over x and y, in steps of five nodes.
func staircase(nodes int) *circuit.Circuit {
	const x, y = 0, 1
	b := dag.NewBuilder()
	var steps []dag.ID
	for i := range int64(nodes / 5) {
		step := cell.Interval{Lo: rat.Frac(i, 7), Hi: rat.Frac(i+1, 7)}
		inner := b.Integrate(y, linear.Form{}, linear.Line(rat.Frac(3, 10), x, step.Hi), dag.One)
		weighted := b.Product(inner, b.Affine(linear.Line(rat.One, x, step.Lo)))
		steps = append(steps, b.Integrate(x, linear.Constant(step.Lo), linear.Constant(step.Hi), b.Interpolate(cell.Of(x, step), weighted)))
	}
	source := &syntax.Theory{Variables: []syntax.Declaration{{Name: "x"}, {Name: "y"}}}
	return opaque.Seal[circuit.Circuit](&dag.Circuit{
		Total: b.Sum(steps...), Graph: &b.Graph, Theory: &logic.Theory{Source: source},
		Parents: []linear.Var{linear.NoVar, x}, Forest: true,
	})
}

func eachSize(b *testing.B, run func(b *testing.B, c *circuit.Circuit)) {
	for _, nodes := range []int{100_000, 1_000_000} {
		b.Run(fmt.Sprint("nodes=", nodes), func(b *testing.B) {
			b.ReportAllocs()
			run(b, staircase(nodes))
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*nodes), "ns/node")
		})
	}
}

func BenchmarkEncode(b *testing.B) {
	eachSize(b, func(b *testing.B, c *circuit.Circuit) {
		for b.Loop() {
			if err := Encode(io.Discard, c); err != nil {
				b.Fatal(err)
			}
		}
	})
}

func BenchmarkDecode(b *testing.B) {
	eachSize(b, func(b *testing.B, c *circuit.Circuit) {
		data := encode(b, c)
		b.SetBytes(int64(len(data)))
		for b.Loop() {
			decode(b, data)
		}
	})
}
