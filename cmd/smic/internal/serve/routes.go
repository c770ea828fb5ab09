package serve

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"os"
	"time"

	"github.com/smic/smic/internal/limit"
	"github.com/smic/smic/internal/suggest"
)

// A route returns a JSON body, an error, or an error with its own body.
type route func(*http.Request) ([]byte, error)

// A refusal is an error with its status.
type refusal struct {
	status int
	error
}

func (r refusal) Unwrap() error { return r.error }

func (s *Server) routes() http.Handler {
	mux := http.NewServeMux()
	add := func(method, path string, answer route) {
		mux.Handle(method+" "+path, s.handler(answer))
		mux.Handle(path, s.wrongMethod(method))
	}
	add(http.MethodGet, "/healthz", s.health)
	add(http.MethodGet, "/v1/models", s.list)
	add(http.MethodGet, "/v1/models/{name}", s.describe)
	add(http.MethodPost, "/v1/models/{name}/eval", s.evaluate)
	mux.Handle("/", s.handler(notFound))
	return mux
}

func (s *Server) wrongMethod(allowed string) http.HandlerFunc {
	refuse := s.handler(func(*http.Request) ([]byte, error) {
		return nil, refusal{http.StatusMethodNotAllowed, errors.New("this route takes " + allowed)}
	})
	return func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Allow", allowed)
		refuse(w, r)
	}
}

func (s *Server) handler(answer route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		start := time.Now()
		r.Body = http.MaxBytesReader(w, r.Body, s.limits.BodyBytes)
		body, err := answer(r)
		status := statusOf(err)
		if body == nil {
			body = errorBody(err)
		}
		respond(w, status, body)
		s.logRequest(r, status, start, err)
	}
}

func statusOf(err error) int {
	if r, ok := errors.AsType[refusal](err); ok {
		return r.status
	}
	switch {
	case err == nil:
		return http.StatusOK
	case errors.Is(err, context.DeadlineExceeded), errors.Is(err, context.Canceled):
		return http.StatusServiceUnavailable
	default:
		return http.StatusUnprocessableEntity
	}
}

func errorBody(err error) []byte {
	var body bytes.Buffer
	encoder := json.NewEncoder(&body)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(map[string]string{"error": err.Error()}) // strings, into memory
	return bytes.TrimSpace(body.Bytes())
}

func respond(w http.ResponseWriter, status int, body []byte) {
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	if status == http.StatusTooManyRequests {
		w.Header().Set("Retry-After", "1")
	}
	w.WriteHeader(status)
	// A write fails only if the client has gone.
	_, _ = w.Write(body)
	_, _ = io.WriteString(w, "\n")
}

func (s *Server) logRequest(r *http.Request, status int, start time.Time, err error) {
	level := slog.LevelDebug
	if err != nil {
		level = slog.LevelInfo
	}
	if !s.log.Enabled(r.Context(), level) {
		return
	}
	log := s.log.With("method", r.Method, "path", fmt.Sprintf("%.200s", r.URL.Path), "status", status, "took", time.Since(start))
	if err != nil {
		log = log.With("error", fmt.Sprintf("%.400s", err))
	}
	log.Log(r.Context(), level, "request")
}

func notFound(*http.Request) ([]byte, error) {
	return nil, refusal{http.StatusNotFound, errors.New("no such route; GET /v1/models lists the models")}
}

func (*Server) health(*http.Request) ([]byte, error) { return []byte(`{"status":"ok"}`), nil }

func (s *Server) list(*http.Request) ([]byte, error) {
	return json.Marshal(map[string][]string{"models": s.names})
}

func (s *Server) find(r *http.Request) (*model, error) {
	if m := s.models[r.PathValue("name")]; m != nil {
		return m, nil
	}
	return nil, refusal{http.StatusNotFound, suggest.Unknown("model", r.PathValue("name"), s.names)}
}

func (s *Server) describe(r *http.Request) ([]byte, error) {
	m, err := s.find(r)
	if err != nil {
		return nil, err
	}
	return m.description()
}

func (s *Server) evaluate(r *http.Request) ([]byte, error) {
	m, err := s.find(r)
	if err != nil {
		return nil, err
	}
	admitted, err := s.flight.enter(r.Context())
	if err != nil {
		return nil, err
	}
	defer s.flight.leave(admitted)
	body, err := readBody(r)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeoutCause(admitted, s.limits.Time, s.timeout)
	defer cancel()
	return m.answer(ctx, body)
}

func readBody(r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(r.Body)
	if large, ok := errors.AsType[*http.MaxBytesError](err); ok {
		return nil, refusal{http.StatusRequestEntityTooLarge, &limit.Error{What: "bytes in a body", Max: large.Limit, Flag: "--max-body"}}
	}
	switch {
	case errors.Is(err, os.ErrDeadlineExceeded):
		return nil, refusal{http.StatusRequestTimeout, errors.New("the body did not arrive in time")}
	case err != nil:
		return nil, refusal{http.StatusBadRequest, err}
	}
	return body, nil
}
