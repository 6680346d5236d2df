package draft

import "slices"

// Vehicles names the presets.
var Vehicles = []string{"rover", "boat", "copter", "person", "lunar_rover"}

// presetRow is one key of a robot, with its value for each of the Vehicles. An empty value is left out.
type presetRow struct {
	key     string
	values  [5]string
	comment string
}

// presets holds round figures for a typical machine of each kind. They are no product's measurements:
// docs/init.md gives the reasoning.
var presets = []presetRow{
	{"mass", [5]string{"40 kg", "30 kg", "6 kg", "80 kg", "200 kg"}, "without samples"},
	{"sample_mass", [5]string{"0.4 kg", "0.5 kg", "0.25 kg", "0.4 kg", "0.2 kg"}, "one sample with its container"},
	{"max_samples_per_site", [5]string{"3", "2", "1", "3", "3"}, ""},
	{"max_payload", [5]string{"12 kg", "8 kg", "2 kg", "12 kg", "10 kg"}, ""},
	{"energy_budget", [5]string{"300 Wh", "500 Wh", "350 Wh", "2000 kcal", "3 kWh"}, ""},
	{"reserve", [5]string{"20%", "25%", "30%", "10%", "20%"}, "of the budget; no plan touches it"},
	{"trips", [5]string{}, "each with the whole of the budgets"},
	{"rolling_resistance", [5]string{"0.1", "0.15", "", "0.08", "0.2"}, "resistance on the level, as a share of the weight"},
	{"efficiency", [5]string{"0.7", "0.45", "", "0.25", "0.5"}, "the share of the energy that moves it"},
	{"joules_per_kg_m", [5]string{2: "19"}, "power in flight / (mass x speed)"},
	{"load_exponent", [5]string{2: "1.5"}, "a rotor's power grows faster than its load"},
	{"idle_power", [5]string{"15 W", "15 W", "15 W", "100 W", "40 W"}, "drawn all the time, moving or not"},
	{"sample_energy", [5]string{"0.5 Wh", "1 Wh", "0.5 Wh", "10 kcal", "20 Wh"}, "for the sampling itself"},
	{"speed", [5]string{"1 m/s", "1.5 m/s", "8 m/s", "4 km/h", "0.1 m/s"}, ""},
	{"sample_time", [5]string{"2 min", "1 min", "30 s", "5 min", "20 min"}, ""},
	{"flight", [5]string{2: "{height: 30 m, sample_height: 5 m}"}, "above the ground; climbs and hovering are charged"},
	{"time_budget", [5]string{3: "6 h"}, ""},
	{"max_slope", [5]string{"20 deg", "", "", "30 deg", "15 deg"}, "steeper ground is avoided"},
	{"clearance", [5]string{"2 m", "5 m", "5 m", "", "5 m"}, "from the area's edge and keep-out zones"},
}

func (row presetRow) of(vehicle string) string { return row.values[slices.Index(Vehicles, vehicle)] }

// preset returns a vehicle's value of a key.
func preset(vehicle, key string) string {
	return presets[slices.IndexFunc(presets, func(row presetRow) bool { return row.key == key })].of(vehicle)
}
