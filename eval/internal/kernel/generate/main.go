// Command generate writes the AVX2 and FMA kernels. It is a module of its own
// so that users of smic do not depend on avo.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// These mirror the constants of package kernel.
const (
	lanes    = 16
	run      = 16
	longTile = 6
)

const (
	word    = 8             // bytes in a float64
	width   = 4             // float64 values in a vector register
	vectors = lanes / width // registers in an element of a batch, or in a tile
	element = lanes * word  // bytes in the same
)

func main() {
	ConstraintExpr("!purego")
	extremes()
	scale()
	combine()
	widen()
	weigh()
	weighLanes()
	spread()
	accumulateLanes()
	convolve("convolveAVX", tiling{size: word, elements: lanes, rows: vectors, rowStep: width * word, columns: 1})
	convolve("convolveLanesAVX", tiling{size: element, elements: 1, rows: 1, columns: vectors})
	convolve("convolveLongLanesAVX", tiling{size: element, elements: longTile, rows: longTile, rowStep: element, columns: 2})
	Generate()
}

func function(name, signature string) {
	TEXT(name, NOSPLIT, signature)
	Pragma("noescape")
}

func finish() {
	VZEROUPPER()
	RET()
}

func integer(name string) reg.Register { return Load(Param(name), GP64()) }
func length(name string) reg.Register  { return Load(Param(name).Len(), GP64()) }
func slice(name string) Mem            { return Mem{Base: Load(Param(name).Base(), GP64())} }
func pointer(name string) Mem          { return Mem{Base: integer(name)} }

// part addresses the i-th register's worth of an element.
func part(m Mem, i int) Mem { return m.Offset(i * width * word) }

// broadcast returns a register full of a float64 parameter.
func broadcast(name string) reg.VecVirtual {
	param, err := Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	v := YMM()
	VBROADCASTSD(param.Addr, v)
	return v
}

func load(m Mem) reg.VecVirtual {
	v := YMM()
	VMOVUPD(m, v)
	return v
}

func clone(r reg.Register) reg.GPVirtual {
	c := GP64()
	MOVQ(r, c)
	return c
}

// zeros returns n cleared registers.
func zeros(n int) []reg.VecVirtual {
	v := make([]reg.VecVirtual, n)
	for i := range v {
		v[i] = YMM()
		VXORPD(v[i], v[i], v[i])
	}
	return v
}

// repeat emits a loop that takes step from count for as long as that is positive, and runs at least once.
func repeat(label string, count reg.Register, step uint64, body func()) {
	Label(label)
	body()
	SUBQ(U32(step), count)
	JG(LabelRef(label))
}

func atMost(r, most reg.Register) {
	CMPQ(r, most)
	CMOVQGT(most, r)
}
