package eval

// A Question says what to compute. The zero value asks for the integral and the theory's queries.
type Question struct {
	// Given is evidence, conjoined. A top-level conjunct x = c observes x, and
	// any other equality between reals is refused.
	Given []*Formula
	// Queries replace the theory's own, unless the slice is nil.
	Queries []*Formula
	Expect  []*Polynomial
	// Gradient asks for derivatives by every parameter.
	Gradient bool
	// Exact asks for rational arithmetic throughout, and for [Value.Exact].
	Exact bool
}

// An Answer answers a [Question].
type Answer struct {
	// WMI is the mass of the evidence, or its density if it observes a real.
	WMI Value
	// LogWMI is undefined unless WMI is positive. Its error is absolute, not relative.
	LogWMI Value
	// Gradient is that of log |WMI|, in the order of [Model.Parameters].
	Gradient     []Value
	Method       Method // of WMI
	Queries      []QueryAnswer
	Expectations []Expectation

	// Arithmetic is the most precise that any value needed.
	Arithmetic Arithmetic
	// RelativeError bounds the error of every value.
	RelativeError float64
}

// A QueryAnswer is the part of an [Answer] about one query.
type QueryAnswer struct {
	Name, Text  string
	Probability Value   // given the evidence
	Mass        Value   // of the query and the evidence together
	Gradient    []Value // of Probability
	Method      Method
}

// An Expectation is the mean of a polynomial, given the evidence.
type Expectation struct {
	Of    string
	Value Value
}

// A Method says how a question was answered.
type Method string

// The methods, cheapest first.
const (
	Compiled Method = "compiled" // by an output of the circuit
	Lookup   Method = "lookup"   // from one variable's stored marginal
	Pass     Method = "pass"     // by a pass over the nodes above the evidence
	Trace    Method = "trace"    // by a new search
)

// An Arithmetic says what numbers an answer was computed with.
type Arithmetic string

// The arithmetics, fastest first.
const (
	Float64        Arithmetic = "float64"
	Multiprecision Arithmetic = "multiprecision"
	Exact          Arithmetic = "exact"
)

// atLeast returns the slower of a and b.
func (a Arithmetic) atLeast(b Arithmetic) Arithmetic {
	if a == Exact || b == Float64 {
		return a
	}
	return b
}
