package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"github.com/smic/smic/internal/testkit"
)

var (
	consoleBlock = regexp.MustCompile("(?ms)^```console\n(.*?)^```$")
	// A command goes on after a backslash, and its output up to the next "$ ".
	promptLine = regexp.MustCompile(`(?m)^\$ ((?:.*\\\n)*.*)\n`)
	rendering  = regexp.MustCompile(`smic dot .*\.(svg|png|pdf)`)
)

func readFile(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// TestDocs runs the commands of each page's console blocks in order, in a
// folder that has testdata/ and docs/, and compares what they print.
func TestDocs(t *testing.T) {
	testkit.Need(t, "sh")
	readme, _ := filepath.Glob(filepath.Join(repository, "*.md"))
	pages, _ := filepath.Glob(filepath.Join(repository, "docs", "*.md"))
	for _, page := range append(readme, pages...) {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			folder := exampleFolder(t)
			for _, block := range consoleBlock.FindAllStringSubmatch(readFile(t, page), -1) {
				outputs := promptLine.Split(block[1], -1)[1:]
				for i, command := range promptLine.FindAllStringSubmatch(block[1], -1) {
					checkCommand(t, folder, command[1], outputs[i])
				}
			}
		})
	}
}

func exampleFolder(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	err := cmp.Or(copyExamples(folder), os.CopyFS(filepath.Join(folder, "docs"), os.DirFS(filepath.Join(repository, "docs"))))
	if err != nil {
		t.Fatal(err)
	}
	return folder
}

func checkCommand(t *testing.T, folder, command, want string) {
	t.Helper()
	command = strings.ReplaceAll(command, "go run ./cmd/smic", "smic")
	if strings.HasPrefix(command, "go ") {
		return // builds and tests need the repository
	}
	t.Run(strings.ReplaceAll(command, "/", "|"), func(t *testing.T) {
		needTools(t, command)
		if got, _ := shell(t, folder, command); !alike(got, want) {
			t.Errorf("$ %s\n%s\nwant:\n%s", command, got, want)
		}
	})
}

func needTools(t *testing.T, command string) {
	t.Helper()
	if rendering.MatchString(command) {
		testkit.Need(t, "dot")
	}
	if strings.Contains(command, "z3 ") {
		testkit.Need(t, "z3")
	}
	if python := regexp.MustCompile(`\S*python3`).FindString(command); python != "" {
		if out, err := shell(t, "", python+" -c 'import msgpack'"); err != nil && os.Getenv("CI") != "true" {
			t.Skip(out)
		}
	}
}

func shell(t *testing.T, folder, command string) (string, error) {
	cmd := exec.CommandContext(t.Context(), "sh", "-c", command)
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestHelpExamplesRun(t *testing.T) {
	testkit.Need(t, "sh")
	folder := exampleFolder(t)
	for _, c := range commands() {
		for _, example := range c.examples {
			t.Run(c.name, func(t *testing.T) {
				needTools(t, example)
				if !strings.Contains(example, "testdata/") {
					return
				}
				if out, err := shell(t, folder, example); err != nil {
					t.Errorf("$ %s\n%s%v", example, out, err)
				}
			})
		}
	}
}

func TestEveryFlagIsDocumented(t *testing.T) {
	page := readFile(t, repository, "docs", "commands.md")
	for _, c := range commands() {
		flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
		c.define(flags)
		flags.VisitAll(func(f *pflag.Flag) {
			if !strings.Contains(page, "--"+f.Name) {
				t.Errorf("docs/commands.md lacks %s --%s", c.name, f.Name)
			}
		})
	}
}

func TestEveryLimitIsDocumented(t *testing.T) {
	page := readFile(t, repository, "docs", "limits.md")
	constants := regexp.MustCompile(`(?m)^\t([A-Z]\w+) = `).FindAllStringSubmatch(readFile(t, repository, "internal", "limit", "limit.go"), -1)
	if len(constants) == 0 {
		t.Fatal("found no limits")
	}
	for _, constant := range constants {
		if !strings.Contains(page, "`"+constant[1]+"`") {
			t.Errorf("docs/limits.md lacks %s", constant[1])
		}
	}
}
