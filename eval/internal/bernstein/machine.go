package bernstein

import (
	"context"
	"sync"

	"github.com/smic/smic/eval/internal/kernel"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// A machine is the scratch space in which one goroutine runs ops.
type machine struct {
	job
	slots          []Poly
	values, errors []float64 // the slots' memory

	spread    [2]Poly   // known operands, copied into every lane
	radii     [2]vector // the operands of an error bound
	partial   []float64 // a part of one
	temps     [4][]float64
	ones      []float64
	weights   [3]rowBuffer
	convolver kernel.Convolver
}

// A job is what a machine is working on.
type job struct {
	ops   []op
	known []*Poly
	lanes int
	rows  [kernel.Lanes][]wide.Float // each lane's parameters
	ctx   context.Context            // stops a run
	meter *limit.Meter               // stops folding
	work  int
}

var machines = sync.Pool{New: func() any { return new(machine) }}

func acquire(l layout, lanes int) *machine {
	m := machines.Get().(*machine)
	m.lanes = lanes
	m.slots = kernel.Sized(m.slots, l.slots)
	m.values, m.errors = kernel.Sized(m.values, l.coefficients*lanes), kernel.Sized(m.errors, l.coefficients*lanes)
	return m
}

func (m *machine) release() {
	m.job = job{}
	machines.Put(m)
}

// pollEvery is the work between two looks at the context, in coefficients touched.
const pollEvery = 1 << 17

func (m *machine) spend(work int) {
	if m.work += work; m.work >= pollEvery {
		m.poll()
	}
}

func (m *machine) poll() {
	m.meter.Spend(m.work)
	m.work = 0
	if m.ctx != nil && m.ctx.Err() != nil {
		limit.Abort(context.Cause(m.ctx))
	}
}

func (m *machine) run(ctx context.Context, p *Program) {
	m.ctx, m.ops, m.known = ctx, p.ops, p.known
	m.poll()
	for i := range p.ops {
		m.step(&p.ops[i])
	}
}

// read copies one lane of some numbers to out.
func (m *machine) read(numbers []Reg, lane int, out []wide.Ball) {
	for i, r := range numbers {
		out[i] = m.ball(r, lane)
	}
}

func (m *machine) ball(r Reg, lane int) wide.Ball {
	if r < 0 {
		return m.known[^r].ball(0)
	}
	return m.slots[m.ops[r].slot].ball(lane)
}

// step runs one op and returns its result.
func (m *machine) step(o *op) *Poly {
	dst := m.destination(o)
	if o.code.isLeaf() {
		m.load(o, dst)
		return dst
	}
	a, b := m.operand(o.a, 0), m.known[^One]
	if o.code >= opAdd {
		b = m.operand(o.b, 1)
	}
	if a.state == zero || b.state == zero {
		m.withZero(o, dst, a, b)
		return dst
	}
	m.bound(o, dst, a, b, m.apply(o, &dst.vector, &a.vector, &b.vector))
	return dst
}

func (m *machine) destination(o *op) *Poly {
	dst := &m.slots[o.slot]
	start, n := int(o.offset)*m.lanes, o.len()*m.lanes
	dst.shape, dst.v, dst.e = o.shape, m.values[start:start+n], m.errors[start:start+n]
	m.spend(n + 32)
	return dst
}

func (m *machine) operand(r Reg, position int) *Poly {
	if r >= 0 {
		return &m.slots[m.ops[r].slot]
	}
	if m.lanes == 1 {
		return m.known[^r]
	}
	return m.spread[position].spreadOut(m.known[^r])
}

// spreadOut makes p a copy of from in every lane.
func (p *Poly) spreadOut(from *Poly) *Poly {
	p.shape, p.exp, p.state, p.rel = from.shape, from.exp, from.state, from.rel
	if from.state != zero {
		p.v = kernel.Sized(p.v, len(from.v)*kernel.Lanes)
		kernel.Spread(p.v, from.v)
	}
	if from.state == loose {
		p.e = kernel.Sized(p.e, len(p.v))
		kernel.Spread(p.e, from.e)
	}
	return p
}

// withZero runs an op of which an operand is exactly zero.
func (m *machine) withZero(o *op, dst, a, b *Poly) {
	if a.state == zero {
		a = b
	}
	if o.code != opAdd || a.state == zero {
		dst.state = zero
		return
	}
	keep := op{code: opWindow}
	m.bound(&keep, dst, a, m.known[^One], m.apply(&keep, &dst.vector, &a.vector, nil))
}
