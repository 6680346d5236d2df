package crs

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// tolerableStretch is the scale error up to which a projected system is planned in as it is. It
// admits a UTM zone and its neighbours.
const tolerableStretch = 0.005

// Frame is a plane in ground metres to plan in.
type Frame struct {
	system *System
}

// NewFrame chooses the plane for points in s. A projected system is its own plane, in metres.
// Longitude and latitude get an azimuthal equidistant projection about the points' middle, as does
// a built-in projection that is not true to scale there, such as Web Mercator. That plane works at
// a pole and across the antimeridian, and never makes a distance shorter than it is on the ground.
func NewFrame(s *System, points []geo.Point) (*Frame, error) {
	if own := FrameOf(s); !s.IsGeographic() && (s != nil && s.anyScale || own.stretch(points, 1) <= tolerableStretch) {
		return own, nil
	}
	lonLat := slices.Clone(points)
	if err := s.toLonLat(lonLat); err != nil {
		return nil, err
	}
	shape := s.shape
	if s.Body() == Earth {
		shape = wgs84
	}
	centre := middle(lonLat)
	return FrameOf(newBuiltIn(shape, parameters{method: equidistant, lon0: centre.X, lat0: centre.Y, scale: 1}, 1)), nil
}

// FrameOf returns the frame whose System is s, which must not be geographic.
func FrameOf(s *System) *Frame { return &Frame{s} }

// System returns the frame's projected system, or nil for plain metres.
func (f *Frame) System() *System { return f.system }

// Unit returns the metres in one unit of the frame's System. The frame itself is always in metres.
func (f *Frame) Unit() float64 { return f.system.Unit() }

// From converts points in place from s to the frame.
func (f *Frame) From(s *System, points []geo.Point) error {
	if err := Transform(s, f.system, points); err != nil {
		return err
	}
	for i, p := range points {
		points[i] = p.Times(f.Unit())
	}
	return nil
}

// To converts points in place from the frame to s.
func (f *Frame) To(s *System, points []geo.Point) error {
	for i, p := range points {
		points[i] = geo.Point{X: p.X / f.Unit(), Y: p.Y / f.Unit()}
	}
	return Transform(f.system, s, points)
}

// Stretch returns about the largest share by which a short distance near points, which are in the frame,
// differs from that on the ground: 0.01 is 1%. It is 0 for plain metres and foreign systems.
func (f *Frame) Stretch(points []geo.Point) float64 {
	return f.stretch(points, 1/f.Unit())
}

// stretch takes points that toUnits scales to the units of the frame's System.
func (f *Frame) stretch(points []geo.Point, toUnits float64) float64 {
	if !f.system.IsBuiltIn() || f.system.geographic || len(points) == 0 {
		return 0
	}
	const probes, turns, stepMetres = 64, 12, 10
	box := geo.Bounds(points)
	sample := []geo.Point{box.Centre()}
	for i, p := range points {
		onEdge := p.X == box.Min.X || p.X == box.Max.X || p.Y == box.Min.Y || p.Y == box.Max.Y
		if i%(len(points)/probes+1) == 0 || onEdge && len(sample) < 4*probes {
			sample = append(sample, p)
		}
	}
	inverse, step, worst := f.system.inverse(), stepMetres/f.Unit(), 0.0
	for _, p := range sample {
		p = p.Times(toUnits)
		from := inverse(p)
		for turn := range turns {
			sin, cos := math.Sincos(float64(turn) * math.Pi / turns)
			ground := f.system.shape.distance(from, inverse(geo.Point{X: p.X + step*cos, Y: p.Y + step*sin}))
			if stretch := math.Abs(stepMetres/ground - 1); stretch > worst { // false off the map
				worst = stretch
			}
		}
	}
	return worst
}

// middle returns the centre of the extent of points in degrees, rounded so that it prints short.
func middle(points []geo.Point) geo.Point {
	var x, y, z float64
	for _, p := range points {
		sinLon, cosLon := math.Sincos(p.X * degree)
		sinLat, cosLat := math.Sincos(p.Y * degree)
		x, y, z = x+cosLat*cosLon, y+cosLat*sinLon, z+sinLat
	}
	if math.Sqrt(x*x+y*y+z*z) <= 0.1*float64(len(points)) {
		return geo.Point{} // points all over the globe have no middle
	}
	// The mean leans towards clusters, so move to the middle of the points' box as seen from it.
	meanLon, meanLat := math.Atan2(y, x), math.Atan2(z, math.Hypot(x, y))
	sphere, seen := ellipsoid{1, 0}, make([]geo.Point, len(points))
	for i, p := range points {
		seen[i].X, seen[i].Y = sphere.offset(meanLat, p.X*degree-meanLon, p.Y*degree)
	}
	centre := geo.Bounds(seen).Centre()
	lon, lat := sphere.reach(meanLat, centre.X, centre.Y)
	round := func(angle float64) float64 { return math.Round(angle*1e4) / 1e4 }
	return geo.Point{X: round(math.Remainder((meanLon+lon)/degree, 360)), Y: round(lat / degree)}
}
