package gp

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Anisotropy makes correlation reach further in one direction. The zero value is none.
type Anisotropy struct {
	// Angle is that of the main axis, in degrees clockwise from north. Along it the kernel's length holds,
	// and across it Ratio times that.
	Angle, Ratio float64
}

// Stretch returns the places on a plane where the kernel is the same in all directions.
// Without anisotropy that is the slice itself.
func (a Anisotropy) Stretch(places []geo.Point) []geo.Point {
	if a.Ratio == 0 || a.Ratio == 1 {
		return places
	}
	sin, cos := math.Sincos(a.Angle * math.Pi / 180)
	stretched := make([]geo.Point, len(places))
	for i, p := range places {
		stretched[i] = geo.Point{X: (p.X*cos - p.Y*sin) / a.Ratio, Y: p.X*sin + p.Y*cos}
	}
	return stretched
}
