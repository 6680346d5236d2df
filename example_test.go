package lipp_test

import (
	"context"
	"errors"
	"fmt"
	"log"
	"time"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func Example() {
	m, err := mission.Load("examples/first.yaml")
	if err != nil {
		log.Fatal(err)
	}
	// When the context ends, Solve returns the best plan so far.
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	best, err := lipp.Solve(ctx, m, lipp.Options{})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Printf("%s: variance %.2f, down from %.2f\n", best.Status, best.PosteriorVariance, best.PriorVariance)
	// Output: optimal: variance 2.72, down from 10.00
}

// crossing is a mission built in code: a boat crosses a lake, and may sample two places on the way.
func crossing(budget float64) *mission.Mission {
	return &mission.Mission{
		Sites: []mission.Site{
			{ID: "west", X: 0, NoSampling: true}, {ID: "reeds", X: 1}, {ID: "deep", X: 3}, {ID: "east", X: 4, NoSampling: true},
		},
		Field: mission.Field{Kernel: "matern32", Variance: 1, LengthScale: 0.5, NoiseVariance: 0.5},
		Robots: []mission.Robot{
			{Name: "boat", Start: "west", End: "east", Mass: 1, SampleMass: 1, MaxSamplesPerSite: 3, EnergyBudget: budget},
		},
	}
}

// A sample taken late is carried less far, so the plan takes more of those.
func ExampleSolve() {
	best, err := lipp.Solve(context.Background(), crossing(10), lipp.Options{TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	for _, stop := range best.Routes[0].Stops {
		fmt.Printf("%-5s samples %d, energy so far %g\n", stop.Site, stop.Samples, stop.Energy)
	}
	// Output:
	// west  samples 0, energy so far 0
	// reeds samples 1, energy so far 1
	// deep  samples 3, energy so far 5
	// east  samples 0, energy so far 10
}

func ExampleInfeasibleError() {
	_, err := lipp.Solve(context.Background(), crossing(3), lipp.Options{})
	if _, ok := errors.AsType[*lipp.InfeasibleError](err); ok {
		fmt.Println("the boat cannot cross")
	}
	// Output: the boat cannot cross
}

func ExampleRescore() {
	elsewhere := &plan.Plan{Routes: []plan.Route{{Stops: []plan.Stop{{Site: "west"}, {Site: "harbour", Samples: 1}, {Site: "east"}}}}}
	_, err := lipp.Rescore(context.Background(), crossing(10), elsewhere)
	if bad, ok := errors.AsType[*mission.Error](err); ok {
		fmt.Println(bad.Message)
	}
	// Output: boat: stop 2 is at the unknown site "harbour"
}

func ExampleCheck() {
	byHand := &plan.Plan{Routes: []plan.Route{{Stops: []plan.Stop{{Site: "west"}, {Site: "reeds", Samples: 3}, {Site: "east"}}}}}
	checked, err := lipp.Check(context.Background(), crossing(10), byHand)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(checked.Status)
	for _, breach := range checked.Breaches {
		fmt.Println(breach)
	}
	// Output:
	// invalid
	// boat: the route needs 13, energy_budget allows 10
}
