package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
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
	carry := zeros(vectors)
	repeat("run", left, run, func() {
		sum, count := zeros(vectors), GP64()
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
