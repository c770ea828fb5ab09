package smic_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/smic/smic"
	"github.com/smic/smic/eval"
)

// must keeps the examples short.
func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func Example() {
	ctx := context.Background()
	house := must(smic.Compile(ctx, `
		real price in [0, 3000]
		real sqft in [0, 200]
		assert price < 10*sqft + 1000 or price < 20*sqft + 100
	`))
	fmt.Printf("%.5f\n", must(house.Probability(ctx, "price < 2000")))
	fmt.Printf("%.5f\n", must(house.Probability(ctx, "price < 2000", "sqft = 120")))
	// Output:
	// 0.81406
	// 0.80000
}

func ExampleModel_Ask() {
	ctx := context.Background()
	house := must(smic.Open(ctx, "testdata/house.smi"))
	a := must(house.Ask(ctx, smic.Question{Expect: []string{"price"}, Exact: true}, nil))
	fmt.Println("integral", a.WMI.Text(10))
	fmt.Println(a.Queries[0].Name, a.Queries[0].Probability.Exact())
	fmt.Println("mean price", a.Expectations[0].Value.Text(6))
	// Output:
	// integral 430250
	// cheap 1401/1721
	// mean price 1192.31
}

func ExampleModel_Prepare() {
	ctx := context.Background()
	house := must(smic.Open(ctx, "testdata/urban.smi"))
	urban := must(house.Prepare(ctx, smic.Question{Queries: []string{"urban"}}))
	params := house.Params()
	var a eval.Answer
	for _, premium := range []float64{1, 3, 9} {
		if err := params.Set("premium", premium); err != nil {
			log.Fatal(err)
		}
		if err := urban.Eval(ctx, params, &a); err != nil {
			log.Fatal(err)
		}
		fmt.Println(premium, a.Queries[0].Probability.Text(6))
	}
	// Output:
	// 1 0.5
	// 3 0.75
	// 9 0.9
}

func ExampleModel_Save() {
	ctx := context.Background()
	folder := must(os.MkdirTemp("", "smic"))
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "house.smic")

	if err := must(smic.Open(ctx, "testdata/house.smi")).Save(ctx, path); err != nil {
		fmt.Println(err)
	}
	house := must(smic.Open(ctx, path))
	fmt.Printf("%.5f\n", must(house.Probability(ctx, "cheap", "sqft > 100")))
	// Output: 0.71492
}

func ExampleModel_Evaluator() {
	ctx := context.Background()
	house := must(smic.Open(ctx, "testdata/house.smi"))
	price := must(house.Evaluator().Marginal(ctx, "price", nil, nil))
	fmt.Println(must(price.Quantile(ctx, "0.25")).Text(10))
	// Output: 537.8125
}
