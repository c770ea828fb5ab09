package bernstein

import (
	"context"
	"slices"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/wide"
)

// derivatives is a program whose outputs are those of another, followed by their derivatives.
type derivatives struct {
	*Program
	partials []partial // what the further outputs are
}

type partial struct{ output, parameter int32 }

// Gradient is like Run, and also sets gradients[output][parameter], by one
// reverse pass an output. The first call prepares those passes.
func (p *Program) Gradient(ctx context.Context, params []wide.Float, out []wide.Ball, gradients [][]wide.Ball) (err error) {
	defer limit.Catch(&err)
	d := p.derivatives.Load()
	if d == nil {
		d = differentiate(p, limit.NewMeter(ctx))
		p.derivatives.Store(d)
	}
	m := acquire(d.layout, 1)
	defer m.release()
	m.rows[0] = params
	m.run(ctx, d.Program)
	m.read(d.outputs[:len(p.outputs)], 0, out)
	for _, gradient := range gradients {
		clear(gradient)
	}
	for i, r := range d.outputs[len(p.outputs):] {
		gradients[d.partials[i].output][d.partials[i].parameter] = m.ball(r, 0)
	}
	return nil
}

// A tape builds reverse passes. The adjoint of a register has the register's
// shape, and holds the derivatives of an output by its coefficients.
type tape struct {
	Builder
	adjoints []Reg // of the ops of the forward pass
	results  []Reg
	partials []partial
}

func differentiate(p *Program, meter *limit.Meter) *derivatives {
	t := tape{
		Builder:  Builder{ops: slices.Clone(p.ops), known: slices.Clone(p.known)},
		adjoints: slices.Repeat([]Reg{Zero}, len(p.ops)),
		results:  slices.Clone(p.outputs),
	}
	for i := range t.ops {
		t.ops[i].lastUse, t.ops[i].keep = unused, false
	}
	for output := range p.outputs {
		t.reverse(p, output, meter)
	}
	t.postpone(len(p.ops))
	t.Finish(t.results)
	return &derivatives{t.Build(meter), t.partials}
}

// reverse emits the reverse pass of one output, and leaves the adjoints at zero.
func (t *tape) reverse(p *Program, output int, meter *limit.Meter) {
	t.credit(p.outputs[output], One)
	for r := p.outputs[output]; r >= 0; r-- {
		meter.Spend(20)
		adjoint := t.adjoints[r]
		if t.adjoints[r] = Zero; adjoint == Zero {
			continue
		}
		if o := &p.ops[r]; o.code == opParameter {
			t.results, t.partials = append(t.results, adjoint), append(t.partials, partial{int32(output), o.index})
		} else {
			t.pullBack(o, adjoint)
		}
	}
}

// postpone leaves the ops from first on to run time: folded, they would all take memory at once.
func (t *tape) postpone(first int) {
	for i := first; i < len(t.ops); i++ {
		t.ops[i].varying = true
	}
}

// credit adds to the adjoint of r.
func (t *tape) credit(r, share Reg) {
	if r >= 0 {
		t.adjoints[r] = t.Add(t.adjoints[r], share)
	}
}

// pullBack passes the adjoint of o's result on to its operands.
func (t *tape) pullBack(o *op, adjoint Reg) {
	if o.a >= 0 {
		t.credit(o.a, t.transpose(o, adjoint, o.a, o.b))
	}
	switch {
	case o.b < 0:
	case o.code == opScale:
		t.credit(o.b, t.dot(adjoint, o.a))
	default:
		t.credit(o.b, t.transpose(o, adjoint, o.b, o.a))
	}
}

func (t *tape) dot(x, y Reg) Reg {
	if t.shape(x) == scalar {
		return t.Mul(x, y)
	}
	return t.emit(opDot, scalar, x, y)
}

var transposes = [...]opcode{
	opReverse: opReverse, opRise: opFall, opFall: opRise, opHead: opHeadT, opSweep: opSweepT, opMul: opMulT,
}

// transpose applies to adjoint the transpose of o as a linear map of one operand, with the other held fixed.
func (t *tape) transpose(o *op, adjoint, operand, other Reg) Reg {
	switch o.code {
	case opAdd, opWindow:
		return t.window(adjoint, t.shape(operand), -o.index)
	case opScale:
		return t.Mul(adjoint, other)
	default:
		r := t.emit(transposes[o.code], t.shape(operand), adjoint, other)
		return t.with(r, number{o.x, o.roundings}, number{o.y, o.roundings})
	}
}
