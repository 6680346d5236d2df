package mission

import (
	"cmp"

	"github.com/lipp-planner/lipp/internal/base/units"
)

// PlainEnergy is the Units.Energy that shows energies as mass × cost although their joules are known.
const PlainEnergy = "plain"

// Units names the units in which people see a robot's figures: those that its limits were given in, such as "kWh" or "mi".
// They change no number. One that is empty is the usual one, which for Energy is Wh.
type Units struct{ Energy, Length, Mass, Time string }

// EnergyUnit returns the unit in which the robot's energies are shown, and the mass × cost in one of it.
// The name is empty for plain numbers.
func (r *Robot) EnergyUnit() (name string, size float64) {
	unit, known := units.Energy.Named(cmp.Or(r.Units.Energy, "Wh"))
	if !known || r.Joules == 0 {
		return "", 1
	}
	return unit.Name, unit.Size / r.Joules
}

// add files a unit under its dimension, and reports whether it has one.
func (u *Units) add(name string) bool {
	if name == PlainEnergy {
		u.Energy = name
		return true
	}
	for shown, dimension := range map[*string]units.Dimension{&u.Energy: units.Energy, &u.Length: units.Length, &u.Mass: units.Mass, &u.Time: units.Time} {
		if unit, known := dimension.Named(name); known {
			if *shown = unit.Name; unit.Name == "Wh" {
				*shown = ""
			}
			return true
		}
	}
	return false
}

// readUnits notes the units of a robot's limits, and then those that show_in asks for.
func (r *Robot) readUnits(v node) {
	if r.Joules > 0 {
		r.Units.Energy = PlainEnergy
	}
	for _, key := range []string{"energy_budget", "distance_budget", "max_payload", "time_budget"} {
		if v.Get(key).hasUnit() {
			_, name := units.Split(v.Get(key).Text())
			r.Units.add(name)
		}
	}
	const mostUnits = 4
	for _, name := range v.Get("show_in").list("units", mostUnits) {
		if !r.Units.add(name.text()) {
			refuse(name.Fault("%.20q is no unit of energy, length, mass or time", name.Text()).WithHint("write, say, show_in: [kWh, mi, lb, h]"))
		}
	}
	if r.Joules == 0 && r.Units.Energy != "" {
		refuse(v.Get("show_in").Fault("the energy_budget has no unit to convert from").WithHint("give it one, such as 300 Wh"))
	}
}

// showIn returns the units that the robot's numbers would not bring back, with its energies written in the implied one.
func (r *Robot) showIn(implied string) (names []string) {
	if energy := cmp.Or(r.Units.Energy, "Wh"); r.Joules > 0 && energy != implied {
		names = append(names, energy)
	}
	for _, name := range []string{r.Units.Length, r.Units.Mass, r.Units.Time} {
		if new(Units).add(name) {
			names = append(names, name)
		}
	}
	return names
}
