package source

import (
	"context"
	"fmt"
	"io"

	"github.com/smic/smic/compile/theory"
	"github.com/smic/smic/formats/internal/density"
	"github.com/smic/smic/formats/internal/smi"
	"github.com/smic/smic/formats/internal/smtlib"
	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/opaque"
)

// Write writes t in format f. Read again, it has the same integral and queries,
// exactly. The notes say what was done about anything that f cannot hold.
func Write(ctx context.Context, w io.Writer, t *theory.Theory, f Format) (notes []string, err error) {
	defer limit.Catch(&err)
	lowered, meter := opaque.Open(t), limit.NewMeter(ctx)
	switch f {
	case SMI:
		return nil, smi.Write(w, lowered.Source, meter)
	case SMTLIB:
		return smtlib.Write(metered{w, meter}, lowered.Source)
	case JSON:
		return density.Write(w, lowered, meter)
	}
	return nil, fmt.Errorf("unknown format %q: the formats are %s, %s and %s", f, SMI, SMTLIB, JSON)
}

// A metered writer calls limit.Abort once its meter's context has ended.
type metered struct {
	out   io.Writer
	meter *limit.Meter
}

func (m metered) Write(p []byte) (int, error) {
	m.meter.Spend(20 * len(p))
	return m.out.Write(p)
}
