// Package serve answers questions over HTTP, as docs/openapi.yaml describes.
package serve

import (
	"cmp"
	"context"
	"errors"
	"log/slog"
	"maps"
	"net"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/smic/smic/cmd/smic/internal/guard"
	"github.com/smic/smic/eval"
)

const (
	headerBytes = 16 << 10
	idleTime    = 2 * time.Minute
)

// Limits bound what requests can cost.
type Limits struct {
	BodyBytes int64
	Time      time.Duration // for a request to arrive, then to be answered, then to be read
	Requests  int           // evaluations in flight
}

// DefaultLimits are far above what a question needs, and keep all bodies together within 256 MiB.
func DefaultLimits() Limits { return Limits{BodyBytes: 1 << 20, Time: 10 * time.Second, Requests: 256} }

// A Server is an [http.Handler] for a fixed set of models.
type Server struct {
	http.Handler
	models  map[string]*model
	names   []string
	limits  Limits
	timeout error // the cause of a request that passes limits.Time
	flight  *flight
	log     *slog.Logger
}

// New returns a server of the named models.
func New(models map[string]*eval.Model, limits Limits, log *slog.Logger) *Server {
	s := &Server{
		models:  map[string]*model{},
		names:   slices.Sorted(maps.Keys(models)),
		limits:  limits,
		timeout: guard.Timeout(limits.Time),
		flight:  newFlight(limits.Requests),
		log:     log,
	}
	for name, m := range models {
		s.models[name] = newModel(name, m)
	}
	s.Handler = s.routes()
	return s
}

// ModelName returns the name under which the model at path is served.
func ModelName(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	name := filepath.Base(path)
	return cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)
}

// Shed fails the evaluations in flight and empties the caches, to free memory.
func (s *Server) Shed(cause error) {
	s.log.Warn("shedding the requests in flight", "cause", cause)
	s.flight.cancel(refusal{http.StatusServiceUnavailable, cause})
	for _, m := range s.models {
		m.prepared.Clear()
	}
}

// ListenAndServe serves until ctx ends, and then finishes the requests in flight.
func (s *Server) ListenAndServe(ctx context.Context, address string) error {
	listener, err := net.Listen("tcp", address)
	if err != nil {
		return err
	}
	return s.serve(ctx, listener)
}

func (s *Server) serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler:        s,
		ReadTimeout:    s.limits.Time,
		WriteTimeout:   s.longestRequest(),
		IdleTimeout:    idleTime,
		MaxHeaderBytes: headerBytes,
		ErrorLog:       slog.NewLogLogger(s.log.Handler(), slog.LevelError),
	}
	s.log.Info("listening", "url", "http://"+listener.Addr().String(), "models", strings.Join(s.names, ","))
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
		return s.shutDown(server)
	}
}

func (s *Server) longestRequest() time.Duration { return 3*s.limits.Time + time.Second }

func (s *Server) shutDown(server *http.Server) error {
	s.log.Info("finishing the requests in flight")
	ctx, cancel := context.WithTimeout(context.Background(), s.longestRequest())
	defer cancel()
	err := server.Shutdown(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		s.log.Warn("closing connections that are past their time")
		err = server.Close()
	}
	s.log.Info("stopped")
	return err
}
