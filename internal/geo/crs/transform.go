package crs

import (
	"math"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/geo"
)

// Transform converts points in place. Longitudes that it computes lie within ±180°. A foreign
// system costs a run of cs2cs each call, so pass points in batches. After an error the points hold
// nothing of use.
func Transform(from, to *System, points []geo.Point) error {
	switch {
	case len(points) == 0 || from.Equal(to):
		return nil
	case from == nil || to == nil:
		return fault.New("", "cannot convert from %s to %s, since plain metres say nothing of where they are", from, to).
			WithHint("name the system of plain x and y with crs, such as EPSG:32611")
	case from.Body() != to.Body():
		return fault.New("", "cannot convert from %s, which is on %s, to %s, which is on %s", from, from.Body(), to, to.Body())
	case from.foreign && to.foreign && from.Body() == Earth:
		return runCS2CS(from, to, points)
	}
	if !from.foreign && !to.foreign && from.datum.same(to.datum) { // a shift there and back would only add error
		from, to = from.unshifted(), to.unshifted()
	}
	if err := from.toLonLat(points); err != nil {
		return err
	}
	return to.fromLonLat(points)
}

func (s *System) unshifted() *System {
	copied := *s
	copied.datum = nil
	return &copied
}

func (s *System) toLonLat(points []geo.Point) error {
	if s.foreign {
		return runCS2CS(s, s.LonLat(), points)
	}
	inverse, shifted := s.inverse(), !s.datum.isNull()
	for i, p := range points {
		if s.geographic && !IsLonLat(p) {
			return CheckLonLat(p)
		}
		if points[i] = inverse(p); !isFinite(points[i]) {
			return outside(p, s)
		} else if shifted {
			points[i] = s.toWGS84(points[i])
		}
	}
	return nil
}

// inverse returns the way from a built-in system to degrees on its own datum, which gives NaN off the map.
func (s *System) inverse() func(geo.Point) geo.Point {
	if s.geographic {
		return func(at geo.Point) geo.Point { return geo.Point{X: at.X + s.meridian, Y: at.Y} }
	}
	p, inverse := s.parameters, s.projection().inverse
	return func(at geo.Point) geo.Point {
		lon, lat := inverse(p.axes.turn(at.X*s.unit-p.x0, at.Y*s.unit-p.y0))
		if math.Abs(lat) > math.Pi/2+1e-9 {
			lat = math.NaN()
		}
		return geo.Point{X: math.Remainder(lon/degree+p.lon0+s.meridian, 360), Y: max(-90, min(90, lat/degree))}
	}
}

// forward is the reverse of inverse.
func (s *System) forward() func(geo.Point) geo.Point {
	if s.geographic {
		return func(at geo.Point) geo.Point { return geo.Point{X: at.X - s.meridian, Y: at.Y} }
	}
	p, forward := s.parameters, s.projection().forward
	return func(at geo.Point) geo.Point {
		x, y := p.axes.turn(forward(math.Remainder(at.X-p.lon0-s.meridian, 360)*degree, at.Y*degree))
		return geo.Point{X: (x + p.x0) / s.unit, Y: (y + p.y0) / s.unit}
	}
}

func (s *System) fromLonLat(points []geo.Point) error {
	if s.foreign {
		return runCS2CS(s.LonLat(), s, points)
	}
	forward, shifted := s.forward(), !s.datum.isNull()
	for i, at := range points {
		if shifted {
			points[i] = s.fromWGS84(at)
		}
		if points[i] = forward(points[i]); !isFinite(points[i]) {
			return outside(at, s)
		}
	}
	return nil
}

func isFinite(p geo.Point) bool {
	return math.Abs(p.X) <= math.MaxFloat64 && math.Abs(p.Y) <= math.MaxFloat64
}

func outside(p geo.Point, s *System) error {
	return fault.New("", "the point (%.10g, %.10g) lies outside what %s can map", p.X, p.Y, s).
		WithHint("check the coordinate system, and that x and y are not swapped")
}

// IsLonLat reports whether p could be in degrees. Longitudes may run to 360, as on planetary maps.
func IsLonLat(p geo.Point) bool {
	return math.Abs(p.X) <= 360 && math.Abs(p.Y) <= 90
}

// CheckLonLat returns nil for a point that can be in degrees, and else an error with the likely cause.
func CheckLonLat(p geo.Point) *fault.Error {
	if IsLonLat(p) {
		return nil
	}
	err := fault.New("", "longitude %.10g, latitude %.10g is not a place", p.X, p.Y)
	if IsLonLat(geo.Point{X: p.Y, Y: p.X}) {
		return err.WithHint("longitude and latitude look swapped: longitude, or x, comes first")
	}
	return err.WithHint("if these are metres or feet, name their system with crs, such as EPSG:32611")
}

// LooksSwapped reports whether points lie far from others, in the same system, but would lie among
// them with x and y exchanged.
func LooksSwapped(points, others []geo.Point) bool {
	if len(points) == 0 || len(others) == 0 {
		return false
	}
	box, centre := geo.Bounds(others), geo.Bounds(points).Centre()
	apart := func(p geo.Point) float64 { return box.Nearest(p).Distance(p) }
	return apart(centre) > box.Diagonal() && apart(centre) > 20*apart(geo.Point{X: centre.Y, Y: centre.X})
}
