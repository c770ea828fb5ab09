package artifact

import (
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/testkit"
)

// A frozenArtifact was written by an earlier release, and must never be written
// again: it stands for the files that users hold. Its theory lies beside it.
type frozenArtifact struct {
	name   string
	masses []string // the total, then each query
}

var frozen = []frozenArtifact{
	{"v1-forest", []string{"6588503125000/3", "981584375000", "1127199375000"}},
	{"v1-loopy", []string{"59909/311040", "-967/62208"}},
	{"v1-large-numbers", []string{
		"-200000000002767011611056432742400000000000000000000000000000300000000005534023222112865484800000000000" +
			"0000000000000000000000000000027670116110564327423999999999999999999999999999999/6" + strings.Repeat("0", 90),
	}},
}

func (f frozenArtifact) data(t testing.TB) []byte {
	data, err := os.ReadFile("../../testdata/artifacts/" + f.name + ".smic")
	check(t, err)
	return data
}

func TestFrozenArtifactsGiveTheirValues(t *testing.T) {
	for _, f := range frozen {
		c := decode(t, f.data(t))
		if got := masses(t, c, nil); !slices.Equal(got, f.masses) {
			t.Errorf("%s: got %s, want %s", f.name, got, f.masses)
		}
		if got := testkit.Integral(opaque.Open(c).Theory.Source, nil).RatString(); got != f.masses[0] {
			t.Errorf("%s: the stored theory has the integral %s, want %s", f.name, got, f.masses[0])
		}
	}
}
