package serve

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net/http"
	"sync"

	"github.com/smic/smic"
	"github.com/smic/smic/cmd/smic/internal/load"
	"github.com/smic/smic/cmd/smic/internal/report"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/answer"
	"github.com/smic/smic/internal/memo"
	"github.com/smic/smic/internal/opaque"
)

// A model is one that is served, with the questions that it was last asked.
type model struct {
	*eval.Model
	prepared    memo.Cache[preparedQuestion]
	description func() ([]byte, error)
}

type preparedQuestion struct {
	*eval.Prepared
	encoder *answer.Encoder
}

var errNeedsTrace = errors.New("the server runs a search only if it is started with --trace")

func newModel(name string, m *eval.Model) *model {
	return &model{
		Model:    m,
		prepared: memo.New[preparedQuestion](opaque.Open(m.Circuit()).Graph.Len()),
		description: sync.OnceValues(func() ([]byte, error) {
			var text bytes.Buffer
			info := report.NewInfo(m.Circuit())
			info.Name = name
			err := info.JSON(&text)
			return bytes.TrimSpace(text.Bytes()), err
		}),
	}
}

func (m *model) answer(ctx context.Context, body []byte) ([]byte, error) {
	r, err := parseRequest(body)
	if err != nil {
		return nil, refusal{http.StatusBadRequest, err}
	}
	params, err := load.Params(m.Model, r.Params)
	if err != nil {
		return nil, refusal{http.StatusBadRequest, err}
	}
	p, err := m.prepared.Get(r.key(), func() (preparedQuestion, error) { return m.prepare(ctx, r.question()) })
	if err != nil {
		return nil, err
	}
	var a eval.Answer
	if err = p.Eval(ctx, params, &a); err != nil && !errors.Is(err, eval.ErrZeroMass) {
		return nil, err
	}
	return p.encoder.Append(make([]byte, 0, 512), &a, err), err
}

func (m *model) prepare(ctx context.Context, text smic.Question) (preparedQuestion, error) {
	q, err := text.Parse(m.Circuit())
	if err != nil {
		return preparedQuestion{}, refusal{http.StatusBadRequest, err}
	}
	p, err := m.Prepare(ctx, q)
	if errors.Is(err, eval.ErrNeedsTrace) {
		err = fmt.Errorf("%w; %w", err, errNeedsTrace)
	}
	return preparedQuestion{p, answer.NewEncoder(m.Model, q)}, err
}
