package lipp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
)

func ExamplePredict() {
	m, err := mission.ParseField([]byte(`
field: {kernel: exponential, variance: 0.5, length_scale: 80, noise_variance: 0, nugget: 0.05}
observations:
  transform: log
  points: [{x: 0, y: 0, value: 900}, {x: 100, y: 0, value: 300}, {x: 200, y: 0, value: 120}]
targets: [{id: garden, x: 20, y: 0}, {id: meadow, x: 180, y: 0}]`), "")
	if err != nil {
		log.Fatal(err)
	}
	found, err := lipp.Predict(context.Background(), m, lipp.PredictOptions{Thresholds: map[string]float64{"": 500}})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range found.Fields[0].Predictions {
		fmt.Printf("%s: %.0f (%.0f to %.0f), above 500 with probability %.2f\n", p.ID, *p.Median, p.Lower, p.Upper, *p.Probability)
	}
	// Output:
	// garden: 628 (291 to 1355), above 500 with probability 0.69
	// meadow: 166 (77 to 357), above 500 with probability 0.01
}
