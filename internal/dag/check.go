package dag

import (
	"errors"
	"fmt"

	"github.com/smic/smic/internal/linear"
)

// Check returns the first invariant that c breaks, in time linear in its size.
//
// It covers structure and not geometry: that a parent uses a node only on its
// piece, and that the circuit is the theory's, would take a search to confirm.
func (c *Circuit) Check() error {
	if c.Graph == nil || c.Theory == nil {
		return errors.New("the circuit has no graph or no theory")
	}
	k := newChecker(c)
	for _, check := range []func() error{k.pseudoTree, k.nodes, k.outputs, k.marginals, k.forest} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

type checker struct {
	*Circuit
	variables int
	scopes    *scopes
	factors   []int32 // for each node checked, the most leaves multiplied in one of its terms
}

func newChecker(c *Circuit) *checker {
	variables, nodes := len(c.Theory.Source.Variables), c.Graph.Len()
	return &checker{Circuit: c, variables: variables, scopes: newScopes(variables, nodes), factors: make([]int32, 0, nodes)}
}

func (k *checker) isVariable(v linear.Var) bool { return v >= 0 && int(v) < k.variables }

func (k *checker) pseudoTree() error {
	if len(k.Parents) != k.variables {
		return fmt.Errorf("the pseudo tree has %d variables and the theory %d", len(k.Parents), k.variables)
	}
	// Each climb stops where an earlier one passed, and has found a cycle if it meets its own trail.
	trail := make([]int, k.variables)
	for start := range k.Parents {
		v := linear.Var(start)
		for k.isVariable(v) && trail[v] == 0 {
			trail[v], v = start+1, k.Parents[v]
		}
		switch {
		case v == linear.NoVar:
		case !k.isVariable(v):
			return fmt.Errorf("the pseudo tree has the unknown variable %d", v)
		case trail[v] == start+1:
			return fmt.Errorf("the pseudo tree has a cycle through %.40q", k.Theory.Name(v))
		}
	}
	return nil
}

func (k *checker) outputs() error {
	if err := k.output(k.Total, linear.NoVar); err != nil {
		return fmt.Errorf("the total: %w", err)
	}
	if have, want := len(k.Queries), len(k.Theory.Queries); have != want {
		return fmt.Errorf("the circuit has %d queries and the theory %d", have, want)
	}
	for i, id := range k.Queries {
		if err := k.output(id, linear.NoVar); err != nil {
			return fmt.Errorf("query %d: %w", i, err)
		}
	}
	return nil
}

// output checks that a node eliminates every variable but kept, which may be linear.NoVar.
func (k *checker) output(id ID, kept linear.Var) error {
	if id < 0 || int(id) >= k.Graph.Len() {
		return fmt.Errorf("there is no node %d", id)
	}
	for _, axis := range k.Graph.At(id).Context {
		if axis.Var != kept {
			return fmt.Errorf("node %d still depends on %.40q", id, k.Theory.Name(axis.Var))
		}
	}
	if id != Zero && !k.scopes.isAllBut(id, kept) {
		return fmt.Errorf("node %d does not integrate or sum over each variable once", id)
	}
	return nil
}

func (k *checker) marginals() error {
	previous := linear.NoVar
	for _, m := range k.Marginals {
		if !k.isVariable(m.Var) || m.Var <= previous {
			return fmt.Errorf("the marginal of variable %d is unknown or out of order", m.Var)
		}
		previous = m.Var
		for i := range m.Pieces {
			if err := k.marginalPiece(m, i); err != nil {
				return fmt.Errorf("the marginal of %.40q, piece %d: %w", k.Theory.Name(m.Var), i, err)
			}
		}
	}
	return nil
}

func (k *checker) marginalPiece(m Marginal, i int) error {
	p, isBool := m.Pieces[i], k.Theory.IsBool(m.Var)
	switch {
	case isBool && (!p.Lo.Equal(p.Hi) || !p.Lo.IsZero() && !p.Lo.IsOne()):
		return errors.New("it is neither false nor true")
	case !isBool && !isProper(p.Interval):
		return errors.New("it is empty or unbounded")
	case i > 0 && (p.Lo.Less(m.Pieces[i-1].Hi) || p.Equal(m.Pieces[i-1].Interval)):
		return errors.New("it does not come after the piece before")
	}
	return k.output(p.Node, m.Var)
}

func (k *checker) forest() error {
	if !k.Forest {
		return nil
	}
	promised := Circuit{Total: k.Total, Marginals: k.Marginals}
	for _, id := range k.Graph.Below(promised.Roots()...) {
		if n := k.Graph.At(id); n.Kind == Integrate && len(n.Context) > 1 {
			return fmt.Errorf("node %d has %d variables in its context, in a forest", id, len(n.Context))
		}
	}
	return nil
}
