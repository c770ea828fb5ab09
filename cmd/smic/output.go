package main

import (
	"bufio"
	"context"
	"io"
	"os"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/internal/atomicfile"
)

func isStandardOutput(path string) bool { return path == "" || path == "-" }

// writeOutput writes a whole file or none, or else to standard output.
func writeOutput(ctx context.Context, con *console.Console, path string, write func(io.Writer) error) error {
	if !isStandardOutput(path) {
		return atomicfile.Write(ctx, path, write)
	}
	out := bufio.NewWriter(con.Out)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

// refuseOverwrite keeps a slip of the hand from replacing a theory with what is made of it.
func refuseOverwrite(output string, inputs []string) error {
	target, err := os.Stat(output)
	for _, path := range inputs {
		if input, inputErr := os.Stat(path); err == nil && inputErr == nil && input.Mode().IsRegular() && os.SameFile(input, target) {
			return usageError("the output would overwrite the input " + path)
		}
	}
	return nil
}
