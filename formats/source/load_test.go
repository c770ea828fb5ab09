package source_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/formats/source"
	"github.com/smic/smic/internal/limit"
)

func directory(t *testing.T, files map[string]string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range files {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestDirectoryIsOneProblem(t *testing.T) {
	const x = "(declare-fun x () Real)"
	files, err := source.Load(nil, directory(t, map[string]string{
		"domain.json":   `{"variables": ["x", "a"], "var_types": {"x": "real", "a": "bool"}, "var_domains": {"x": [0, 4]}}`,
		"support.smt2":  x + "(assert (< x 3))",
		"weight.smt2":   x + "(assert (* 2 x))",
		"query_10.smt2": x + "(assert (< x 2))",
		"query_2.smt2":  x + "(assert (< x 1))",
		"notes.txt":     "weight 0",
		".hidden.smi":   "weight 0",
	}))
	if err != nil {
		t.Fatal(err)
	}
	th, warnings, err := source.Read(t.Context(), files...)
	if err != nil {
		t.Fatal(err)
	}
	if got, want := masses(th), "18/1 2/1 8/1"; got != want {
		t.Errorf("got the masses %s, want %s", got, want)
	}
	if len(warnings) != 1 || !strings.HasSuffix(warnings[0], `not read: "notes.txt"`) {
		t.Errorf("got the warnings %q", warnings)
	}
}

func TestDirectoryOfSeveralProblemsGetsAWarning(t *testing.T) {
	files, err := source.Load(nil, directory(t, map[string]string{"a.smi": "real x", "b.smi": "real x"}))
	if err != nil {
		t.Fatal(err)
	}
	_, warnings, err := source.Read(t.Context(), files...)
	if err != nil || len(warnings) != 1 || !strings.HasSuffix(warnings[0], `one problem: "a.smi", "b.smi"`) {
		t.Errorf("got %q, %v", warnings, err)
	}
}

func TestLoadErrors(t *testing.T) {
	dir := directory(t, map[string]string{"a.smi": "real x", "huge": ""})
	a, huge := filepath.Join(dir, "a.smi"), filepath.Join(dir, "huge")
	if err := os.Truncate(huge, limit.InputBytes+1); err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		paths []string
		want  string
		is    error
	}{
		{[]string{"missing.smi"}, "missing.smi: ", fs.ErrNotExist},
		{[]string{huge}, "bytes of input", limit.ErrReached},
		{[]string{t.TempDir()}, "has no theory file", nil},
		{[]string{a, dir}, "given twice", nil},
		{[]string{"-", "-"}, "only once", nil},
	} {
		_, err := source.Load(strings.NewReader(""), c.paths...)
		if err == nil || !strings.Contains(err.Error(), c.want) || c.is != nil && !errors.Is(err, c.is) {
			t.Errorf("%q: got %v, want %s", c.paths, err, c.want)
		}
	}
}

func TestLoadReadsStandardInput(t *testing.T) {
	files, err := source.Load(strings.NewReader("real x"), "-")
	if err != nil || len(files) != 1 || !slices.Equal(files[0].Data, []byte("real x")) {
		t.Errorf("got %v, %v", files, err)
	}
}

func TestArtifactIsNoTheory(t *testing.T) {
	_, _, err := source.Read(t.Context(), file("a.smi", "real x"), file("m", "\x8b\xa6format\xa4smic\xa7version\x01"))
	if err == nil || !strings.HasPrefix(err.Error(), "m: this is a compiled artifact") {
		t.Errorf("got %v", err)
	}
}
