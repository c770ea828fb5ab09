package main

import (
	"context"
	"log/slog"
	"net"
	"strconv"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/guard"
	"github.com/smic/smic/cmd/smic/internal/serve"
	"github.com/smic/smic/eval"
)

func serveCommand() command {
	return command{
		name:     "serve",
		operands: "ARTIFACT...",
		summary:  "Answer questions over HTTP",
		details:  "Each model is named after its file. There is no authentication.",
		examples: []string{
			"smic serve house.smic",
			`curl -d '{"given": "sqft > 100"}' http://127.0.0.1:8080/v1/models/house/eval`,
		},
		define: new(serveFlags).define,
	}
}

type serveFlags struct {
	modelFlags
	bounds         serve.Limits
	listen         string
	trace, verbose bool
}

func (f *serveFlags) define(flags *pflag.FlagSet) action {
	b := &f.bounds
	*b = serve.DefaultLimits()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:8080", "listen on `ADDRESS`")
	flags.BoolVar(&f.trace, "trace", false, "let questions run a new search")
	flags.BoolVar(&f.verbose, "verbose", false, "log every request, and not only those that fail")
	flags.Func("timeout", "give a request `DURATION` to arrive, and again to be answered (default "+b.Time.String()+")", into(&b.Time, parseDuration))
	flags.Func("max-body", "refuse a body over `SIZE` (default "+humanize.IBytes(uint64(b.BodyBytes))+")", into(&b.BodyBytes, parseSize))
	flags.Func("max-requests", "refuse more than `N` requests in flight (default "+strconv.Itoa(b.Requests)+")", into(&b.Requests, parsePositive))
	f.defineNodes(flags)
	f.defineMemory(flags)
	return f.run
}

func (f *serveFlags) run(con *console.Console, paths []string) error {
	// An empty address, as from an unset variable, would listen on every interface.
	if _, _, err := net.SplitHostPort(f.listen); err != nil {
		return usageError("write --listen as HOST:PORT, such as 127.0.0.1:8080")
	}
	if f.bounds.Time == 0 {
		return usageError("a server's --timeout must be positive")
	}
	f.loader.Console = con
	models := map[string]*eval.Model{}
	if err := f.limits.Run(func(ctx context.Context) error { return f.load(ctx, paths, models) }); err != nil {
		return err
	}
	server := serve.New(models, f.bounds, f.logger(con))
	ctx, stop := guard.UntilSignal()
	defer stop()
	go guard.WatchMemory(ctx, f.limits.Memory, server.Shed)
	return server.ListenAndServe(ctx, f.listen)
}

func (f *serveFlags) load(ctx context.Context, paths []string, models map[string]*eval.Model) error {
	for _, path := range paths {
		name := serve.ModelName(path)
		if models[name] != nil {
			return usageError("two models would be named " + strconv.Quote(name))
		}
		c, err := f.loader.Circuit(ctx, []string{path})
		if err != nil {
			return err
		}
		models[name] = f.loader.Evaluator(c, f.trace)
	}
	return nil
}

func (f *serveFlags) logger(con *console.Console) *slog.Logger {
	level := slog.LevelInfo
	if f.verbose {
		level = slog.LevelDebug
	}
	return slog.New(slog.NewTextHandler(con.Err, &slog.HandlerOptions{Level: level}))
}
