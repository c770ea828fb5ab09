// Service answers questions about an artifact that is built into it. It reads
// a formula from each line of its input, and links no search.
//
//	echo 'price < 1500' | go run ./docs/examples/service
package main

import (
	"bufio"
	"context"
	_ "embed"
	"fmt"
	"io"
	"log"
	"os"

	"github.com/smic/smic/eval"
	"github.com/smic/smic/formats/artifact"
	"github.com/smic/smic/formats/question"
)

//go:generate go run ../../../cmd/smic compile ../../../testdata/house.smi -o house.smic
//go:embed house.smic
var house []byte

func main() {
	if err := run(context.Background(), os.Stdout, os.Stdin); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, w io.Writer, r io.Reader) error {
	c, err := artifact.Decode(house)
	if err != nil {
		return err
	}
	model := eval.New(c, nil) // without a tracer, it refuses what would need a search
	lines := bufio.NewScanner(r)
	for lines.Scan() {
		if p, err := probability(ctx, model, lines.Text()); err != nil {
			fmt.Fprintln(w, "error:", err)
		} else {
			fmt.Fprintln(w, p.Text(10))
		}
	}
	return lines.Err()
}

// probability may be called from any number of goroutines.
func probability(ctx context.Context, model *eval.Model, text string) (eval.Value, error) {
	formula, err := question.Formula(model.Circuit(), text)
	if err != nil {
		return eval.Value{}, err
	}
	answer, err := model.Ask(ctx, eval.Question{Queries: []*eval.Formula{formula}}, nil)
	if err != nil {
		return eval.Value{}, err
	}
	return answer.Queries[0].Probability, nil
}
