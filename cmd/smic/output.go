package main

import (
	"bufio"
	"context"
	"io"
	"os"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/formats/source"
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

// checkOutput finds the slips in an output's path before a long search, and
// keeps one from replacing a theory with what is made of it.
func checkOutput(output string, inputs []string) error {
	if isStandardOutput(output) {
		return nil
	}
	target, err := atomicfile.Check(output)
	if err != nil || target == nil {
		return err
	}
	for _, path := range inputFiles(inputs) {
		if input, err := os.Stat(path); err == nil && input.Mode().IsRegular() && os.SameFile(input, target) {
			return usageError("the output would overwrite the input " + path)
		}
	}
	return nil
}

// inputFiles replaces each directory among paths with the theory files in it.
func inputFiles(paths []string) (names []string) {
	for _, path := range paths {
		if info, err := os.Stat(path); err != nil || !info.IsDir() {
			names = append(names, path)
			continue
		}
		files, _ := source.Load(nil, path) // reading the theory reports the error
		for _, f := range files {
			names = append(names, f.Name)
		}
	}
	return names
}
