package smtlib

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

func write(t testing.TB, theory *syntax.Theory) string {
	t.Helper()
	var out strings.Builder
	if _, err := Write(&out, theory); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// outline returns all that t declares.
func outline(t *syntax.Theory) string {
	s := fmt.Sprint(namesOf(t), len(t.Assertions), len(t.Weights))
	for _, v := range t.Variables {
		s += fmt.Sprint(v.Sort, v.Lo, v.Hi)
	}
	for _, p := range t.Parameters {
		s += p.Default.String()
	}
	return s
}

func random(seed uint64) *syntax.Theory {
	return testkit.Random(seed, testkit.Shape{Reals: 1 + int(seed%3), Bools: 2, Params: int(seed % 2), IllConditioned: seed%5 == 0})
}

func TestRoundTrip(t *testing.T) {
	for seed := range uint64(150) {
		theory := random(seed)
		text := write(t, theory)
		again := read(t, "out", text)
		if got, want := masses(again), masses(theory); got != want {
			t.Errorf("seed %d: got %s, want %s, from\n%s", seed, got, want, text)
		}
		if got, want := outline(again), outline(theory); got != want {
			t.Errorf("seed %d: got %s, want %s, from\n%s", seed, got, want, text)
		}
	}
}

func TestWrite(t *testing.T) {
	const script = `(set-logic QF_LRA)
(set-info :smic-bounds |follow their declarations|)
(declare-fun |sq ft| () Real) (assert (<= (- (/ 1.0 3.0)) |sq ft| 2.5))
(declare-fun y () Real) (assert (<= y 1.0))
(declare-fun b () Bool)
(declare-param p 1.5)
(define-fun low () Bool (< y 0.5))
(define-fun .t1 () Real (* 2.0 y))
(assert (or low (< .t1 |sq ft|)))
(weight (ite b p .t1))
(query (! (not low) :named high))
(check-sat)
`
	if got := write(t, read(t, "in", script)); got != script {
		t.Errorf("got\n%s\nwant\n%s", got, script)
	}
}

func TestAssertionsDoNotConflictWithAnotherFilesBounds(t *testing.T) {
	theory := read(t, "one", write(t, testkit.Family("sorted", 1)), "two", "(declare-const x0 Real) (assert (<= 0.5 x0 7))")
	if got := masses(theory); got != "1/2" {
		t.Errorf("got %s, want 1/2", got)
	}
}

var hostileNames = []string{
	"a|) (assert false) (declare-const |b", `back\slash`, "back_slash", "new\nline", "\r", "\xff", "a b", `"`, "; x", "größe",
	"true", "and", "let", "_", "as", "!", "+", "abs", "pi", "sin", "assert", "Real", "-1", "1", "1/2", ".t0", ".abs", "@x", ":named", "#xf", "a−b",
}

// hostile returns ascending variables with the hostile names.
func hostile() *syntax.Theory {
	theory := testkit.Family("sorted", len(hostileNames))
	for i, name := range hostileNames {
		theory.Variables[i].Name = name
	}
	return theory
}

func TestNamesCannotBreakOut(t *testing.T) {
	var out strings.Builder
	notes, err := Write(&out, hostile())
	if err != nil {
		t.Fatal(err)
	}
	again := read(t, "out", out.String())
	if len(again.Variables) != len(hostileNames) || len(again.Assertions) != len(hostileNames)-1 {
		t.Fatalf("the theory changed:\n%s", &out)
	}
	for i, name := range hostileNames {
		noted := slices.ContainsFunc(notes, func(note string) bool { return strings.Contains(note, fmt.Sprintf("name %q", name)) })
		if now := again.Variables[i].Name; noted != (now != name) {
			t.Errorf("%q is now %q, with the notes %q", name, now, notes)
		}
	}
}

func z3(t *testing.T, script string) string {
	t.Helper()
	testkit.Need(t, "z3")
	cmd := exec.CommandContext(t.Context(), "z3", "-in")
	cmd.Stdin = strings.NewReader(script)
	out, err := cmd.CombinedOutput()
	if err != nil || strings.Contains(string(out), "(error") || strings.Contains(string(out), "unsupported") {
		t.Fatalf("z3: %v\n%s\nfor\n%.5000s", err, out, script)
	}
	return string(out)
}

func support(t *syntax.Theory) *syntax.Theory {
	return &syntax.Theory{Variables: t.Variables, Definitions: t.Definitions, Assertions: t.Assertions}
}

// each runs scripts in one process, and returns what each printed.
func each(t *testing.T, scripts []string) []string {
	t.Helper()
	return strings.Split(z3(t, strings.Join(scripts, "(echo \"~\")(reset)\n")), "~\n")
}

func TestZ3AcceptsWhatWeWrite(t *testing.T) {
	oddlyLinear := read(t, "in", square+"(assert (< (/ y (- 2) 3) (* (+ 1 2) (^ x 1)) (* 2 3 4)))")
	scripts := []string{write(t, hostile()), write(t, oddlyLinear)}
	for seed := range uint64(20) {
		if theory := support(random(seed)); testkit.Integral(theory, nil).Sign() > 0 {
			scripts = append(scripts, write(t, theory))
		}
	}
	for i, answer := range each(t, scripts) {
		if answer != "sat\n" {
			t.Errorf("got %q for\n%s", answer, scripts[i])
		}
	}
}

func TestWeReadWhatZ3Prints(t *testing.T) {
	for _, command := range []string{"(apply simplify)", "(apply skip :print false :print_benchmark true)"} {
		var theories []*syntax.Theory
		var scripts []string
		for seed := range uint64(20) {
			theories = append(theories, support(random(seed)))
			scripts = append(scripts, strings.Replace(write(t, theories[seed]), "(check-sat)", command, 1))
		}
		for i, printed := range each(t, scripts) {
			unbounded := slices.Clone(theories[i].Variables)
			for j := range unbounded {
				unbounded[j].Lo, unbounded[j].Hi = rat.NegInf, rat.Inf
			}
			again := read(t, "names", write(t, &syntax.Theory{Variables: unbounded}), "z3", printed)
			if got, want := masses(again), masses(theories[i]); got != want {
				t.Errorf("got %s, want %s, from\n%s", got, want, printed)
			}
		}
	}
}

// FuzzParse checks that any text is refused with its place, or else survives being written.
func FuzzParse(f *testing.F) {
	for _, c := range slices.Concat(meanings, refusals) {
		f.Add(square + c.script)
	}
	f.Add(write(f, random(1)))
	f.Add(write(f, hostile()))
	f.Fuzz(func(t *testing.T, script string) {
		ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
		defer cancel()
		theory, _, err := parse(ctx, "in", script)
		if err != nil {
			if ctx.Err() == nil && !strings.HasPrefix(err.Error(), "in:") {
				t.Fatalf("no place in: %v", err)
			}
			return
		}
		text := write(t, theory)
		again, _, err := parse(ctx, "out", text)
		switch {
		case ctx.Err() != nil || errors.Is(err, limit.ErrReached):
		case err != nil:
			t.Fatalf("%v in\n%s", err, text)
		case truths(again) != truths(theory):
			t.Fatalf("the meaning changed in\n%s", text)
		}
	})
}

// truths returns whether t's assertions and queries hold at one point, if that is quick to tell.
func truths(t *syntax.Theory) string {
	c, summary := censusOf(t), fmt.Sprint(len(t.Variables), len(t.Weights), len(t.Definitions), len(t.Queries))
	if c.ops[syntax.Pow] || len(t.Parameters) > 0 {
		return summary
	}
	point, holds := make([]float64, len(t.Variables)), true
	for i, v := range t.Variables {
		point[i] = float64((i + 1) % 2)
		x := rat.Int(int64(point[i]))
		holds = holds && !x.Less(v.Lo) && !v.Hi.Less(x)
	}
	for _, formula := range t.Assertions {
		holds = holds && testkit.Holds(formula, point)
	}
	for _, q := range t.Queries {
		summary += fmt.Sprint(testkit.Holds(q.Formula, point))
	}
	return fmt.Sprint(summary, holds)
}
