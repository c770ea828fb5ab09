// Smic compiles weighted model integration problems to circuits, and answers
// questions with them. Run `smic help` for its commands.
package main

import (
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"syscall"

	"github.com/smic/smic/cmd/smic/internal/console"
	"github.com/smic/smic/cmd/smic/internal/guard"
)

const (
	exitAnswered = iota
	exitBadInput
	exitUsage
	exitLimit
)

func main() {
	// A write to a closed pipe then fails, and does not kill the process.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	con := console.Standard()
	err := dispatch(con, os.Args[1:])
	con.Close()
	code := exitCode(err)
	if code != exitAnswered {
		fmt.Fprintln(con.Err, err)
	}
	os.Exit(code)
}

func exitCode(err error) int {
	switch {
	case err == nil || isClosedPipe(err):
		return exitAnswered
	case errors.As(err, new(usageError)):
		return exitUsage
	case guard.Stopped(err):
		return exitLimit
	default:
		return exitBadInput
	}
}

func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // as Windows numbers them
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

// A usageError is a wrong use of the command line.
type usageError string

func (e usageError) Error() string { return string(e) }
