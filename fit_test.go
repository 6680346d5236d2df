package lipp_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
)

func ExampleFit() {
	// mission.LoadSurveys reads such observations from files.
	m := &mission.Mission{}
	for i := range 36 {
		x, y := float64(i%6)*40, float64(i/6)*40
		m.Observations = append(m.Observations, mission.Observation{X: x, Y: y, Value: 6 + math.Sin(x/50)*math.Cos(y/60) + 0.2*math.Sin(float64(i*i))})
	}
	fits, err := lipp.Fit(context.Background(), m, lipp.FitOptions{SamplingError: new(0.1)})
	if err != nil {
		log.Fatal(err)
	}
	m.Field = fits[0].Field
	fmt.Printf("noise %.2f; leave-one-out error %.1f, against %.1f for the plain mean\n", m.Field.NoiseVariance, *fits[0].LeaveOneOut, fits[0].Spread)
	// Output: noise 0.01; leave-one-out error 0.2, against 0.5 for the plain mean
}
