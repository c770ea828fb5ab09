package smic_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/smic/smic"

// layers lists, for each top folder, the others that its packages may import.
// The root package is "".
var layers = map[string][]string{
	"cmd":      {"", "formats", "compile", "eval", "circuit", "internal"},
	"":         {"formats", "compile", "eval", "circuit", "internal"},
	"docs":     {"formats", "eval"},
	"formats":  {"compile/theory", "eval", "circuit", "internal"},
	"compile":  {"circuit", "internal"},
	"eval":     {"circuit", "internal"},
	"circuit":  {"internal"},
	"internal": {},
}

// goList returns the words of each line that `go list` prints, with this module's path left out.
func goList(t *testing.T, args ...string) (lines [][]string) {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "go", append([]string{"list"}, args...)...).Output()
	if err != nil {
		t.Fatalf("go list %s: %v", args, err)
	}
	for line := range strings.Lines(strings.ReplaceAll(string(out), module, ".")) {
		lines = append(lines, strings.Fields(line))
	}
	return lines
}

func topFolder(pkg string) string { return strings.Split(pkg+"/", "/")[1] }

func TestImportsRunDownTheLayers(t *testing.T) {
	for _, line := range goList(t, "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...") {
		top := topFolder(line[0])
		allowed, ok := layers[top]
		if !ok {
			t.Errorf("%s is in no layer", line[0])
		}
		for _, imported := range line[1:] {
			if !strings.HasPrefix(imported, ".") || topFolder(imported) == top {
				continue
			}
			if !slices.Contains(allowed, topFolder(imported)) && !slices.Contains(allowed, strings.TrimPrefix(imported, "./")) {
				t.Errorf("%s imports %s", line[0], imported)
			}
		}
	}
}

func TestWhatIsLinked(t *testing.T) {
	const testSupport, plotting, graphviz = "./internal/testkit", "gonum.org/v1/plot", "github.com/emicklei/dot"
	for pkg, unwanted := range map[string][]string{
		"./docs/examples/service": {"./compile", "./formats/dot", graphviz, "os/exec", plotting, testSupport},
		"./formats/batch":         {"./compile", graphviz, plotting},
		".":                       {graphviz, plotting, "net/http", testSupport},
		"./cmd/smic":              {testSupport},
	} {
		for _, line := range goList(t, "-deps", pkg) {
			if slices.ContainsFunc(unwanted, func(prefix string) bool { return strings.HasPrefix(line[0], prefix) }) {
				t.Errorf("%s links %s", pkg, line[0])
			}
		}
	}
}
