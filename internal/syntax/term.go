// Package syntax holds a theory as its author wrote it, whatever the format.
package syntax

import (
	"fmt"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
)

// A Sort is the type of a term.
type Sort uint8

// The sorts.
const (
	Real Sort = iota
	Bool
)

func (s Sort) String() string { return [...]string{"real", "Boolean"}[s] }

// An Op is the operation of a term.
type Op uint8

// The operations. The table `operations` gives each one's operands.
const (
	Number    Op = iota // Value
	Variable            // the theory's variable Index
	Parameter           // the theory's parameter Index
	True
	False
	Not
	And
	Or
	Xor
	Implies
	Iff
	Less
	LessEq
	Equal
	Add
	Neg
	Mul
	Div // by a constant
	Pow // to a constant natural number
	Abs
	Min
	Max
	If // condition, then, else; of either sort
)

const unlimited = -1

var operations = [...]struct {
	name            string
	fewest, most    int
	operand, result Sort
}{
	Number:    {"number", 0, 0, Real, Real},
	Variable:  {"variable", 0, 0, Real, Real},
	Parameter: {"parameter", 0, 0, Real, Real},
	True:      {"true", 0, 0, Bool, Bool},
	False:     {"false", 0, 0, Bool, Bool},
	Not:       {"not", 1, 1, Bool, Bool},
	And:       {"and", 0, unlimited, Bool, Bool},
	Or:        {"or", 0, unlimited, Bool, Bool},
	Xor:       {"xor", 1, unlimited, Bool, Bool},
	Implies:   {"->", 2, 2, Bool, Bool},
	Iff:       {"<->", 2, 2, Bool, Bool},
	Less:      {"<", 2, 2, Real, Bool},
	LessEq:    {"<=", 2, 2, Real, Bool},
	Equal:     {"=", 2, 2, Real, Bool},
	Add:       {"+", 0, unlimited, Real, Real},
	Neg:       {"-", 1, 1, Real, Real},
	Mul:       {"*", 0, unlimited, Real, Real},
	Div:       {"/", 2, 2, Real, Real},
	Pow:       {"^", 2, 2, Real, Real},
	Abs:       {"abs", 1, 1, Real, Real},
	Min:       {"min", 1, unlimited, Real, Real},
	Max:       {"max", 1, unlimited, Real, Real},
	If:        {"if", 3, 3, Real, Real},
}

func (op Op) String() string { return operations[op].name }

// A Term is an immutable, well-sorted expression. A term that a name stands
// for is shared, not copied, so every pass must visit each term only once.
type Term struct {
	Op    Op
	Sort  Sort
	Index int32
	depth int32
	Value rat.Rat
	Args  []*Term
	Pos   Pos
}

// NewNumber returns a literal number.
func NewNumber(pos Pos, value rat.Rat) *Term { return &Term{Op: Number, Value: value, Pos: pos} }

// NewVariable returns a use of the theory's variable index.
func NewVariable(pos Pos, index int, sort Sort) *Term {
	return &Term{Op: Variable, Sort: sort, Index: int32(index), Pos: pos}
}

// NewParameter returns a use of the theory's parameter index.
func NewParameter(pos Pos, index int) *Term {
	return &Term{Op: Parameter, Index: int32(index), Pos: pos}
}

// Apply returns op applied to args, which it keeps, or an error if their
// number, sorts or depth are wrong. op is none of Number, Variable and Parameter.
func Apply(pos Pos, op Op, args ...*Term) (*Term, error) {
	facts := operations[op]
	if len(args) < facts.fewest || facts.most != unlimited && len(args) > facts.most {
		return nil, pos.Errorf("%q cannot take %d operands", op, len(args))
	}
	t := &Term{Op: op, Sort: facts.result, Args: args, Pos: pos}
	for i, arg := range args {
		want := facts.operand
		if op == If {
			t.Sort = args[1].Sort
			want = [...]Sort{Bool, t.Sort, t.Sort}[i]
		}
		if arg.Sort != want {
			return nil, pos.Errorf("%q needs a %s as operand %d, not a %s", op, want, i+1, arg.Sort)
		}
		t.depth = max(t.depth, arg.depth+1)
	}
	if t.depth > limit.Nesting {
		return nil, pos.Wrap(limit.Exceeded("levels of nesting", limit.Nesting))
	}
	return t, nil
}

// A Pos is a place in a text. Lines and columns count from 1, columns in
// characters. A question has no File. The zero value is no place.
type Pos struct {
	File         *string
	Line, Column int32
}

func (p Pos) String() string {
	switch {
	case p == Pos{}:
		return ""
	case p.File == nil && p.Line == 1:
		return fmt.Sprintf("column %d", p.Column)
	case p.File == nil:
		return fmt.Sprintf("line %d, column %d", p.Line, p.Column)
	case p.Line == 0:
		return *p.File
	}
	return fmt.Sprintf("%s:%d:%d", *p.File, p.Line, p.Column)
}

// Wrap returns err with the place in front.
func (p Pos) Wrap(err error) error {
	if p == (Pos{}) {
		return err
	}
	return fmt.Errorf("%s: %w", p, err)
}

// Errorf returns an error with the place in front.
func (p Pos) Errorf(format string, args ...any) error { return p.Wrap(fmt.Errorf(format, args...)) }
