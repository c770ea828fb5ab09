package algebra

import (
	"math/big"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A model approximates a polynomial by num·2^exp, in the local coordinates of a
// frame. Wherever the polynomial is used, every coordinate is in [-1, 1] and the
// error is at most rad. A model is immutable.
type model struct {
	num   *poly
	exp   int
	rad   wide.Float
	frame frame
}

func (m model) bytes() int { return m.num.bytes() }

// norm bounds the approximation by the sum of the sizes of its coefficients.
func (m model) norm() wide.Float {
	var sum, size big.Int
	m.num.each(func(n *big.Int) { sum.Add(&sum, size.Abs(n)) })
	return up(wide.OfInt(&sum)).Shift(m.exp)
}

const (
	// minPrecision keeps the error of a rounded bound below 1/limit.Degree by far.
	minPrecision = 64
	// guardBits are kept below a model's radius. More would be noise.
	guardBits = 32
)

// models is arithmetic on models that rounds to a precision. The operands of
// an operation are in one frame, which the caller gives to the result.
type models struct {
	ring
	precision int
}

// quantum returns the exponent of the last bit of m that is worth keeping.
func (r *models) quantum(m model) int {
	top := 0
	m.num.each(func(n *big.Int) { top = max(top, n.BitLen()) })
	exp := m.exp + top - r.precision
	if _, noise := m.rad.Parts(); !m.rad.IsZero() && (top == 0 || noise-guardBits > exp) {
		return noise - guardBits
	}
	return exp
}

// truncate divides p by 2^n in place, and returns how many coefficients lost bits.
func (r *models) truncate(p *poly, n uint) (inexact int) {
	p.each(func(c *big.Int) {
		if c.TrailingZeroBits() < n {
			inexact++
		}
		negative := c.Sign() < 0
		if c.Rsh(c.Abs(c), n); negative {
			c.Neg(c)
		}
	})
	return inexact
}

// round rounds a new model in place.
func (r *models) round(m model) model {
	if exp := r.quantum(m); exp > m.exp {
		m.rad = m.rad.Add(ulps(r.truncate(m.num, uint(exp-m.exp)), exp))
		m.exp = exp
	}
	m.num.trim()
	m.rad = up(m.rad)
	if _, noise := m.rad.Parts(); max(m.exp, -m.exp, noise, -noise) > limit.ResultBits {
		limit.Abort(errLongNumber())
	}
	return m
}

func ulps(n, exp int) wide.Float { return wide.New(float64(n), exp) }

// rescaled returns a copy of m with the given exponent.
func (r *models) rescaled(m model, exp int) model {
	z := model{num: r.product(m.num, integer(one)), exp: exp, rad: m.rad}
	if exp > m.exp {
		z.rad = up(z.rad.Add(ulps(r.truncate(z.num, uint(exp-m.exp)), exp)))
	} else {
		z.num.each(func(n *big.Int) { n.Lsh(n, uint(m.exp-exp)) })
	}
	return z
}

// affine returns f, with no more bits than it needs.
func (r *models) affine(f linear.Form) model {
	_, top := sizeOf(f).Parts()
	return r.fixed(f, top-r.precision)
}

// fixed returns f rounded to multiples of 2^exp.
func (r *models) fixed(f linear.Form, exp int) model {
	m := model{num: new(poly), exp: exp}
	set := func(n *big.Int, c rat.Rat) {
		r.meter.Spend(c.BitLen() + r.precision)
		n.Set(floor(c, exp))
		if _, den := c.Ints(); int(den.TrailingZeroBits()) < den.BitLen()-1 || den.BitLen()-1 > -exp {
			m.rad = up(m.rad.Add(ulps(1, exp)))
		}
	}
	if !f.Const.IsZero() {
		set(&m.num.n, f.Const)
	}
	for _, t := range f.Terms {
		set(&r.focus(m.num, rankOf(t.Var), 2)[1].n, t.Coef)
	}
	zeros := uint(r.precision)
	m.num.each(func(n *big.Int) { zeros = min(zeros, n.TrailingZeroBits()) })
	r.truncate(m.num, zeros)
	m.exp += int(zeros)
	m.num.trim()
	return m
}

// sizeOf bounds a form over local coordinates.
func sizeOf(f linear.Form) wide.Float {
	size := up(f.Const.Wide().Abs())
	for _, t := range f.Terms {
		size = up(size.Add(t.Coef.Wide().Abs()))
	}
	return size
}

func (r *models) add(a, b model) model {
	switch {
	case a.num.isZero() && a.rad.IsZero():
		return b
	case b.num.isZero() && b.rad.IsZero():
		return a
	}
	exp := max(r.quantum(a), r.quantum(b), min(a.exp, b.exp))
	a, b = r.rescaled(a, exp), r.rescaled(b, exp)
	r.addProduct(a.num, b.num, integer(one))
	a.rad = a.rad.Add(b.rad)
	return r.round(a)
}

func (r *models) times(a, b model) model {
	rad := a.rad.Mul(b.norm().Add(b.rad)).Add(a.norm().Mul(b.rad))
	return r.round(model{num: r.product(a.num, b.num), exp: a.exp + b.exp, rad: rad})
}

// substitute returns m with x, which is in [-1, 1] wherever it is used, for the coordinate of v.
func (r *models) substitute(m model, v linear.Var, x linear.Form) model {
	m = r.rescaled(m, r.quantum(m))
	at := r.compose(m, r.split(m.num, v), x)
	at.rad = at.rad.Add(m.rad)
	return r.round(at)
}

// integrate returns the integral of m over the coordinate of v, between bounds like substitute's x.
func (r *models) integrate(m model, v linear.Var, lo, hi linear.Form) model {
	m = r.rescaled(m, r.quantum(m))
	coefs, inexact := append([]poly{{}}, r.split(m.num, v)...), 0
	for k := range coefs {
		divisor := big.NewInt(int64(k))
		coefs[k].each(func(n *big.Int) {
			if n.QuoRem(n, divisor, &r.scratch); r.scratch.Sign() != 0 {
				inexact++
			}
		})
	}
	gap, lower := r.compose(m, coefs, hi), r.compose(m, coefs, lo)
	r.addProduct(gap.num, lower.num, integer(big.NewInt(-1)))
	widest := sizeOf(hi.Sub(lo))
	if two := wide.Of(2); widest.Cmp(two) > 0 {
		widest = two
	}
	gap.rad = gap.rad.Add(lower.rad).Add(ulps(2*inexact, m.exp)).Add(m.rad.Mul(widest))
	return r.round(gap)
}

// compose returns the sum of coefs[k]·x^k, in the units of m and with its own
// error only. The rounded x is within 2^-50 of [-1, 1], so no power of it passes
// 2: that bounds what becomes of each truncation, and the slope of the sum.
func (r *models) compose(m model, coefs []poly, x linear.Form) model {
	at, inexact := r.fixed(x, -r.precision), 0
	sum := r.horner(coefs, nil, at.num, func(p *poly) { inexact += r.truncate(p, uint(-at.exp)) })
	var slope wide.Float
	if !at.rad.IsZero() {
		slope = model{num: &poly{coefs: coefs}, exp: m.exp}.norm().Times(2 * float64(len(coefs)-1))
	}
	return model{num: sum, exp: m.exp, rad: ulps(2*inexact, m.exp).Add(slope.Mul(at.rad))}
}
