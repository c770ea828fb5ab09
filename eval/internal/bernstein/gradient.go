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
	p.differentiate.Do(func() {
		defer limit.Catch(&p.err)
		p.derivatives = differentiate(p)
	})
	if p.err != nil {
		return p.err
	}
	defer limit.Catch(&err)
	d := p.derivatives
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
	adjoints []Reg
}

func differentiate(p *Program) *derivatives {
	t := tape{Builder{ops: slices.Clone(p.ops), known: slices.Clone(p.known)}, make([]Reg, len(p.ops))}
	for i := range t.ops {
		t.ops[i].lastUse, t.ops[i].keep, t.adjoints[i] = unused, false, Zero
	}
	d, outputs := new(derivatives), slices.Clone(p.outputs)
	for i, output := range p.outputs {
		for r := t.credit(output, One); r >= 0; r-- {
			adjoint := t.adjoints[r]
			if t.adjoints[r] = Zero; adjoint == Zero {
				continue
			}
			if o := &p.ops[r]; o.code == opParameter {
				outputs, d.partials = append(outputs, adjoint), append(d.partials, partial{int32(i), o.index})
			} else {
				t.pullBack(o, adjoint)
			}
		}
	}
	t.postpone(len(p.ops))
	t.Finish(outputs)
	d.Program = t.Build(nil)
	return d
}

// postpone leaves the ops from first on to run time, where a context can stop them.
func (t *tape) postpone(first int) {
	for i := first; i < len(t.ops); i++ {
		t.ops[i].varying = true
	}
}

// credit adds to the adjoint of r, and returns r.
func (t *tape) credit(r, share Reg) Reg {
	if r >= 0 {
		t.adjoints[r] = t.Add(t.adjoints[r], share)
	}
	return r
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
