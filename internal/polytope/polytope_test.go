package polytope

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// hasInterior decides forms < 0 by Fourier-Motzkin elimination.
func hasInterior(forms []linear.Form, vars linear.Var) bool {
	for v := range vars {
		var rest []linear.Form
		for _, f := range forms {
			if f.Coef(v).IsZero() {
				rest = append(rest, f)
			}
			for _, g := range forms {
				if f.Coef(v).Sign() < 0 && g.Coef(v).Sign() > 0 {
					rest = append(rest, f.Solve(v).Sub(g.Solve(v)))
				}
			}
		}
		forms = rest
	}
	for _, f := range forms {
		if f.Const.Sign() >= 0 {
			return false
		}
	}
	return true
}

func rowsOf(c cell.Cell) []linear.Form {
	forms := c.Cuts
	for _, r := range c.Ranges {
		if r.IsBounded() {
			forms = append(forms, linear.Line(rat.Int(-1), r.Var, r.Lo), linear.Line(rat.One, r.Var, r.Hi.Neg()))
		}
	}
	return forms
}

// Small coefficients make most of these degenerate, and the nudge puts others closer to it than floats can tell.
func TestDecisionsAreExact(t *testing.T) {
	r, nudge, vars := rand.New(rand.NewPCG(5, 6)), rat.Frac(1, 10).Pow(30), []linear.Var{0, 1, 2}
	boxes := []cell.Interval{{Lo: rat.Int(-1), Hi: rat.One}, cell.Everywhere, {Hi: rat.Int(10).Pow(400)}}
	for trial := range 600 {
		s := NewSpace(func(linear.Var) cell.Interval { return boxes[trial%3] }, nil)
		var p Polytope
		for range 6 {
			f := linear.Constant(rat.Int(r.Int64N(3) - 1).Add(nudge.Mul(rat.Int(r.Int64N(3) - 1))))
			for _, v := range r.Perm(3)[:2+r.IntN(2)] {
				f = f.AddScaled(rat.Int(2*r.Int64N(2)-1), linear.Variable(linear.Var(v)))
			}
			clipped, ok := s.Clip(p, s.AtMostZero(f))
			if want := hasInterior(append(rowsOf(s.Cell(p, vars)), f), 3); ok != want {
				t.Fatalf("trial %d: Clip says %v", trial, ok)
			} else if ok {
				p = clipped
			}
		}
		kept := s.Simplify(p).cuts
		for _, cut := range p.cuts {
			others := Polytope{cuts: slices.DeleteFunc(slices.Clone(kept), func(h *Halfspace) bool { return h == cut })}
			if needed := hasInterior(append(rowsOf(s.Cell(others, vars)), cut.asForm().Neg()), 3); needed != slices.Contains(kept, cut) {
				t.Fatalf("trial %d: Simplify is wrong about a cut that is needed: %v", trial, needed)
			}
		}
	}
}
