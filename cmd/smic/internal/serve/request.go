package serve

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/smic/smic"
	"github.com/smic/smic/internal/suggest"
)

// A request is the body of an evaluation.
type request struct {
	Params  settings
	Queries []string
	Given   formulas
	Expect  []string
	Grad    bool
	Exact   bool
}

const exampleRequest = `{"params": {"a": 2}, "queries": ["x < 1"], "given": "y > 0", "expect": ["x"], "grad": false, "exact": false}`

func parseRequest(body []byte) (r request, err error) {
	body = bytes.TrimSpace(bytes.TrimPrefix(body, []byte("\ufeff")))
	if !bytes.HasPrefix(body, []byte("{")) {
		err = errors.New("it is not a JSON object")
	} else if err = readObject(body, r.read); errors.Is(err, io.EOF) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return r, fmt.Errorf("bad body: %.200w; every key of %s is optional", err, exampleRequest)
	}
	return r, nil
}

// readObject calls read for the value of each key. It refuses a repeated key,
// of which encoding/json would keep the last in silence.
func readObject(object []byte, read func(key string, value *json.Decoder) error) error {
	decoder, seen := json.NewDecoder(bytes.NewReader(object)), map[string]bool{}
	if _, err := decoder.Token(); err != nil {
		return err
	}
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return err
		}
		key, _ := token.(string)
		if seen[key] {
			return fmt.Errorf("the key %.80q is given twice", key)
		}
		seen[key] = true
		if err := read(key, decoder); err != nil {
			if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
				return fmt.Errorf("%q cannot hold a JSON %s", key, wrong.Value)
			}
			return err
		}
	}
	if _, err := decoder.Token(); err != nil || decoder.InputOffset() == int64(len(object)) {
		return err
	}
	return errors.New("text follows the object")
}

func (r *request) read(key string, value *json.Decoder) error {
	switch key {
	case "params":
		return value.Decode(&r.Params)
	case "queries":
		return value.Decode(&r.Queries)
	case "given":
		return value.Decode(&r.Given)
	case "expect":
		return value.Decode(&r.Expect)
	case "grad":
		return value.Decode(&r.Grad)
	case "exact":
		return value.Decode(&r.Exact)
	}
	return suggest.Unknown("key", key, []string{"params", "queries", "given", "expect", "grad", "exact"})
}

// settings are the values of parameters, by name.
type settings map[string]string

func (s *settings) UnmarshalJSON(data []byte) error {
	if data[0] != '{' {
		return json.Unmarshal(data, (*map[string]string)(s)) // null, or an error
	}
	*s = settings{}
	return readObject(data, func(name string, value *json.Decoder) error {
		var n number
		err := value.Decode(&n)
		(*s)[name] = string(n)
		return err
	})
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
