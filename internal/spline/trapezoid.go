package spline

import (
	"github.com/smic/smic/internal/cell"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/rat"
)

// A Trapezoid is the points (x, y) with y in Span and x between two lines in
// y, which do not cross there.
type Trapezoid struct {
	Span   cell.Interval
	Lo, Hi linear.Form
}

// Image returns the values that x takes in t.
func (t Trapezoid) Image() cell.Interval {
	span := func(linear.Var) cell.Interval { return t.Span }
	return cell.Interval{Lo: cell.Image(t.Lo, span).Lo, Hi: cell.Image(t.Hi, span).Hi}
}

// Holding returns the part of t's span in which x can be anywhere in i. It may be empty.
func (t Trapezoid) Holding(i cell.Interval) cell.Interval {
	span, _ := Divide(t.Span, t.Lo, linear.Constant(i.Lo))
	span, _ = Divide(span, linear.Constant(i.Hi), t.Hi)
	return span
}

// Divide returns the part of span where the line f is at most the line g, and the rest. Either may be empty.
func Divide(span cell.Interval, f, g linear.Form) (atMost, above cell.Interval) {
	slope := slopeOf(f).Sub(slopeOf(g))
	switch {
	case span.IsEmpty():
		return atMost, above
	case slope.IsZero() && g.Const.Less(f.Const):
		return atMost, span
	case slope.IsZero():
		return span, above
	}
	crossing := g.Const.Sub(f.Const).Div(slope)
	left, right := cell.Interval{Lo: span.Lo, Hi: rat.Min(span.Hi, crossing)}, cell.Interval{Lo: rat.Max(span.Lo, crossing), Hi: span.Hi}
	if slope.Sign() > 0 {
		return left, right
	}
	return right, left
}

func slopeOf(line linear.Form) rat.Rat {
	if line.IsConstant() {
		return rat.Rat{}
	}
	return line.Terms[0].Coef
}
