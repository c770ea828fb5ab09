// Package algebra evaluates any circuit as polynomials, one a node.
package algebra

import (
	"errors"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Setup is what an evaluation needs beside the graph.
type Setup struct {
	Params    []rat.Rat
	Precision uint // in bits; 0 is exact
	Meter     *limit.Meter
}

// A Request names a node with at most one context variable, and an interval of that.
type Request struct {
	Node dag.ID
	On   cell.Interval
}

// Values returns the values of nodes without context.
func Values(g *dag.Graph, roots []dag.ID, s Setup) (values []Number, err error) {
	defer limit.Catch(&err)
	e := &exact{fractions{ring{meter: s.Meter}}, g, s.Params}
	for _, f := range walk(roots, e) {
		if f.num.rank != 0 {
			return nil, errors.New("the circuit leaves a variable free")
		}
		values = append(values, Number{Mid: rat.OfInts(&f.num.n, f.den)})
	}
	return values, nil
}

// Vanishes reports which of some nodes without context are zero.
func Vanishes(g *dag.Graph, roots []dag.ID, s Setup) (zero []bool, err error) {
	values, err := Values(g, roots, s)
	for _, v := range values {
		zero = append(zero, v.IsZero())
	}
	return zero, err
}

// Bernstein returns the Bernstein coefficients of each node on its interval.
func Bernstein(g *dag.Graph, roots []Request, s Setup) (all [][]Number, err error) {
	defer limit.Catch(&err)
	e := &exact{fractions{ring{meter: s.Meter}}, g, s.Params}
	var ids []dag.ID
	for _, r := range roots {
		ids = append(ids, r.Node)
	}
	for i, f := range walk(ids, e) {
		all = append(all, e.bernstein(f, roots[i].On))
	}
	return all, nil
}

// Texts writes the polynomials of nodes briefly, for pictures.
func Texts(g *dag.Graph, nodes []dag.ID, s Setup, name func(linear.Var) string) (texts []string, err error) {
	defer limit.Catch(&err)
	for _, f := range walk(nodes, &exact{fractions{ring{meter: s.Meter}}, g, s.Params}) {
		texts = append(texts, f.text(name))
	}
	return texts, nil
}
