package main

import (
	"errors"
	"math/big"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

const repository = "../.."

// TestMain puts this binary on the PATH as smic.
func TestMain(m *testing.M) {
	os.Setenv("GORACE", "atexit_sleep_ms=0") // or the race detector adds a second to each command
	testscript.Main(m, map[string]func(){"smic": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:   "testdata/script",
		Setup: func(env *testscript.Env) error { return copyExamples(env.WorkDir) },
		Cmds:  map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "like": like},
		Condition: func(name string) (bool, error) {
			_, err := exec.LookPath("dot")
			if name != "graphviz" {
				return false, errors.New("unknown condition")
			}
			return err == nil || os.Getenv("CI") == "true", nil
		},
	})
}

// copyExamples gives folder the examples of the repository's testdata.
func copyExamples(folder string) error {
	return os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS(filepath.Join(repository, "testdata")))
}

// exits CODE ARGS... runs smic, and checks its exit code.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if failure, ok := errors.AsType[*exec.ExitError](ts.Exec("smic", args[1:]...)); ok {
		code = failure.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// like GOT WANT compares two files as [alike] does.
func like(ts *testscript.TestScript, _ bool, args []string) {
	if got, want := ts.ReadFile(args[0]), ts.ReadFile(args[1]); !alike(got, want) {
		ts.Fatalf("got:\n%s\nwant:\n%s", got, want)
	}
}

var (
	numberText = regexp.MustCompile(`-?\d+(\.\d+)?(e[+-]\d+)?`)
	errorBound = regexp.MustCompile(`("relative_error": ?)[\d.e+-]+`)
)

// alike reports whether got is want, but for rounding and the error estimate.
// A line "..." in want stands for any lines.
func alike(got, want string) bool {
	lines := func(text string) []string {
		return slices.Collect(strings.Lines(errorBound.ReplaceAllString(text, "$1")))
	}
	return linesAlike(lines(got), lines(want))
}

func linesAlike(got, want []string) bool {
	switch {
	case len(want) == 0:
		return len(got) == 0
	case strings.TrimSpace(want[0]) == "...":
		return linesAlike(got, want[1:]) || len(got) > 0 && linesAlike(got[1:], want)
	}
	return len(got) > 0 && lineAlike(got[0], want[0]) && linesAlike(got[1:], want[1:])
}

func lineAlike(got, want string) bool {
	return numberText.ReplaceAllString(got, "0") == numberText.ReplaceAllString(want, "0") &&
		slices.EqualFunc(numberText.FindAllString(got, -1), numberText.FindAllString(want, -1), near)
}

func near(got, want string) bool {
	x, _ := new(big.Rat).SetString(got)
	y, _ := new(big.Rat).SetString(want)
	gap := x.Abs(x.Sub(x, y))
	return gap.Cmp(y.Abs(y.Mul(y, big.NewRat(2, 1e9)))) <= 0
}

func TestAlike(t *testing.T) {
	const want = "a 1e-400\n...\nz 0\n"
	for got, same := range map[string]bool{
		"a 1.0000000001e-400\nz 0\n": true, "a 1e-400\nb\nc\nz 0\n": true,
		"a 1.0001e-400\nz 0\n": false, "a 1e-400\nz 1e-99\n": false, "b 1e-400\nz 0\n": false, "a 1e-400\n": false,
	} {
		if alike(got, want) != same {
			t.Errorf("alike(%q, %q) is not %v", got, want, same)
		}
	}
}
