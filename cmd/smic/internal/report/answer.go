package report

import (
	"io"
	"strings"

	"github.com/smic/smic/eval"
)

// digits is how many significant digits people are shown.
const digits = 10

// Answer prints a for people. parameters names the entries of its gradients.
func Answer(w io.Writer, a *eval.Answer, given, parameters []string) error {
	var page page
	page.given(given)
	page.line("WMI = %s", number(a.WMI))
	for _, q := range a.Queries {
		page.line("P(%s) = %s  [%s]", q.Text, number(q.Probability), strings.TrimPrefix(q.Name+", "+string(q.Method), ", "))
	}
	for _, x := range a.Expectations {
		page.line("E(%s) = %s", x.Of, number(x.Value))
	}
	page.gradient("log WMI", a.Gradient, parameters)
	for _, q := range a.Queries {
		page.gradient("P("+q.Text+")", q.Gradient, parameters)
	}
	return page.print(w)
}

// number shows v rounded, after its exact value if it has one that differs.
func number(v eval.Value) string {
	if !v.Defined() {
		return "undefined"
	}
	rounded, exact := v.Text(digits), v.Exact()
	if exact == nil || exact.RatString() == rounded {
		return rounded
	}
	return exact.RatString() + " ≈ " + rounded
}

func (p *page) gradient(of string, gradient []eval.Value, parameters []string) {
	for i, v := range gradient {
		p.line("d %s / d %s = %s", of, parameters[i], number(v))
	}
}
