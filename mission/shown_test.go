package mission

import (
	"strings"
	"testing"
)

func TestUnitsOfLimitsSurviveSaving(t *testing.T) {
	const head = "version: 1\nfield: {kernel: exponential, variance: 1, length_scale: 1, noise_variance: 0.1}\nsites: [{id: a, x: 0, y: 0}]\n" +
		"robots: [{start: a, mass: 1, sample_mass: 1, speed: 1, "
	for keys, want := range map[string]Units{
		"energy_budget: 9":    {},
		"energy_budget: 9 Wh": {},
		"energy_budget: 9 kwh, distance_budget: 2mi, max_payload: 3 lb, time_budget: 1 h": {"kWh", "mi", "lb", "h"},
		"energy_budget: 0.1234567 J":                             {Energy: "J"},
		"energy_budget: 3600, joules_per_kg_m: 1":                {Energy: PlainEnergy},
		"energy_budget: 1, joules_per_kg_m: 1, show_in: [Wh, t]": {Mass: "t"},
	} {
		m, err := Parse([]byte(head+keys+"}]"), ".")
		if err != nil {
			t.Fatal(err)
		}
		saved, err := m.Marshal()
		if err != nil {
			t.Fatal(err)
		}
		again, err := Parse(saved, ".")
		if err != nil || m.Robots[0].Units != want || again.Robots[0].Units != want {
			t.Errorf("%s: %+v, want %+v; saved as %s (%v)", keys, m.Robots[0].Units, want, saved, err)
		}
	}
	for keys, want := range map[string]string{"show_in: [furlong]": "no unit of", "show_in: [kWh]": "no unit to convert", "show_in: kWh": "a list"} {
		if _, err := Parse([]byte(head+"energy_budget: 9, "+keys+"}]"), "."); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v", keys, err)
		}
	}
}
