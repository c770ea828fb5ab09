package dag

import (
	"strings"
	"testing"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

// A specimen is a valid circuit over the reals x, y, z and the Boolean a, for a test to spoil.
type specimen struct {
	Circuit
	b          *Builder
	overA      ID // the sum over a
	overZ      ID // the integral over z
	overY      ID // over y from 0 to x
	withoutX   ID
	withoutA   ID
	x, y, z, a linear.Var
	unit       cell.Interval
}

func newSpecimen() *specimen {
	s := &specimen{b: NewBuilder(), x: 0, y: 1, z: 2, a: 3, unit: cell.Interval{Hi: rat.One}}
	b := s.b
	s.overA = b.Sum(b.Indicator(s.a, false), b.Product(b.Indicator(s.a, true), b.Parameter(0)))
	s.overZ = s.integral(s.z, One)
	s.overY = b.Interpolate(cell.Of(s.x, s.unit), b.Integrate(s.y, linear.Form{}, linear.Variable(s.x), One))
	s.withoutX = b.Product(s.overA, s.overY, s.overZ)
	s.withoutA = s.integral(s.x, b.Product(s.overY, s.overZ))
	source := &syntax.Theory{
		Variables:  []syntax.Declaration{{Name: "x"}, {Name: "y"}, {Name: "z"}, {Name: "a", Sort: syntax.Bool}},
		Parameters: []syntax.Param{{Name: "p"}},
	}
	s.Circuit = Circuit{
		Graph:   &b.Graph,
		Theory:  &logic.Theory{Source: source, Queries: []*logic.Expr{logic.False}},
		Parents: []linear.Var{linear.NoVar, s.x, linear.NoVar, linear.NoVar},
		Forest:  true,
		Total:   s.integral(s.x, s.withoutX),
		Queries: []ID{Zero},
		Marginals: []Marginal{
			{s.x, []Piece{{s.unit, s.withoutX}}},
			{s.a, []Piece{{cell.Interval{}, s.withoutA}, {cell.Interval{Lo: rat.One, Hi: rat.One}, s.withoutA}}},
		},
	}
	return s
}

func (s *specimen) integral(v linear.Var, body ID) ID {
	return s.b.Integrate(v, linear.Form{}, linear.Constant(rat.One), body)
}

func (s *specimen) piece(cuts []linear.Form, ranges ...cell.Range) {
	s.b.Add(Spec{Kind: Interpolate, Args: []ID{s.overY}, Piece: cell.Cell{Ranges: ranges, Cuts: cuts}})
}

func (s *specimen) on(v linear.Var) cell.Range { return cell.Range{Var: v, Interval: s.unit} }

func sumOfVariables(vars ...linear.Var) (f linear.Form) {
	for _, v := range vars {
		f.Terms = append(f.Terms, linear.Term{Var: v, Coef: rat.One})
	}
	return f
}

// loop makes the total integrate z between bounds in both x and y.
func (s *specimen) loop() {
	inner := s.b.Integrate(s.z, linear.Form{}, sumOfVariables(s.x, s.y), s.overA)
	s.Total = s.integral(s.x, s.integral(s.y, inner))
}

func TestCheckAccepts(t *testing.T) {
	for name, change := range map[string]func(*specimen){
		"the specimen":            func(*specimen) {},
		"a total of zero":         func(s *specimen) { s.Total = Zero },
		"a loop":                  func(s *specimen) { s.loop(); s.Forest = false },
		"a loop under a query":    func(s *specimen) { total := s.Total; s.loop(); s.Total, s.Queries[0] = total, s.Total },
		"a piece beyond its node": func(s *specimen) { s.piece([]linear.Form{sumOfVariables(s.x, s.z)}, s.on(s.x), s.on(s.z)) },
	} {
		s := newSpecimen()
		if change(s); s.Check() != nil {
			t.Errorf("%s: %v", name, s.Check())
		}
	}
}

func TestCheckRefuses(t *testing.T) {
	infinite := linear.Constant(rat.Inf)
	for _, test := range []struct {
		want  string
		spoil func(s *specimen)
	}{
		{"no graph", func(s *specimen) { s.Graph = nil }},
		{"first two nodes", func(s *specimen) { s.Graph = &Graph{} }},
		{"pseudo tree has 3 variables", func(s *specimen) { s.Parents = s.Parents[1:] }},
		{"unknown variable 4", func(s *specimen) { s.Parents[2] = 4 }},
		{"cycle", func(s *specimen) { s.Parents[s.x] = s.y }},
		{"cycle", func(s *specimen) { s.Parents[s.x], s.Parents[s.z] = s.z, s.z }},

		{"no place", func(s *specimen) { s.b.Observe(s.x, rat.One, s.overY) }},
		{"cannot have 1 children", func(s *specimen) { s.b.Add(Spec{Kind: Sum, Args: []ID{One}}) }},
		{"does not come before", func(s *specimen) { s.Graph.At(s.overZ).Args[0] = s.overZ }},
		{"cannot have 0 variables", func(s *specimen) { s.b.Add(Spec{Kind: Affine}) }},
		{"factors", func(s *specimen) { s.b.Power(s.b.Parameter(0), 1<<30) }},
		{"no parameter 1", func(s *specimen) { s.b.Parameter(1) }},
		{"no variable 4", func(s *specimen) { s.b.Affine(sumOfVariables(4)) }},
		{`"x" is not a Boolean`, func(s *specimen) { s.b.Indicator(s.x, true) }},
		{`"a" is not a real`, func(s *specimen) { s.integral(s.a, One) }},
		{"do not ascend", func(s *specimen) { s.b.Affine(sumOfVariables(s.x, s.x)) }},
		{"is zero", func(s *specimen) { s.b.Affine(linear.Form{Terms: []linear.Term{{Var: s.x}}}) }},
		{"infinite", func(s *specimen) { s.b.Integrate(s.x, linear.Form{}, infinite, One) }},
		{"that it bounds", func(s *specimen) { s.b.Integrate(s.x, linear.Form{}, sumOfVariables(s.x), One) }},
		{"above its upper", func(s *specimen) { s.b.Integrate(s.x, linear.Constant(rat.One), linear.Form{}, One) }},

		{"lacks a range", func(s *specimen) { s.piece(nil, s.on(s.z)) }},
		{"do not ascend", func(s *specimen) { s.piece(nil, s.on(s.z), s.on(s.x)) }},
		{"empty or unbounded", func(s *specimen) { s.piece(nil, cell.Range{Var: s.x}) }},
		{"empty or unbounded", func(s *specimen) { s.piece(nil, cell.Range{Var: s.x, Interval: cell.Everywhere}) }},
		{"fewer than two", func(s *specimen) { s.piece([]linear.Form{sumOfVariables(s.x)}, s.on(s.x)) }},
		{"without a range", func(s *specimen) { s.piece([]linear.Form{sumOfVariables(s.x, s.z)}, s.on(s.x)) }},

		{"different variables", func(s *specimen) { s.b.Sum(s.overA, s.overZ) }},
		{"twice", func(s *specimen) { s.b.Product(s.Total, s.overZ) }},
		{"each variable once", func(s *specimen) { s.Total = s.withoutA }},
		{"each variable once", func(s *specimen) { s.Total = s.b.Product(s.withoutA, s.overZ) }},
		{"each variable once", func(s *specimen) { s.Queries[0] = One }},
		{`depends on "z"`, func(s *specimen) { s.Total = s.b.Product(s.Total, s.b.Affine(sumOfVariables(s.z))) }},
		{"twice", func(s *specimen) { s.integral(s.z, s.b.Product(s.Total, s.b.Affine(sumOfVariables(s.z)))) }},
		{"no node -1", func(s *specimen) { s.Total = -1 }},
		{"0 queries", func(s *specimen) { s.Queries = nil }},
		{"in a forest", (*specimen).loop},

		{"out of order", func(s *specimen) { s.Marginals[1] = s.Marginals[0] }},
		{"each variable once", func(s *specimen) { s.Marginals[1].Pieces[0].Node = s.Total }},
		{"neither false nor true", func(s *specimen) { s.Marginals[1].Pieces[0].Hi = rat.One }},
		{"empty or unbounded", func(s *specimen) { s.Marginals[0].Pieces[0].Hi = rat.Inf }},
		{"piece before", func(s *specimen) { s.Marginals[1].Pieces[1] = s.Marginals[1].Pieces[0] }},
		{"piece before", func(s *specimen) {
			s.Marginals[0].Pieces = append(s.Marginals[0].Pieces, Piece{cell.Interval{Lo: rat.Frac(1, 2), Hi: rat.Int(2)}, s.withoutX})
		}},
	} {
		s := newSpecimen()
		test.spoil(s)
		if err := s.Check(); err == nil || !strings.Contains(err.Error(), test.want) {
			t.Errorf("got %v, want an error with %q", err, test.want)
		}
	}
}
