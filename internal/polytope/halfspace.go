// Package polytope clips, simplifies and projects convex cells. Floats propose
// each decision and either an error bound or integers confirm it, so every
// decision is exact. Boundaries have no volume: a cell without interior is empty.
package polytope

import (
	"math"
	"math/big"
	"slices"

	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/hashset"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A Halfspace is where an affine form is at most zero. Within one [Space],
// equal half-spaces are one pointer.
type Halfspace struct {
	id     int
	vars   []linear.Var
	coefs  []big.Int // coprime; one for each variable, then the constant
	approx []float64 // coefs over a common power of two

	// These are made on demand.
	opposite *Halfspace
	form     *linear.Form
	bounds   []*linear.Form // the boundary, solved for each variable
}

// The half-spaces of constant forms.
var (
	always = &Halfspace{}
	never  = &Halfspace{}
)

// A Space is a box, and the half-spaces made in it. It is for one goroutine.
type Space struct {
	box      func(linear.Var) cell.Interval
	meter    *limit.Meter
	known    hashset.Set[*Halfspace]
	compared map[comparison]*Halfspace
	system   system
}

// NewSpace returns a space whose variables range over box, which may be unbounded.
func NewSpace(box func(linear.Var) cell.Interval, meter *limit.Meter) *Space {
	return &Space{box: box, meter: meter, compared: map[comparison]*Halfspace{}}
}

// AtMostZero returns the half-space where f ≤ 0.
func (s *Space) AtMostZero(f linear.Form) *Halfspace {
	vars, values := make([]linear.Var, len(f.Terms)), make([]rat.Rat, len(f.Terms)+1)
	for i, t := range f.Terms {
		vars[i], values[i] = t.Var, t.Coef
	}
	values[len(vars)] = f.Const
	return s.intern(vars, integers(values))
}

// integers returns values times their common denominator.
func integers(values []rat.Rat) []big.Int {
	common, scratch := big.NewInt(1), new(big.Int)
	for _, value := range values {
		_, den := value.Ints()
		common.Mul(common, scratch.Quo(den, scratch.GCD(nil, nil, common, den)))
	}
	ints := make([]big.Int, len(values))
	for i, value := range values {
		num, den := value.Ints()
		ints[i].Mul(num, scratch.Quo(common, den))
	}
	return ints
}

func (s *Space) intern(vars []linear.Var, coefs []big.Int) *Halfspace {
	if len(vars) == 0 {
		if coefs[0].Sign() < 0 {
			return always
		}
		return never
	}
	s.meter.Spend(len(coefs) * (500 + coefs[0].BitLen()*8))
	divideByContent(coefs)
	var hash uint64
	for _, v := range vars {
		hash = rat.Mix(hash, uint64(v))
	}
	for i := range coefs {
		hash = rat.Mix(hash, uint64(coefs[i].Sign()))
		for _, word := range coefs[i].Bits() {
			hash = rat.Mix(hash, uint64(word))
		}
	}
	h, found := s.known.Find(hash, func(h *Halfspace) bool {
		return slices.Equal(h.vars, vars) && slices.EqualFunc(h.coefs, coefs, func(a, b big.Int) bool { return a.Cmp(&b) == 0 })
	})
	if !found {
		h = &Halfspace{id: s.known.Len(), vars: vars, coefs: coefs, approx: approximate(coefs)}
		s.known.Add(hash, h)
	}
	return h
}

func divideByContent(coefs []big.Int) {
	var content, rest big.Int
	content.Abs(&coefs[0])
	for i := 1; i < len(coefs) && content.BitLen() > 1; i++ {
		content.GCD(nil, nil, &content, rest.Rem(&coefs[i], &content))
	}
	if content.BitLen() > 1 {
		for i := range coefs {
			coefs[i].Quo(&coefs[i], &content)
		}
	}
}

func approximate(coefs []big.Int) []float64 {
	longest := 0
	for i := range coefs {
		longest = max(longest, coefs[i].BitLen())
	}
	approx := make([]float64, len(coefs))
	for i := range coefs {
		frac, exp := wide.OfInt(&coefs[i]).Parts()
		approx[i] = math.Ldexp(frac, exp-longest)
	}
	return approx
}

// Opposite returns the other side of h, which has a variable.
func (s *Space) Opposite(h *Halfspace) *Halfspace {
	if h.opposite == nil {
		coefs := make([]big.Int, len(h.coefs))
		for i := range coefs {
			coefs[i].Neg(&h.coefs[i])
		}
		h.opposite = s.intern(h.vars, coefs)
		h.opposite.opposite = h
	}
	return h.opposite
}

// coef returns the coefficient of v, or nil if there is none.
func (h *Halfspace) coef(v linear.Var) *big.Int {
	if i := slices.Index(h.vars, v); i >= 0 {
		return &h.coefs[i]
	}
	return nil
}

// scaled returns the form of h without the variable skip, divided by den.
func (h *Halfspace) scaled(skip linear.Var, den *big.Int) *linear.Form {
	f := &linear.Form{Const: rat.OfInts(&h.coefs[len(h.vars)], den)}
	for i, v := range h.vars {
		if v != skip {
			f.Terms = append(f.Terms, linear.Term{Var: v, Coef: rat.OfInts(&h.coefs[i], den)})
		}
	}
	return f
}

func (h *Halfspace) asForm() linear.Form {
	if h.form == nil {
		h.form = h.scaled(linear.NoVar, big.NewInt(1))
	}
	return *h.form
}

// bound returns the value of v on the boundary of h.
func (h *Halfspace) bound(v linear.Var) linear.Form {
	if h.bounds == nil {
		h.bounds = make([]*linear.Form, len(h.vars))
	}
	i := slices.Index(h.vars, v)
	if h.bounds[i] == nil {
		h.bounds[i] = h.scaled(v, new(big.Int).Neg(&h.coefs[i]))
	}
	return *h.bounds[i]
}

type comparison struct {
	a, b *Halfspace
	v    linear.Var
}

// below returns the half-space where the bound that a puts on v is below b's.
func (s *Space) below(a, b *Halfspace, v linear.Var) *Halfspace {
	key := comparison{a, b, v}
	if h := s.compared[key]; h != nil {
		return h
	}
	// With a = p·v + f and b = q·v + g, -f/p < -g/q is (p·g - q·f)/(p·q) < 0.
	p, q := new(big.Int).Set(a.coef(v)), new(big.Int).Neg(b.coef(v))
	if p.Sign() == q.Sign() {
		p.Neg(p)
		q.Neg(q)
	}
	all := slices.Concat(a.vars, b.vars)
	slices.Sort(all)
	all = slices.Compact(all)
	vars, coefs := all[:0], make([]big.Int, len(all)+1)
	for _, u := range all {
		if sum := &coefs[len(vars)]; u != v && combine(sum, p, b.coef(u), q, a.coef(u)).Sign() != 0 {
			vars = append(vars, u)
		}
	}
	combine(&coefs[len(vars)], p, &b.coefs[len(b.vars)], q, &a.coefs[len(a.vars)])
	h := s.intern(vars, coefs[:len(vars)+1])
	s.compared[key] = h
	return h
}

// combine sets sum to p·x + q·y, where nil is zero.
func combine(sum, p, x, q, y *big.Int) *big.Int {
	switch {
	case x == nil:
		return sum.Mul(q, y)
	case y == nil:
		return sum.Mul(p, x)
	}
	return sum.Add(sum.Mul(p, x), new(big.Int).Mul(q, y))
}
