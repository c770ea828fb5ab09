package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/internal/suggest"
)

// A command is one of smic's subcommands.
type command struct {
	name, operands string
	summary        string // one line
	details        string
	examples       []string
	// define adds the command's flags, and returns what to do once they are parsed.
	define func(*pflag.FlagSet) action
}

type action func(con *console.Console, paths []string) error

func commands() []command {
	return []command{
		compileCommand(), evalCommand(), marginalCommand(), sampleCommand(),
		dotCommand(), infoCommand(), convertCommand(), serveCommand(),
	}
}

func dispatch(con *console.Console, args []string) error {
	if len(args) == 0 {
		return usageError(strings.TrimSpace(overview()))
	}
	switch args[0] {
	case "help", "--help", "-h":
		if len(args) > 1 && args[1] != "help" {
			return dispatch(con, []string{args[1], "--help"})
		}
		return show(con, overview())
	case "version", "--version":
		return show(con, version())
	}
	var names []string
	for _, c := range commands() {
		if c.name == args[0] {
			return c.run(con, args[1:])
		}
		names = append(names, c.name)
	}
	return usageError(fmt.Sprintf("smic: %v\nRun 'smic help' for the commands.", suggest.Unknown("command", args[0], names)))
}

func (c command) run(con *console.Console, args []string) error {
	flags := pflag.NewFlagSet(c.name, pflag.ContinueOnError)
	flags.SortFlags, flags.Usage = false, func() {}
	act := c.define(flags)
	err := flags.Parse(args)
	switch {
	case errors.Is(err, pflag.ErrHelp):
		return show(con, c.help(flags))
	case err != nil:
		err = flagError(flags, err)
	case flags.NArg() == 0:
		err = usageError("name a file, or - for standard input")
	default:
		err = act(con, flags.Args())
	}
	if errors.As(err, new(usageError)) {
		return fmt.Errorf("smic %s: %w\nRun 'smic %[1]s --help' for its usage.", c.name, err) //nolint:revive,staticcheck // the last word to the user
	}
	return err
}

func flagError(flags *pflag.FlagSet, err error) error {
	unknown, ok := errors.AsType[*pflag.NotExistError](err)
	if !ok || unknown.GetSpecifiedShortnames() != "" {
		return usageError(err.Error())
	}
	var names []string
	flags.VisitAll(func(f *pflag.Flag) { names = append(names, f.Name) })
	if near := suggest.Nearest(unknown.GetSpecifiedName(), names); near != "" {
		return usageError(fmt.Sprintf("%v; did you mean --%s?", err, near))
	}
	return usageError(err.Error())
}

func show(con *console.Console, text string) error {
	_, err := io.WriteString(con.Out, text)
	return err
}
