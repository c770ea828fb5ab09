package bernstein

import (
	"math/bits"
	"slices"

	"github.com/smic/smic/internal/limit"
)

// Finish ends the recording and names the program's outputs, none of them Void.
// What they do not need is dropped.
func (b *Builder) Finish(outputs []Reg) {
	b.outputs = append(b.outputs[:0], outputs...)
	for _, r := range outputs {
		if r >= 0 {
			b.ops[r].lastUse, b.ops[r].keep = int32(r), true
		}
	}
	for i := len(b.ops) - 1; i >= 0; i-- {
		if reader := &b.ops[i]; reader.isLive() {
			b.read(reader.a, int32(i))
			b.read(reader.b, int32(i))
		}
	}
}

func (b *Builder) read(r Reg, reader int32) {
	if r < 0 {
		return
	}
	o := &b.ops[r]
	if o.varying != b.ops[reader].varying {
		o.keep, reader = true, int32(r)
	}
	o.lastUse = max(o.lastUse, reader)
}

// Computes reports whether Build will work out r: the outputs need it, and it is neither known nor varying.
func (b *Builder) Computes(r Reg) bool { return r >= 0 && b.ops[r].isLive() && !b.ops[r].varying }

// Keep asks for a register that Build computes to be available from [Builder.Value].
func (b *Builder) Keep(r Reg) { b.ops[r].keep = true }

// Value returns a kept register, after Build.
func (b *Builder) Value(r Reg) *Poly { return b.known[^b.ops[r].folded] }

// Build runs the operations that depend on no parameter, and returns a program of the others.
func (b *Builder) Build(meter *limit.Meter) *Program {
	b.fold(meter)
	p := &Program{outputs: slices.Clone(b.outputs), ops: b.extract()}
	for i, r := range p.outputs {
		p.outputs[i] = b.renamed(r)
	}
	p.known = slices.Clone(b.known)
	p.layout = b.slots.assign(p.ops, true)
	return p
}

func (b *Builder) fold(meter *limit.Meter) {
	m := acquire(b.slots.assign(b.ops, false), 1)
	defer m.release()
	m.meter, m.ops, m.known = meter, b.ops, b.known
	for i := range b.ops {
		if o := &b.ops[i]; o.isLive() && !o.varying {
			if result := m.step(o); o.keep {
				b.known = append(b.known, result.clone())
				o.folded = ^Reg(len(b.known) - 1)
			}
		}
	}
}

// extract returns the live varying ops, renumbered. It leaves each one's new number in its slot.
func (b *Builder) extract() []op {
	var count int32
	for i := range b.ops {
		if o := &b.ops[i]; o.isLive() && o.varying {
			o.slot = count
			count++
		}
	}
	ops := make([]op, 0, count)
	for i := range b.ops {
		if b.ops[i].isLive() && b.ops[i].varying {
			o := b.ops[i]
			o.a, o.b, o.lastUse = b.renamed(o.a), b.renamed(o.b), b.ops[o.lastUse].slot
			ops = append(ops, o)
		}
	}
	return ops
}

// renamed returns the name in the program of an output or an operand of a varying op.
func (b *Builder) renamed(r Reg) Reg {
	switch {
	case r < 0:
		return r
	case b.ops[r].varying:
		return Reg(b.ops[r].slot)
	}
	return b.ops[r].folded
}

var errCoefficients = limit.Exceeded("coefficients held at once", limit.Coefficients)

// A layout is the room that some ops need.
type layout struct{ slots, coefficients int }

// An allocator gives each op a slot, and reuses the slots of results that are no longer needed.
type allocator struct {
	layout
	free [32][]place // by the logarithm of their size
}

type place struct{ slot, offset int32 }

func sizeClass(s shape) int { return bits.Len(uint(s.len() - 1)) }

// assign places the live ops of one phase: those that vary, or those that do not.
func (a *allocator) assign(ops []op, varying bool) layout {
	a.layout = layout{}
	for i := range a.free {
		a.free[i] = a.free[i][:0]
	}
	copied := 0 // a kept op that does not vary is copied out of its slot
	for i := range ops {
		o := &ops[i]
		if !o.isLive() || o.varying != varying {
			continue
		}
		a.take(o)
		if o.keep && !varying {
			copied += o.len()
		}
		if 2*a.coefficients+copied > limit.Coefficients {
			limit.Abort(errCoefficients)
		}
		a.retire(ops, o.a, i)
		if o.b != o.a {
			a.retire(ops, o.b, i)
		}
		a.retire(ops, Reg(i), i)
	}
	return a.layout
}

func (a *allocator) take(o *op) {
	class := sizeClass(o.shape)
	if free := a.free[class]; len(free) > 0 {
		last := free[len(free)-1]
		o.slot, o.offset, a.free[class] = last.slot, last.offset, free[:len(free)-1]
		return
	}
	o.slot, o.offset = int32(a.slots), int32(a.coefficients)
	a.slots++
	a.coefficients += 1 << class
}

// retire frees the slot of r if op now was the last to need it.
func (a *allocator) retire(ops []op, r Reg, now int) {
	if r < 0 {
		return
	}
	if o := &ops[r]; int(o.lastUse) == now && (!o.keep || !o.varying) {
		class := sizeClass(o.shape)
		a.free[class] = append(a.free[class], place{o.slot, o.offset})
	}
}
