// Package console holds a command's standard streams. It keeps users' text
// from commanding the terminal, and shows progress only on one.
package console

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"
)

const (
	// quietStart spares a quick command a flicker of progress.
	quietStart  = 300 * time.Millisecond
	redrawEvery = 100 * time.Millisecond
)

// A Console is safe to share between goroutines.
type Console struct {
	In  io.Reader
	Out io.Writer // results
	Err io.Writer // messages

	mu       sync.Mutex
	terminal io.Writer // where progress goes, or nil
	width    int
	shown    int // characters of progress on the screen
	nextDraw time.Time
}

// Standard returns the console of this process.
func Standard() *Console {
	c := &Console{In: os.Stdin, Out: os.Stdout, nextDraw: time.Now().Add(quietStart)}
	c.Err = screen{c, os.Stderr}
	if term.IsTerminal(int(os.Stdout.Fd())) {
		c.Out = screen{c, os.Stdout}
	}
	if width, _, err := term.GetSize(int(os.Stderr.Fd())); err == nil {
		c.terminal, c.width = os.Stderr, cmp.Or(width, 80)
	}
	return c
}

// IsTerminal reports whether results go to a terminal.
func (c *Console) IsTerminal() bool {
	_, ok := c.Out.(screen)
	return ok
}

// Warn shows a warning.
func (c *Console) Warn(message string) { fmt.Fprintln(c.Err, "warning:", Escape(message)) }

// Progress replaces the line of progress, if standard error is a terminal.
func (c *Console) Progress(format string, counts ...any) {
	if c.terminal == nil {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	if now := time.Now(); now.After(c.nextDraw) {
		line := fmt.Sprintf(format, counts...)
		line = line[:min(len(line), c.width-1)]
		fmt.Fprintf(c.terminal, "\r%-*s", c.shown, line)
		c.shown, c.nextDraw = max(c.shown, len(line)), now.Add(redrawEvery)
	}
}

// Close removes the line of progress for good.
func (c *Console) Close() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.erase()
	c.nextDraw = time.Now().Add(time.Hour)
}

func (c *Console) erase() {
	if c.shown > 0 {
		fmt.Fprintf(c.terminal, "\r%s\r", strings.Repeat(" ", c.shown))
		c.shown, c.nextDraw = 0, time.Now().Add(quietStart)
	}
}

// A screen is a stream that people read. It takes the place of the progress
// line, and shows control characters as escapes.
type screen struct {
	console *Console
	to      io.Writer
}

func (s screen) Write(p []byte) (int, error) {
	if s.console.terminal != nil {
		s.console.mu.Lock()
		s.console.erase()
		s.console.mu.Unlock()
	}
	if _, err := io.WriteString(s.to, escapeBut(string(p), "\n\t")); err != nil {
		return 0, err
	}
	return len(p), nil
}
