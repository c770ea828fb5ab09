package main

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/guard"
	"github.com/smic/smic/cmd/smic/internal/load"
	"github.com/smic/smic/internal/limit"
)

// modelFlags are the flags of every command that reads a model.
type modelFlags struct {
	loader load.Loader
	limits guard.Limits
}

// A job is a command's work, within its limits.
type job func(ctx context.Context, con *console.Console, paths []string) error

// defineSearch adds the flags of a command that may compile, and returns its action.
func (m *modelFlags) defineSearch(flags *pflag.FlagSet, work job) action {
	flags.Func("order", "the search's `ORDER`: auto, balanced, or variables such as x,y,z, root first", m.setOrder)
	m.defineNodes(flags)
	return m.defineReading(flags, work)
}

// defineReading adds the flags of a command that reads a theory, and returns its action.
func (m *modelFlags) defineReading(flags *pflag.FlagSet, work job) action {
	flags.BoolVar(&m.loader.LiftWeights, "lift-weights", false, "make each number in the weights a parameter w0, w1, ...")
	flags.Func("timeout", "stop after `DURATION`, such as 30s or 5m", into(&m.limits.Timeout, parseDuration))
	m.defineMemory(flags)
	return func(con *console.Console, paths []string) error {
		m.loader.Console = con
		return m.limits.Run(func(ctx context.Context) error { return work(ctx, con, paths) })
	}
}

func (m *modelFlags) defineNodes(flags *pflag.FlagSet) {
	usage := "stop a search at `N` circuit nodes (default " + strconv.Itoa(limit.Nodes) + ")"
	flags.Func("max-nodes", usage, into(&m.loader.Options.MaxNodes, parsePositive))
}

func (m *modelFlags) defineMemory(flags *pflag.FlagSet) {
	m.limits.Memory = limit.MemoryBytes
	usage := "stop at `SIZE` of live memory (default " + humanize.IBytes(limit.MemoryBytes) + ")"
	flags.Func("max-memory", usage, into(&m.limits.Memory, parseSize))
}

func (m *modelFlags) setOrder(text string) (err error) {
	options := &m.loader.Options
	options.Order, options.Balanced = nil, text == "balanced"
	if text != "auto" && text != "balanced" {
		options.Order, err = parseNames(text)
	}
	return err
}

// defineEvidence adds the flags that choose a distribution.
func defineEvidence(flags *pflag.FlagSet, need *load.Need) {
	need.Params = map[string]string{}
	flags.Func("given", "condition on a `FORMULA`, in which x = 1.5 observes a real; repeats", appendTo(&need.Question.Given))
	flags.Func("param", "set a parameter, as `NAME=VALUE`; repeats", func(text string) error {
		at := strings.LastIndexByte(text, '=')
		if at <= 0 {
			return errors.New("write NAME=VALUE")
		}
		need.Params[bareName(text[:at])] = strings.TrimSpace(text[at+1:])
		return nil
	})
	flags.BoolVar(&need.NoTrace, "no-trace", false, "refuse a question that would need a new search")
}
