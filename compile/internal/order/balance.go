package order

import (
	"slices"

	"github.com/smic/smic/internal/linear"
)

// A dissection cuts the pseudo tree of an order at its centroids.
type dissection struct {
	*graph
	adjacent  [][]linear.Var // the pseudo tree, undirected
	cut       []bool
	placed    []bool
	rootFirst []linear.Var
}

// balance reorders the eliminated variables so that the pseudo tree's height
// is logarithmic, times the width of the graph.
func (g *graph) balance() {
	n := len(g.gone)
	d := dissection{graph: g, adjacent: make([][]linear.Var, n), cut: make([]bool, n), placed: slices.Clone(g.pinned)}
	position := make([]int, n)
	for i, v := range g.order {
		position[v] = i
	}
	for _, v := range g.order {
		g.neighbours[v] = slices.DeleteFunc(g.neighbours[v], func(u linear.Var) bool { return g.pinned[u] })
		if len(g.neighbours[v]) > 0 {
			parent := slices.MinFunc(g.neighbours[v], func(a, b linear.Var) int { return position[a] - position[b] })
			d.adjacent[v], d.adjacent[parent] = append(d.adjacent[v], parent), append(d.adjacent[parent], v)
		}
	}
	for _, v := range g.order {
		d.dissect(v)
	}
	slices.Reverse(d.rootFirst)
	g.order = d.rootFirst
}

// dissect places the part of the tree that holds start.
func (d *dissection) dissect(start linear.Var) {
	if d.cut[start] {
		return
	}
	centre := d.centroid(start)
	d.cut[centre] = true
	d.place(centre)
	if context := d.neighbours[centre]; len(context) > 1 {
		// On a loop it takes the context too to separate the two sides.
		for _, v := range context {
			d.place(v)
		}
	}
	for _, v := range d.adjacent[centre] {
		d.dissect(v)
	}
}

func (d *dissection) place(v linear.Var) {
	if !d.placed[v] {
		d.placed[v], d.rootFirst = true, append(d.rootFirst, v)
	}
}

// centroid returns a variable whose removal leaves parts of at most half the size.
func (d *dissection) centroid(start linear.Var) linear.Var {
	type visit struct {
		v            linear.Var
		parent, size int
	}
	visits := []visit{{start, 0, 1}}
	for i := 0; i < len(visits); i++ {
		for _, v := range d.adjacent[visits[i].v] {
			if !d.cut[v] && v != visits[visits[i].parent].v {
				visits = append(visits, visit{v, i, 1})
			}
		}
	}
	d.meter.Spend(20 * len(visits))
	for i := len(visits) - 1; ; i-- {
		if 2*visits[i].size > len(visits) {
			return visits[i].v
		}
		visits[visits[i].parent].size += visits[i].size
	}
}
