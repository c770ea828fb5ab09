package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A reader loads the current values of an operand.
type reader func(Mem) reg.VecVirtual

// elementwise emits loops that store in dst what compute makes of the operands
// at each index: a tile at a time, then a register, then single values.
func elementwise(compute func(read reader) reg.VecVirtual) {
	dst, left, index := slice("dst"), length("dst"), GP64()
	XORQ(index, index)
	for _, step := range []int{lanes, width, 1} {
		loop, done := fmt.Sprint("by", step), fmt.Sprint("after", step)
		Label(loop)
		CMPQ(left, U32(step))
		JL(LabelRef(done))
		for i := range max(step/width, 1) {
			at := func(m Mem) Mem { return part(m.Idx(index, word), i) }
			if step > 1 {
				VMOVUPD(compute(func(m Mem) reg.VecVirtual { return load(at(m)) }), at(dst))
			} else {
				VMOVSD(compute(func(m Mem) reg.VecVirtual { return loadOne(at(m)) }).AsX(), at(dst))
			}
		}
		ADDQ(U32(step), index)
		SUBQ(U32(step), left)
		JMP(LabelRef(loop))
		Label(done)
	}
	finish()
}

func loadOne(m Mem) reg.VecVirtual {
	v := YMM()
	VBROADCASTSD(m, v)
	return v
}

func scale() {
	function("scaleAVX", "func(dst, v []float64, k float64)")
	v, k := slice("v"), broadcast("k")
	elementwise(func(read reader) reg.VecVirtual {
		x := read(v)
		VMULPD(k, x, x)
		return x
	})
}

func combine() {
	function("combineAVX", "func(dst, a, b []float64, j, k float64)")
	a, b, j, k := slice("a"), slice("b"), broadcast("j"), broadcast("k")
	elementwise(func(read reader) reg.VecVirtual {
		x := read(a)
		VMULPD(j, x, x)
		VFMADD231PD(k, read(b), x)
		return x
	})
}

func widen() {
	function("widenAVX", "func(dst, e, v []float64, j, k, floor float64)")
	e, v, j, k, floor := slice("e"), slice("v"), broadcast("j"), broadcast("k"), broadcast("floor")
	unsigned := YMM()
	VPCMPEQQ(j, j, unsigned)
	VPSRLQ(U8(1), unsigned, unsigned)
	elementwise(func(read reader) reg.VecVirtual {
		x := read(v)
		VANDPD(unsigned, x, x)
		VFMADD213PD(floor, k, x)
		VFMADD231PD(j, read(e), x)
		return x
	})
}

func weigh() {
	function("weighAVX", "func(dst, v, w []float64, k float64)")
	v, w, k := slice("v"), slice("w"), broadcast("k")
	elementwise(func(read reader) reg.VecVirtual {
		x := read(w)
		VMULPD(k, x, x)
		VMULPD(read(v), x, x)
		return x
	})
}

// extremes needs two registers' worth of values. It starts with the last of
// them, so that the loop may stop short of the end.
func extremes() {
	function("extremesAVX", "func(v []float64) (lo, hi float64)")
	v, left := slice("v"), length("v")
	SUBQ(U32(2*width), left)
	var lo, hi [2]reg.VecVirtual
	for i := range lo {
		lo[i], hi[i] = load(part(v.Idx(left, word), i)), load(part(v.Idx(left, word), i))
	}
	repeat("next", left, 2*width, func() {
		for i := range lo {
			x := load(part(v, i))
			VMINPD(x, lo[i], lo[i])
			VMAXPD(x, hi[i], hi[i])
		}
		ADDQ(U32(2*width*word), v.Base)
	})
	least, greatest := reduce(lo, VMINPD), reduce(hi, VMAXPD)
	VZEROUPPER()
	Store(least, Return("lo"))
	Store(greatest, Return("hi"))
	RET()
}

// reduce folds all the values of two registers into one.
func reduce(v [2]reg.VecVirtual, fold func(...Op)) reg.Register {
	x, other := v[0].AsX(), XMM()
	fold(v[1], v[0], v[0])
	VEXTRACTF128(U8(1), v[0], other)
	fold(other, x, x)
	VUNPCKHPD(x, x, other)
	fold(other, x, x)
	return x
}
