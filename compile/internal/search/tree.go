package search

import (
	"slices"

	"github.com/smic/smic/compile/internal/order"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/primal"
)

// A pseudoTree deals a theory's factors out to the steps that eliminate its variables.
type pseudoTree struct {
	steps     []step       // by variable
	order     []linear.Var // children first
	roots     []*step
	constants []primal.Factor // those without a variable
}

// A step eliminates one variable.
type step struct {
	v        linear.Var
	context  []linear.Var    // the ancestors that its subtree depends on, nearest first
	factors  []primal.Factor // those whose deepest variable is v; the first few have no other
	unary    int             // how many have no other
	children []*step         // ascending by variable
	sent     *message
}

func (st *step) parent() linear.Var {
	if len(st.context) == 0 {
		return linear.NoVar
	}
	return st.context[0]
}

// shared returns the factors that join v to its context.
func (st *step) shared() []primal.Factor { return st.factors[st.unary:] }

// isEdge reports whether only the step's own factors join v to its context, which is its parent.
func (st *step) isEdge() bool {
	return len(st.context) == 1 && !slices.ContainsFunc(st.children, func(c *step) bool { return len(c.context) > 1 })
}

func (t *pseudoTree) widest() *step {
	widest := &step{v: linear.NoVar}
	for i := range t.steps {
		if len(t.steps[i].context) > len(widest.context) {
			widest = &t.steps[i]
		}
	}
	return widest
}

func (s *Search) arrange(factors []primal.Factor, policy order.Policy) *pseudoTree {
	t := &pseudoTree{steps: make([]step, len(s.box)), order: policy.Eliminations(s.theory, factors, s.Meter)}
	t.order = slices.DeleteFunc(t.order, func(v linear.Var) bool { _, observed := s.Observed[v]; return observed })
	position := make([]int, len(s.box))
	for i, v := range t.order {
		position[v], t.steps[v].v = i, v
	}
	deeper := func(a, b linear.Var) int { return position[a] - position[b] }
	for _, f := range factors {
		t.deal(f, deeper)
	}
	for _, v := range t.order {
		st := &t.steps[v]
		slices.SortFunc(st.children, byVariable)
		st.findContext(deeper)
		if s.Meter.Spend(100 + len(st.context)); len(st.context) == 0 {
			t.roots = append(t.roots, st)
		} else {
			t.steps[st.parent()].children = append(t.steps[st.parent()].children, st)
		}
	}
	slices.SortFunc(t.roots, byVariable)
	return t
}

func byVariable(a, b *step) int { return int(a.v - b.v) }

func (t *pseudoTree) deal(f primal.Factor, deeper func(a, b linear.Var) int) {
	if len(f.Vars) == 0 {
		t.constants = append(t.constants, f)
		return
	}
	st := &t.steps[slices.MinFunc(f.Vars, deeper)]
	if len(f.Vars) > 1 {
		st.factors = append(st.factors, f)
		return
	}
	st.factors = slices.Insert(st.factors, st.unary, f)
	st.unary++
}

// findContext shares the widest child's context where it can: under one factor
// over all variables, copies would take quadratic memory.
func (st *step) findContext(deeper func(a, b linear.Var) int) {
	var widest *step
	for _, child := range st.children {
		if widest == nil || len(child.context) > len(widest.context) {
			widest, st.context = child, child.context[1:]
		}
	}
	var missing []linear.Var
	add := func(vars []linear.Var) {
		for _, v := range vars {
			if _, found := slices.BinarySearchFunc(st.context, v, deeper); !found && v != st.v {
				missing = append(missing, v)
			}
		}
	}
	for _, child := range st.children {
		if child != widest {
			add(child.context)
		}
	}
	for _, f := range st.shared() {
		add(f.Vars)
	}
	if len(missing) > 0 {
		missing = append(missing, st.context...)
		slices.SortFunc(missing, deeper)
		st.context = slices.Compact(missing)
	}
}
