package lipp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lipp-planner/lipp"
)

// The boat reaches the reeds with less energy than planned, and so takes one sample at the next site and not three.
func ExampleReplan() {
	m := crossing(10)
	first, err := lipp.Solve(context.Background(), m, lipp.Options{})
	if err != nil {
		log.Fatal(err)
	}
	rest, err := lipp.Replan(context.Background(), m, first, lipp.ReplanOptions{
		Robots: []lipp.RobotState{{After: "reeds", EnergyLeft: "70%"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, stop := range rest.Plan.Routes[0].Stops {
		fmt.Println(stop.Site, stop.Samples)
	}
	// Output:
	// reeds 0
	// deep 1
	// east 0
}
