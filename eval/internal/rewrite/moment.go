package rewrite

import (
	"maps"
	"slices"

	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
)

// Moment returns root with its integrand multiplied by a polynomial of t,
// whose variables are all in root's scope. It works on any circuit.
func (x *Index) Moment(b *dag.Builder, root dag.ID, t *logic.Table, polynomial *logic.Expr) dag.ID {
	var parts []dag.ID
	leaves, e := map[*logic.Expr]dag.ID{}, expander{t, map[*logic.Expr][]*logic.Expr{}}
	for _, summand := range e.expand(polynomial) {
		scalar, weights := dag.One, map[linear.Var]dag.ID{}
		for _, factor := range logic.Factors(summand) {
			leaf := b.Polynomial(factor, leaves)
			if vars := factor.Vars(); len(vars) == 0 {
				scalar = b.Product(scalar, leaf)
			} else {
				weights[vars[0]] = b.Product(max(weights[vars[0]], dag.One), leaf)
			}
		}
		parts = append(parts, b.Product(scalar, x.weigh(b, root, weights)))
	}
	return b.Sum(parts...)
}

// weigh multiplies the body of every integral over a variable by that variable's weight.
func (x *Index) weigh(b *dag.Builder, root dag.ID, weights map[linear.Var]dag.ID) dag.ID {
	r := x.reach(b, slices.Collect(maps.Keys(weights)))
	return transform(b, root, r.touches, func(n *dag.Node, args []dag.ID) dag.ID {
		if r.isOwn(n) {
			args[0] = b.Product(args[0], weights[n.Var])
		}
		return b.Rebuild(n, args...)
	})
}

// An expander multiplies a polynomial out until no factor of a summand has two variables.
type expander struct {
	table *logic.Table
	done  map[*logic.Expr][]*logic.Expr
}

func (x expander) expand(e *logic.Expr) []*logic.Expr {
	if len(e.Vars()) <= 1 {
		return []*logic.Expr{e}
	}
	summands, ok := x.done[e]
	if ok {
		return summands
	}
	switch e.Kind {
	case logic.KindAffine:
		summands = x.collect([]*logic.Expr{e})
	case logic.KindAdd:
		for _, arg := range e.Args {
			summands = append(summands, x.expand(arg)...)
		}
		summands = x.collect(summands)
	default:
		summands = []*logic.Expr{logic.One}
		for _, arg := range slices.Repeat(e.Args, max(int(e.Index), 1)) {
			summands = x.multiply(summands, x.expand(arg))
		}
	}
	x.done[e] = summands
	return summands
}

func (x expander) multiply(fs, gs []*logic.Expr) []*logic.Expr {
	if len(fs)*len(gs) > limit.PolynomialTerms {
		limit.Abort(limit.Exceeded("terms in a polynomial", limit.PolynomialTerms))
	}
	var products []*logic.Expr
	for _, f := range fs {
		x.table.Meter.Spend(200 * len(gs))
		for _, g := range gs {
			products = append(products, x.table.Mul(f, g))
		}
	}
	return x.collect(products)
}

// collect adds up like summands.
func (x expander) collect(summands []*logic.Expr) (collected []*logic.Expr) {
	sum := x.table.Add(summands...)
	if summands = sum.Args; sum.Kind != logic.KindAdd {
		summands = []*logic.Expr{sum}
	}
	for _, e := range summands {
		if len(e.Form.Terms) <= 1 {
			collected = append(collected, e)
			continue
		}
		collected = append(collected, x.table.Number(e.Form.Const))
		for i := range e.Form.Terms {
			collected = append(collected, x.table.Affine(linear.Form{Terms: e.Form.Terms[i : i+1]}))
		}
	}
	return collected
}
