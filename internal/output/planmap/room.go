package planmap

import (
	"math"
	"slices"
)

// claim is the box, in pixels about a place, that a pin covers from some zoom on.
type claim struct {
	at   point
	box  box
	from float64
}

// room holds the claims made so far. Pins keep their size as the map grows, so any two part at some zoom.
type room []claim

// from returns the least zoom beyond which a box about a place covers no claim.
func (r room) from(at point, b box) float64 {
	from := 0.0
	for i := range r {
		c := &r[i]
		parted := min(
			parting(at.x-c.at.x, c.box.high.x-b.low.x, b.high.x-c.box.low.x),
			parting(at.y-c.at.y, c.box.high.y-b.low.y, b.high.y-c.box.low.y))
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
