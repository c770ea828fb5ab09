package smtlib

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/formats/internal/declare"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

// parse reads and checks files, given as names and texts in turn.
func parse(ctx context.Context, files ...string) (_ *syntax.Theory, warnings []string, err error) {
	b := declare.New(limit.NewMeter(ctx))
	r := NewReader(b)
	for file := range slices.Chunk(files, 2) {
		if err := r.Parse(file[0], file[1]); err != nil {
			return nil, nil, err
		}
	}
	_, err = logic.Lower(b.Theory(), b.Meter)
	return b.Theory(), b.Warnings(), err
}

func read(t testing.TB, files ...string) *syntax.Theory {
	t.Helper()
	theory, _, err := parse(t.Context(), files...)
	if err != nil {
		t.Fatalf("%v\nin %.2000q", err, files)
	}
	return theory
}

// masses returns the integral of t and the mass of each query, after its name.
func masses(t *syntax.Theory) string {
	all := testkit.Integral(t, nil).RatString()
	for _, q := range t.Queries {
		both := *t
		both.Assertions = append([]*syntax.Term{q.Formula}, t.Assertions...)
		all += fmt.Sprintf(" %s:%s", q.Name, testkit.Integral(&both, nil).RatString())
	}
	return all
}

// square is the unit square, on a line of its own.
const square = "(declare-const x Real) (declare-fun y () Real) (assert (and (<= 0 x 1) (>= 1 y 0)))\n"

const abc = "(declare-const a Bool) (declare-const b Bool) (declare-const c Bool) "

var meanings = []struct{ script, want string }{
	{"(assert (< 0.25 x y 0.75))", "1/8"},
	{"(assert (> (- x y 0.25 0.25) 0))", "1/8"},
	{"(assert (< (- x) (- 0.9)))", "1/10"},
	{"(assert (< (− x) −0.9)) (assert\u00a0(< -1e1 .5))", "1/10"},
	{"(assert (< x (/ 1 2 3)))", "1/6"},
	{"(assert (< (/ x 2) (to_real (/ (- 1) (- 8)))))", "1/4"},
	{"(assert (distinct x y 0.5))", "1"},
	{"(assert (distinct x y x))", "0"},
	{"(assert (= x y))", "0"},
	{"(assert (< (abs (- x y)) 0.5))", "3/4"},
	{"(weight (max x y)) (weight 3)", "2"},
	{"(weight (min x y 2))", "1/3"},
	{"(weight (* (pow x 2.0) (^ y 0.0)))", "1/3"},
	{"(assert (* 4 x))", "2"},
	{"(declare-param p (/ 3 2)) (weight (ite (< x 0.5) p 1))", "5/4"},
	{"(query (< x 0.5)) (query (! (< y 0.25) :named low)) (query (not low))", "1 :1/2 low:1/4 :3/4"},
	{abc + "(assert (=> a b c))", "7"},
	{abc + "(assert (xor a b c)) (assert (and a b))", "1"},
	{abc + "(assert (= a b c))", "2"},
	{abc + "(assert (distinct a b))", "4"},
	{abc + "(assert (distinct a b c))", "0"},
	{abc + "(assert (ite a b (and c false)))", "2"},
	{abc + "(assert (and (and) (not (or)) (implies a (iff b (if c true false)))))", "6"},
	{abc + "(assert ((_ at-most 1) a b c)) (query ((_ at-least 1) a b))", "4 :2"},
	{abc + "(assert ((_ pble 3 1 2 3) a b c)) (query ((_ pbeq 3 1 2 3) a b c)) (query ((_ pbge 2 1 2) a b))", "5 :2 :2"},
	{"(weight (let ((x y) (y x)) (ite (< x y) x 0)))", "1/6"},
	{"(weight (let ((x (* 2 x))) (let ((x (* 3 x))) x))) (weight x)", "2"},
	{"(weight (+ (let ((x 5)) x) x))", "11/2"},
	{"(weight (let ((a (let ((a 2)) (* a a)))) a))", "4"},
	{"(define-const half Real 0.5) (define-fun low () Bool (< x half)) (assert low)", "1/2"},
	{"(define-fun f ((x Real) (b Bool)) Real (ite b x y)) (weight (f 4 (< x 0.5)))", "9/4"},
	{"(define-fun f ((u Real)) Real (* u x)) (weight (let ((x 7)) (f x)))", "7/2"},
	{"(define-fun f ((u Real) (v Real)) Real (- u v)) (define-fun g ((u Real) (v Real)) Real (f v (f u 1))) (weight (g 2 5))", "4"},
	{"(define-fun f ((u Real)) Real u) (weight (+ (f 1) (f 2) (f (- 1)) (f (/ 1 2)) (f x) (f (- y))))", "5/2"},
	{"(define-fun max ((u Real) (v Real)) Real 7) (weight (max x y))", "7"},
	{"(define-sort R () Real) (define-const k R 2) (weight (as k R))", "2"},
	{"(assert (! (< x 0.5) :pattern (x) :flag :named |a b|)) (query |a b|)", "1/2 :1/2"},
	{"(assert (< |x| 0.5)) ; (assert false)", "1/2"},
	{"(set-info :source |a ) ; \" b|) (echo \"(assert \"\" |\") (set-option :x (1 2)) (push 1) (assert (< x 0.5))", "1/2"},
	{"(check-sat) (check-sat-assuming ()) (get-value (x (+ x 1))) (get-model) (exit) (assert false)", "1"},
	{"(goals (goal (< x 0.5) (< y 0.5) :precision precise :depth 1))", "1/4"},
}

func TestMeaning(t *testing.T) {
	for _, c := range meanings {
		if got := masses(read(t, "in", square+c.script)); got != c.want {
			t.Errorf("%s: got %s, want %s", c.script, got, c.want)
		}
	}
}

var refusals = []struct{ script, want string }{
	{"(declare-const n Int)", "2:18: the sort Int is not supported"},
	{"(declare-const n (_ BitVec 8))", `2:21: the sort "BitVec" is not supported`},
	{"(declare-const n (Array Real Real))", `2:19: the sort "Array" is not supported`},
	{"(declare-fun f (Real) Real)", `2:14: "f" takes arguments: uninterpreted functions`},
	{"(declare-sort S 0)", `2:2: "declare-sort" is not supported`},
	{"(assert (forall ((z Real)) (< z x)))", `2:10: "forall" is not supported: a theory has no quantifiers`},
	{"(weight (exp x))", `2:10: "exp" is not supported`},
	{"(weight (to_int x))", `2:10: "to_int" is not supported`},
	{"(assert ((_ divisible 2) x))", `2:13: "divisible" is not supported`},
	{"(assert (= (_ bv1 8) x))", `2:15: the indexed constant "bv1"`},
	{"(weight #xff)", `2:9: "#xff" is not supported`},
	{"(weight (/ 1 x))", "2:10: division by a variable"},
	{"(weight (/ 1 0))", "2:10: division by zero"},
	{"(assert (< (* x y) 1))", "2:10: a comparison must be linear"},
	{"(push 1) (pop 1)", `2:11: "pop" is not supported`},
	{"(reset)", `2:2: "reset" is not supported`},
	{"(assert-soft true)", `2:2: "assert-soft" is not supported`},
	{"(assert (! true :weight 2))", "2:17: :weight is not supported"},
	{"(check-sat-assuming (a))", "2:2: check-sat-assuming with assumptions"},
	{"(check-sat (< x y))", "2:2: check-sat with assumptions"},
	{"(goals (goal true) (goal true))", "2:20: a second goal"},
	{"(goal true :precision under)", "2:23: this goal is an approximation"},
	{"(asert true)", `2:2: unknown command "asert"; did you mean "assert"?`},
	{"(assert (distinkt x y))", `2:10: unknown function "distinkt"; did you mean "distinct"?`},
	{"(declare-const größe Real) (weight größer)", `2:36: unknown name "größer"; did you mean "größe"?`},
	{"(weight (x 1))", `2:10: "x" is not a function`},
	{"(weight (+ (let ((u 1)) u) u))", `2:28: unknown name "u"`},
	{"(weight (let ((u 1) (v u)) v))", `2:24: unknown name "u"`},
	{"(weight (let ((u 1) (u 2)) u))", `2:22: "u" is bound twice`},
	{"(assert (> true x))", `2:12: ">" needs a Real here, not a Bool`},
	{"(assert (= x true))", `2:14: "=" needs a Real here, not a Bool`},
	{"(assert (not true false))", `2:19: "not" takes 1 argument`},
	{"(assert (< x))", `2:10: "<" takes at least 2 arguments, not 1`},
	{"(assert true true)", `2:14: expected ")", not "true"`},
	{"(weight true)", "2:1: a weight must be a real term"},
	{"(query x)", "2:1: a query must be a formula"},
	{"(weight 1x)", `2:9: "1x" is not a finite number`},
	{`(weight "1")`, "2:9: expected a term, not a string"},
	{"(declare-param p x)", "2:18: the default of a parameter must be a constant"},
	{"(declare-const x Real)", `2:16: "x" is already declared at in:1:16`},
	{"(declare-const true Bool)", `2:16: "true" is a constant`},
	{"(declare-const -1 Real)", `2:16: "-1" is a constant`},
	{"(define-fun k () Bool 1)", `2:23: "k" has the sort Bool, but this term has the sort Real`},
	{"(define-fun + ((u Real)) Real u)", `2:13: "+" is built in`},
	{"(define-fun f ((u Real)) Real (f u))", `2:32: unknown function "f"`},
	{"(define-fun f ((u Real)) Real u) (weight f)", `2:42: the function "f" needs arguments`},
	{"(define-fun f ((u Real)) Real u) (weight (f true))", `2:45: "f" needs a Real here`},
	{"(define-fun f ((u Real)) Real (! u :named n))", `2:43: "n" cannot name a term`},
	{"(assert (and true\n", "2:1: this command is never closed"},
	{"(assert (and true (assert false)))", `2:20: "assert" is inside the command at line 2`},
	{"(set-info :a b (assert false))", `2:17: "assert" is inside the command at line 2`},
	{"(set-info :a b (weight 2))", `2:17: "weight" is inside the command at line 2`},
	{"(assert true))", `2:14: expected a command such as (assert ...), not ")"`},
	{"(assert |x)", "2:9: this | is never closed"},
}

func TestRefusals(t *testing.T) {
	for _, c := range refusals {
		if _, _, err := parse(t.Context(), "in", square+c.script); err == nil || !strings.HasPrefix(err.Error(), "in:"+c.want) {
			t.Errorf("%s: got %v, want %s", c.script, err, c.want)
		}
	}
}

func TestParts(t *testing.T) {
	const x = "(declare-fun x () Real) (define-fun twice ((u Real)) Real (* 2 u)) "
	theory := read(t,
		"a.support", square+"(define-fun .d () Real 1)",
		"a.weight", x+"(define-fun .d () Real 2) (assert (let ((.def_0 (twice x))) (* .d .def_0))) (check-sat)",
		"a.query", x+"(assert (! (< x 0.5) :named low))",
		"dir/query_12.smt2", "(assert (< (twice x) 1)) (assert (< y 0.5))",
		"more.smt", "(query (not low))")
	if got, want := masses(theory), "2 low:1/2 :1/4 :3/2"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestConflictsNameBothFiles(t *testing.T) {
	for first, second := range map[string]string{
		"(declare-const x Real)":           "(declare-const x Bool)",
		"(define-fun f ((u Real)) Real u)": "(define-fun f ((u Real)) Real (- u))",
		"(define-fun g ((u Real)) Real u)": "(declare-const g Real)",
		"(declare-const h Real)":           "(define-fun h ((u Real)) Real u)",
	} {
		_, _, err := parse(t.Context(), "one", first, "two", second)
		if err == nil || !strings.HasPrefix(err.Error(), "two:1:") || !strings.Contains(err.Error(), "one:1:") {
			t.Errorf("%s and %s: got %v", first, second, err)
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, c := range []struct{ name, script, want string }{
		{"in", "(exit) (assert false)", "in:1:8: everything after (exit)"},
		{"in", "(check-sat) (assert true) (assert true)", "in:1:13: this assertion comes after check-sat"},
		{"query1.smt2", "(assert true) (assert true)", "query1.smt2:1:1: this is an assertion"},
	} {
		_, warnings, err := parse(t.Context(), c.name, c.script)
		if err != nil || len(warnings) != 1 || !strings.HasPrefix(warnings[0], c.want) {
			t.Errorf("%s: got %q and %v, want %s", c.script, warnings, err, c.want)
		}
	}
}

// lets returns n nested lets, worth their last binding.
// The ith binds .d<i> to step, with @ for the one before.
func lets(n int, first, step string) string {
	var s strings.Builder
	fmt.Fprintf(&s, "(let ((.d0 %s)) ", first)
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&s, "(let ((.d%d %s)) ", i, strings.ReplaceAll(step, "@", fmt.Sprint(".d", i-1)))
	}
	return s.String() + fmt.Sprint(".d", n) + strings.Repeat(")", n+1)
}

// macros returns functions f0 to fn, each of which is step, with @ for the one before.
func macros(n int, step string) string {
	var s strings.Builder
	s.WriteString("(define-fun f0 ((u Real)) Real u)")
	for i := 1; i <= n; i++ {
		fmt.Fprintf(&s, "(define-fun f%d ((u Real)) Real %s)", i, strings.ReplaceAll(step, "@", fmt.Sprint("f", i-1)))
	}
	return s.String()
}

func TestSharingSurvivesReadingAndWriting(t *testing.T) {
	const n = 3000
	for _, script := range []string{
		"(weight " + lets(n, "x", "(/ (+ @ @) 2)") + ")",
		macros(n, "(/ (+ (@ (* 1 u)) (@ (* 1 u))) 2)") + "(weight (f3000 x))",
	} {
		theory := read(t, "in", square+script)
		text := write(t, theory)
		if size := len(censusOf(theory).uses); size > 5*n || len(text) > 200*n {
			t.Errorf("%d terms, written in %d bytes", size, len(text))
		}
		if got := masses(read(t, "out", text)); got != "1/2" {
			t.Errorf("got %s, want 1/2", got)
		}
	}
}

func TestAChainOfLetsIsNotNesting(t *testing.T) {
	script := "(weight " + lets(limit.Nesting+1, "x", "@") + ")"
	if got := masses(read(t, "in", square+script)); got != "1/2" {
		t.Errorf("got %s, want 1/2", got)
	}
}

func TestLimits(t *testing.T) {
	for name, script := range map[string]string{
		"nesting":  "(assert " + strings.Repeat("(not ", limit.Nesting+1),
		"macros":   macros(20, "(@ (@ (- u)))") + "(weight (f20 x))",
		"distinct": "(assert (distinct" + strings.Repeat(" x", 10_000) + "))",
		"number":   "(weight 1e999999999)",
		"squaring": "(weight " + lets(40, "3", "(/ @ (/ 1 @))") + ")",
	} {
		if _, _, err := parse(t.Context(), "in", square+script); !errors.Is(err, limit.ErrReached) {
			t.Errorf("%s: got %v, want a limit", name, err)
		}
	}
}

func TestCancellationStopsAnExponentialExpansion(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	r := NewReader(declare.New(limit.NewMeter(ctx)))
	if err := r.Parse("macros", square+macros(60, "(+ (@ (+ u 1)) (@ (* u 2)))")); err != nil {
		t.Fatal(err)
	}
	cancel()
	if err := r.Parse("in", "(weight (f60 x))"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want it cancelled", err)
	}
}

// BenchmarkParse shows that reading is linear: MB/s is about the same at both sizes.
func BenchmarkParse(b *testing.B) {
	for _, megabytes := range []int{1, 10} {
		for _, c := range []struct{ name, script string }{
			{"lets", square + abc + "(assert " + lets(megabytes*17_000, "true", "(or a (<= (* (- 2.5) x) (/ 1 3) y) b c)") + ")"},
			{"script", write(b, testkit.Family("street", megabytes*2800))},
		} {
			b.Run(fmt.Sprintf("%s/%dMB", c.name, megabytes), func(b *testing.B) {
				b.SetBytes(int64(len(c.script)))
				for b.Loop() {
					if err := NewReader(declare.New(nil)).Parse("in", c.script); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
