package problem

import "cmp"

// Account holds what was taken out of a robot's numbers to leave the searches a linear model with no fixed costs.
// The zero value changes nothing.
type Account struct {
	// Scale is the mission's energy in one unit of the robot's; 0 means 1.
	Scale float64
	// TakeOff and Landing are spent once on a route that does anything. The robot's limits are net of them.
	TakeOff, Landing Spending
}

// Spending is an energy in the mission's terms, and a time.
type Spending struct{ Energy, Time float64 }

// Energy returns one of a robot's energies, such as its limit or what a route used, in the mission's terms.
func (a Account) Energy(energy float64) float64 {
	return energy*cmp.Or(a.Scale, 1) + a.TakeOff.Energy + a.Landing.Energy
}

// Net undoes Energy.
func (a Account) Net(energy float64) float64 {
	return (energy - a.TakeOff.Energy - a.Landing.Energy) / cmp.Or(a.Scale, 1)
}

// Time returns a robot's time limit, or the time of a route, with take-off and landing.
func (a Account) Time(time float64) float64 { return time + a.TakeOff.Time + a.Landing.Time }

// Totals returns the totals at each stop of a route in the mission's terms.
func (a Account) Totals(route Route, totals []Totals) []Totals {
	if route.Idle() {
		return totals
	}
	gross := make([]Totals, len(totals))
	for i, now := range totals {
		now.Energy = now.Energy*cmp.Or(a.Scale, 1) + a.TakeOff.Energy
		if now.Depart += a.TakeOff.Time; i > 0 {
			now.Arrive += a.TakeOff.Time
		}
		if i == len(totals)-1 {
			now.Energy, now.Depart = now.Energy+a.Landing.Energy, now.Depart+a.Landing.Time
		}
		gross[i] = now
	}
	return gross
}
