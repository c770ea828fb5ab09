package algebra

import "math/big"

const (
	// libraryBits is the size up to which math/big finds a gcd within a tenth of a
	// second. Its method is quadratic and cannot be cancelled.
	libraryBits = 1 << 18
	// stepBits is the size of the job below which plain Euclidean steps are best.
	stepBits = 64
)

// gcd returns the greatest common divisor of a and the positive b, which it may be.
func (r *ring) gcd(a, b *big.Int) *big.Int {
	if isUnit(b) || a.CmpAbs(b) == 0 {
		return b
	}
	if min(a.BitLen(), b.BitLen()) > libraryBits {
		p := pair{new(big.Int).Abs(a), new(big.Int).Set(b)}
		p.order(nil)
		for p[1].BitLen() > libraryBits {
			r.shorten(&p, p[0].BitLen()-p[1].BitLen()*3/4, nil)
		}
		a, b = p[0], p[1]
	}
	r.meter.Spend(100 + 4*len(a.Bits())*len(b.Bits()))
	return new(big.Int).GCD(nil, nil, a, b)
}

type pair [2]*big.Int

// A record is the columns of the matrix that took a pair to its present value.
// Its determinant is ±1, so the gcd is kept however well the steps were chosen.
type record []pair

// shorten takes Euclidean steps on a descending pair until the second number is
// drop bits shorter than the first was, and does the same to log. The leading
// bits decide the steps, so each half of them is found on shorter numbers.
func (r *ring) shorten(p *pair, drop int, log record) {
	for target := p[0].BitLen() - drop; p[1].BitLen() > max(target, 0); {
		size := p[0].BitLen()
		if part := min(size-target, drop/2); part > stepBits && size-p[1].BitLen() < part {
			shift := uint(max(size-2*part-stepBits, 0))
			steps := record{{big.NewInt(1), new(big.Int)}, {new(big.Int), big.NewInt(1)}}
			r.shorten(&pair{new(big.Int).Rsh(p[0], shift), new(big.Int).Rsh(p[1], shift)}, part, steps)
			for _, q := range append([]pair{*p}, log...) {
				r.replay(steps, q)
			}
			p.order(log)
		}
		if p[1].BitLen() > max(target, 0) {
			r.step(p, log)
		}
	}
}

// step replaces (a, b) with (b, a mod b).
func (r *ring) step(p *pair, log record) {
	r.meter.Spend(200 + len(p[0].Bits())*(1+len(p[0].Bits())-len(p[1].Bits())))
	var quotient big.Int
	quotient.QuoRem(p[0], p[1], p[0])
	for _, q := range log {
		q[0].Sub(q[0], r.mul(&r.scratch, &quotient, q[1]))
	}
	p.order(log)
}

// replay multiplies q, in place, by the matrix of steps.
func (r *ring) replay(steps record, q pair) {
	var first big.Int
	first.Add(r.mul(&first, steps[0][0], q[0]), r.mul(&r.scratch, steps[1][0], q[1]))
	q[1].Add(r.mul(q[1], steps[1][1], q[1]), r.mul(&r.scratch, steps[0][1], q[0]))
	q[0].Set(&first)
}

// order makes p non-negative and descending, and does the same to log.
func (p *pair) order(log record) {
	for i, n := range p {
		if n.Sign() < 0 {
			n.Neg(n)
			for _, q := range log {
				q[i].Neg(q[i])
			}
		}
	}
	if p[0].Cmp(p[1]) < 0 {
		p[0], p[1] = p[1], p[0]
		for i, q := range log {
			log[i] = pair{q[1], q[0]}
		}
	}
}
