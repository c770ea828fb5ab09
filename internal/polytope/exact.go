package polytope

import (
	"math/big"

	"github.com/smic/smic/internal/limit"
)

// An exactTableau is a [tableau] in integers over one positive denominator.
// Pivoting keeps every entry a minor of the system, so it needs no gcd.
type exactTableau struct {
	lines           [][]big.Int
	den             big.Int
	basic, nonbasic []int
	slacks          int
	meter           *limit.Meter
}

// exactlySatisfiable reports whether some point satisfies the chosen rows.
func (y *system) exactlySatisfiable(chosen func(row int) bool) bool {
	t, goal := y.startExactly(chosen)
	if len(t.lines) == 0 {
		return true
	}
	constant := len(y.vars) + 1
	t.pivot(goal, len(y.vars))
	for t.lines[goal][constant].Sign() <= 0 {
		column := t.entering(goal)
		if column < 0 {
			return false
		}
		row := t.leaving(column, t.lines[goal][column].Sign())
		if row < 0 {
			return true
		}
		t.pivot(row, column)
	}
	return true
}

func (y *system) startExactly(chosen func(row int) bool) (t *exactTableau, worst int) {
	d := len(y.vars)
	t = &exactTableau{slacks: len(y.rows), meter: y.meter}
	t.den.SetInt64(1)
	for j := range d + 1 {
		t.nonbasic = append(t.nonbasic, t.slacks+j)
	}
	for i, r := range y.rows {
		if r.dropped || !chosen(i) {
			continue
		}
		line := make([]big.Int, d+2)
		y.exactRow(i, line[:d+1])
		line[d+1].Set(&line[d])
		line[d].SetInt64(1)
		for j := range line {
			line[j].Neg(&line[j])
		}
		t.lines, t.basic = append(t.lines, line), append(t.basic, i)
		if line[d+1].Cmp(&t.lines[worst][d+1]) < 0 {
			worst = len(t.lines) - 1
		}
	}
	return t, worst
}

// entering returns a column that raises the goal, or -1. It takes free
// variables first, and then follows Bland's rule, which cannot cycle.
func (t *exactTableau) entering(goal int) int {
	column := -1
	for j, v := range t.nonbasic {
		switch sign := t.lines[goal][j].Sign(); {
		case v >= t.slacks && sign != 0:
			return j
		case sign > 0 && (column < 0 || v < t.nonbasic[column]):
			column = j
		}
	}
	return column
}

func (t *exactTableau) leaving(column, direction int) int {
	first, constant := -1, len(t.nonbasic)
	var mine, theirs big.Int
	for i, line := range t.lines {
		if t.basic[i] >= t.slacks || line[column].Sign() != -direction {
			continue
		}
		if first >= 0 {
			mine.Mul(&line[constant], &t.lines[first][column])
			theirs.Mul(&t.lines[first][constant], &line[column])
			if order := mine.CmpAbs(&theirs); order > 0 || order == 0 && t.basic[i] > t.basic[first] {
				continue
			}
		}
		first = i
	}
	return first
}

func (t *exactTableau) pivot(row, column int) {
	// Solve the line for the entering variable, over the denominator |pivot|.
	source := t.lines[row]
	var pivot, product, sum big.Int
	pivot.Set(&source[column])
	source[column].Neg(&t.den)
	if pivot.Sign() > 0 {
		for j := range source {
			source[j].Neg(&source[j])
		}
	}
	pivot.Abs(&pivot)
	for i, line := range t.lines {
		if i == row {
			continue
		}
		t.meter.Spend(len(line) * (100 + pivot.BitLen()))
		k := line[column]
		line[column] = big.Int{}
		for j := range line {
			sum.Add(sum.Mul(&line[j], &pivot), product.Mul(&k, &source[j]))
			line[j].Quo(&sum, &t.den)
		}
	}
	t.den.Set(&pivot)
	t.basic[row], t.nonbasic[column] = t.nonbasic[column], t.basic[row]
}
