package artifact

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/internal/rat"
)

// python returns an interpreter that has msgpack. The first on the PATH is often not the system's.
func python(t *testing.T) string {
	for _, name := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(name, "-c", "import msgpack").Run() == nil {
			return name
		}
	}
	if os.Getenv("CI") == "true" {
		t.Fatal("CI must install python3-msgpack")
	}
	t.Skip("no python3 has msgpack")
	return ""
}

func TestPythonReaderAgrees(t *testing.T) {
	interpreter, path := python(t), filepath.Join(t.TempDir(), "a.smic")
	run := func(data []byte, settings ...string) (string, error) {
		check(t, os.WriteFile(path, data, 0o600))
		args := append([]string{"../../docs/read_artifact.py", path}, settings...)
		out, err := exec.Command(interpreter, args...).CombinedOutput()
		return string(out), err
	}
	for seed := range uint64(12) {
		c := compiled(t, random(t, seed))
		got, err := run(encode(t, c), "p0=-7/3")
		if want := masses(t, c, []rat.Rat{rat.Frac(-7, 3)}); err != nil || !slices.Equal(strings.Fields(got), want) {
			t.Errorf("seed %d: got %s, %v, want %s", seed, got, err, want)
		}
	}
	for _, f := range frozen {
		if got, err := run(f.data(t)); err != nil || !slices.Equal(strings.Fields(got), f.masses) {
			t.Errorf("%s: got %s, %v, want %s", f.name, got, err, f.masses)
		}
	}
	if got, err := run(append(forge(t, nil), 0)); err == nil || !strings.Contains(got, "damaged") {
		t.Errorf("got %s, want damage", got)
	}
}
