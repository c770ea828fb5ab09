package bernstein

import "github.com/smic/smic/internal/wide"

// A Reg names a polynomial of a [Builder]: the result of an operation or, if negative, a known value.
type Reg int32

// The registers that every builder has.
const (
	Zero Reg = ^Reg(iota)
	One
	// Void stands for what cannot be computed. Every operation on it gives Void.
	Void
)

type opcode uint8

// The operations. Those that end in T are transposes, which carry derivatives backwards.
const (
	opLiteral   opcode = iota // every coefficient is x
	opLine                    // the coefficients are x and y
	opBall                    // a number within y of x
	opParameter               // the parameter index

	opWindow  // coefficient k is a's coefficient k+index
	opReverse // a(1-t)
	opRise    // x times the running sums of a: padded with their total, or only the last of them
	opFall    // the mirror image of opRise, and its transpose
	opHead    // the last coefficients of a(x·t), where y = 1-x
	opHeadT
	opSweep // the sum of the rows of a's de Casteljau triangle at x, where y = 1-x
	opSweepT

	opAdd // a+b, of one degree

	opScale // a times the number b
	opDot   // the sum of the products of a's and b's coefficients
	opMul   // a·b
	opMulT
)

func (c opcode) isLeaf() bool     { return c < opWindow }
func (c opcode) isBilinear() bool { return c > opAdd }

// An op is one step of a program. An operand that it does not use is One.
type op struct {
	code      opcode
	varying   bool  // it depends on a parameter
	keep      bool  // its result is needed after the last op that reads it
	roundings uint8 // bounds the relative error of x and y
	shape           // of the result
	a, b      Reg
	index     int32
	x, y      wide.Float

	lastUse int32 // the last op of the same phase that reads the result, or this one; unused if dead
	slot    int32 // where the result is held
	offset  int32 // of the slot in the machine's memory, in coefficients
	folded  Reg   // the known value that a kept op which is not varying has become
}

const unused = -1

func (o *op) isLive() bool { return o.lastUse != unused }
