package dot

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// imageFormat returns Graphviz's name for the format that path asks for.
func imageFormat(path string) (format string, ok bool) {
	format = strings.ToLower(strings.TrimPrefix(filepath.Ext(path), "."))
	return format, format == "svg" || format == "png" || format == "pdf"
}

// render runs Graphviz on source. No user's text is among its arguments.
func render(ctx context.Context, source []byte, format string) ([]byte, error) {
	var image, complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "dot", "-T"+format)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = bytes.NewReader(source), &image, &complaints
	cmd.WaitDelay = 500 * time.Millisecond // where dot is a script, its child may keep the pipes open
	switch err := cmd.Run(); {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case errors.Is(err, exec.ErrNotFound):
		return nil, fmt.Errorf("a .%s picture needs Graphviz, and its program dot is not on the PATH: "+
			"install it (apt install graphviz, brew install graphviz or winget install graphviz), "+
			"or write a .dot file", format)
	case err != nil:
		return nil, fmt.Errorf("running Graphviz's dot: %w: %.300s", err, bytes.TrimSpace(complaints.Bytes()))
	}
	return image.Bytes(), nil
}
