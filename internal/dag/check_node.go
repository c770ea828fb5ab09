package dag

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/syntax"
)

// arities has the number of children of each kind that a circuit may hold.
var arities = [...]struct{ fewest, most int }{
	Constant:    {0, 0},
	Parameter:   {0, 0},
	Affine:      {0, 0},
	Indicator:   {0, 0},
	Sum:         {2, math.MaxInt},
	Product:     {2, math.MaxInt},
	Integrate:   {1, 1},
	Interpolate: {1, 1},
}

func (k *checker) nodes() error {
	for id := range ID(k.Graph.Len()) {
		if err := k.node(id, k.Graph.At(id)); err != nil {
			return fmt.Errorf("node %d: %w", id, err)
		}
	}
	if g := k.Graph; g.Len() < 2 || g.At(Zero).Kind != Constant || g.At(One).Kind != Constant ||
		!g.At(Zero).Form.Const.IsZero() || !g.At(One).Form.Const.IsOne() {
		return errors.New("the first two nodes are not 0 and 1")
	}
	return nil
}

func (k *checker) node(id ID, n *Node) error {
	if int(n.Kind) >= len(arities) {
		return errors.New("its kind has no place in a compiled circuit")
	}
	if arity := arities[n.Kind]; len(n.Args) < arity.fewest || len(n.Args) > arity.most {
		return fmt.Errorf("the kind %q cannot have %d children", n.Kind, len(n.Args))
	}
	for _, arg := range n.Args {
		if arg < 0 || arg >= id {
			return fmt.Errorf("its child %d does not come before it", arg)
		}
	}
	return cmp.Or(k.fields(n), k.scopes.add(n), k.countFactors(n))
}

// countFactors refuses repeated squaring, which no degree notices in a number or a parameter.
func (k *checker) countFactors(n *Node) error {
	most, sum := int64(1), int64(0)
	for _, arg := range n.Args {
		most, sum = max(most, int64(k.factors[arg])), sum+int64(k.factors[arg])
	}
	if n.Kind == Product {
		most = sum
	}
	if most > limit.Factors {
		return limit.Exceeded("factors in a product", limit.Factors)
	}
	k.factors = append(k.factors, int32(most))
	return nil
}

func (k *checker) fields(n *Node) error {
	switch n.Kind {
	case Constant, Affine:
		if n.Form.IsConstant() != (n.Kind == Constant) {
			return fmt.Errorf("the kind %q cannot have %d variables", n.Kind, len(n.Form.Terms))
		}
		return k.form(n.Form)
	case Parameter:
		if n.Index < 0 || int(n.Index) >= len(k.Theory.Source.Parameters) {
			return fmt.Errorf("there is no parameter %d", n.Index)
		}
	case Indicator:
		return k.variable(n.Var, syntax.Bool)
	case Integrate:
		return cmp.Or(k.variable(n.Var, syntax.Real), k.form(n.Form), k.form(n.Upper), checkBounds(n))
	case Interpolate:
		return cmp.Or(k.ranges(n.Piece.Ranges), k.cuts(n.Piece), checkCover(n))
	default:
	}
	return nil
}

func (k *checker) variable(v linear.Var, sort syntax.Sort) error {
	switch {
	case !k.isVariable(v):
		return fmt.Errorf("there is no variable %d", v)
	case k.Theory.Source.Variables[v].Sort != sort:
		return fmt.Errorf("%.40q is not a %s", k.Theory.Name(v), sort)
	}
	return nil
}

func (k *checker) form(f *linear.Form) error {
	if f.Const.IsInf() {
		return errors.New("a constant is infinite")
	}
	for i, t := range f.Terms {
		switch err := k.variable(t.Var, syntax.Real); {
		case err != nil:
			return err
		case i > 0 && t.Var <= f.Terms[i-1].Var:
			return errors.New("the terms of a form do not ascend")
		case t.Coef.IsZero() || t.Coef.IsInf():
			return errors.New("a coefficient is zero or infinite")
		}
	}
	return nil
}

func checkBounds(n *Node) error {
	switch lo, hi := n.Form, n.Upper; {
	case !lo.Coef(n.Var).IsZero() || !hi.Coef(n.Var).IsZero():
		return errors.New("a bound depends on the variable that it bounds")
	case lo.IsConstant() && hi.IsConstant() && hi.Const.Less(lo.Const):
		return errors.New("its lower bound is above its upper bound")
	}
	return nil
}

func (k *checker) ranges(ranges []cell.Range) error {
	for i, r := range ranges {
		switch err := k.variable(r.Var, syntax.Real); {
		case err != nil:
			return err
		case i > 0 && r.Var <= ranges[i-1].Var:
			return errors.New("the ranges of its piece do not ascend")
		case !isProper(r.Interval):
			return errors.New("its piece is empty or unbounded")
		}
	}
	return nil
}

func (k *checker) cuts(piece *cell.Cell) error {
	lacksRange := func(t linear.Term) bool { return !hasRange(piece, t.Var) }
	for i := range piece.Cuts {
		switch cut := &piece.Cuts[i]; {
		case len(cut.Terms) < 2:
			return errors.New("a cut has fewer than two variables")
		case slices.ContainsFunc(cut.Terms, lacksRange):
			return errors.New("a cut has a variable without a range")
		default:
			if err := k.form(cut); err != nil {
				return err
			}
		}
	}
	return nil
}

func checkCover(n *Node) error {
	if slices.ContainsFunc(n.Context, func(a Axis) bool { return !hasRange(n.Piece, a.Var) }) {
		return errors.New("its piece lacks a range for a variable of its context")
	}
	return nil
}

func hasRange(piece *cell.Cell, v linear.Var) bool {
	_, found := slices.BinarySearchFunc(piece.Ranges, v, func(r cell.Range, v linear.Var) int { return cmp.Compare(r.Var, v) })
	return found
}

func isProper(i cell.Interval) bool { return i.IsBounded() && !i.IsEmpty() }
