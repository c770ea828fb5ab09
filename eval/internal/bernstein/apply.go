package bernstein

import "github.com/smic/smic/eval/internal/kernel"

// apply computes the values and the exponent of dst, and returns how many
// roundings a term can pass through. It knows nothing of errors, and the
// exponent depends only on the operands' exponents and shapes.
func (m *machine) apply(o *op, dst, a, b *vector) (roundings int) {
	dst.exp = a.exp
	switch o.code {
	case opWindow:
		m.window(dst.v, int(dst.lo+o.index-a.lo), a.v)
		return 0
	case opReverse:
		kernel.Reverse(dst.v, a.v, m.lanes)
		return 0
	case opRise, opFall:
		return m.accumulate(o, dst, a)
	case opHead, opHeadT:
		return m.head(o, dst, a)
	case opSweep:
		return m.sweep(o, dst, a)
	case opSweepT:
		return m.sweepT(o, dst, a)
	case opAdd:
		return m.add(dst, a, b)
	case opScale:
		return m.scale(dst, a, b)
	case opDot:
		return m.dot(dst, a, b)
	default:
		return m.multiply(o, dst, a, b)
	}
}

// temp returns scratch space for n values.
func (m *machine) temp(buffer, n int) []float64 {
	if n > len(m.temps[buffer]) {
		m.temps[buffer] = make([]float64, 2*n)
	}
	return m.temps[buffer][:n]
}

// window fills dst with the elements of v from first on, taking those outside v as zero.
func (m *machine) window(dst []float64, first int, v []float64) {
	if first *= m.lanes; first < 0 {
		clear(dst[:-first])
		dst, first = dst[-first:], 0
	}
	clear(dst[copy(dst, v[first:]):])
}

func (m *machine) add(dst, a, b *vector) int {
	dst.exp = max(a.exp, b.exp)
	if a.shape != dst.shape {
		a, b = b, a
	}
	j, k := pow2(a.exp-dst.exp), pow2(b.exp-dst.exp)
	if b.shape == dst.shape {
		kernel.Combine(dst.v, a.v, b.v, j, k)
		return 1
	}
	if a.shape != dst.shape {
		clear(dst.v)
	}
	kernel.Scale(dst.v[int(a.lo-dst.lo)*m.lanes:][:len(a.v)], a.v, j)
	part := dst.v[int(b.lo-dst.lo)*m.lanes:][:len(b.v)]
	kernel.Combine(part, part, b.v, 1, k)
	return 1
}

func (m *machine) scale(dst, a, b *vector) int {
	dst.exp += b.exp
	if m.lanes == 1 {
		kernel.Scale(dst.v, a.v, b.v[0])
	} else {
		m.convolver.Convolve(dst.v, a.v, b.v, 0, m.lanes)
	}
	return 1
}

// dot runs only in gradients, which have one lane.
func (m *machine) dot(dst, a, b *vector) int {
	dst.exp += b.exp
	sum := 0.0
	for i, x := range a.v {
		sum += x * b.v[i]
	}
	dst.v[0] = sum
	return a.len()
}

func (m *machine) accumulate(o *op, dst, a *vector) int {
	frac, exp := o.x.Parts()
	dst.exp += exp
	backward, spare := o.code == opFall, len(dst.v)-len(a.v)
	sums := dst.v
	switch {
	case spare < 0:
		sums = m.temp(0, len(a.v))
	case backward:
		sums = sums[spare:]
	}
	roundings := kernel.Accumulate(sums, a.v, frac, backward, m.lanes)
	switch {
	case spare == 0:
	case spare < 0 && backward:
		copy(dst.v, sums)
	case spare < 0:
		copy(dst.v, sums[-spare:])
	case backward:
		kernel.Repeat(dst.v[:spare], sums[:m.lanes])
	default:
		kernel.Repeat(dst.v[len(a.v):], sums[len(a.v)-m.lanes:len(a.v)])
	}
	return roundings + int(o.roundings)
}
