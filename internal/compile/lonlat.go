package compile

import (
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// addLonLat gives a plan's stops and lines their longitude and latitude, if the mission has a coordinate system.
// A plan is of use without them, so a conversion that fails is only a warning.
func addLonLat(m *mission.Mission, made *plan.Plan) {
	if m.CRS() == "" {
		return
	}
	made.Plane = m.PlaneCRS()
	var stops []*plan.Stop
	var points []mission.Point
	for _, route := range made.Routes {
		for i := range route.Stops {
			stop := &route.Stops[i]
			stops, points = append(stops, stop), append(points, mission.Point{X: stop.X, Y: stop.Y})
			for _, bend := range stop.Line {
				points = append(points, mission.Point{X: bend[0], Y: bend[1]})
			}
		}
	}
	degrees, err := m.ToLonLat(points)
	if err != nil {
		made.Warnings = append(made.Warnings, "the plan has no longitudes and latitudes: "+err.Error())
		return
	}
	if warning := m.DatumWarning(); warning != "" {
		made.Warnings = append(made.Warnings, warning)
	}
	for _, stop := range stops {
		stop.Lon, stop.Lat = &degrees[0].X, &degrees[0].Y
		for i, bend := range stop.Line {
			stop.LonLatLine = append(stop.LonLatLine, [3]float64{degrees[1+i].X, degrees[1+i].Y, bend[2]})
		}
		degrees = degrees[1+len(stop.Line):]
	}
}
