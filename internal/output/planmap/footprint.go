package planmap

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// footprint is the box, in pixels about a place, that a pin covers from some zoom on.
type footprint struct {
	at   geo.Point
	box  geo.Box
	from float64
}

// occupied holds the footprints of the pins so far. Pins keep their size as the map grows, so any two part at some zoom.
type occupied []footprint

// from returns the least zoom beyond which a box about a place covers no footprint.
func (r occupied) from(at geo.Point, b geo.Box) float64 {
	from := 0.0
	for i := range r {
		c := &r[i]
		parted := min(
			parting(at.X-c.at.X, c.box.Max.X-b.Min.X, b.Max.X-c.box.Min.X),
			parting(at.Y-c.at.Y, c.box.Max.Y-b.Min.Y, b.Max.Y-c.box.Min.Y))
		if parted > c.from && parted > from {
			from = parted
		}
	}
	return from
}

// parting returns the zoom beyond which two boxes are apart along one axis. Their places are offset apart
// at zoom 1, and must be ahead or behind pixels apart, depending on the offset's sign.
func parting(offset, ahead, behind float64) float64 {
	switch {
	case offset > 0:
		return ahead / offset
	case offset < 0:
		return behind / -offset
	case ahead <= 0 || behind <= 0:
		return 0
	}
	return math.Inf(1)
}

// together delays pins until most of them have room, since a scattered few would read as the only ones.
// It returns the zoom at which they appear.
func together(pins []pin, share float64) float64 {
	if len(pins) == 0 {
		return 0
	}
	zooms := make([]float64, len(pins))
	for i, p := range pins {
		zooms[i] = p.from
	}
	slices.Sort(zooms)
	gate := min(zooms[int(share*float64(len(zooms)-1))], mostZoom/4)
	for i := range pins {
		pins[i].from = max(pins[i].from, gate)
	}
	return gate
}
