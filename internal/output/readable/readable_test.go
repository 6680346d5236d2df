package readable

import (
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func TestWording(t *testing.T) {
	for _, test := range [][2]string{
		{format.Number(0), "0"}, {format.Number(1.25), "1.25"}, {format.Number(0.00123456), "0.001235"}, {format.Number(1200), "1200"},
		{format.Number(5123456.7), "5123457"}, {format.Number(-9.99996), "-10"}, {format.Number(3e-9), "3e-09"}, {format.Number(2e15), "2e+15"},
		{format.NumberDown(1.23499), "1.234"}, {format.NumberDown(9.87654e-9), "9.876e-09"}, {format.NumberDown(123456.9), "123456"},
		{format.Percent(0), "0%"}, {format.Percent(1e-9), "under 0.1%"}, {format.Percent(0.5834), "58.3%"},
		{format.Percent(0.99999), "over 99.9%"}, {format.Percent(1), "100%"}, {format.Percent(1.00001), "over 100%"},
		{format.PercentUp(1e-12), "0.01%"}, {format.PercentUp(0.04991), "5%"}, {format.PercentDown(1 - 1e-12), "99.99%"},
		{Clock(3599.6), "1:00:00"}, {Clock(90061), "25:01:01"},
		{format.Text("a\x1b[2J\r\n\u009b\u202eé\xff"), `a\x1b[2J\r\n\u009b\u202eé` + "\ufffd"}, {format.Lines("a\n\tb\a"), "a\n\tb\\a"},
		{format.Grid("lrl", [][]string{{"site", "n", "unused"}, {"東京都", "10", ""}, {"e\u0301", "2", ""}}), "  site     n\n  東京都  10\n  e\u0301        2\n"},
	} {
		if test[0] != test[1] {
			t.Errorf("got %q, want %q", test[0], test[1])
		}
	}
}

func TestGuaranteeRoundsAgainstThePlan(t *testing.T) {
	for _, test := range []struct {
		variance, bound float64
		gap, share      string
	}{
		{3, 2, "at most 33.34% from", "at least 87.5% of"},
		{3, 2.9999999, "at most 0.01% from", "at least 99.99% of"},
		{3, 3, "at most 0.01% from", "at least 99.99% of"},
		{3, 0, "no bound", "at least 70% of"},
	} {
		text := Guarantee(&plan.Plan{
			Status: plan.Feasible, PriorVariance: 10, PosteriorVariance: test.variance, LowerBound: test.bound, Gap: 1 - test.bound/test.variance,
		})
		if !strings.Contains(text, test.gap) || !strings.Contains(text, test.share) {
			t.Errorf("variance %g with bound %g: %s", test.variance, test.bound, text)
		}
	}
}

func TestErrorsAreInTheValuesOwnTerms(t *testing.T) {
	for scale, want := range map[Scale]string{
		{}:                        "The typical error goes from 1 to 0.5.",
		{"zinc", "mg/kg", ""}:     "The typical error of zinc goes from 1 mg/kg to 0.5 mg/kg.",
		{"zinc", "mg/kg", "log"}:  "The typical error of zinc goes from a factor of 2.718 to 1.649 (1 to 0.5 on the log scale).",
		{"", "", "log10"}:         "The typical error goes from a factor of 10 to 3.162 (1 to 0.5 on the log10 scale).",
		{"zinc", "mg/kg", "sqrt"}: "The typical error of the square root of zinc goes from 1 to 0.5.",
	} {
		if got := (TypicalError{scale, 1, 0.5}).Sentence(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTripsAndBudgetsAsGiven(t *testing.T) {
	m := &mission.Mission{Robots: []mission.Robot{{
		EnergyBudget: 3.6e6, Joules: 2, IdlePower: 100, DistanceBudget: new(1609.344), Units: mission.Units{Energy: "kWh", Length: "mi"},
	}}}
	stops := []plan.Stop{{Site: "a", Samples: 2}}
	p := &plan.Plan{LimitedBy: "max_payload", Routes: []plan.Route{
		{Robot: "boat", Trip: 1, Stops: stops}, {Robot: "boat", Trip: 2, Energy: 9e5, Time: 1800, Stops: stops},
	}}
	var text strings.Builder
	if err := Plan(&text, m, p); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"boat, trip 2: 1 stop", "0.5 kWh of 2 kWh", "0.1 kWh is idle", "0 mi of 1 mi", "4 samples at 1 site. The payload (max_payload) holds"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("%q is missing from\n%s", want, text.String())
		}
	}
}

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	const name = "x\x1b]0;title\a\r"
	handOvers := []plan.HandOver{{Robot: name, Samples: 1, TakenBy: name}}
	p := &plan.Plan{
		Method: name, Baseline: &plan.Baseline{}, Breaches: []plan.Breach{{Robot: name, Message: name}},
		Routes: []plan.Route{{Robot: name, Stops: []plan.Stop{{Site: name, Leave: handOvers, Collect: handOvers}}}},
	}
	var text strings.Builder
	if err := Plan(&text, &mission.Mission{Robots: make([]mission.Robot, 1)}, p); err != nil {
		t.Fatal(err)
	}
	if strings.ContainsAny(text.String(), "\x1b\a\r") || strings.Count(text.String(), `x\x1b]0;title\a\r`) != 9 {
		t.Errorf("got %q", text.String())
	}
}
