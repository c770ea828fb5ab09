package logic

import (
	"fmt"
	"sync"

	"golang.org/x/text/unicode/norm"

	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/suggest"
	"github.com/smic/smic/internal/syntax"
)

// A nameIndex is built at the first look-up, since most runs ask no question by name.
type nameIndex struct {
	once  sync.Once
	terms map[string]*syntax.Term // by NFC: an accent may be typed in two ways
}

func (t *Theory) find(name string) *syntax.Term {
	t.index.once.Do(func() { t.index.terms = termsByName(t.Source) })
	return t.index.terms[norm.NFC.String(name)]
}

func termsByName(source *syntax.Theory) map[string]*syntax.Term {
	terms := make(map[string]*syntax.Term, len(source.Variables)+len(source.Parameters)+len(source.Definitions))
	for i, v := range source.Variables {
		terms[norm.NFC.String(v.Name)] = syntax.NewVariable(v.Pos, i, v.Sort)
	}
	for i, p := range source.Parameters {
		terms[norm.NFC.String(p.Name)] = syntax.NewParameter(syntax.Pos{}, i)
	}
	for _, d := range source.Definitions {
		terms[norm.NFC.String(d.Name)] = d.Term
	}
	for _, q := range source.Queries {
		if q.Name != "" {
			terms[norm.NFC.String(q.Name)] = q.Formula
		}
	}
	return terms
}

// Has reports whether a variable, parameter, definition or query is called name.
func (t *Theory) Has(name string) bool { return t.find(name) != nil }

// Lookup returns the term that a variable, parameter, definition or query called name stands for.
func (t *Theory) Lookup(name string) (*syntax.Term, error) {
	if term := t.find(name); term != nil {
		return term, nil
	}
	return nil, t.unknown("name", name, func(string) bool { return true })
}

// Variable returns the variable called name.
func (t *Theory) Variable(name string) (linear.Var, error) {
	switch {
	case t.isVariable(name):
		return linear.Var(t.find(name).Index), nil
	case t.isParameter(name):
		return linear.NoVar, fmt.Errorf("unknown variable %.80q: that is a parameter", name)
	case t.Has(name):
		return linear.NoVar, fmt.Errorf("unknown variable %.80q: that names an expression", name)
	}
	return linear.NoVar, t.unknown("variable", name, t.isVariable)
}

// Parameter returns the index of the parameter called name.
func (t *Theory) Parameter(name string) (int, error) {
	switch {
	case t.isParameter(name):
		return int(t.find(name).Index), nil
	case t.isVariable(name):
		return 0, fmt.Errorf("unknown parameter %.80q: that is a variable", name)
	case len(t.Source.Parameters) == 0:
		return 0, fmt.Errorf("unknown parameter %.80q: the theory has no parameters", name)
	}
	return 0, t.unknown("parameter", name, t.isParameter)
}

// isVariable is false for a definition that only renames a variable.
func (t *Theory) isVariable(name string) bool {
	term := t.find(name)
	return term != nil && term.Op == syntax.Variable && term == t.find(t.Source.Variables[term.Index].Name)
}

func (t *Theory) isParameter(name string) bool {
	term := t.find(name)
	return term != nil && term.Op == syntax.Parameter && term == t.find(t.Source.Parameters[term.Index].Name)
}

// unknown returns the error for name, and suggests one of the names that fit.
func (t *Theory) unknown(kind, name string, fits func(string) bool) error {
	var known []string
	for candidate := range t.index.terms {
		if fits(candidate) {
			known = append(known, candidate)
		}
	}
	return suggest.Unknown(kind, name, known)
}
