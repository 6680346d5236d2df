package mission

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/fault"
)

// CRS names the coordinate system of the user's own coordinates, as the key crs takes it. It is empty when there is none.
func (m *Mission) CRS() string { return "" }

// PlaneCRS names the coordinate system of the mission's plane, in the same way.
func (m *Mission) PlaneCRS() string { return "" }

// Body returns what the mission is on: "Earth", "Moon" or "Mars". It is empty when there is no coordinate system.
func (m *Mission) Body() string { return "" }

// ToLonLat returns points of the plane as longitude (X) and latitude (Y) in degrees; on Earth, those of WGS 84.
// Convert many points in one call: some systems start an outside program for each.
func (m *Mission) ToLonLat([]Point) ([]Point, error) { return nil, noCRS() }

// FromLonLat is the reverse of [Mission.ToLonLat].
func (m *Mission) FromLonLat([]Point) ([]Point, error) { return nil, noCRS() }

// ToCRS returns points of the plane in the user's own coordinates. Without a coordinate system they stay as they are.
func (m *Mission) ToCRS(points []Point) ([]Point, error) { return slices.Clone(points), nil }

// FromCRS is the reverse of [Mission.ToCRS].
func (m *Mission) FromCRS(points []Point) ([]Point, error) { return slices.Clone(points), nil }

func noCRS() error {
	return fault.New("", "the mission has no coordinate system, so its places have no longitude and latitude").
		WithHint("say what x and y are, such as crs: EPSG:32611")
}
