package lipp_test

import (
	"context"
	"fmt"
	"log"

	"github.com/lipp-planner/lipp"
)

func ExampleInit() {
	draft, err := lipp.Init(context.Background(), lipp.InitOptions{
		Area:         "examples/lake/shore.kml",
		Observations: []string{"examples/lake/water.csv"},
		Values:       []lipp.InitValue{{Column: "chlorophyll"}},
		Vehicle:      "boat",
		Robot:        map[string]string{"energy_budget": "200 Wh"},
		MaxSamples:   12,
	})
	if err != nil {
		log.Fatal(err)
	}
	// draft.Text is the YAML to save, and draft.Mission is ready for lipp.Solve.
	m := draft.Mission
	fmt.Printf("%s is fitted to %d samples\n", m.FieldName, len(m.Observations))
	fmt.Printf("the %s may take %d more, and keeps %g m from the shore\n", m.Robots[0].Name, *m.MaxSamples, m.Robots[0].Clearance)
	// Output:
	// chlorophyll is fitted to 32 samples
	// the boat may take 12 more, and keeps 5 m from the shore
}
