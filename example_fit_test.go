package smic_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/optimize"

	"github.com/smic/smic"
	"github.com/smic/smic/eval"
)

const market = `
	real price in [0, 3000]
	real sqft in [0, 200]
	bool urban
	param premium = 1.5
	param demand = 0.4
	assert price < 10*sqft + 1000 or price < 20*sqft + 100
	weight if urban then premium else 1
	weight if price > 2000 then demand else 1
`

// This example draws samples at the parameters' defaults, and then finds those
// values again by maximum likelihood.
func Example_maximumLikelihood() {
	ctx := context.Background()
	model := must(smic.Compile(ctx, market))
	fit := likelihood{
		shares: sampleShares(ctx, model, 100_000),
		total:  must(model.Prepare(ctx, smic.Question{Gradient: true})),
		model:  model,
	}
	problem := optimize.Problem{Func: fit.loss, Grad: fit.gradient}
	best := must(optimize.Minimize(problem, []float64{0, 0}, &optimize.Settings{GradientThreshold: 1e-6}, &optimize.BFGS{}))
	fmt.Printf("premium %.1f, demand %.1f\n", math.Exp(best.X[0]), math.Exp(best.X[1]))
	// Output: premium 1.5, demand 0.4
}

// sampleShares returns the share of n samples whose weight has each parameter as a factor.
func sampleShares(ctx context.Context, model *smic.Model, n int) []float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, 3)
	}
	if err := must(model.Evaluator().Sampler(ctx, nil, nil)).Draw(ctx, 1, 0, rows); err != nil {
		log.Fatal(err)
	}
	shares := make([]float64, 2)
	for _, row := range rows {
		price, urban := row[0], row[2]
		shares[0] += urban / float64(n)
		if price > 2000 {
			shares[1] += 1 / float64(n)
		}
	}
	return shares
}

// A likelihood is a function of the logarithms of the parameters, which keeps them positive.
type likelihood struct {
	shares []float64
	total  *eval.Prepared
	model  *smic.Model
}

// loss is the mean negative log likelihood: the log integral less the mean log weight.
func (l likelihood) loss(logs []float64) float64 {
	return l.at(logs).LogWMI.Float64() - l.shares[0]*logs[0] - l.shares[1]*logs[1]
}

func (l likelihood) gradient(into, logs []float64) {
	for i, slope := range l.at(logs).Gradient {
		into[i] = slope.Float64()*math.Exp(logs[i]) - l.shares[i]
	}
}

func (l likelihood) at(logs []float64) (a eval.Answer) {
	params := l.model.Params()
	for i, name := range l.model.Evaluator().Parameters() {
		if err := params.Set(name, math.Exp(logs[i])); err != nil {
			log.Fatal(err)
		}
	}
	if err := l.total.Eval(context.Background(), params, &a); err != nil {
		log.Fatal(err)
	}
	return a
}
