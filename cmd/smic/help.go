package main

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"

	"github.com/smic/smic/formats/artifact"
)

// release is smic's own version, which is apart from the artifact format's.
const release = "1.0.0"

const helpWidth = 100

func version() string {
	return fmt.Sprintf("smic %s\nreads and writes artifact format version %d\n", release, artifact.Version)
}

func overview() string {
	var list strings.Builder
	for _, c := range commands() {
		fmt.Fprintf(&list, "  %-9s %s\n", c.name, c.summary)
	}
	return `smic compiles weighted model integration problems, and answers questions about them.

Usage:
  smic COMMAND MODEL [flags]
  smic help COMMAND
  smic --version

Commands:
` + list.String() + `
MODEL is an artifact, or theory files or a directory of them in .smi, SMT-LIB or
density JSON. - is standard input.

Example:
  smic eval testdata/house.smi --given "sqft > 100" --query "price < 2000"

Exit codes:
  0 answered, 1 bad input or no answer, 2 wrong usage, 3 stopped by a limit or a signal
`
}

func (c command) help(flags *pflag.FlagSet) string {
	const optionalValue = "[=true|false]" // which pflag shows after every switch
	usages := strings.ReplaceAll(flags.FlagUsagesWrapped(helpWidth), optionalValue, strings.Repeat(" ", len(optionalValue)))
	return fmt.Sprintf("%s. %s\n\nUsage:\n  smic %s %s [flags]\n\nFlags:\n%s\nExamples:\n  %s\n",
		c.summary, c.details, c.name, c.operands, usages, strings.Join(c.examples, "\n  "))
}
