package bernstein

import (
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/wide"
)

// A number is a rounded value, with a bound on its relative error in roundings.
type number struct {
	wide.Float
	roundings uint8
}

func rounded(x rat.Rat) number {
	switch _, den, _ := x.Words(); {
	case x.BitLen() > 53:
		return number{x.Wide(), rat.Roundings}
	case den&(den-1) != 0:
		return number{x.Wide(), 1}
	}
	return number{x.Wide(), 0}
}

// gap returns x-y.
func gap(x, y rat.Rat) number {
	if x.BitLen()+y.BitLen() >= 53 {
		return number{rat.Gap(x, y), rat.Roundings}
	}
	xNum, xDen, _ := x.Words()
	yNum, yDen, _ := y.Words()
	den := xDen * yDen
	difference := number{Float: wide.Of(float64(xNum*yDen-yNum*xDen) / float64(den))}
	if den&(den-1) != 0 {
		difference.roundings = 1
	}
	return difference
}

// over returns x/y.
func (x number) over(y number) number {
	quotient := number{x.Div(y.Float), x.roundings + y.roundings}
	if frac, _ := y.Abs().Parts(); frac != 0.5 {
		quotient.roundings++
	}
	return quotient
}
