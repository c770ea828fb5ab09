package theory

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
)

// LiftWeights makes a theory without parameters tunable. Each non-zero number
// written in its weights becomes a parameter w0, w1, ... in source order, with
// that number as its default. If the theory uses one of those names, they are
// w_0, w_1, ... instead.
//
// Numbers in conditions, exponents and divisors, and under abs, min and max,
// stay. A number that weights reach through a definition is lifted once, and
// stays wherever else the definition is used.
func (t *Theory) LiftWeights() (*Theory, error) {
	original := opaque.Open(t)
	source := *original.Source
	if len(source.Parameters) > 0 {
		return nil, errors.New("cannot lift the weights of a theory that already has parameters")
	}
	numbers := liftable(source.Weights)
	prefix, l := freePrefix(original, len(numbers)), lifter{}
	source.Parameters = make([]syntax.Param, len(numbers))
	for i, n := range numbers {
		source.Parameters[i] = syntax.Param{Name: prefix + strconv.Itoa(i), Default: n.Value, Origin: origin(n.Pos)}
		l[n] = syntax.NewParameter(n.Pos, i)
	}
	source.Weights = slices.Clone(source.Weights)
	l.liftAll(source.Weights)
	lifted, err := logic.Lower(&source, nil)
	if err != nil {
		return nil, err
	}
	return opaque.Seal[Theory](lifted), nil
}

// scaling returns those of a term's operands whose numbers may be lifted.
func scaling(op syntax.Op, args []*syntax.Term) []*syntax.Term {
	switch op {
	case syntax.Add, syntax.Mul, syntax.Neg:
		return args
	case syntax.Div, syntax.Pow:
		return args[:1]
	case syntax.If:
		return args[1:]
	default:
		return nil
	}
}

// liftable returns the numbers to lift, in source order.
func liftable(weights []*syntax.Term) (numbers []*syntax.Term) {
	seen := map[*syntax.Term]bool{}
	var visit func([]*syntax.Term)
	visit = func(terms []*syntax.Term) {
		for _, t := range terms {
			if seen[t] {
				continue
			}
			if seen[t] = true; t.Op == syntax.Number && !t.Value.IsZero() {
				numbers = append(numbers, t)
			}
			visit(scaling(t.Op, t.Args))
		}
	}
	visit(weights)
	sortBySource(numbers)
	return numbers
}

// sortBySource keeps the files in the order of their first terms.
func sortBySource(terms []*syntax.Term) {
	rank := map[*string]int{}
	for _, t := range terms {
		if _, ranked := rank[t.Pos.File]; !ranked {
			rank[t.Pos.File] = len(rank)
		}
	}
	slices.SortStableFunc(terms, func(a, b *syntax.Term) int {
		p, q := a.Pos, b.Pos
		return cmp.Or(cmp.Compare(rank[p.File], rank[q.File]), cmp.Compare(p.Line, q.Line), cmp.Compare(p.Column, q.Column))
	})
}

// freePrefix returns a prefix under which t has none of count numbered names.
// Skipping only the names in use would shift the others in silence.
func freePrefix(t *logic.Theory, count int) string {
	prefix := "w"
	for i := 0; i < count; i++ {
		if t.Has(prefix + strconv.Itoa(i)) {
			prefix, i = prefix+"_", -1
		}
	}
	return prefix
}

// A lifter maps each term to what stands for it in a weight.
type lifter map[*syntax.Term]*syntax.Term

func (l lifter) liftAll(terms []*syntax.Term) {
	for i, t := range terms {
		if l[t] == nil {
			l[t] = l.lift(t)
		}
		terms[i] = l[t]
	}
}

func (l lifter) lift(t *syntax.Term) *syntax.Term {
	lifted := *t // a parameter has a number's sort and depth, so the rest stays true
	lifted.Args = slices.Clone(t.Args)
	if l.liftAll(scaling(t.Op, lifted.Args)); slices.Equal(lifted.Args, t.Args) {
		return t
	}
	return &lifted
}

// origin leaves out the folder, so that a theory gives the same artifact wherever it lies.
func origin(pos syntax.Pos) string {
	if pos.File != nil {
		pos.File = new(filepath.Base(*pos.File))
	}
	return pos.String()
}
