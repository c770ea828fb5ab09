package artifact

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/big"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/vmihailenco/msgpack/v5"

	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/opaque"
	"github.com/smic/smic/internal/rat"
	"github.com/smic/smic/internal/syntax"
)

func TestReadsBackEqual(t *testing.T) {
	for seed := range uint64(60) {
		c := compiled(t, random(t, seed))
		data := encode(t, c)
		loaded := decode(t, data)
		switch {
		case !bytes.Equal(encode(t, loaded), data):
			t.Errorf("seed %d: storing again gives other bytes", seed)
		case !reflect.DeepEqual(loaded.Info(), c.Info()):
			t.Errorf("seed %d: got %+v, want %+v", seed, loaded.Info(), c.Info())
		case !slices.Equal(masses(t, loaded, nil), masses(t, c, nil)):
			t.Errorf("seed %d: the values changed", seed)
		case !bytes.Equal(encode(t, compiled(t, theory.Of(loaded))), data):
			t.Errorf("seed %d: the stored theory compiles to another circuit", seed)
		}
	}
}

func TestBytesDoNotDependOnFolder(t *testing.T) {
	store := func(name string) []byte {
		lifted, err := read(t, name, "real x, y in [0, 1]\nweight 2*x + 3\nassert x = y").LiftWeights()
		check(t, err)
		return encode(t, compiled(t, lifted))
	}
	if here, there := store("a.smi"), store(filepath.Join("far", "away", "a.smi")); !bytes.Equal(here, there) {
		t.Errorf("got %q and %q", here, there)
	}
}

func TestKeepsSharing(t *testing.T) {
	var text strings.Builder
	text.WriteString("real x in [0, 1]\nlet d0 = x\n")
	for i := range 3000 {
		fmt.Fprintf(&text, "let d%d = (d%d + d%[2]d) / 2\n", i+1, i)
	}
	text.WriteString("weight d3000")
	data := encode(t, compiled(t, read(t, "shared.smi", text.String())))
	if got := masses(t, decode(t, data), nil)[0]; got != "1/2" || len(data) > 2*text.Len() {
		t.Errorf("got %s from %d bytes, want 1/2 from about %d", got, len(data), text.Len())
	}
}

func TestDeepestTheoryLoads(t *testing.T) {
	term := syntax.NewNumber(syntax.Pos{}, rat.Int(7))
	for range limit.Nesting {
		var err error
		term, err = syntax.Apply(syntax.Pos{}, syntax.Neg, term)
		check(t, err)
	}
	c := compiled(t, lower(t, &syntax.Theory{Weights: []*syntax.Term{term}}))
	if got := masses(t, decode(t, encode(t, c)), nil)[0]; got != "7" {
		t.Errorf("got %s, want 7", got)
	}
}

func TestRationalsAtEveryBoundary(t *testing.T) {
	var sizes []rat.Rat
	for _, bits := range []int{0, 5, 7, 8, 15, 16, 31, 32, 63, 64, 71, 72, 2040} {
		power := rat.OfDyadic(big.NewInt(1), bits)
		sizes = append(sizes, power.Sub(rat.One), power, power.Add(rat.One))
	}
	for _, num := range sizes {
		for _, den := range sizes[1:] {
			for _, x := range []rat.Rat{num.Div(den), num.Div(den).Neg()} {
				var data bytes.Buffer
				writer{msgpack.NewEncoder(&data)}.rational(x)
				if got := newReader(data.Bytes(), nil).rational(); !got.Equal(x) {
					t.Fatalf("got %v, want %v", got, x)
				}
			}
		}
	}
}

func TestWritesNoNumberThatItCannotRead(t *testing.T) {
	c := decode(t, forge(t, nil))
	parameter := &opaque.Open(c).Theory.Source.Parameters[0]
	parameter.Default = rat.OfDyadic(big.NewInt(-1), limit.StoredNumberBits-1)
	decode(t, encode(t, c))
	parameter.Default = parameter.Default.Mul(rat.Int(2))
	if err := Encode(io.Discard, c); !errors.Is(err, limit.ErrReached) {
		t.Errorf("got %v, want a limit", err)
	}
}

func TestEveryKindAndOperationHasAName(t *testing.T) {
	if len(kindNames) != int(dag.Observe) || len(opNames) != int(syntax.If)+1 || slices.Contains(slices.Concat(kindNames, opNames), "") {
		t.Errorf("names are missing from %q or %q", kindNames, opNames)
	}
}

func TestWriteFile(t *testing.T) {
	want, path := forge(t, nil), filepath.Join(t.TempDir(), "a.smic")
	check(t, WriteFile(t.Context(), path, decode(t, want)))
	if err := WriteFile(t.Context(), path, nil); err == nil {
		t.Error("stored no circuit")
	}
	if got, err := os.ReadFile(path); !bytes.Equal(got, want) {
		t.Errorf("got %q, %v, want %q", got, err, want)
	}
}

func TestEncodeReportsFailedWrite(t *testing.T) {
	reader, closed := io.Pipe()
	check(t, reader.Close())
	if err := Encode(closed, staircase(10_000)); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want a closed pipe", err)
	}
}
