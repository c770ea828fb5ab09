package dag

import (
	"errors"
	"hash/maphash"

	"github.com/smic/smic/internal/linear"
)

// A scope stands for a multiset of variables: its size, and the sum of their hashes.
type scope struct {
	size int
	hash uint64
}

func (s scope) plus(t scope) scope { return scope{s.size + t.size, s.hash + t.hash} }

// scopes follows the scope of every node in constant space each. Scopes only
// grow on the way up, so two rules need no test of their own. If a Product's
// children overlap, its outputs have a variable twice. So they do if a variable
// is in both the scope and the context of a node, since only integrating it
// again takes it out of the context.
type scopes struct {
	seed   maphash.Seed // random, so that no file can be made to collide
	all    scope
	ofNode []scope
}

func newScopes(variables, nodes int) *scopes {
	s := &scopes{seed: maphash.MakeSeed(), ofNode: make([]scope, 0, nodes)}
	for v := range linear.Var(variables) {
		s.all = s.all.plus(s.of(v))
	}
	return s
}

func (s *scopes) of(v linear.Var) scope {
	if v == linear.NoVar {
		return scope{}
	}
	return scope{1, maphash.Comparable(s.seed, v)}
}

// add records the scope of the next node.
func (s *scopes) add(n *Node) error {
	var total scope
	if n.Kind == Indicator || n.Kind == Integrate {
		total = s.of(n.Var)
	}
	for i, arg := range n.Args {
		if n.Kind != Sum || i == 0 {
			total = total.plus(s.ofNode[arg])
		} else if s.ofNode[arg] != total {
			return errors.New("its summands range over different variables")
		}
		if total.size > s.all.size {
			return errors.New("it integrates or sums over a variable twice")
		}
	}
	s.ofNode = append(s.ofNode, total)
	return nil
}

// isAllBut reports whether a node's scope has every variable once, except v.
func (s *scopes) isAllBut(id ID, v linear.Var) bool { return s.ofNode[id].plus(s.of(v)) == s.all }
