package export

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/lipp-planner/lipp/internal/output/export/preflight"
)

// Copters keep airSeparation between them, or get no files. Other vehicles get a warning within groundSeparation.
const airSeparation, groundSeparation = 5, 2

// layerSteps are the metres between the heights of a team's copters. The wider is for steep ground.
var layerSteps = []float64{10, 20}

// outTogether returns the routes that are driven at the same time as r, which is among them.
func (j *job) outTogether(r *route) []*route {
	return slices.DeleteFunc(slices.Clone(j.routes), func(other *route) bool {
		return other != r && (j.InTurn || max(1, other.Trip) != max(1, r.Trip) || other.staysPut())
	})
}

// arrange makes the files of routes that are driven together. Teammates that were not chosen count too, so that
// files which are exported one by one still fit together.
func (j *job) arrange(together, chosen []*route) (team []*vehicleFile, err error) {
	var copters []*route
	for _, r := range together {
		if r.flies() {
			copters = append(copters, r)
		} else if v, err := j.vehicleFile(r, 0, false); err == nil {
			team = append(team, v)
		} else if slices.Contains(chosen, r) {
			return nil, err
		}
	}
	flying, err := j.keepApart(copters)
	if err != nil && slices.ContainsFunc(copters, func(r *route) bool { return slices.Contains(chosen, r) }) {
		return nil, err
	}
	for i, v := range team {
		for _, other := range slices.Concat(team[i+1:], flying) {
			if place := preflight.Meeting(v.track, other.track, groundSeparation, false); place != "" {
				text := fmt.Sprintf("%s and %s may come within %d m of each other %s; keep them apart there yourself", v.Name, other.Name, groundSeparation, place)
				v.warnings, other.warnings = append(v.warnings, text), append(other.warnings, text)
			}
		}
	}
	return append(team, flying...), nil
}

// keepApart lets copters share a height if their ways never come close. Otherwise it gives each a height of its own,
// and relies on their timing alone only if that fails.
func (j *job) keepApart(copters []*route) ([]*vehicleFile, error) {
	level, err := j.inLayers(copters, 0)
	if err != nil || meeting(level, true) == nil {
		return level, err
	}
	var failure error
	for _, step := range layerSteps {
		for _, order := range rotations(copters) {
			layered, err := j.inLayers(order, step)
			if err == nil && meeting(layered, false) == nil {
				return layered, nil
			}
			failure = cmp.Or(failure, err, meeting(layered, false))
		}
	}
	if meeting(level, false) != nil {
		return nil, failure
	}
	for _, v := range level {
		v.warn("only its timing keeps it from its teammates, so start them all at once and pause none alone")
	}
	return level, nil
}

func (j *job) inLayers(copters []*route, step float64) (files []*vehicleFile, err error) {
	lowest := 0.0
	for _, r := range copters {
		raise := 0.0
		if step > 0 {
			raise = max(0, lowest-j.heightOf(r))
		}
		v, err := j.vehicleFile(r, raise, step > 0)
		if err != nil {
			return nil, err
		}
		files, lowest = append(files, v), v.height+step
	}
	return files, nil
}

// rotations returns each rotation of a list and of its reverse. For up to three entries those are all their orders.
func rotations(routes []*route) (orders [][]*route) {
	const most = 4
	reversed := slices.Clone(routes)
	slices.Reverse(reversed)
	for i := range min(len(routes), most) {
		orders = append(orders, slices.Concat(routes[i:], routes[:i]))
		if len(routes) > 2 {
			orders = append(orders, slices.Concat(reversed[i:], reversed[:i]))
		}
	}
	return orders
}

func meeting(copters []*vehicleFile, anyTime bool) error {
	for i, v := range copters {
		for _, other := range copters[i+1:] {
			if place := preflight.Meeting(v.track, other.track, airSeparation, anyTime); place != "" {
				return &preflight.Failure{
					Vehicle: v.Name, Problem: fmt.Sprintf("it may come within %d m of %s %s", airSeparation, other.Name, place),
					Hint: "give each copter its own start and end, well apart and clear of the other's way, or add --in-turn and fly them one after another",
				}
			}
		}
	}
	return nil
}
