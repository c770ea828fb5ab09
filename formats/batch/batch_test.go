package batch_test

import (
	"bufio"
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/smic/smic"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/batch"
)

// In this theory the integral is 1 + a, and the density at x is (1 + a)·2x.
const theory = `
real x in [0, 1]
bool b
param a = 1
weight 2*x
weight if b then a else 1
query low: x < 1/2
`

func open(t testing.TB, text string) *eval.Model {
	t.Helper()
	m, err := smic.Compile(t.Context(), text)
	if err != nil {
		t.Fatal(err)
	}
	return m.Evaluator()
}

func run(t *testing.T, text, input string, opts batch.Options) (output, warnings string, err error) {
	t.Helper()
	var out strings.Builder
	opts.Name, opts.Warn = "t", func(message string) { warnings += message + "\n" }
	err = batch.Run(t.Context(), &out, strings.NewReader(input), open(t, text), opts)
	return out.String(), warnings, err
}

// cells returns one column of CSV output, with numbers rounded.
func cells(t *testing.T, output, column string) string {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(output)).ReadAll()
	if err != nil || len(rows) == 0 || !slices.Contains(rows[0], column) {
		t.Fatalf("no column %s in %q: %v", column, output, err)
	}
	var texts []string
	for _, row := range rows[1:] {
		text := row[slices.Index(rows[0], column)]
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			text = strconv.FormatFloat(x, 'g', 9, 64)
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, "|")
}

func TestEverySpellingGivesTheSameAnswers(t *testing.T) {
	for name, input := range map[string]string{
		"clean":       "a,x,b\n2.5,,\n-3,0.25,true\n,,false\n",
		"European":    "\ufeffExport;;\r\n A ; X ;B\r\n2,5;;\r\n;;\r\n−3;0,25;TRUE\r\n;;no",
		"tabs":        "\"a\"\tx\tb\n\"2.5\"\t\t\n-3\t1/4\tyes\n\t\t0\n",
		"JSON":        "{\"a\": 25e-1}\n{\"b\": true, \"X\": 0.25, \"a\": \"-3\"}\n\n{\"b\": 0, \"x\": null}\n",
		"as formulas": "a,given\n2.5,\n-3,x = 0.25 and b\n,not b\n",
	} {
		output, _, err := run(t, theory, input, batch.Options{})
		if got, want := cells(t, output, "wmi"), "3.5|-1.5|1"; err != nil || got != want {
			t.Errorf("%s: got %s, %v; want %s", name, got, err, want)
		}
	}
}

func TestColumnsOfResults(t *testing.T) {
	output, _, err := run(t, theory, "a,query\n,b\n1,\n", batch.Options{
		Params:   map[string]string{"a": "3"},
		Question: eval.Question{Gradient: true, Exact: true},
	})
	const header = "a,query,wmi,log_wmi,probability,P(low),d(a),exact(wmi),exact(probability),exact(P(low)),error\n"
	if err != nil || !strings.HasPrefix(output, header) {
		t.Fatalf("got %q, %v", output, err)
	}
	for column, want := range map[string]string{
		"wmi": "4|2", "probability": "0.75|", "P(low)": "0.25|0.25", "d(a)": "0.25|0.5", "exact(probability)": "3/4|",
	} {
		if got := cells(t, output, column); got != want {
			t.Errorf("%s is %s, want %s", column, got, want)
		}
	}
}

func TestBadRowsLeaveTheOthers(t *testing.T) {
	rows := []struct{ row, fault string }{
		{"NaN,,,", "not a finite number"},
		{`"1,234",,,`, "ambiguous"},
		{",0.5 or b,,", "not a finite number"},
		{",,maybe,", "not a Boolean"},
		{",,,y > 1", "unknown"},
		{",7,,", "zero"},
		{"1,1", "only 2"},
	}
	input := "a,x,b,query\n"
	for _, r := range rows {
		input += r.row + "\n2,,,\n"
	}
	output, _, err := run(t, theory, input, batch.Options{})
	if !errors.Is(err, batch.ErrRows) || !strings.HasPrefix(err.Error(), "t:2: ") || !strings.Contains(err.Error(), "7 of 14") {
		t.Errorf("got %v", err)
	}
	faults, totals := strings.Split(cells(t, output, "error"), "|"), strings.Split(cells(t, output, "wmi"), "|")
	for i, r := range rows {
		if !strings.Contains(faults[2*i], r.fault) || faults[2*i+1] != "" || totals[2*i+1] != "3" {
			t.Errorf("%s: got %q, and then %s %q", r.row, faults[2*i], totals[2*i+1], faults[2*i+1])
		}
	}
}

func TestErrorsNameTheirColumnOnce(t *testing.T) {
	output, _, _ := run(t, theory, "x\nhigh\n", batch.Options{})
	if got, want := cells(t, output, "error"), `variable "x": "high" is not a finite number`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestRefusedHeaders(t *testing.T) {
	for input, want := range map[string]string{
		"a,wmi\n1,2\n":   "output column",
		"a,P(low)\n":     "output column",
		"{\"error\": 1}": "output column",
		"a,A\n1,2\n":     "two columns",
		"AB\n1\n":        "could mean",
	} {
		output, _, err := run(t, theory+"bool ab, Ab", input, batch.Options{})
		if output != "" || err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %q, %v; want %q", input, output, err, want)
		}
	}
}

func TestWarnings(t *testing.T) {
	for input, want := range map[string]string{
		"a\n1\n\n2\n":      "",
		"x\n1\n\n \n0.5\n": "t: skipped 2 empty rows; to observe nothing, give a row some text in another column\n",
		"{\"id\": 1}\n{\"note\": 2}\n": `t: these columns name no parameter or variable, and pass through: "id"` + "\n" +
			`t: these columns name no parameter or variable, and are dropped, since CSV output has only the first object's keys: "note"` + "\n",
		"a\n":                      "t: the table has no rows\n",
		"Title\na\n1\n":            "t: skipped 1 line above the header\n",
		"id,a,quary\n1,1,\n2,1,\n": `t: these columns name no parameter or variable, and pass through: "id", "quary" (did you mean "query"?)` + "\n",
	} {
		if _, got, err := run(t, theory, input, batch.Options{}); err != nil || got != want {
			t.Errorf("%q: got %q, %v; want %q", input, got, err, want)
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const text = "=cmd|\"a\";\n<b>"
	input := "a,@note\n1,\"" + strings.ReplaceAll(text, `"`, `""`) + "\"\n"
	if output, _, _ := run(t, theory, input, batch.Options{}); cells(t, output, "'@note") != "'"+text {
		t.Errorf("CSV: got %q", output)
	}
	output, _, _ := run(t, theory, input, batch.Options{JSON: true})
	var row struct{ Input map[string]string }
	if err := json.Unmarshal([]byte(output), &row); err != nil || row.Input["@note"] != text {
		t.Errorf("JSON: got %q, %v", output, err)
	}
}

func TestFilterAnswersEachLineBeforeTheNext(t *testing.T) {
	in, sender := io.Pipe()
	receiver, out := io.Pipe()
	m := open(t, theory)
	ctx, cancel := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- batch.Run(ctx, out, in, m, batch.Options{JSON: true}) }()
	answers := bufio.NewReader(receiver)
	for _, exchange := range [][2]string{
		{`{"id": [1, 2.50], "a": 3}`, `"input":{"id":[1, 2.50]}}`},
		{`{}`, `"name":"low"`},
		{`{"query": "b"}`, `"name":"low"`},
		{`{"a": 1, "a": 2}`, `{"error":"two columns`},
		{`{"a": [1], "id": 7}`, `"input":{"id":7}}`},
		{`{"a": `, `{"error":"not valid JSON`},
	} {
		fmt.Fprintln(sender, exchange[0])
		if line, _ := answers.ReadString('\n'); !strings.Contains(line, exchange[1]) || !json.Valid([]byte(line)) {
			t.Errorf("%s: got %s, want %s", exchange[0], line, exchange[1])
		}
	}
	cancel()
	if err := <-done; !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled while waiting for input, got %v", err)
	}
	sender.Close()
}

func TestManyRowsStayInOrder(t *testing.T) {
	const rows = 3000
	var input strings.Builder
	input.WriteString("a,b\n")
	for i := range rows {
		fmt.Fprintf(&input, "%d,%s\n", i+1, []string{"", "true", "false"}[i%3])
	}
	output, _, err := run(t, theory, input.String(), batch.Options{})
	totals := strings.Split(cells(t, output, "wmi"), "|")
	if err != nil || len(totals) != rows {
		t.Fatalf("got %d rows, %v", len(totals), err)
	}
	for i, got := range totals {
		if want := strconv.Itoa([]int{i + 2, i + 1, 1}[i%3]); got != want {
			t.Fatalf("row %d has %s, want %s", i, got, want)
		}
	}
}

func TestSamplesReadBackAsObservations(t *testing.T) {
	const text = "real `=x, y` in [0, 1]\nbool b\nassert b\nweight 2*`=x, y`"
	var samples strings.Builder
	if err := batch.WriteSamples(t.Context(), &samples, open(t, text), batch.Samples{Count: 20, Seed: 1}); err != nil {
		t.Fatal(err)
	}
	output, warnings, err := run(t, text, samples.String(), batch.Options{})
	xs, densities := strings.Split(cells(t, output, "'=x, y"), "|"), strings.Split(cells(t, output, "wmi"), "|")
	if err != nil || warnings != "" || len(xs) != 20 {
		t.Fatalf("got %q, %q, %v", output, warnings, err)
	}
	for i := range xs {
		x, _ := strconv.ParseFloat(xs[i], 64)
		if density, _ := strconv.ParseFloat(densities[i], 64); math.Abs(density-2*x) > 1e-7 {
			t.Errorf("the density at %v is %v", x, density)
		}
	}
}

func BenchmarkRun(b *testing.B) {
	m := open(b, theory)
	for _, table := range []struct{ name, header, row string }{
		{"CSV", "a\n", "1.%05d\n"},
		{"JSON", "", `{"a": 1.%05d}` + "\n"},
		{"observations", "x\n", "0.%05d1\n"},
	} {
		for _, rows := range []int{10_000, 100_000} {
			input := []byte(table.header)
			for i := range rows {
				input = fmt.Appendf(input, table.row, i)
			}
			b.Run(fmt.Sprintf("%s/%d", table.name, rows), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if err := batch.Run(b.Context(), io.Discard, bytes.NewReader(input), m, batch.Options{JSON: table.header == ""}); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(rows*b.N)/b.Elapsed().Seconds(), "rows/s")
			})
		}
	}
}
