package compile

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// MissionOf returns the mission on the plane of a saved plan: see [mission.Mission.Matching]. Either may be nil.
func MissionOf(m *mission.Mission, given *plan.Plan) *mission.Mission {
	if m == nil || given == nil {
		return m
	}
	sites := map[string]mission.Point{}
	for _, route := range given.Routes {
		for _, stop := range route.Stops {
			if stop.X != 0 || stop.Y != 0 {
				sites[stop.Site] = mission.Point{X: stop.X, Y: stop.Y}
			}
		}
	}
	return m.Matching(sites)
}

// withoutShiftError returns the given plan without those longitudes and latitudes that differ from the actual
// ones by no more than two datum shifts may. A plan that PROJ converted with a grid file is not wrong.
func withoutShiftError(m *mission.Mission, given, actual *plan.Plan) *plan.Plan {
	const metresPerDegree, mostMetres = 111_200, 30
	allowed := min(3*m.DatumAccuracy(), mostMetres)
	if allowed == 0 || slices.Contains(given.Warnings, m.DatumWarning()) { // the warning shows that it has this very shift
		return given
	}
	copied := *given
	copied.Routes = slices.Clone(given.Routes)
	for r := range min(len(given.Routes), len(actual.Routes)) {
		stops, want := slices.Clone(given.Routes[r].Stops), actual.Routes[r].Stops
		for i := range min(len(stops), len(want)) {
			a, b := &stops[i], &want[i]
			if a.Lon != nil && a.Lat != nil && b.Lon != nil && b.Lat != nil &&
				metresPerDegree*math.Hypot((*a.Lon-*b.Lon)*math.Cos(*b.Lat*math.Pi/180), *a.Lat-*b.Lat) <= allowed {
				a.Lon, a.Lat = nil, nil
			}
		}
		copied.Routes[r].Stops = stops
	}
	return &copied
}
