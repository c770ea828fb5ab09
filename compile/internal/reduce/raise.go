package reduce

import (
	"fmt"
	"strings"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

func apply(op syntax.Op, args ...*syntax.Term) *syntax.Term {
	return limit.Must(syntax.Apply(syntax.Pos{}, op, args...))
}

func number(x rat.Rat) *syntax.Term { return syntax.NewNumber(syntax.Pos{}, x) }

func variable(v linear.Var) *syntax.Term {
	return syntax.NewVariable(syntax.Pos{}, int(v), syntax.Real)
}

// A raiser writes expressions without Booleans and parameters as terms, and keeps their sharing.
type raiser map[*logic.Expr]*syntax.Term

var (
	relations  = [...]syntax.Op{logic.Below: syntax.Less, logic.AtMost: syntax.LessEq, logic.Equals: syntax.Equal}
	operations = [...]syntax.Op{
		logic.KindNot: syntax.Not, logic.KindAnd: syntax.And, logic.KindOr: syntax.Or, logic.KindXor: syntax.Xor,
		logic.KindAdd: syntax.Add, logic.KindMul: syntax.Mul, logic.KindIf: syntax.If,
	}
)

func (r raiser) raise(e *logic.Expr) *syntax.Term {
	if r[e] == nil {
		args := make([]*syntax.Term, len(e.Args))
		for i, arg := range e.Args {
			args[i] = r.raise(arg)
		}
		r[e] = termOf(e, args)
	}
	return r[e]
}

func termOf(e *logic.Expr, args []*syntax.Term) *syntax.Term {
	switch e.Kind {
	case logic.KindTruth:
		if e == logic.True {
			return apply(syntax.True)
		}
		return apply(syntax.False)
	case logic.KindAtom:
		return apply(relations[e.Relation], affine(linear.Form{Terms: e.Form.Terms}), number(e.Form.Const.Neg()))
	case logic.KindCompare:
		return apply(relations[e.Relation], args[0], number(rat.Rat{}))
	case logic.KindAffine:
		return affine(e.Form)
	case logic.KindPow:
		return apply(syntax.Pow, args[0], number(rat.Int(int64(e.Index))))
	default:
		return apply(operations[e.Kind], args...)
	}
}

func affine(f linear.Form) *syntax.Term {
	var parts []*syntax.Term
	for _, t := range f.Terms {
		parts = append(parts, multiple(t))
	}
	if !f.Const.IsZero() || f.IsConstant() {
		parts = append(parts, number(f.Const))
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return apply(syntax.Add, parts...)
}

func multiple(t linear.Term) *syntax.Term {
	switch {
	case t.Coef.IsOne():
		return variable(t.Var)
	case t.Coef.Neg().IsOne():
		return apply(syntax.Neg, variable(t.Var))
	}
	return apply(syntax.Mul, number(t.Coef), variable(t.Var))
}

// describe returns the start of the real term e, for a message.
func describe(t *logic.Theory, e *logic.Expr) string {
	const depth, most = 3, 100
	text := strings.ReplaceAll(sketch(t, e, depth), "+ -", "- ")
	if short := fmt.Sprintf("%.*s", most, text); short != text {
		text = short + "..."
	}
	return fmt.Sprintf("%q", text)
}

func sketch(t *logic.Theory, e *logic.Expr, depth int) string {
	if e.Kind == logic.KindAffine {
		return e.Form.Text(t.Name, rat.Rat.String)
	}
	if depth == 0 || e.Kind < logic.KindAffine {
		return "..."
	}
	const mostOperands = 20
	var operands []string
	for _, arg := range e.Args[:min(len(e.Args), mostOperands)] {
		text := sketch(t, arg, depth-1)
		if arg.Kind == logic.KindIf || (e.Kind == logic.KindMul || e.Kind == logic.KindPow) && strings.Contains(text, " ") {
			text = "(" + text + ")"
		}
		operands = append(operands, text)
	}
	switch e.Kind {
	case logic.KindAdd:
		return strings.Join(operands, " + ")
	case logic.KindMul:
		return strings.Join(operands, "*")
	case logic.KindPow:
		return fmt.Sprint(operands[0], "^", e.Index)
	default:
		return fmt.Sprintf("if ... then %s else %s", operands[1], operands[2])
	}
}
