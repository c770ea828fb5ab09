package artifact

import (
	"bytes"
	"context"
	"errors"
	"io"
	"testing"
	"time"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/formats/dot"
	"github.com/smic/smic/internal/limit"
)

// patience bounds the work on one senseless circuit. Running out of it is no failure.
const patience = 100 * time.Millisecond

// FuzzDecode gives every input a right checksum, so that it reaches the reader.
func FuzzDecode(f *testing.F) {
	f.Add(unseal(forge(f, nil)))
	f.Add(unseal(frozen[0].data(f)))
	f.Add(unseal(frozen[2].data(f)))
	f.Add(unseal(encode(f, compiled(f, read(f, "simplex", "real x, y, z in [0, 1]\nparam p = 2\nassert x + y + z < 1\nweight p + y")))))
	f.Add(unseal(encode(f, compiled(f, read(f, "chain", "real x, y, z in [0, 1]\nassert x < y < z\nweight x^2")))))
	f.Fuzz(func(t *testing.T, body []byte) { survive(t, seal(body)) })
}

// survive loads data and, if that works, uses it. Errors are fine; a panic or a hang is not.
func survive(t *testing.T, data []byte) {
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	c, err := DecodeContext(ctx, data)
	if errors.Is(err, limit.ErrReached) {
		t.Fatalf("damage passes for a limit: %v", err)
	}
	if err != nil {
		return
	}
	if stored := encode(t, c); !bytes.Equal(encode(t, decode(t, stored)), stored) {
		t.Fatal("what was loaded does not read back equal")
	}
	use(ctx, c)
}

func use(ctx context.Context, c *circuit.Circuit) {
	c.Info()
	for _, view := range []dot.View{dot.Circuit, dot.Primal, dot.PseudoTree} {
		_ = dot.Write(ctx, io.Discard, c, dot.Options{View: view, Values: true})
	}
}
