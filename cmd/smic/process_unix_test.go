//go:build unix

package main

import (
	"bufio"
	"io"
	"net"
	"net/http"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"syscall"
	"testing"
)

const house = repository + "/testdata/house.smi"

// A process is a running smic, with pipes for its streams.
type process struct {
	*exec.Cmd
	in       io.Writer
	out      io.ReadCloser
	messages *bufio.Reader
}

func start(t *testing.T, args ...string) process {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "smic", args...)
	in, _ := cmd.StdinPipe()
	out, _ := cmd.StdoutPipe()
	messages, _ := cmd.StderrPipe()
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	return process{cmd, in, out, bufio.NewReader(messages)}
}

// ends checks the exit code, and the rest of standard error.
func (p process) ends(t *testing.T, code int, pattern string) {
	t.Helper()
	messages, _ := io.ReadAll(p.messages)
	_ = p.Wait()
	if p.ProcessState.ExitCode() != code || !regexp.MustCompile(pattern).Match(messages) {
		t.Errorf("%v with %q; want exit code %d with %q", p.ProcessState, messages, code, pattern)
	}
}

func nextLine(t *testing.T, r *bufio.Reader) string {
	t.Helper()
	line, err := r.ReadString('\n')
	if err != nil {
		t.Fatal(err)
	}
	return line
}

func TestSignalsStopAFilterThatWaitsForInput(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM} {
		p := start(t, "eval", house, "--batch", "-", "--json")
		_, _ = io.WriteString(p.in, "{}\n")
		nextLine(t, bufio.NewReader(p.out))
		_ = p.Process.Signal(signal)
		p.ends(t, exitLimit, "^stopped by a signal")
	}
}

func TestTimeoutEndsABlockedRead(t *testing.T) {
	t.Parallel()
	start(t, "eval", "-", "--timeout", "10ms").ends(t, exitLimit, "--timeout raises it")
}

func TestClosedPipeEndsQuietly(t *testing.T) {
	p := start(t, "sample", house, "-n", "1000000000")
	nextLine(t, bufio.NewReader(p.out))
	p.out.Close()
	p.ends(t, exitAnswered, "^$")
}

func TestFullDiskIsReported(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip(err)
	}
	for _, args := range []string{
		"eval", "eval --json", "eval --batch - </dev/null", "marginal --var price", "sample",
		"dot", "info", "convert --to smi", "compile -o -", "eval --help",
	} {
		out, err := shell(t, "", "smic "+args+" "+house+" >/dev/full")
		if err == nil || !strings.Contains(out, "no space left") {
			t.Errorf("smic %s: got %q, %v", args, out, err)
		}
	}
}

func TestServeFinishesRequestsOnSIGTERM(t *testing.T) {
	p := start(t, "serve", house, "--listen", "127.0.0.1:0")
	conn, err := net.Dial("tcp", regexp.MustCompile(`127\.0\.0\.1:\d+`).FindString(nextLine(t, p.messages)))
	if err != nil {
		t.Fatal(err)
	}
	defer conn.Close()
	const body = `{"given": "sqft = 120", "exact": true}`
	_, _ = io.WriteString(conn, "POST /v1/models/house/eval HTTP/1.1\r\nHost: smic\r\nExpect: 100-continue\r\n"+
		"Content-Length: "+strconv.Itoa(len(body))+"\r\n\r\n")
	replies := bufio.NewReader(conn)
	readReply(t, replies, http.StatusContinue)

	_ = p.Process.Signal(syscall.SIGTERM)
	if line := nextLine(t, p.messages); !strings.Contains(line, "finishing") {
		t.Fatalf("logged %q", line)
	}
	_, _ = io.WriteString(conn, body)
	if answer := readReply(t, replies, http.StatusOK); !strings.Contains(answer, `"exact":"4/5"`) {
		t.Errorf("answered %s", answer)
	}
	p.ends(t, exitAnswered, "msg=stopped")
}

func readReply(t *testing.T, r *bufio.Reader, status int) string {
	t.Helper()
	reply, err := http.ReadResponse(r, nil)
	if err != nil || reply.StatusCode != status {
		t.Fatalf("got %v, %v; want status %d", reply, err, status)
	}
	defer reply.Body.Close()
	body, _ := io.ReadAll(reply.Body)
	return string(body)
}
