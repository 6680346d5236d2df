package main

import (
	"math"
	"path/filepath"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func TestWhatTheFirstReleaseSavedStillOpensChecksAndPlans(t *testing.T) {
	for planFile, missionFile := range map[string]string{
		"farm/plan.json": "mission.yaml", "lake/plan.json": "mission.yaml", "crater/plan.json": "mission.yaml", "team/plan.json": "mission.yaml",
		"farm/rest.json": "rest.mission.json", "lake/rest.json": "rest.mission.json", "team/rest.json": "rest.mission.json",
	} {
		t.Run(planFile, func(t *testing.T) {
			path := filepath.Join("testdata", "released", planFile)
			m, err := mission.Load(filepath.Join(filepath.Dir(path), missionFile))
			if err != nil {
				t.Fatal(err)
			}
			saved, err := plan.Load(path)
			if err != nil {
				t.Fatal(err)
			}
			checked, err := lipp.Check(t.Context(), m, saved)
			if err != nil || !checked.Valid() || checked.Status != saved.Status {
				t.Fatalf("checking gives %v, with the status %s and the breaches %v", err, checked.Status, checked.Breaches)
			}
			for i, route := range saved.Routes {
				if got := checked.Routes[i].Energy; math.Abs(got-route.Energy) > 1e-6*route.Energy {
					t.Errorf("%s needs %v, and was saved with %v", route.Robot, got, route.Energy)
				}
				for k, stop := range route.Stops {
					if !sameLine(stop.Line, checked.Routes[i].Stops[k].Line) {
						t.Errorf("%s reaches %s by another line than was saved", route.Robot, stop.Site)
					}
				}
			}
			if _, err := lipp.Solve(t.Context(), m, lipp.Options{Work: 100}); err != nil {
				t.Errorf("planning gives %v", err)
			}
		})
	}
}

// sameLine reports whether two lines agree on the plane to a micrometre.
func sameLine(a, b [][3]float64) bool {
	return slices.EqualFunc(a, b, func(p, q [3]float64) bool { return math.Hypot(p[0]-q[0], p[1]-q[1]) < 1e-6 })
}
