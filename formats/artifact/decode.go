package artifact

import (
	"bytes"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"

	"github.com/smic/smic/circuit"
	"github.com/smic/smic/internal/dag"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/linear"
	"github.com/smic/smic/internal/opaque"
)

var errDamaged = errors.New("the artifact is damaged")

// damaged wraps none of its arguments, so that damage never passes for a limit.
func damaged(format string, args ...any) error {
	return fmt.Errorf("%w: %s", errDamaged, fmt.Sprintf(format, args...))
}

// Decode loads the circuit in data, which it does not keep. It trusts nothing:
// it verifies the checksum, every length and index, and the circuit's invariants.
func Decode(data []byte) (*circuit.Circuit, error) { return DecodeContext(context.Background(), data) }

// DecodeContext is like [Decode], but stops when ctx ends.
func DecodeContext(ctx context.Context, data []byte) (_ *circuit.Circuit, err error) {
	if !Is(data) {
		return nil, errors.New("not an smic artifact")
	}
	defer func() {
		if err != nil && ctx.Err() != nil {
			err = context.Cause(ctx)
		} else if errors.Is(err, limit.ErrReached) {
			err = damaged("%v", err) // the search that made it had the same limits
		}
	}()
	defer limit.Catch(&err)
	r := newReader(data, limit.NewMeter(ctx))
	r.envelope()
	c := r.circuit(ctx)
	if err := c.Check(); err != nil {
		return nil, damaged("%v", err)
	}
	return opaque.Seal[circuit.Circuit](c), nil
}

// envelope checks what all versions have in common, and reads up to the theory.
func (r *reader) envelope() {
	if len(r.data) <= len(header) || string(r.data[1:len(header)]) != header[1:] {
		limit.Abort(damaged("its first bytes are wrong or missing"))
	}
	r.take(len(header))
	version, intact := r.int64(), hasRightDigest(r.data)
	switch {
	case version > Version && intact:
		limit.Abort(fmt.Errorf("the artifact has format version %d, newer than the version %d that this smic reads: "+
			"upgrade smic, or compile the theory again", version, Version))
	case version > Version:
		limit.Abort(fmt.Errorf("%w, or has format version %d, newer than the version %d that this smic reads",
			errDamaged, version, Version))
	case !hasTrailer(r.data):
		limit.Abort(damaged("it does not end in a checksum, so it was cut short, added to or changed"))
	case !intact:
		limit.Abort(damaged("its checksum does not match"))
	}
	r.expect(version == Version && r.data[0] == header[0], "the header of version 1")
}

func hasRightDigest(data []byte) bool {
	if !hasTrailer(data) {
		return false
	}
	digest := sha256.Sum256(data[:len(data)-digestSize])
	return bytes.HasSuffix(data, digest[:])
}

func (r *reader) circuit(ctx context.Context) *dag.Circuit {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	source := r.key("theory").theory()
	c, g, lowered := new(dag.Circuit), newGraphReader(r, source), startLowering(ctx, source)
	c.Parents = readList(r.key("pseudo_tree"), func() linear.Var {
		if r.null() {
			return linear.NoVar
		}
		return g.variable()
	})
	c.Forest = r.key("forest").truth()
	c.Graph = g.graph(r.key("nodes").array())
	r.key("total")
	c.Total = g.id()
	c.Queries = readList(r.key("queries"), g.id)
	c.Marginals = readList(r.key("marginals"), g.marginal)
	c.Warnings = readList(r.key("warnings"), r.text)
	r.expect(r.left() == len(trailer)+digestSize, "the checksum")
	c.Theory = lowered()
	return c
}
