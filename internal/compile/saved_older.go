package compile

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/travel/ground"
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

// excused returns the given plan with the actual figure wherever an earlier release was right to write another:
// z at a stop that the elevation map misses, where the first release wrote 0, and a longitude and latitude that
// differ by no more than two datum shifts may, as when PROJ converted them with a grid file.
func excused(m *mission.Mission, given, actual *plan.Plan) *plan.Plan {
	const metresPerDegree, mostMetres = 111_200, 30
	allowed, elevation := min(3*m.DatumAccuracy(), mostMetres), m.Terrain.Elevation
	otherShift := allowed > 0 && !slices.Contains(given.Warnings, m.DatumWarning()) // the warning shows that it has this very shift
	copied := *given
	copied.Routes = slices.Clone(given.Routes)
	for r := range min(len(given.Routes), len(actual.Routes)) {
		stops, want := slices.Clone(given.Routes[r].Stops), actual.Routes[r].Stops
		for i := range min(len(stops), len(want)) {
			a, b := &stops[i], &want[i]
			if elevation != nil && a.Z == 0 && math.IsNaN(elevation.Height(geo.Point{X: b.X, Y: b.Y})) {
				a.Z = b.Z
			}
			if otherShift && a.Lon != nil && a.Lat != nil && b.Lon != nil && b.Lat != nil &&
				metresPerDegree*math.Hypot((*a.Lon-*b.Lon)*math.Cos(*b.Lat*math.Pi/180), *a.Lat-*b.Lat) <= allowed {
				a.Lon, a.Lat = b.Lon, b.Lat
			}
		}
		copied.Routes[r].Stops = stops
	}
	return &copied
}

// madeOnResampledMap reports whether a plan states the costs that its lines have on the resampled copy of the
// elevation map, as those of the first release do, where that differs from the file's own cells.
func madeOnResampledMap(m *mission.Mission, p *problem.Problem, given, actual *plan.Plan) bool {
	const agreement = 1e-4
	e := m.Terrain.Elevation
	if e == nil || !e.Cells().Warped() {
		return false
	}
	resampled, differs := &geo.Grid{Origin: e.Origin, StepX: e.StepX, StepY: e.StepY, Columns: e.Columns, Rows: e.Rows, Values: e.Heights}, false
	for route, robot := range driversOf(p, given) {
		rolling := abilityOf(m, &m.Robots[p.Robots[robot].Vehicle]).slopes.RollingResistance
		if rolling == 0 {
			continue
		}
		costOf, cost := ground.CostOver(resampled, rolling), 0.0
		for _, stop := range given.Routes[route].Stops {
			cost += costOf(placesOf(stop.Line))
		}
		stated := given.Routes[route].Distance
		if !(math.Abs(cost-stated) <= agreement*cost) {
			return false
		}
		differs = differs || math.Abs(actual.Routes[route].Distance-stated) > 1e-7*stated
	}
	return differs
}
