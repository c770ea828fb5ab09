package logic

import (
	"maps"
	"slices"

	"github.com/smic/smic/internal/linear"
)

// mostVars bounds the variables listed in each expression. Listing all would
// take memory quadratic in the depth of a theory.
const mostVars = 64

func (e *Expr) deriveVars() {
	if len(e.Args) == 1 {
		e.vars, e.many = e.Args[0].vars, e.Args[0].many
		return
	}
	var buffer [16]linear.Var
	vars := e.appendOwnVars(buffer[:0])
	for _, arg := range e.Args {
		if e.many = arg.many; e.many {
			return
		}
		vars = append(vars, arg.vars...)
	}
	slices.Sort(vars)
	vars = slices.Compact(vars)
	if e.many = len(vars) > mostVars; !e.many {
		e.vars = append(e.vars, vars...)
	}
}

func (e *Expr) appendOwnVars(vars []linear.Var) []linear.Var {
	if e.Kind == KindBool {
		return append(vars, e.Var)
	}
	for _, t := range e.Form.Terms {
		vars = append(vars, t.Var)
	}
	return vars
}

// Vars returns the variables of e in ascending order. The caller must not change them.
func (e *Expr) Vars() []linear.Var {
	if !e.many {
		return e.vars
	}
	found := map[linear.Var]bool{}
	Walk(func(e *Expr) bool {
		for _, v := range e.appendOwnVars(slices.Clip(e.vars)) {
			found[v] = true
		}
		return e.many
	}, e)
	return slices.Sorted(maps.Keys(found))
}

// A Finder tells which expressions have one variable in them.
type Finder struct {
	Var  linear.Var
	memo map[*Expr]bool
}

// In reports whether e has the variable in it.
func (f *Finder) In(e *Expr) bool {
	if !e.many {
		return slices.Contains(e.vars, f.Var)
	}
	found, known := f.memo[e]
	if !known {
		found = !e.Form.Coef(f.Var).IsZero() || slices.ContainsFunc(e.Args, f.In)
		if f.memo == nil {
			f.memo = map[*Expr]bool{}
		}
		f.memo[e] = found
	}
	return found
}
