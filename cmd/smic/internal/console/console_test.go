package console

import (
	"fmt"
	"strings"
	"testing"
)

func TestEscape(t *testing.T) {
	if got, want := Escape("é\x1b[2J\u009b\n\u202e"), `é\x1b[2J\u009b\n\u202e`; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestMessagesReplaceProgress(t *testing.T) {
	var shown strings.Builder
	c := &Console{terminal: &shown, width: 7}
	c.Err = screen{c, &shown}
	c.Progress("%d rows so far", 1)
	fmt.Fprint(c.Err, "a\a\n")
	c.Close()
	c.Progress("too late")
	if want := "\r1 rows\r      \ra\\a\n"; shown.String() != want {
		t.Errorf("got %q, want %q", shown.String(), want)
	}
}
