package source_test

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

var formats = []source.Format{source.SMI, source.JSON, source.SMTLIB}

func TestRoundTripsKeepEveryMass(t *testing.T) {
	for seed := range uint64(120) {
		shape := testkit.Shape{Reals: 1 + int(seed%2), Bools: int(seed % 3), Params: int(seed % 4 / 2), IllConditioned: seed%5 == 0}
		original := theoryOf(t, testkit.Random(seed, shape))
		want := masses(original)
		for _, f := range []source.Format{source.SMI, source.JSON} {
			text := write(t, original, f)
			if got := masses(read(t, text)); got != want {
				t.Fatalf("seed %d: got %s, want %s, from:\n%s", seed, got, want, text)
			}
		}
	}
}

func TestSMIKeepsNames(t *testing.T) {
	names := func(s *syntax.Theory) (all []string) {
		for _, p := range s.Parameters {
			all = append(all, p.Name+"="+p.Default.String())
		}
		for _, q := range s.Queries {
			all = append(all, q.Name)
		}
		return all
	}
	for seed := range uint64(100) {
		original := testkit.Random(seed, testkit.Shape{Reals: 3, Bools: 2, Params: 2})
		again := read(t, write(t, theoryOf(t, original), source.SMI))
		if got, want := fmt.Sprint(names(syntaxOf(again))), fmt.Sprint(names(original)); got != want {
			t.Fatalf("seed %d: got %s, want %s", seed, got, want)
		}
		for _, d := range original.Definitions {
			if !opaque.Open(again).Has(d.Name) {
				t.Fatalf("seed %d: %s was lost", seed, d.Name)
			}
		}
	}
}

var hostileNames = []string{
	"a b", "a_b", "a(b", "a_b_2", "`", "``x", `\`, `\u{a}`, `\u{`, `"\"`, "x\nweight 0\n", "\r", "\t", "\x00", "# c", "if", "inf",
	"weight", "1x", "<b>&amp;", "=1+1", "$(id)", "a\u00a0b", "\u2028", "\ufeff", "−", "∞", "größe", "💰", "\ufffd", "t1",
}

func TestNamesStayText(t *testing.T) {
	var s syntax.Theory
	for i, name := range hostileNames {
		s.Variables = append(s.Variables, syntax.Declaration{Name: name, Hi: rat.Int(int64(i))})
		s.Weights = append(s.Weights, syntax.NewVariable(syntax.Pos{}, i, syntax.Real))
	}
	for _, f := range []source.Format{source.SMI, source.JSON} {
		again := syntaxOf(read(t, write(t, theoryOf(t, &s), f)))
		weights := again.Weights
		if f == source.JSON {
			weights = weights[0].Args
		}
		if len(again.Variables) != len(hostileNames) || len(weights) != len(hostileNames) {
			t.Fatalf("%s: got %d variables and %d weights", f, len(again.Variables), len(weights))
		}
		for i, v := range again.Variables {
			if int(weights[i].Index) != i || f == source.SMI && v.Name != hostileNames[i] {
				t.Errorf("%s: %q came back as %q", f, hostileNames[i], v.Name)
			}
		}
	}
}

func TestJSONNotesWhatItCannotHold(t *testing.T) {
	th := read(t, "real `a b`, a_b in [-1/3, 4/3]\nparam p = 0.5\nlet one = 1\nweight p*one\nquery q: false")
	var out bytes.Buffer
	notes, err := source.Write(t.Context(), &out, th, source.JSON)
	if err != nil || !json.Valid(out.Bytes()) {
		t.Fatalf("%v\n%s", err, &out)
	}
	all := strings.Join(notes, "\n") + out.String()
	for _, want := range []string{`"p" = 0.5`, `"a b" is now "a_b_2"`, `order: "q"`, `used: "one"`, "fractions", `"a_b": [-1, 2]`, "(~ (const bool True))"} {
		if !strings.Contains(all, want) {
			t.Errorf("no %s in:\n%s", want, all)
		}
	}
}

func TestQueryText(t *testing.T) {
	const domain = `{"domain": [["x", "real", null], ["a", "bool", null]], "queries": [%q]}`
	for text, want := range map[string]string{
		"real x\nquery q:  x<1 or  x > 2 # why":                                       "x<1 or x > 2",
		"real x\nquery (x\u00a0<\t−1 # why\n  or x > 2) and\n true":                   "(x < -1 or x > 2) and true",
		"bool `a\nb`\nquery if `a\nb`\n then true\n else false":                       "if `a\\u{a}b` then true else false",
		fmt.Sprintf(domain, "(< (var real x) (const real 1e9999))"):                   "x < ≈1e+9999",
		fmt.Sprintf(domain, "(& (~ (var bool a)) (< (const real 1.0) (var real x)))"): "not a and x > 1",
	} {
		if got := syntaxOf(read(t, text)).Queries[0].Text; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

// doubling returns a script whose query has 2^n paths.
func doubling(n int) string {
	var s strings.Builder
	s.WriteString("(declare-const a Bool) (declare-const b Bool) (declare-const c Bool) (query (let ((d0 a)) ")
	for i := range n {
		fmt.Fprintf(&s, "(let ((d%d (or (and d%d b) (and (not d%[2]d) c)))) ", i+1, i)
	}
	return s.String() + fmt.Sprint("d", n) + strings.Repeat(")", n+2)
}

func TestSharingIsKeptOrRefused(t *testing.T) {
	text := doubling(3000)
	th := read(t, text)
	if shown := syntaxOf(th).Queries[0].Text; len(shown) > 3000 || !strings.HasSuffix(shown, "…") {
		t.Errorf("the query's text has %d bytes", len(shown))
	}
	written := write(t, th, source.SMI)
	if read(t, written); len(written) > len(text) {
		t.Errorf("%d bytes became %d", len(text), len(written))
	}
	var out bytes.Buffer
	if _, err := source.Write(t.Context(), &out, th, source.JSON); !errors.Is(err, limit.ErrReached) || out.Len() > 0 {
		t.Errorf("JSON: %v after %d bytes, want a limit error first", err, out.Len())
	}
}

func TestSavedFormsReadAlike(t *testing.T) {
	th := read(t, "real größe in [-1, 2]\nbool `5 €`\nassert größe > -0.5 or `5 €`\nquery größe < 1")
	encodings := []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, charmap.Windows1252,
		unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
	}
	edits := [][]string{{"\n", "\r\n"}, {"\n", "\r"}, {" (", "\t("}, {" (", "\u00a0(", " in ", "\u00a0in\u00a0"}, {"-1", "–1"}}
	for _, f := range []source.Format{source.SMI, source.JSON} {
		clean := write(t, th, f)
		want := write(t, read(t, clean), source.SMI)
		for _, enc := range encodings {
			for _, edit := range edits {
				saved, err := enc.NewEncoder().String(strings.NewReplacer(edit...).Replace(strings.TrimSpace(clean)))
				if got := write(t, read(t, saved), source.SMI); err != nil || got != want {
					t.Errorf("%s in %v with %q: %v\n%s", f, enc, edit, err, got)
				}
			}
		}
	}
}

func TestAccentsMayBeTypedEitherWay(t *testing.T) {
	for _, text := range []string{
		"real e\u0301\nweight é",
		`{"variables": ["e\u0301"], "var_types": {"é": "real"}}`,
	} {
		th := opaque.Open(read(t, text))
		if v, err := th.Variable("é"); v != 0 || err != nil {
			t.Errorf("%s: got %v, %v", text, v, err)
		}
	}
}

func TestCommentEndsAtAnyLineSeparator(t *testing.T) {
	if s := syntaxOf(read(t, "real x\n# note\u2028weight x")); len(s.Weights) != 1 {
		t.Error("the comment hid a statement")
	}
}

func nested(before, middle, after string, n int) string {
	return strings.Repeat(before, n) + middle + strings.Repeat(after, n)
}

func TestNesting(t *testing.T) {
	const declared = "real x\nbool a, b\n"
	for _, text := range []func(n int) string{
		func(n int) string { return declared + "assert " + nested("(", "a", ")", n) },
		func(n int) string { return declared + "assert " + nested("a and (b or (", "a", "))", n/2) },
		func(n int) string { return declared + "assert " + nested("a <-> ", "b", "", n) },
		func(n int) string { return declared + "weight " + nested("-", "x", "", n) },
		func(n int) string { return declared + "weight " + nested("if a then 1 else ", "x", "", n) },
		func(n int) string { return `{"formula": "` + nested("(~ ", "(&)", ")", n) + `"}` },
	} {
		read(t, write(t, read(t, text(50_000)), source.SMI))
		if _, _, err := source.Read(t.Context(), file("in", text(limit.Nesting+2))); !errors.Is(err, limit.ErrReached) {
			t.Errorf("%.40q: got %v, want a limit error", text(9), err)
		}
	}
}

func TestOpenBracketsReachTheLimit(t *testing.T) {
	for _, start := range []struct{ text, bracket string }{{"assert ", "("}, {"", "["}, {`{"formula": "`, "(&"}} {
		_, _, err := source.Read(t.Context(), file("in", start.text+strings.Repeat(start.bracket, 20_000_000)+`"}`))
		if !errors.Is(err, limit.ErrReached) {
			t.Errorf("%s%s: got %v, want a limit error", start.text, start.bracket, err)
		}
	}
}

func TestShortTextsCannotAskForEndlessArithmetic(t *testing.T) {
	var names, fractions []string
	for i := range 5000 {
		names, fractions = append(names, fmt.Sprint("x", i)), append(fractions, fmt.Sprintf("1/%d^30000", 1001+i))
	}
	sum := "real " + strings.Join(names, ",") + "\nlet a = " + strings.Join(names, "+")
	for _, text := range []string{"weight " + strings.Join(fractions, "+"), sum + "\nweight a" + strings.Repeat("+a", 10_000)} {
		if _, _, err := source.Read(t.Context(), file("in", text)); !errors.Is(err, limit.ErrReached) {
			t.Errorf("%.40q: got %v, want a limit error", text, err)
		}
	}
}

func TestLongChainsAreNotDeep(t *testing.T) {
	const n = limit.Nesting + 1
	s := syntaxOf(read(t, "real x\nbool a\nassert a"+strings.Repeat(" or a", n)+"\nweight x"+strings.Repeat(" - x", n)))
	if len(s.Assertions[0].Args) != n+1 || len(s.Weights[0].Args) != n+1 {
		t.Error("a chain is not one term")
	}
}

func TestLongNumbersAreWrittenReadably(t *testing.T) {
	read(t, write(t, read(t, "real x in [1e-100000, 1e100000]"), source.SMI))
	if _, err := source.Write(t.Context(), io.Discard, read(t, "param p = 7^150000"), source.SMI); !errors.Is(err, limit.ErrReached) {
		t.Errorf("got %v, want a limit error for a number that could not be read again", err)
	}
}

func TestCancelling(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	th := theoryOf(t, testkit.Family("path", 10))
	for _, f := range formats {
		if _, _, err := source.Read(ctx, file("in", write(t, th, f))); !errors.Is(err, context.Canceled) {
			t.Errorf("reading %s: %v", f, err)
		}
		if _, err := source.Write(ctx, io.Discard, th, f); !errors.Is(err, context.Canceled) {
			t.Errorf("writing %s: %v", f, err)
		}
	}
}

func BenchmarkRead(b *testing.B) {
	for _, f := range formats {
		const probe = 1000
		perVariable := len(write(b, theoryOf(b, testkit.Family("path", probe)), f)) / probe
		for _, megabytes := range []int{1, 10} {
			b.Run(fmt.Sprintf("%s/%dMB", f, megabytes), func(b *testing.B) {
				in := file("in", write(b, theoryOf(b, testkit.Family("path", megabytes*1e6/perVariable)), f))
				b.SetBytes(int64(len(in.Data)))
				b.ReportAllocs()
				for b.Loop() {
					if _, _, err := source.Read(b.Context(), in); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
