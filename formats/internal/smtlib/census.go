package smtlib

import (
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A census is what must be known about a theory's terms before any is written.
type census struct {
	uses      map[*syntax.Term]int
	ops       map[syntax.Op]bool
	nonlinear bool // as a solver judges it, by the look of each product
}

func censusOf(t *syntax.Theory) census {
	c := census{uses: map[*syntax.Term]int{}, ops: map[syntax.Op]bool{}}
	c.count(t.Assertions...)
	c.count(t.Weights...)
	for _, d := range t.Definitions {
		c.count(d.Term)
	}
	for _, q := range t.Queries {
		c.count(q.Formula)
	}
	return c
}

func (c *census) count(terms ...*syntax.Term) {
	for _, t := range terms {
		if isBrief(t) {
			continue
		}
		if c.uses[t]++; c.uses[t] == 1 {
			c.ops[t.Op] = true
			c.nonlinear = c.nonlinear || looksNonlinear(t)
			c.count(t.Args...)
		}
	}
}

// isBrief reports whether t is too short to be worth a name.
func isBrief(t *syntax.Term) bool { return len(t.Args) == 0 && t.Value.BitLen() <= literalBits }

func looksNonlinear(t *syntax.Term) bool {
	switch t.Op {
	case syntax.Mul:
		return len(t.Args) > 2 || len(t.Args) == 2 && !isLiteral(t.Args[0]) && !isLiteral(t.Args[1])
	case syntax.Div:
		return !isLiteral(t.Args[1]) || t.Args[1].Value.Sign() < 0 || !isInteger(t.Args[1].Value)
	default:
		return t.Op == syntax.Pow
	}
}

func isInteger(x rat.Rat) bool {
	_, den := x.Ints()
	return den.BitLen() == 1
}
