package algebra

import (
	"testing"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

var (
	origin = linear.Form{}
	top    = linear.Constant(rat.One)
)

// simplex integrates the product of n variables where they sum to at most 1, which gives 1/(2n)!.
func simplex(b *dag.Builder, order []linear.Var) dag.ID {
	node := dag.One
	for i, v := range order {
		room := top
		for _, outer := range order[i+1:] {
			room = room.Sub(linear.Variable(outer))
		}
		node = b.Integrate(v, origin, room, b.Product(node, b.Affine(linear.Variable(v))))
	}
	return node
}

func TestSimplexInAnyOrder(t *testing.T) {
	for _, order := range [][]linear.Var{{0, 1, 2, 3}, {3, 2, 1, 0}, {1, 3, 0, 2}} {
		b := dag.NewBuilder()
		got, err := Values(&b.Graph, []dag.ID{simplex(b, order)}, Setup{})
		if err != nil || got[0] != (Number{Mid: rat.Frac(1, 40320)}) {
			t.Errorf("order %v: got %v, %v", order, got, err)
		}
	}
}

func TestBernsteinOfASquare(t *testing.T) {
	b := dag.NewBuilder()
	square := b.Power(b.Affine(linear.Variable(0)), 2)
	got, err := Bernstein(&b.Graph, []Request{{square, cell.Interval{Lo: rat.Frac(1, 2), Hi: rat.Int(3)}}}, Setup{})
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range []rat.Rat{rat.Frac(1, 4), rat.Frac(3, 2), rat.Int(9)} {
		if got[0][k] != (Number{Mid: want}) {
			t.Errorf("coefficient %d is %v, want %v", k, got[0][k], want)
		}
	}
}
