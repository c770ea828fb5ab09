package bernstein_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/smic/smic/compile"
	"github.com/smic/smic/eval/internal/bernstein"
	"github.com/smic/smic/eval/internal/plan"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/opaque"
)

// path returns the program of a path of 20 edges, each with a weight in its ends u and v and a parameter p.
func path(b *testing.B, weight string) *bernstein.Program {
	text := "param p = 0.5\nreal x0 in [0, 1]\n"
	for i := range 20 {
		ends := strings.NewReplacer("u", fmt.Sprint("x", i), "v", fmt.Sprint("x", i+1))
		text += ends.Replace("real v in [0, 1]\nassert u < v + 0.5\nweight " + weight + "\n")
	}
	th, _, err := source.Read(b.Context(), source.File{Data: []byte(text)})
	limit.Check(err)
	c := opaque.Open(limit.Must(compile.Compile(b.Context(), th, compile.Options{})))
	return limit.Must(plan.New(c.Graph, []plan.Request{{Node: c.Total}}, plan.Setup{Params: 1})).Program
}

func BenchmarkBoundedOverPlain(b *testing.B) {
	for _, c := range []struct{ name, weight string }{
		{"positive", "1 + u + p*v"},
		{"square", "(u - v)^2 + p"},
		{"bowl", "u^2 - u + 0.3 + p*v"},
		{"signed", "u + p*v - 0.2"},
	} {
		b.Run(c.name, func(b *testing.B) { bernstein.ReportCostOfBound(b, path(b, c.weight), 0.5) })
	}
	for _, length := range []int{8, 128} {
		b.Run(fmt.Sprint("all-mixed", length), func(b *testing.B) { bernstein.ReportCostOfBound(b, bernstein.Chain(length), -3) })
	}
}
