package lipp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lipp-planner/lipp"
)

func ExampleSweep() {
	curve, err := lipp.Sweep(context.Background(), crossing(10), lipp.SweepOptions{Quantity: "energy_budget", Values: "10,20"})
	if err != nil {
		log.Fatal(err)
	}
	for _, point := range curve.Points {
		fmt.Printf("a budget of %g buys %d samples (%s)\n", point.Value, point.Samples, point.Status)
	}
	// Output:
	// a budget of 10 buys 4 samples (optimal)
	// a budget of 20 buys 6 samples (optimal)
}
