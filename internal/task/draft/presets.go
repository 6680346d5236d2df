package draft

import "slices"

// setting is one key of a robot, as it is written.
type setting struct{ Key, Value, Comment string }

// Vehicles names the presets.
var Vehicles = []string{"rover", "boat", "copter", "person", "lunar_rover"}

// preset returns round figures for a typical machine of the kind. They are no product's measurements.
func preset(vehicle string) []setting {
	columns := []struct {
		key     string
		values  [5]string // in the order of Vehicles
		comment string
	}{
		{"mass", [5]string{"40 kg", "30 kg", "6 kg", "80 kg", "200 kg"}, "without samples"},
		{"sample_mass", [5]string{"0.4 kg", "0.5 kg", "0.25 kg", "0.4 kg", "0.2 kg"}, "one sample with its container"},
		{"max_samples_per_site", [5]string{"3", "2", "1", "3", "3"}, ""},
		{"max_payload", [5]string{"12 kg", "8 kg", "2 kg", "12 kg", "10 kg"}, ""},
		{"energy_budget", [5]string{"300 Wh", "500 Wh", "350 Wh", "1500 kcal", "3 kWh"}, ""},
		{"reserve", [5]string{"20%", "25%", "30%", "10%", "20%"}, "of the budget; no plan touches it"},
		{"rolling_resistance", [5]string{"0.1", "0.15", "", "0.08", "0.2"}, "resistance on the level, as a share of the weight"},
		{"efficiency", [5]string{"0.7", "0.45", "", "0.25", "0.5"}, "the share of the energy that moves it"},
		{"joules_per_kg_m", [5]string{2: "19"}, "power in flight / (mass x speed)"},
		{"sample_energy", [5]string{"0.5 Wh", "1 Wh", "9 Wh", "10 kcal", "20 Wh"}, ""},
		{"speed", [5]string{"1 m/s", "1.5 m/s", "8 m/s", "4 km/h", "0.1 m/s"}, ""},
		{"sample_time", [5]string{"2 min", "1 min", "30 s", "5 min", "20 min"}, ""},
		{"time_budget", [5]string{3: "6 h"}, ""},
		{"max_slope", [5]string{"20 deg", "", "", "30 deg", "15 deg"}, "steeper ground is avoided"},
	}
	var settings []setting
	for _, column := range columns {
		settings = append(settings, setting{column.key, column.values[slices.Index(Vehicles, vehicle)], column.comment})
	}
	return settings
}
