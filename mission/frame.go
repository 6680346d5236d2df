package mission

import (
	"cmp"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// CRS defines the coordinate system of the user's own coordinates, as a code, WKT or a PROJ string.
// It is empty when there is none.
func (m *Mission) CRS() string { return m.own.Definition() }

// PlaneCRS defines the coordinate system of the mission's plane in the same way.
// The plane is in metres even where that system counts in feet.
func (m *Mission) PlaneCRS() string { return m.plane.Definition() }

// Body returns what the mission is on: "Earth", "Moon" or "Mars". It is empty when there is no coordinate system.
func (m *Mission) Body() string {
	if m.plane == nil {
		return ""
	}
	return strings.TrimPrefix(string(m.plane.Body()), "the ")
}

// DatumAccuracy returns the metres by which the mission's longitudes and latitudes may be off, because
// one of its systems is on another datum than WGS 84. It is 0 if none is, and infinite if that is not known.
func (m *Mission) DatumAccuracy() float64 { return m.tie.Error }

// DatumWarning puts a [Mission.DatumAccuracy] of worse than a metre into words, and is otherwise empty.
// It is also among the mission's Warnings.
func (m *Mission) DatumWarning() string { return m.tie.Warning }

// ToLonLat returns points of the plane as longitude (X) and latitude (Y) in degrees; on Earth, those of WGS 84.
// Convert many points in one call: some systems start an outside program for each.
func (m *Mission) ToLonLat(points []Point) ([]Point, error) {
	if m.plane == nil {
		return nil, m.noCRS()
	}
	return convert(points, crs.FrameOf(m.plane).To, m.plane.LonLat())
}

// FromLonLat is the reverse of [Mission.ToLonLat].
func (m *Mission) FromLonLat(points []Point) ([]Point, error) {
	if m.plane == nil {
		return nil, m.noCRS()
	}
	return convert(points, crs.FrameOf(m.plane).From, m.plane.LonLat())
}

// ToCRS returns points of the plane in the user's own coordinates. Without a coordinate system they stay as they are.
func (m *Mission) ToCRS(points []Point) ([]Point, error) {
	return convert(points, crs.FrameOf(m.plane).To, m.own)
}

// FromCRS is the reverse of [Mission.ToCRS].
func (m *Mission) FromCRS(points []Point) ([]Point, error) {
	return convert(points, crs.FrameOf(m.plane).From, m.own)
}

func convert(points []Point, move func(*crs.System, []Point) error, system *crs.System) ([]Point, error) {
	moved := slices.Clone(points)
	if err := move(system, moved); err != nil {
		return nil, err
	}
	return moved, nil
}

func (m *Mission) noCRS() error {
	return fault.New(cmp.Or(m.Files...), "the mission has no coordinate system, so its places have no longitude and latitude").
		WithHint("say what x and y are, such as crs: EPSG:32611")
}
