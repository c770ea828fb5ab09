// Package search traces the search for a weighted model integral into a circuit.
//
// The paper's search instantiates a variable, solves the subproblems below it
// in the pseudo tree, and integrates. Since a subproblem is solved once for all
// values of its context, the same work is done here from the leaves up: each
// step eliminates one variable and sends its parent a message, a piecewise
// function of the context. Steps over one edge of the primal graph run in the
// plane (edge.go); all others run on polytopes (cells.go).
//
// Past a limit, or when its meter's context ends, a Search calls limit.Abort.
package search

import (
	"encoding/binary"
	"slices"

	"github.com/smic/smic/compile/internal/order"
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/polytope"
	"github.com/smic/smic/internal/primal"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/spline"
)

// Options configure a Search.
type Options struct {
	Order     order.Policy
	Observed  map[linear.Var]rat.Rat // these variables are fixed, not integrated
	WholeSums bool                   // as in [dag.Goal]
	MaxNodes  int
	Meter     *limit.Meter
	Progress  func(eliminated, variables, nodes int) // may be nil
}

// A Search integrates one theory, alone and with queries. It keeps the result
// of every step, so a query repeats only the steps that it changes.
type Search struct {
	Options
	Builder *dag.Builder
	Table   *logic.Table // queries must be of this table

	theory  *logic.Theory
	box     primal.Box
	factors []primal.Factor
	seams   map[linear.Var][]rat.Rat
	space   *polytope.Space

	tree       *pseudoTree // of the theory alone
	latest     *pseudoTree // the one being searched
	messages   map[string]*message
	edges      map[string][]patch
	leaves     map[*logic.Expr]dag.ID
	halfspaces map[*logic.Expr]*polytope.Halfspace
	treelike   map[*logic.Expr]bool
	extents    map[dag.ID][]extent // only while the box is unbounded
}

// New returns a search of t. Call Start before anything else.
func New(t *logic.Theory, opts Options) *Search {
	s := &Search{Options: opts, Table: t.Table.Extend(), theory: t, treelike: map[*logic.Expr]bool{}}
	s.Table.Meter = opts.Meter
	return s
}

// Start factors a product of constraints and weights of s.Table, and bounds its variables.
func (s *Search) Start(constraints, weights []*logic.Expr) {
	s.box = primal.NewBox(s.theory, constraints)
	s.factors = s.box.Factors(s.Table, constraints, weights)
	for v := range s.box {
		if s.theory.IsBool(linear.Var(v)) {
			s.box[v] = spline.False.Hull(spline.True)
		}
	}
	s.tree = s.arrange(s.factors, s.Order)
	s.reset()
	s.closeBox()
	s.findSeams()
}

// reset forgets every node, and all that depends on the box.
func (s *Search) reset() {
	s.Builder = dag.NewBuilder()
	s.Builder.MaxNodes, s.Builder.Meter = s.MaxNodes, s.Meter
	s.Builder.Reserve(min(nodesPerVariable*len(s.box), s.MaxNodes))
	s.space = polytope.NewSpace(func(v linear.Var) cell.Interval { return s.box[v] }, s.Meter)
	s.messages, s.leaves = make(map[string]*message, len(s.box)), map[*logic.Expr]dag.ID{}
	s.halfspaces, s.edges = map[*logic.Expr]*polytope.Halfspace{}, map[string][]patch{}
}

// nodesPerVariable is about what the simplest trees take.
const nodesPerVariable = 10

// PseudoTree returns each variable's parent, and whether no context has two variables.
func (s *Search) PseudoTree() (parents []linear.Var, forest bool) {
	parents = make([]linear.Var, len(s.box))
	for v, step := range s.tree.steps {
		parents[v] = step.parent()
	}
	return parents, len(s.tree.widest().context) <= 1
}

// Widest returns the variable with the widest context in the latest search, and that context.
func (s *Search) Widest() (linear.Var, []linear.Var) {
	if s.latest == nil {
		return linear.NoVar, nil
	}
	step := s.latest.widest()
	return step.v, step.context
}

// Integral returns the integral of the theory times a formula and a weight.
func (s *Search) Integral(formula, weight *logic.Expr) dag.ID {
	tree := s.tree
	if formula != logic.True || weight != logic.One {
		tree = s.arrange(s.with(formula, weight), s.Order)
	}
	return s.Builder.Product(s.run(tree, linear.NoVar)...)
}

func (s *Search) with(formula, weight *logic.Expr) []primal.Factor {
	return slices.Concat(s.factors, s.box.Factors(s.Table, []*logic.Expr{formula}, []*logic.Expr{weight}))
}

// run takes every step of tree but that of the root keep, and returns the
// factors without a variable: the constant ones, then the other roots' integrals.
func (s *Search) run(tree *pseudoTree, keep linear.Var) []dag.ID {
	s.latest = tree
	cond, weight := s.conjoin(tree.constants)
	if cond == logic.False || weight == logic.Zero || s.boxIsEmpty() {
		return []dag.ID{dag.Zero}
	}
	for done, v := range tree.order {
		step := &tree.steps[v]
		if v == keep {
			continue
		}
		if step.sent = s.cached(step); step.sent.isZero() {
			return []dag.ID{dag.Zero}
		}
		if s.Progress != nil {
			s.Progress(done+1, len(tree.order), s.Builder.Len())
		}
	}
	parts := []dag.ID{s.leaf(weight)}
	for _, root := range tree.roots {
		if root.v != keep {
			parts = append(parts, root.sent.value)
		}
	}
	return parts
}

func (s *Search) boxIsEmpty() bool {
	for v, i := range s.box {
		if value, observed := s.Observed[linear.Var(v)]; observed && !i.Holds(value) || !observed && i.IsEmpty() {
			return true
		}
	}
	return false
}

// A message is the integral of a subtree as a function of its context. One
// field is set, according to whether that has no variable, one, or more.
type message struct {
	id     int
	value  dag.ID
	spline spline.Spline
	terms  []term
}

func (m *message) isZero() bool { return m.value == dag.Zero && len(m.spline)+len(m.terms) == 0 }

// cached returns the message of a step, which its variable, factors and incoming messages determine.
func (s *Search) cached(step *step) *message {
	key := binary.AppendUvarint(make([]byte, 0, 64), uint64(step.v))
	for _, f := range step.factors {
		key = binary.AppendUvarint(key, 2*uint64(f.Expr.ID))
	}
	for _, child := range step.children {
		key = binary.AppendUvarint(key, 2*uint64(child.sent.id)+1)
	}
	m := s.messages[string(key)]
	if m == nil {
		m = s.eliminate(step)
		m.id = len(s.messages)
		s.messages[string(key)] = m
	}
	return m
}

func (s *Search) eliminate(step *step) *message {
	s.Meter.Spend(1000)
	density := s.density(step)
	switch bounded := s.box[step.v].IsBounded(); {
	case bounded && len(step.context) == 0:
		return &message{value: s.axis(step.v).Total(density)}
	case bounded && step.isEdge() && s.box[step.parent()].IsBounded():
		return &message{spline: s.acrossEdge(step.v, step.parent(), density, step.shared())}
	}
	return s.acrossCells(step, density)
}

func (s *Search) axis(v linear.Var) spline.Axis {
	return spline.Axis{Builder: s.Builder, Var: v, Discrete: s.theory.IsBool(v), Seams: s.seams[v]}
}

// conjoin returns the conjunction of the constraints among factors, and the product of the weights.
func (s *Search) conjoin(factors []primal.Factor) (cond, weight *logic.Expr) {
	conds, weights := make([]*logic.Expr, 0, 8), make([]*logic.Expr, 0, 8)
	for _, f := range factors {
		if f.Expr.IsFormula() {
			conds = append(conds, f.Expr)
		} else {
			weights = append(weights, f.Expr)
		}
	}
	return s.Table.And(conds...), s.Table.Mul(weights...)
}
