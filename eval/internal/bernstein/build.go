package bernstein

import (
	"cmp"
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// maxDegree leaves room for the polynomials on the way to one of the highest degree allowed.
const maxDegree = 2 * limit.Degree

// A Builder records operations, and computes nothing until [Builder.Build].
// Its methods report limits through [limit.Abort]. Call Reset before using it.
type Builder struct {
	ops     []op
	known   []*Poly
	params  map[int32]Reg // one op each, whose adjoint is the whole derivative
	outputs []Reg
	slots   allocator
}

var builtIn = []*Poly{
	^Zero: {},
	^One:  {vector: vector{shape: scalar, v: []float64{1}}, state: positive},
	^Void: {},
}

// Reset empties b and keeps its memory.
func (b *Builder) Reset() {
	if b.params == nil || len(b.params) > 0 {
		b.params = map[int32]Reg{}
	}
	clear(b.known)
	b.ops, b.known, b.outputs = b.ops[:0], append(b.known[:0], builtIn...), b.outputs[:0]
}

func (b *Builder) shape(r Reg) shape {
	if r < 0 {
		return b.known[^r].shape
	}
	return b.ops[r].shape
}

// Len returns how many coefficients r stores.
func (b *Builder) Len(r Reg) int { return b.shape(r).len() }

// Varies reports whether r depends on a parameter.
func (b *Builder) Varies(r Reg) bool { return r >= 0 && b.ops[r].varying }

// emit records an operation, whose other fields the caller may then set.
func (b *Builder) emit(code opcode, s shape, x, y Reg) Reg {
	if s.degree > maxDegree {
		limit.Abort(limit.Exceeded("for the degree of a polynomial", limit.Degree))
	}
	if len(b.ops) >= limit.Operations {
		limit.Abort(limit.Exceeded("operations in an evaluation", limit.Operations))
	}
	if len(b.ops) == cap(b.ops) {
		b.ops = slices.Grow(b.ops, min(len(b.ops)+64, limit.Operations-len(b.ops)))
	}
	varying := code == opParameter || b.Varies(x) || b.Varies(y)
	b.ops = append(b.ops, op{code: code, varying: varying, shape: s, a: x, b: y, lastUse: unused})
	return Reg(len(b.ops) - 1)
}

// with gives the op of r its numbers.
func (b *Builder) with(r Reg, x, y number) Reg {
	o := &b.ops[r]
	o.x, o.y, o.roundings = x.Float, y.Float, max(x.roundings, y.roundings)
	return r
}

func (b *Builder) literal(s shape, x number) Reg {
	if x.IsZero() {
		return Zero
	}
	return b.with(b.emit(opLiteral, s, One, One), x, number{})
}

// Constant returns the number x.
func (b *Builder) Constant(x rat.Rat) Reg {
	if x.IsOne() {
		return One
	}
	return b.literal(scalar, rounded(x))
}

// Approximately returns the number that x is within rat.Roundings roundings of.
func (b *Builder) Approximately(x wide.Float) Reg { return b.literal(scalar, number{x, rat.Roundings}) }

// Line returns the polynomial of degree one at most that goes from start to end.
func (b *Builder) Line(start, end rat.Rat) Reg {
	switch {
	case start.Equal(end):
		return b.Constant(start)
	case start.IsZero():
		return b.literal(shape{1, 1, 2}, rounded(end))
	case end.IsZero():
		return b.literal(shape{1, 0, 1}, rounded(start))
	}
	return b.with(b.emit(opLine, full(1), One, One), rounded(start), rounded(end))
}

// Monomial returns t^up·(1-t)^down.
func (b *Builder) Monomial(up, down int32) Reg {
	if up+down == 0 {
		return One
	}
	s := shape{up + down, up, up + 1}
	r := b.emit(opLiteral, s, One, One) // checks the degree
	ways := choose(int(s.degree), int(up))
	return b.with(r, number{wide.New(1/ways.frac, -ways.exp), binomialRoundings(int(s.degree)) + 1}, number{})
}

// Parameter returns the value of a parameter.
func (b *Builder) Parameter(index int32) Reg {
	if r, ok := b.params[index]; ok {
		return r
	}
	r := b.emit(opParameter, scalar, One, One)
	b.ops[r].index, b.params[index] = index, r
	return r
}

// Known returns a polynomial that an earlier builder computed.
func (b *Builder) Known(p *Poly) Reg {
	if p.state == zero {
		return Zero
	}
	b.known = append(b.known, p)
	return ^Reg(len(b.known) - 1)
}

// Input returns a number to be given to [Builder.Supply], if it proves to be needed.
func (b *Builder) Input() Reg { return b.emit(opBall, scalar, One, One) }

// Supply gives an input its value.
func (b *Builder) Supply(input Reg, x wide.Ball) { b.ops[input].x, b.ops[input].y = x.Mid, x.Rad }

// Add returns x+y.
func (b *Builder) Add(x, y Reg) Reg {
	switch {
	case x == Void || y == Zero:
		return x
	case y == Void || x == Zero:
		return y
	}
	degree := max(b.shape(x).degree, b.shape(y).degree)
	x, y = b.elevate(x, degree), b.elevate(y, degree)
	s, t := b.shape(x), b.shape(y)
	return b.emit(opAdd, shape{degree, min(s.lo, t.lo), max(s.hi, t.hi)}, x, y)
}

// elevate writes r in the basis of a higher degree.
func (b *Builder) elevate(r Reg, degree int32) Reg {
	if rise := degree - b.shape(r).degree; rise > 0 {
		return b.Mul(r, b.literal(full(rise), number{Float: wide.Of(1)}))
	}
	return r
}

// Mul returns x·y.
func (b *Builder) Mul(x, y Reg) Reg {
	switch {
	case x == Void || y == One:
		return x
	case y == Void || x == One:
		return y
	case x == Zero || y == Zero:
		return Zero
	}
	s, t := b.shape(x), b.shape(y)
	switch {
	case t == scalar:
		return b.emit(opScale, s, x, y)
	case s == scalar:
		return b.emit(opScale, t, y, x)
	}
	return b.emit(opMul, shape{s.degree + t.degree, s.lo + t.lo, s.hi + t.hi - 1}, x, y)
}

// Sum returns the sum of terms, which it reorders.
func (b *Builder) Sum(terms []Reg) Reg { return b.reduce(terms, Zero, (*Builder).Add) }

// Product returns the product of factors, which it reorders.
func (b *Builder) Product(factors []Reg) Reg { return b.reduce(factors, One, (*Builder).Mul) }

// reduce joins what does not vary first, so that it folds, and like degrees with each other.
func (b *Builder) reduce(args []Reg, identity Reg, join func(*Builder, Reg, Reg) Reg) Reg {
	if len(args) <= 2 {
		return b.pairwise(args, identity, join)
	}
	fixed := 0
	for i, r := range args {
		if !b.Varies(r) {
			args[fixed], args[i] = r, args[fixed]
			fixed++
		}
	}
	byDegree := func(x, y Reg) int { return cmp.Compare(b.shape(x).degree, b.shape(y).degree) }
	if fixed > 0 {
		slices.SortFunc(args[:fixed], byDegree)
		args[fixed-1] = b.pairwise(args[:fixed], identity, join)
		args = args[fixed-1:]
	}
	slices.SortFunc(args, byDegree)
	return b.pairwise(args, identity, join)
}

func (b *Builder) pairwise(args []Reg, identity Reg, join func(*Builder, Reg, Reg) Reg) Reg {
	switch len(args) {
	case 0:
		return identity
	case 1:
		return args[0]
	}
	half := (len(args) + 1) / 2
	return join(b, b.pairwise(args[:half], identity, join), b.pairwise(args[half:], identity, join))
}
