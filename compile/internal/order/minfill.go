package order

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/primal"
)

// A candidate is a variable and what eliminating it next would cost.
type candidate struct {
	v       linear.Var
	fill    int // edges that it adds
	coupled int // reals that share an atom with it; -1 for a Boolean, which cuts no cell
	degree  int
	touched int // the step that last changed its neighbours
}

// before breaks ties in favour of going on where the last step was: a chain
// of messages has far fewer cells than products of them.
func (c candidate) before(d candidate) bool {
	return cmp.Or(c.fill-d.fill, c.coupled-d.coupled, c.degree-d.degree, d.touched-c.touched, int(c.v-d.v)) < 0
}

type queue []candidate

func (q *queue) Len() int           { return len(*q) }
func (q *queue) Less(i, j int) bool { return (*q)[i].before((*q)[j]) }
func (q *queue) Swap(i, j int)      { (*q)[i], (*q)[j] = (*q)[j], (*q)[i] }
func (q *queue) Push(c any)         { *q = append(*q, c.(candidate)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}

// minFill eliminates the remaining variables, each time the one that adds the fewest edges.
func (g *graph) minFill(t *logic.Theory, factors []primal.Factor) {
	atoms := g.atomGraph(factors)
	current, waiting := make([]candidate, len(g.gone)), new(queue)
	score := func(v linear.Var) {
		if g.dropGone(v); g.pinned[v] {
			return
		}
		atoms.dropGone(v)
		current[v] = candidate{v, g.fill(v), len(atoms.neighbours[v]), len(g.neighbours[v]), len(g.order)}
		if t.IsBool(v) {
			current[v].coupled = -1
		}
		heap.Push(waiting, current[v])
	}
	for v, gone := range g.gone {
		if !gone {
			score(linear.Var(v))
		}
	}
	for waiting.Len() > 0 {
		if c := heap.Pop(waiting).(candidate); !g.gone[c.v] && c == current[c.v] {
			g.eliminate(c.v)
			for _, u := range g.neighbours[c.v] {
				score(u)
			}
		}
	}
}

// atomGraph returns the graph of the reals that share an atom or an affine term.
func (g *graph) atomGraph(factors []primal.Factor) *graph {
	atoms := &graph{meter: g.meter, neighbours: make([][]linear.Var, len(g.gone)), gone: g.gone}
	for _, f := range factors {
		for _, vars := range leaves(f.Expr) {
			atoms.join(vars)
		}
	}
	atoms.tidy()
	return atoms
}

// crowded is the degree past which counting the fill is not worth its time.
const crowded = 48

func (g *graph) fill(v linear.Var) int {
	list := g.neighbours[v]
	if g.meter.Spend(10 * len(list) * min(len(list), crowded)); len(list) > crowded {
		return math.MaxInt32
	}
	missing := 0
	for i, a := range list {
		for _, b := range list[:i] {
			if _, found := slices.BinarySearch(g.neighbours[a], b); !found {
				missing++
			}
		}
	}
	return missing
}

// eliminate joins the neighbours of v to one another, and takes v out.
func (g *graph) eliminate(v linear.Var) {
	g.gone[v], g.order = true, append(g.order, v)
	for _, a := range g.neighbours[v] {
		g.meter.Spend(10 * len(g.neighbours[v]))
		for _, b := range g.neighbours[v] {
			if at, found := slices.BinarySearch(g.neighbours[a], b); !found && a != b {
				g.neighbours[a] = slices.Insert(g.neighbours[a], at, b)
			}
		}
	}
}
