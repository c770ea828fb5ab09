package jsontext

import (
	"encoding/json"
	"slices"
	"strings"
	"testing"
	"unicode"
)

func TestMembersKeepOrderAndSpelling(t *testing.T) {
	got, err := Members(` { "b" : 1.50, "a\"}":[1,{"x":"],"}], "b":null } `)
	want := []Member{{"b", "1.50"}, {`a"}`, `[1,{"x":"],"}]`}, {"b", "null"}}
	if err != nil || !slices.Equal(got, want) {
		t.Errorf("got %q, %v; want %q", got, err, want)
	}
}

func FuzzMembers(f *testing.F) {
	for _, seed := range []string{`{}`, `{"":""}`, `[1]`, `{"a":1}x`, `{"a\\":{"b":[]},"c":"\u001b"}`, "\x9b\u009b\u2028"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		text = string([]rune(text))
		quoted := string(AppendString(nil, text))
		if !json.Valid([]byte(quoted)) || Unquote(quoted) != text || strings.ContainsFunc(quoted, unicode.IsControl) {
			t.Errorf("%q was written as %s", text, quoted)
		}
		var want map[string]json.RawMessage
		isObject := json.Unmarshal([]byte(text), &want) == nil && want != nil
		members, err := Members(text)
		got := map[string]string{}
		for _, m := range members {
			got[m.Key] = m.Value
		}
		if isObject != (err == nil) || len(got) != len(want) {
			t.Fatalf("got %q, %v; encoding/json has %q", got, err, want)
		}
		for key, value := range want {
			if got[key] != string(value) {
				t.Errorf("%q is %s; encoding/json has %s", key, got[key], value)
			}
		}
	})
}
