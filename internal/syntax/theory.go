package syntax

import "github.com/smic/smic/internal/rat"

// A Theory is a weighted model integration problem. Its variables, parameters,
// definitions and named queries all have different names.
type Theory struct {
	Variables   []Declaration
	Parameters  []Param
	Definitions []Definition
	Assertions  []*Term // conjoined
	Weights     []*Term // multiplied
	Queries     []Query
}

// A Declaration declares a variable.
type Declaration struct {
	Name   string
	Sort   Sort
	Lo, Hi rat.Rat // of a real, ends included; rat.NegInf and rat.Inf where there is none
	Pos    Pos
}

// A Param declares a parameter.
type Param struct {
	Name    string
	Default rat.Rat
	Origin  string // for one made from a number in a weight, where that was written
}

// A Definition gives a term a name that questions may use.
type Definition struct {
	Name string
	Term *Term
}

// A Query is a formula whose probability the theory asks for.
type Query struct {
	Name    string // may be empty
	Text    string // the formula in the .smi language, for display
	Formula *Term
}
