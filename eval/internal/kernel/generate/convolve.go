package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A tiling says which sums of a convolution are held in registers at once.
// All the registers of a column are multiplied by the same values of y.
type tiling struct {
	size     uint64 // bytes in an element
	elements uint64 // in a tile
	rows     int
	rowStep  int // in bytes
	columns  int // in one pass over y
}

func convolve(name string, t tiling) {
	function(name, "func(dst, x, y *float64, n, nx, ny, first int)")
	dst, x, y := pointer("dst"), pointer("x"), pointer("y")
	nx, ny, at := integer("nx"), integer("ny"), integer("first")
	repeat("tile", integer("n"), t.elements, func() {
		for column := 0; column*width*word < int(t.size); column += t.columns {
			j, count := t.terms(at, nx, ny)
			i := clone(at)
			SUBQ(j, i)
			t.pass(fmt.Sprint("column", column), part(dst, column), part(t.index(x, i), column), part(t.index(y, j), column), count)
		}
		ADDQ(U32(t.elements*t.size), dst.Base)
		ADDQ(U32(t.elements), at)
	})
	finish()
}

// pass sums count terms for some columns of a tile, going down x and up y.
func (t tiling) pass(label string, dst, x, y Mem, count reg.Register) {
	sums := zeros(t.rows * t.columns)
	place := func(m Mem, sum int) Mem { return part(m.Offset(sum%t.rows*t.rowStep), sum/t.rows) }
	repeat(label, count, 1, func() {
		var factor reg.VecVirtual
		for i, sum := range sums {
			if i%t.rows == 0 {
				factor = t.load(place(y, i))
			}
			VFMADD231PD(place(x, i), factor, sum)
		}
		SUBQ(U32(t.size), x.Base)
		ADDQ(U32(t.size), y.Base)
	})
	for i, sum := range sums {
		VMOVUPD(sum, place(dst, i))
	}
}

func (t tiling) load(m Mem) reg.VecVirtual {
	if t.size == word {
		return loadOne(m)
	}
	return load(m)
}

// terms returns the first index of y that reaches the tile starting at at, and how many do.
func (t tiling) terms(at, nx, ny reg.Register) (first, count reg.GPVirtual) {
	first, count, zero := GP64(), GP64(), GP64()
	XORQ(zero, zero)
	LEAQ(Mem{Base: at, Disp: 1}, first)
	SUBQ(nx, first)
	CMOVQLT(zero, first)
	LEAQ(Mem{Base: at, Disp: int(t.elements)}, count)
	atMost(count, ny)
	SUBQ(first, count)
	return first, count
}

func (t tiling) index(base Mem, i reg.Register) Mem {
	address := GP64()
	IMUL3Q(U32(t.size), i, address)
	ADDQ(base.Base, address)
	return Mem{Base: address}
}
