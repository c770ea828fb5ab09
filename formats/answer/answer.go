// Package answer writes an [eval.Answer] as the JSON that `smic eval --json`
// prints. Numbers keep their full precision and their true exponent, even
// where a float64 has none; a value that is not defined is null.
package answer

import (
	"strconv"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/internal/jsontext"
)

// An Encoder writes the answers to one kind of question. It is immutable.
type Encoder struct {
	parameters      []string
	gradient, exact bool
}

// NewEncoder returns an encoder for m's answers to q, or to any question with
// the same Gradient and Exact.
func NewEncoder(m *eval.Model, q eval.Question) *Encoder {
	e := &Encoder{gradient: q.Gradient, exact: q.Exact}
	if q.Gradient {
		e.parameters = m.Parameters()
	}
	return e
}

// Append appends a to dst as one JSON object on one line, without a newline.
// If failure is not nil, its text is added as "error". a may be nil then.
func (e *Encoder) Append(dst []byte, a *eval.Answer, failure error) []byte {
	dst = append(dst, '{')
	if a != nil {
		dst = e.appendAnswer(dst, a)
	}
	if failure != nil {
		dst = appendText(dst, "error", failure.Error())
	}
	return append(dst, '}')
}

func (e *Encoder) appendAnswer(dst []byte, a *eval.Answer) []byte {
	dst = appendDecimal(dst, "wmi", a.WMI)
	dst = e.appendExact(dst, a.WMI)
	dst = appendNumber(dst, "log_wmi", a.LogWMI)
	dst = e.appendGradient(dst, a.Gradient)
	dst = append(appendKey(dst, "queries"), '[')
	for i := range a.Queries {
		dst = e.appendQuery(separate(dst), &a.Queries[i])
	}
	dst = append(dst, ']')
	dst = e.appendExpectations(dst, a.Expectations)
	dst = appendText(dst, "method", string(a.Method))
	dst = appendText(dst, "arithmetic", string(a.Arithmetic))
	return appendBound(appendKey(dst, "relative_error"), a.RelativeError)
}

func (e *Encoder) appendQuery(dst []byte, q *eval.QueryAnswer) []byte {
	dst = append(dst, '{')
	if q.Name != "" {
		dst = appendText(dst, "name", q.Name)
	}
	dst = appendText(dst, "query", q.Text)
	dst = appendNumber(dst, "probability", q.Probability)
	dst = e.appendExact(dst, q.Probability)
	dst = appendDecimal(dst, "mass", q.Mass)
	dst = appendText(dst, "method", string(q.Method))
	dst = e.appendGradient(dst, q.Gradient)
	return append(dst, '}')
}

func (e *Encoder) appendExpectations(dst []byte, expectations []eval.Expectation) []byte {
	if len(expectations) == 0 {
		return dst
	}
	dst = append(appendKey(dst, "expectations"), '[')
	for _, x := range expectations {
		dst = appendText(append(separate(dst), '{'), "of", x.Of)
		dst = appendNumber(dst, "value", x.Value)
		dst = append(e.appendExact(dst, x.Value), '}')
	}
	return append(dst, ']')
}

func (e *Encoder) appendGradient(dst []byte, gradient []eval.Value) []byte {
	if !e.gradient {
		return dst
	}
	dst = appendKey(dst, "gradient")
	if len(gradient) > 0 && !gradient[0].Defined() {
		return append(dst, "null"...)
	}
	dst = append(dst, '{')
	for i, v := range gradient {
		dst = appendNumber(dst, e.parameters[i], v)
	}
	return append(dst, '}')
}

func (e *Encoder) appendExact(dst []byte, v eval.Value) []byte {
	if !e.exact {
		return dst
	}
	if fraction := v.Exact(); fraction != nil {
		return appendText(dst, "exact", fraction.RatString())
	}
	return append(appendKey(dst, "exact"), "null"...)
}

func appendNumber(dst []byte, key string, v eval.Value) []byte {
	return append(appendKey(dst, key), v.Text(-1)...)
}

// appendDecimal writes v as a string, which no JSON reader will overflow.
func appendDecimal(dst []byte, key string, v eval.Value) []byte {
	return appendText(dst, key, v.Text(-1))
}

// appendBound writes two digits of an error bound, rounded up.
func appendBound(dst []byte, bound float64) []byte {
	return strconv.AppendFloat(dst, min(1.05*bound, 1e300), 'g', 2, 64)
}

func appendText(dst []byte, key, text string) []byte {
	return jsontext.AppendString(appendKey(dst, key), text)
}

func appendKey(dst []byte, key string) []byte {
	return append(jsontext.AppendString(separate(dst), key), ':')
}

// separate appends a comma, unless an object or an array has just begun.
func separate(dst []byte) []byte {
	if last := dst[len(dst)-1]; last == '{' || last == '[' {
		return dst
	}
	return append(dst, ',')
}
