package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func weighLanes() {
	function("weighLanesAVX", "func(dst, v, w []float64, k float64)")
	dst, v, w, k := slice("dst"), slice("v"), slice("w"), broadcast("k")
	repeat("next", length("w"), 1, func() {
		weight := loadOne(w)
		VMULPD(k, weight, weight)
		for i := range vectors {
			x := YMM()
			VMULPD(part(v, i), weight, x)
			VMOVUPD(x, part(dst, i))
		}
		ADDQ(U32(word), w.Base)
		ADDQ(U32(element), v.Base)
		ADDQ(U32(element), dst.Base)
	})
	finish()
}

func spread() {
	function("spreadAVX", "func(dst, v []float64)")
	dst, v := slice("dst"), slice("v")
	repeat("next", length("v"), 1, func() {
		x := loadOne(v)
		for i := range vectors {
			VMOVUPD(x, part(dst, i))
		}
		ADDQ(U32(word), v.Base)
		ADDQ(U32(element), dst.Base)
	})
	finish()
}

func accumulateLanes() {
	function("accumulateLanesAVX", "func(dst, v *float64, n, step int, k float64)")
	dst, v, left, step, k := pointer("dst"), pointer("v"), integer("n"), integer("step"), broadcast("k")
	carry := zeros()
	repeat("run", left, run, func() {
		sum, count := zeros(), GP64()
		MOVQ(U32(run), count)
		atMost(count, left)
		repeat("term", count, 1, func() {
			for i := range vectors {
				x := YMM()
				VADDPD(part(v, i), sum[i], sum[i])
				VADDPD(carry[i], sum[i], x)
				VMULPD(k, x, x)
				VMOVUPD(x, part(dst, i))
			}
			LEAQ(v.Idx(step, word), v.Base)
			LEAQ(dst.Idx(step, word), dst.Base)
		})
		for i := range vectors {
			VADDPD(sum[i], carry[i], carry[i])
		}
	})
	finish()
}

// convolve emits a convolution of elements of the given size in bytes, which
// works out perTile of them at once. factor loads one element of y.
func convolve(name string, size, perTile uint64, factor func(y Mem) func(i int) reg.VecVirtual) {
	function(name, "func(dst, x, y *float64, n, nx, ny, first int)")
	dst, x, y := pointer("dst"), pointer("x"), pointer("y")
	nx, ny, at := integer("nx"), integer("ny"), integer("first")
	repeat("tile", integer("n"), perTile, func() {
		j, count := terms(at, nx, ny, perTile)
		i := clone(at)
		SUBQ(j, i)
		xs, ys, sum := indexed(x, i, size), indexed(y, j, size), zeros()
		repeat("term", count, 1, func() {
			yPart := factor(ys)
			for i := range vectors {
				VFMADD231PD(part(xs, i), yPart(i), sum[i])
			}
			SUBQ(U32(size), xs.Base)
			ADDQ(U32(size), ys.Base)
		})
		for i := range vectors {
			VMOVUPD(sum[i], part(dst, i))
		}
		ADDQ(U32(element), dst.Base)
		ADDQ(U32(perTile), at)
	})
	finish()
}

// terms returns the first index of y that reaches the tile starting at at, and how many do.
func terms(at, nx, ny reg.Register, perTile uint64) (first, count reg.GPVirtual) {
	first, count, zero := GP64(), GP64(), GP64()
	XORQ(zero, zero)
	LEAQ(Mem{Base: at, Disp: 1}, first)
	SUBQ(nx, first)
	CMOVQLT(zero, first)
	LEAQ(Mem{Base: at, Disp: int(perTile)}, count)
	atMost(count, ny)
	SUBQ(first, count)
	return first, count
}

func atMost(r, most reg.Register) {
	CMPQ(r, most)
	CMOVQGT(most, r)
}

func indexed(base Mem, index reg.Register, size uint64) Mem {
	address := GP64()
	IMUL3Q(U32(size), index, address)
	ADDQ(base.Base, address)
	return Mem{Base: address}
}
