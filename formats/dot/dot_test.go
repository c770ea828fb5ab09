package dot

import (
	"cmp"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/compile"
	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/logic"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/syntax"
	"github.com/smic/smic/internal/testkit"
)

const house = `
real price in [0, 3000]
real sqft in [0, 200]
assert price < 10*sqft + 1000 or price < 20*sqft + 100
query cheap: price < 2000
`

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func compileText(t *testing.T, text string, order ...string) *circuit.Circuit {
	t.Helper()
	parsed, _, err := source.Read(t.Context(), source.File{Name: "test.smi", Data: []byte(text)})
	must(t, err)
	c, err := compile.Compile(t.Context(), parsed, compile.Options{Order: order})
	must(t, err)
	return c
}

func compileSyntax(t *testing.T, written *syntax.Theory) *circuit.Circuit {
	t.Helper()
	lowered, err := logic.Lower(written, nil)
	must(t, err)
	c, err := compile.Compile(t.Context(), opaque.Seal[theory.Theory](lowered), compile.Options{})
	must(t, err)
	return c
}

func picture(t *testing.T, c *circuit.Circuit, opts Options) string {
	t.Helper()
	var first, second strings.Builder
	must(t, Write(t.Context(), &first, c, opts))
	must(t, Write(t.Context(), &second, c, opts))
	if first.String() != second.String() {
		t.Error("two pictures of one circuit differ")
	}
	return first.String()
}

func wantAll(t *testing.T, got string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(got, want) {
			t.Errorf("no %s in\n%s", want, got)
		}
	}
}

func TestHouseShowsThePapersPieces(t *testing.T) {
	c := compileText(t, house, "sqft", "price")
	plain := picture(t, c, Options{})
	wantAll(t, plain, `"Total"`, `"Query cheap\nprice < 2000"`, `"Sum`, `"Integrate sqft\nfrom 90 to 145"`,
		`"Interpolate\nsqft in [0, 90]\ndegree 1, 2 points"`, `"Integrate price\nfrom 0 to 20*sqft + 100"`)
	if strings.Contains(plain, "folded") || strings.Contains(plain, "430250") {
		t.Errorf("the house is folded or has values:\n%s", plain)
	}
	wantAll(t, picture(t, c, Options{Values: true}), "= 430250", "= 350250", "= 10*sqft + 1000")
}

func TestLeavesAndCuts(t *testing.T) {
	c := compileText(t, `
		real x, y, z in [0, 1]
		bool a
		param p = 1/3
		assert x + y + z < 1
		weight if a then p else x^2`, "x", "y", "z")
	wantAll(t, picture(t, c, Options{Values: true}),
		`"Parameter\np\n= 1/3"`, `"Indicator\na is true"`, `"Affine\nx"`, `" 2 times"`, `x + y ≤ 1`)
}

func TestLargeCircuitsAreFolded(t *testing.T) {
	queries := "real x in [0, 1]\n"
	for i := range 300 {
		queries += fmt.Sprintf("query x < %d/300\n", i)
	}
	for want, c := range map[string]*circuit.Circuit{
		"folded below depth": compileSyntax(t, testkit.Family("path", 100)),
		`"292 more"`:         compileSyntax(t, testkit.Family("houses", 300)),
		"Queries: 293 more":  compileText(t, queries),
	} {
		got := picture(t, c, Options{Values: true})
		wantAll(t, got, want, "folded")
		if boxes := strings.Count(got, "shape="); boxes > wholeBudget.edges {
			t.Errorf("%d boxes are too many to read", boxes)
		}
	}
}

func TestViewsOfVariables(t *testing.T) {
	c := compileText(t, "real x, y, z in [0, 1]\nbool a\nassert x < y and y < z and x + z < 1", "x", "y", "z")
	if got := picture(t, c, Options{View: Primal}); strings.Count(got, "--") != 3 || strings.Count(got, "shape=") != 4 {
		t.Errorf("want a triangle and a Boolean, got\n%s", got)
	}
	wantAll(t, picture(t, c, Options{View: PseudoTree}), "n1->n2", "n2->n3", "n1->n3", `style="dashed"`)
	if err := Write(t.Context(), io.Discard, c, Options{View: "tree"}); err == nil || !strings.Contains(err.Error(), "pseudo-tree") {
		t.Errorf("got %v, want the views listed", err)
	}
}

func TestPrimalGraphOfAWideFactorReachesTheLimit(t *testing.T) {
	names := make([]string, 1500)
	for i := range names {
		names[i] = fmt.Sprint("b", i)
	}
	th, _, err := source.Read(t.Context(), source.File{Data: []byte("bool " + strings.Join(names, ",") + "\nassert " + strings.Join(names, " or "))})
	must(t, err)
	if _, err := drawPrimal(t.Context(), opaque.Open(th)); !errors.Is(err, limit.ErrReached) {
		t.Errorf("got %v, want a limit error", err)
	}
}

// svgTexts renders c, and returns the lines of text in the image.
func svgTexts(t *testing.T, c *circuit.Circuit, opts Options) (texts []string) {
	path := filepath.Join(t.TempDir(), "-a $(b); c.SVG")
	must(t, WriteFile(t.Context(), path, c, opts))
	svg, err := os.Open(path)
	must(t, err)
	defer svg.Close()
	for decoder := xml.NewDecoder(svg); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts
		}
		must(t, err)
		switch token := token.(type) {
		case xml.StartElement:
			if !slices.Contains(strings.Fields("svg g title text path polygon ellipse"), token.Name.Local) {
				t.Errorf("the image has a <%s>", token.Name.Local)
			}
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

func TestNamesStayText(t *testing.T) {
	testkit.Need(t, "dot")
	names := [][2]string{
		{`"]; x [URL="y`, ""}, {`ends\`, ""}, {`\N\G\l`, ""}, {`<script>1</script>`, ""}, {"&lt;&#10;&amp;", ""},
		{"{a|b}<=c", ""}, {"größe→日本", ""}, {"a\tb\nc\x00\uffff\u202e", `a\tb\nc\x00\uffff\u202e`},
		{strings.Repeat("é", 20_000), strings.Repeat("é", nameWidth-1) + "…"},
	}
	written := testkit.Family("sorted", len(names))
	for i, name := range names {
		written.Variables[i].Name = name[0]
	}
	written.Queries = []syntax.Query{{Name: `q"<`, Text: strings.Repeat(`"</svg>\`, 10_000), Formula: written.Assertions[0]}}
	c := compileSyntax(t, written)
	for _, view := range []View{Circuit, Primal, PseudoTree} {
		texts := strings.Join(svgTexts(t, c, Options{View: view, Values: true}), "\n")
		for _, name := range names {
			wantAll(t, texts, cmp.Or(name[1], name[0]))
		}
	}
}

func TestImageFormats(t *testing.T) {
	testkit.Need(t, "dot")
	c := compileText(t, house)
	for name, start := range map[string]string{"a.png": "\x89PNG", "a.pdf": "%PDF", "a.dot": "digraph", "svg": "digraph"} {
		path := filepath.Join(t.TempDir(), name)
		must(t, WriteFile(t.Context(), path, c, Options{}))
		if got, err := os.ReadFile(path); err != nil || !strings.HasPrefix(string(got), start) {
			t.Errorf("%s starts with %.10q: %v", name, got, err)
		}
	}
}

func TestMissingGraphviz(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("PATH", folder)
	err := WriteFile(t.Context(), filepath.Join(folder, "a.svg"), compileText(t, house), Options{})
	if left, _ := os.ReadDir(folder); err == nil || !strings.Contains(err.Error(), "apt install graphviz") || len(left) > 0 {
		t.Errorf("got %v and the files %v, want a hint and no file", err, left)
	}
}

func TestReportsFailure(t *testing.T) {
	c := compileText(t, house)
	reader, closed := io.Pipe()
	must(t, reader.Close())
	if err := Write(t.Context(), closed, c, Options{}); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want a closed pipe", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := Write(ctx, io.Discard, c, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want a cancellation", err)
	}
}
