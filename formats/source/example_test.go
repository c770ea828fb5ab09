package source_test

import (
	"context"
	"log"
	"os"

	"github.com/smic/smic/formats/source"
)

// Files in different formats make one theory.
func Example() {
	ctx := context.Background()
	theory, _, err := source.Read(ctx,
		source.File{Name: "domain.json", Data: []byte(`[["x", "real", [0, 1]]]`)},
		source.File{Name: "weight.smt2", Data: []byte("(declare-fun x () Real) (assert (* 2 x))")},
		source.File{Name: "queries.smi", Data: []byte("query low: x < 0.5")},
	)
	if err != nil {
		log.Fatal(err)
	}
	if _, err := source.Write(ctx, os.Stdout, theory, source.SMI); err != nil {
		log.Fatal(err)
	}
	// Output:
	// real x in [0, 1]
	// weight 2*x
	// query low: x < 0.5
}
