package source_test

import (
	"bytes"
	"fmt"
	"testing"

	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

func file(name, text string) source.File { return source.File{Name: name, Data: []byte(text)} }

func read(t testing.TB, text string) *theory.Theory {
	t.Helper()
	th, _, err := source.Read(t.Context(), file("in", text))
	if err != nil {
		t.Fatalf("%v\nin:\n%.2000s", err, text)
	}
	return th
}

func write(t testing.TB, th *theory.Theory, f source.Format) string {
	t.Helper()
	var out bytes.Buffer
	if _, err := source.Write(t.Context(), &out, th, f); err != nil {
		t.Fatalf("writing %s: %v", f, err)
	}
	return out.String()
}

func syntaxOf(th *theory.Theory) *syntax.Theory { return opaque.Open(th).Source }

func theoryOf(t testing.TB, s *syntax.Theory) *theory.Theory {
	t.Helper()
	lowered, err := logic.Lower(s, nil)
	if err != nil {
		t.Fatal(err)
	}
	return opaque.Seal[theory.Theory](lowered)
}

// masses returns the exact integral of th and of each of its queries, by brute force.
func masses(th *theory.Theory) string {
	s := *syntaxOf(th)
	all, assertions := fmt.Sprint(testkit.Integral(&s, nil)), s.Assertions
	for _, q := range s.Queries {
		s.Assertions = append([]*syntax.Term{q.Formula}, assertions...)
		all += fmt.Sprint(" ", testkit.Integral(&s, nil))
	}
	return all
}
