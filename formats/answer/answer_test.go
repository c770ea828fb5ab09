package answer_test

import (
	"errors"
	"regexp"
	"testing"

	"github.com/smic/smic"
	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/answer"
)

// estimate matches what varies with the way that an answer was computed.
var estimate = regexp.MustCompile(`,"method":"\w+","arithmetic":"\w+","relative_error":[\d.e-]+`)

func TestAppend(t *testing.T) {
	for _, test := range []struct {
		name, theory string
		question     smic.Question
		want         string
	}{
		{
			"names and fractions", "real x in [0, 1]\nparam a = 1\nweight a\nquery `say \"\\`: x < 1/4",
			smic.Question{Exact: true, Gradient: true, Expect: []string{"x"}},
			`{"wmi":"1","exact":"1","log_wmi":0,"gradient":{"a":1},"queries":[{"name":"say \"\\","query":"x < 1/4",` +
				`"probability":0.25,"exact":"1/4","mass":"0.25","method":"compiled","gradient":{"a":0}}],` +
				`"expectations":[{"of":"x","value":0.5,"exact":"1/2"}]}`,
		},
		{
			"a negative total", "bool b\nweight -1", smic.Question{Gradient: true},
			`{"wmi":"-2","log_wmi":null,"gradient":{},"queries":[]}`,
		},
		{
			"a zero total", "bool b\nparam a = 0\nweight a\nquery b", smic.Question{Gradient: true, Exact: true, Expect: []string{"1"}},
			`{"wmi":"0","exact":"0","log_wmi":null,"gradient":null,"queries":[{"query":"b","probability":null,"exact":null,` +
				`"mass":"0","method":"compiled","gradient":null}],"expectations":[{"of":"1","value":null,"exact":null}]}`,
		},
	} {
		if got := estimate.ReplaceAllString(encode(t, test.theory, test.question), ""); got != test.want {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want)
		}
	}
}

func TestExponentsBeyondFloat64(t *testing.T) {
	got := encode(t, "real x in [0, 3e400]\nquery x < 1", smic.Question{})
	if want := regexp.MustCompile(`"wmi":"[\d.]+e\+400".*"probability":3\.3333333333\d*e-401,`); !want.MatchString(got) {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestErrorAlone(t *testing.T) {
	got := answer.NewEncoder(nil, eval.Question{}).Append([]byte("1 "), nil, errors.New("a\nb"))
	if want := `1 {"error":"a\u000ab"}`; string(got) != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func encode(t *testing.T, theory string, q smic.Question) string {
	t.Helper()
	m, err := smic.Compile(t.Context(), theory)
	if err != nil {
		t.Fatal(err)
	}
	a, err := m.Ask(t.Context(), q, nil)
	if err != nil && !errors.Is(err, eval.ErrZeroMass) {
		t.Fatal(err)
	}
	return string(answer.NewEncoder(m.Evaluator(), eval.Question{Gradient: q.Gradient, Exact: q.Exact}).Append(nil, a, nil))
}
