package serve

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/smic/smic"
	"github.com/smic/smic/eval"
)

const repository = "../../../.."

// newServer serves the weighted house as "house", and with a tracer as "traced".
func newServer(t testing.TB, limits Limits) *Server {
	t.Helper()
	m, err := smic.Open(t.Context(), repository+"/testdata/urban.smi")
	if err != nil {
		t.Fatal(err)
	}
	models := map[string]*eval.Model{"house": eval.New(m.Evaluator().Circuit(), nil), "traced": m.Evaluator()}
	return New(models, limits, slog.New(slog.DiscardHandler))
}

func call(s *Server, route string, body io.Reader) *httptest.ResponseRecorder {
	method, path, _ := strings.Cut(route, " ")
	reply := httptest.NewRecorder()
	s.ServeHTTP(reply, httptest.NewRequest(method, path, body))
	return reply
}

func check(t *testing.T, reply *httptest.ResponseRecorder, status int, pattern string) {
	t.Helper()
	body := reply.Body.Bytes()
	if reply.Code != status || !regexp.MustCompile(pattern).Match(body) {
		t.Errorf("got %d %s; want %d and %s", reply.Code, body, status, pattern)
	}
	var failure struct{ Error string }
	if err := json.Unmarshal(body, &failure); err != nil || (failure.Error == "") != (status == http.StatusOK) {
		t.Errorf("status %d has the body %s", status, body)
	}
}

const ask = "POST /v1/models/house/eval"

var requests = []struct {
	route, body string
	status      int
	pattern     string
}{
	{"GET /healthz", "", 200, "ok"},
	{"GET /v1/models", "", 200, `\["house","traced"\]`},
	{"GET /v1/models/house", "", 200, `(?s)"name": "house".*"premium"`},
	{"GET /v1/models/hous", "", 404, `did you mean \\"house`},
	{"GET /v1/models/..%2Fserve.go", "", 404, "unknown model"},
	{"GET /", "", 404, "no such route"},
	{"GET /v1/models/house/eval", "", 405, "POST"},
	{"DELETE /v1/models/house", "", 405, "GET"},

	{ask, `{}`, 200, `"wmi":"2196167708333\.3`},
	{ask, `{"params": {"premium": 0.1}, "queries": ["urban"], "exact": true}`, 200, `"exact":"1/11"`},
	{ask, `{"params": {"premium": "1/3"}, "queries": ["urban"], "exact": true}`, 200, `"exact":"1/4"`},
	{ask, `{"queries": ["urban"], "exact": true}`, 200, `"exact":"3/5"`},
	{ask, `{"given": "sqft = 120", "queries": ["price < 2000"], "exact": true}`, 200, `"exact":"64/125"`},
	{ask, `{"given": ["sqft = 120", "urban"], "expect": ["price"], "exact": true}`, 200, `"exact":"1875"`},
	{ask, `{"given": "", "grad": true, "exact": true}`, 200, `"gradient":\{"premium":0\.4\}`},
	{ask, `{"given": "price > 4000", "queries": ["urban"]}`, 422, `"wmi":"0".*"probability":null`},
	{ask, `{"queries": ["price < 7*sqft"]}`, 422, "--trace"},
	{"POST /v1/models/traced/eval", `{"queries": ["price < 7*sqft"]}`, 200, `"method":"trace"`},

	{ask, ``, 400, "not a JSON object"},
	{ask, `null`, 400, "not a JSON object"},
	{ask, `{"queries": [`, 400, "unexpected EOF"},
	{ask, `{} {}`, 400, "text follows"},
	{ask, `{`, 400, "unexpected EOF"},
	{ask, `{"grad": true,}`, 400, "invalid character"},
	{ask, `{"grad": true]`, 400, "invalid character"},
	{ask, `{"Given": "urban"}`, 400, "unknown key.*did you mean"},
	{ask, `{"query": "urban"}`, 400, "unknown key"},
	{ask, `{"given": "urban", "given": "sqft > 100"}`, 400, "given twice"},
	{ask, `{"params": {"premium": 1, "premium": 2}}`, 400, "given twice"},
	{ask, `{"params": [2]}`, 400, "cannot hold a JSON array"},
	{ask, `{"params": null, "queries": null, "given": null}`, 200, `"wmi"`},
	{ask, `{"queries": "urban"}`, 400, "cannot hold a JSON string"},
	{ask, `{"queries": ["prise < 1"]}`, 400, "did you mean"},
	{ask, `{"params": {"premum": 1}}`, 400, "did you mean"},
	{ask, `{"params": {"premium": null}}`, 400, "not a finite number"},
	{ask, `{"params": {"premium": 1e999999999}}`, 400, "limit"},
	{ask, `{"expect": ["price^999999999"]}`, 400, "limit"},
	{ask, `{"given": "` + strings.Repeat("(", 200_000) + `"}`, 400, "nesting"},
	{ask, strings.Repeat(" ", 1<<20) + "{}", 413, "--max-body"},
}

func TestRequests(t *testing.T) {
	s := newServer(t, DefaultLimits())
	for _, r := range requests {
		t.Run(fmt.Sprintf("%s %.40s", r.route, r.body), func(t *testing.T) {
			check(t, call(s, r.route, strings.NewReader(r.body)), r.status, r.pattern)
		})
	}
}

func TestConcurrentRequestsKeepTheirOwnParameters(t *testing.T) {
	s := newServer(t, DefaultLimits())
	var clients sync.WaitGroup
	for n := 1; n <= 64; n++ {
		clients.Go(func() {
			body := fmt.Sprintf(`{"params": {"premium": %d}, "queries": ["urban"], "exact": true}`, n)
			check(t, call(s, ask, strings.NewReader(body)), http.StatusOK, fmt.Sprintf(`"exact":"%d/%d"`, n, n+1))
		})
	}
	clients.Wait()
}

// hold starts a request, and returns a function that completes it.
func hold(s *Server) (finish func() *httptest.ResponseRecorder) {
	body, sender := io.Pipe()
	reply := make(chan *httptest.ResponseRecorder)
	go func() { reply <- call(s, ask, body) }()
	_, _ = io.WriteString(sender, "{")
	return func() *httptest.ResponseRecorder {
		_, _ = io.WriteString(sender, "}")
		sender.Close()
		return <-reply
	}
}

func TestOverload(t *testing.T) {
	s := newServer(t, Limits{BodyBytes: 100, Time: time.Minute, Requests: 1})
	finish := hold(s)
	check(t, call(s, ask, strings.NewReader("{}")), http.StatusTooManyRequests, "--max-requests")
	check(t, call(s, "GET /healthz", nil), http.StatusOK, "ok")
	check(t, finish(), http.StatusOK, "wmi")
	check(t, call(s, ask, strings.NewReader("{}")), http.StatusOK, "wmi")
}

func TestSheddingFailsOnlyTheRequestsInFlight(t *testing.T) {
	s := newServer(t, DefaultLimits())
	finish := hold(s)
	s.Shed(errors.New("out of memory"))
	check(t, finish(), http.StatusServiceUnavailable, "out of memory")
	check(t, call(s, ask, strings.NewReader("{}")), http.StatusOK, "wmi")
}

func TestTimeLimit(t *testing.T) {
	s := newServer(t, Limits{BodyBytes: 100, Time: -time.Second, Requests: 1})
	check(t, call(s, ask, strings.NewReader("{}")), http.StatusServiceUnavailable, "--timeout")
}

func TestOpenAPIHasEveryRouteAndStatus(t *testing.T) {
	page, err := os.ReadFile(repository + "/docs/openapi.yaml")
	if err != nil {
		t.Fatal(err)
	}
	for _, key := range []string{
		"/healthz", "/v1/models", "/v1/models/{name}", "/v1/models/{name}/eval",
		`"400"`, `"404"`, `"408"`, `"413"`, `"422"`, `"429"`, `"503"`,
	} {
		if !strings.Contains(string(page), " "+key+":") {
			t.Errorf("%s is not described", key)
		}
	}
}

func FuzzRequest(f *testing.F) {
	for _, r := range requests {
		if len(r.body) < 1000 {
			f.Add(r.body)
		}
	}
	s := newServer(f, Limits{BodyBytes: 1000, Time: time.Second, Requests: 1})
	f.Fuzz(func(t *testing.T, body string) {
		reply := call(s, "POST /v1/models/traced/eval", strings.NewReader(body))
		check(t, reply, reply.Code, "")
	})
}

func BenchmarkRequest(b *testing.B) {
	s := newServer(b, DefaultLimits())
	for b.Loop() {
		call(s, ask, strings.NewReader(`{"params": {"premium": 2}, "queries": ["price < 2000"], "given": "sqft > 100"}`))
	}
}
