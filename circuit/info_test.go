package circuit_test

import (
	"encoding/json"
	"os"
	"testing"

	"github.com/smic/smic/formats/artifact"
)

func TestInfo(t *testing.T) {
	data, err := os.ReadFile("../testdata/artifacts/v1-forest.smic")
	if err != nil {
		t.Fatal(err)
	}
	c, err := artifact.Decode(data)
	if err != nil {
		t.Fatal(err)
	}
	const want = `{"variables":[{"name":"price","type":"real","lo":"0","hi":"3000"},` +
		`{"name":"sqft","type":"real","lo":"0","hi":"200"},{"name":"urban","type":"bool"}],` +
		`"parameters":[{"name":"premium","default":"1.5"}],` +
		`"outputs":[{"kind":"total"},{"kind":"query","name":"cheap","query":"low"},` +
		`{"kind":"query","query":"urban and sqft \u003e 100"}],` +
		`"marginals":[{"variable":"price","pieces":3},{"variable":"sqft","pieces":3},{"variable":"urban","pieces":2}],` +
		`"nodes":{"total":45,"interpolate":10,"integrate":13,"product":12,"sum":4,` +
		`"constant":2,"parameter":1,"affine":1,"indicator":2},` +
		`"forest":true,"widest_context":1,"degree":3}`
	if got, err := json.Marshal(c.Info()); string(got) != want {
		t.Errorf("got  %s, %v\nwant %s", got, err, want)
	}
}
