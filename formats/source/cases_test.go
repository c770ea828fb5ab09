package source_test

import (
	"errors"
	"flag"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/limit"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata")

// TestCases runs testdata/*.cases. Blank lines separate the cases. Each has
// input, where a line "-- NAME" starts a file, and then lines that start with
// "==> ": the error, or the warnings and the theory written as .smi.
func TestCases(t *testing.T) {
	paths, err := filepath.Glob("testdata/*.cases")
	if err != nil || len(paths) == 0 {
		t.Fatal("no cases: ", err)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) { runCases(t, path) })
	}
}

const arrow = "\n==> "

func runCases(t *testing.T, path string) {
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	cases := strings.Split(strings.TrimSpace(string(data)), "\n\n")
	for i, want := range cases {
		input, _, _ := strings.Cut(want, arrow)
		cases[i] = input + arrow + strings.ReplaceAll(outcome(t, input), "\n", arrow)
		if cases[i] != want && !*update {
			t.Errorf("got:\n%s\nwant:\n%s", cases[i], want)
		}
	}
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(cases, "\n\n")+"\n"), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func outcome(t *testing.T, input string) string {
	th, warnings, err := source.Read(t.Context(), filesOf(input)...)
	switch {
	case errors.Is(err, limit.ErrReached):
		return "limit: " + err.Error()
	case err != nil:
		return err.Error()
	}
	var out strings.Builder
	for _, w := range warnings {
		out.WriteString("warning: " + w + "\n")
	}
	written := write(t, th, source.SMI)
	read(t, written)
	return out.String() + strings.TrimSpace(written)
}

func filesOf(input string) (files []source.File) {
	if !strings.HasPrefix(input, "-- ") {
		return []source.File{file("in", input)}
	}
	for part := range strings.SplitSeq(input[len("-- "):], "\n-- ") {
		name, text, _ := strings.Cut(part, "\n")
		files = append(files, file(name, text))
	}
	return files
}
