package artifact

import (
	"bytes"
	"testing"

	"github.com/smic/smic/circuit"
)

func encode(t testing.TB, c *circuit.Circuit) []byte {
	t.Helper()
	var data bytes.Buffer
	if err := Encode(&data, c); err != nil {
		t.Fatal(err)
	}
	return data.Bytes()
}

func decode(t testing.TB, data []byte) *circuit.Circuit {
	t.Helper()
	c, err := Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	return c
}
