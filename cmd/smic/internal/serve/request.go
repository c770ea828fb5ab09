package serve

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/smic/smic"
)

// A request is the body of an evaluation.
type request struct {
	Params  map[string]number `json:"params"`
	Queries []string          `json:"queries"`
	Given   formulas          `json:"given"`
	Expect  []string          `json:"expect"`
	Grad    bool              `json:"grad"`
	Exact   bool              `json:"exact"`
}

const exampleRequest = `{"params": {"a": 2}, "queries": ["x < 1"], "given": "y > 0", "expect": ["x"], "grad": false, "exact": false}`

func parseRequest(body []byte) (r request, err error) {
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	decoder := json.NewDecoder(bytes.NewReader(body))
	decoder.DisallowUnknownFields()
	if !bytes.HasPrefix(body, []byte("{")) {
		err = errors.New("it is not a JSON object")
	} else if err = decoder.Decode(&r); err == nil && decoder.InputOffset() < int64(len(body)) {
		err = errors.New("text follows the object")
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		err = fmt.Errorf("%q cannot hold a JSON %s", wrong.Field, wrong.Value)
	}
	if err != nil {
		return r, fmt.Errorf("bad body: %.200s; every key of %s is optional", strings.TrimPrefix(err.Error(), "json: "), exampleRequest)
	}
	return r, nil
}

// A number is kept as it was written, in JSON or in a string such as "1/3", so that it stays exact.
type number string

func (n *number) UnmarshalJSON(data []byte) error {
	if data[0] == '"' {
		return json.Unmarshal(data, (*string)(n))
	}
	*n = number(data)
	return nil
}

// formulas is a list that may be written as its one string.
type formulas []string

func (f *formulas) UnmarshalJSON(data []byte) error {
	if data[0] != '"' {
		return json.Unmarshal(data, (*[]string)(f))
	}
	var one string
	err := json.Unmarshal(data, &one)
	if strings.TrimSpace(one) != "" {
		*f = formulas{one}
	}
	return err
}

func (r *request) params() map[string]string {
	params := make(map[string]string, len(r.Params))
	for name, value := range r.Params {
		params[name] = string(value)
	}
	return params
}

func (r *request) question() smic.Question {
	return smic.Question{Given: r.Given, Queries: r.Queries, Expect: r.Expect, Gradient: r.Grad, Exact: r.Exact}
}

// key is the same for requests that differ only in their parameters.
func (r *request) key() string {
	key := make([]byte, 0, 128)
	for _, flag := range [...]bool{r.Grad, r.Exact, r.Queries == nil} {
		key = strconv.AppendBool(key, flag)
	}
	for _, list := range [...][]string{r.Given, r.Queries, r.Expect} {
		key = append(key, '[')
		for _, text := range list {
			key = strconv.AppendQuote(key, text)
		}
	}
	return string(key)
}
