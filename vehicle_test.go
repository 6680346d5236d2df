package lipp_test

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// cross returns a mission of four uncorrelated sites, 100 m from a base, with more keys at the top and on its robot.
func cross(top, robot string) (*mission.Mission, error) {
	return mission.Parse(fmt.Appendf(nil, `
sites:
  - {id: base, x: 0, y: 0, sample: false}
  - {id: n, x: 0, y: 100}
  - {id: e, x: 100, y: 0}
  - {id: s, x: 0, y: -100}
  - {id: w, x: -100, y: 0}
field: {kernel: spherical, variance: 1, length_scale: 10, noise_variance: 1}
robots: [{name: r, start: base, mass: 6, sample_mass: 1, %s}]
%s`, robot, top), "")
}

func planCross(t *testing.T, top, robot string, options lipp.Options) (*mission.Mission, *plan.Plan) {
	t.Helper()
	m, err := cross(top, robot)
	if err != nil {
		t.Fatal(err)
	}
	saved, err := m.Marshal()
	if err != nil {
		t.Fatal(err)
	}
	made, err := lipp.Solve(t.Context(), m, options)
	if err != nil {
		t.Fatal(err)
	}
	again, err := mission.Parse(saved, "")
	if err != nil {
		t.Fatal(err)
	}
	if checked, err := lipp.Check(t.Context(), again, made); err != nil || !checked.Valid() || checked.Status != made.Status {
		t.Fatalf("against the saved mission the plan gives %v, %+v", err, checked)
	}
	return m, made
}

func samplesOf(made *plan.Plan) (total int) {
	for _, route := range made.Routes {
		for _, stop := range route.Stops {
			total += stop.Samples
		}
	}
	return total
}

func TestAPlanNamesTheLimitThatBinds(t *testing.T) {
	for _, c := range []struct {
		top, robot, want string
		samples          int
	}{
		{"", "energy_budget: 1300", "energy_budget", 1},
		{"max_samples: 3", "energy_budget: 1e6", "max_samples", 3},
		{"", "energy_budget: 1e6, max_payload: 2", "max_payload", 2},
		{"", "energy_budget: 1e6, speed: 1, time_budget: 350", "time_budget", 2},
		{"", "energy_budget: 1e6, distance_budget: 350", "distance_budget", 2},
		{"min_spacing: 150", "energy_budget: 1e6", "min_spacing", 2},
		{"min_spacing: 150\ntaken: {n: 1}", "energy_budget: 1e6", "min_spacing", 1},
		{"", "energy_budget: 1e6", "max_samples_per_site", 4},
	} {
		if _, made := planCross(t, c.top, c.robot, lipp.Options{}); made.LimitedBy != c.want || samplesOf(made) != c.samples || made.Status != plan.Optimal {
			t.Errorf("%q, %q: %s with %d samples, limited by %s", c.top, c.robot, made.Status, samplesOf(made), made.LimitedBy)
		}
	}
}

func TestEachTripIsARouteAndIdleOnesAreLeftOut(t *testing.T) {
	for trips, want := range map[int]int{3: 3, 6: 4} {
		m, made := planCross(t, "", fmt.Sprintf("energy_budget: 1300, trips: %d", trips), lipp.Options{})
		if len(made.Routes) != want || samplesOf(made) != want {
			t.Fatalf("%d trips give %d routes with %d samples", trips, len(made.Routes), samplesOf(made))
		}
		for i, route := range made.Routes {
			if route.Trip != i+1 || route.Energy != 1300 || made.RobotOf(i) != 0 {
				t.Errorf("route %d is trip %d and needs %v", i, route.Trip, route.Energy)
			}
		}
		m.Robots[0].Trips = 2
		if checked, _ := lipp.Check(t.Context(), m, made); checked.Valid() {
			t.Errorf("%d trips pass where 2 are allowed", want)
		}
	}
}

func TestIdlePowerIsDrawnMovingAndStanding(t *testing.T) {
	_, made := planCross(t, "max_samples: 1", "energy_budget: 10 Wh, joules_per_kg_m: 2, idle_power: 40 W, speed: 2, sample_time: 30", lipp.Options{})
	if got, want := made.Routes[0].WattHours, (1300*2+40*(100+30))/3600.0; math.Abs(got-want) > 1e-9 {
		t.Errorf("the route needs %v Wh, want %v", got, want)
	}
}

func TestALoadedCoptersEnergyIsNeverUnderstated(t *testing.T) {
	const flight = "vehicle: copter, load_exponent: 1.5, max_payload: 4, speed: 5, sample_time: 20, idle_power: 3, " +
		"flight: {height: 30, sample_height: 5, climb_speed: 2.5, descent_speed: 1}, energy_budget: "
	for budget, samples := range map[string]int{"7000": 1, "12000": 2, "30000": 4} {
		_, made := planCross(t, "", flight+budget, lipp.Options{})
		route, energy, seconds := made.Routes[0], 0.0, 0.0
		fly := func(duration, load float64) {
			energy, seconds = energy+duration*(5*6*math.Pow(1+load/6, 1.5)+3), seconds+duration
		}
		fly(30/2.5, 0)
		for i, stop := range route.Stops[1:] {
			before := route.Stops[i]
			fly(math.Hypot(stop.X-before.X, stop.Y-before.Y)/5, before.Load)
			fly(float64(stop.Samples)*(25+20+25/2.5), stop.Load)
		}
		fly(30, float64(samples))
		if samplesOf(made) != samples || route.Energy < energy || route.Energy > route.Limits.Energy || math.Abs(route.Time-seconds) > 1e-9 {
			t.Errorf("%d samples need %v in %v s, and truly %v in %v s", samplesOf(made), route.Energy, route.Time, energy, seconds)
		}
		if samples == 4 && route.Energy > 1.03*energy {
			t.Errorf("a full trip is charged %v for %v", route.Energy, energy)
		}
	}
}

func TestAPrecisionTakesTheFewestSamples(t *testing.T) {
	// Each sample halves one of four variances.
	m, made := planCross(t, "", "energy_budget: 1e6", lipp.Options{Precision: 0.87})
	if samplesOf(made) != 2 || math.Abs(made.TypicalError-math.Sqrt(0.75)) > 1e-9 || made.LimitedBy != "precision" {
		t.Errorf("%d samples leave %v, limited by %s", samplesOf(made), made.TypicalError, made.LimitedBy)
	}
	_, err := lipp.Solve(t.Context(), m, lipp.Options{Precision: 0.7})
	if _, proven := errors.AsType[*lipp.InfeasibleError](err); !proven || !strings.Contains(err.Error(), "typical error") {
		t.Errorf("a precision out of reach gives %v", err)
	}
}

func TestALooserSurveyTakesAPlansClaimAway(t *testing.T) {
	m, made := planCross(t, "max_samples: 2\nmust_sample: [w]", "energy_budget: 1e6", lipp.Options{})
	m.MaxSamples = new(3)
	if checked, _ := lipp.Check(t.Context(), m, made); !checked.Valid() || checked.Status != plan.Feasible {
		t.Errorf("with more samples allowed the plan is %s", checked.Status)
	}
	m.MaxSamples = new(1)
	if checked, _ := lipp.Check(t.Context(), m, made); checked.Valid() || checked.Breaches[0].Rule != "max_samples" {
		t.Errorf("with fewer samples allowed the breaches are %v", checked.Breaches)
	}
}

func TestBadVehicleAndSurveyKeysGiveTheirPlaceAndAHint(t *testing.T) {
	for place, keys := range map[string][2]string{
		"max_samples":                    {"max_samples: -1", ""},
		"min_spacing":                    {"min_spacing: -2", ""},
		"must_sample[0]":                 {"must_sample: [nowhere]", ""},
		"sites[0].must_sample":           {"must_sample: [base]", ""},
		"robots[0].trips":                {"", "trips: 2, end: n"},
		"robots[0].idle_power":           {"", "idle_power: 3"},
		"robots[0].load_exponent":        {"", "load_exponent: 0.5"},
		"robots[0].clearance":            {"", "clearance: -1"},
		"robots[0].flight":               {"", "flight: {height: 20}"},
		"robots[0].flight.sample_height": {"", "vehicle: copter, speed: 5, flight: {height: 20, sample_height: 30}"},
	} {
		_, err := cross(keys[0], "energy_budget: 1e6, "+keys[1])
		if bad, is := errors.AsType[*mission.Error](err); !is || bad.Place != place || bad.Hint == "" || bad.Line == 0 {
			t.Errorf("%q gives %v, want an error at %s", keys, err, place)
		}
	}
}
