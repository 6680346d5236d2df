package crs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

const (
	wgs84Datum, greenwich = 6326, 8901 // EPSG's codes
	arcSecond             = degree / 3600
)

// globe is what a system's longitudes and latitudes refer to.
type globe struct {
	shape    ellipsoid
	meridian float64 // degrees from Greenwich to longitude 0
	datum    *datum  // nil for WGS 84 and for other bodies
}

// datum says how an ellipsoid lies against that of WGS 84.
type datum struct {
	code   int // EPSG's, or 0
	name   string
	shifts []shift // in PROJ's order of preference
	// covered says that one shift holds in all of the system's area, so that the first also serves beyond it.
	covered bool
	// stated says that the one shift came with the definition, and not from the table.
	stated bool
}

// shift is one way from a datum to WGS 84.
type shift struct {
	accuracy float64 // metres; negative when not stated
	area     area
	offshore bool
	offset   geo.Point // degrees to add, before the steps
	shape    ellipsoid // that the offset leads to; zero for the datum's own
	steps    []helmert
}

// helmert holds three translations in metres, three rotations of the position vector in arc-seconds,
// and a change of scale in parts per million: the order of TOWGS84.
type helmert struct {
	terms    [7]float64
	inverted bool
}

// area is a box in degrees. It crosses the antimeridian where west exceeds east.
type area struct{ west, south, east, north float64 }

var world = area{-180, -90, 180, 90}

func (a area) width() float64 {
	if a.west > a.east {
		return a.east - a.west + 360
	}
	return a.east - a.west
}

func (a area) contains(p geo.Point) bool {
	return p.Y >= a.south && p.Y <= a.north && math.Mod(p.X-a.west+720, 360) <= a.width()
}

// overlap returns a measure of the surface that two areas share.
func (a area) overlap(b area) float64 {
	width := 0.0
	for _, west := range []float64{b.west - 360, b.west, b.west + 360} {
		width += max(0, min(a.west+a.width(), west+b.width())-max(a.west, west))
	}
	return width * max(0, math.Sin(min(a.north, b.north)*degree)-math.Sin(max(a.south, b.south)*degree))
}

// within keeps the shifts that reach into a system's area of use. As in PROJ, those that cover more of it come first.
func (g globe) within(use area) globe {
	if g.datum == nil {
		return g
	}
	d := *g.datum
	share := func(s shift) float64 { return math.Round(1e9*s.area.overlap(use)/use.overlap(use)) / 1e9 }
	d.shifts = slices.DeleteFunc(slices.Clone(d.shifts), func(s shift) bool { return share(s) == 0 })
	slices.SortStableFunc(d.shifts, func(a, b shift) int {
		if (a.accuracy < 0) != (b.accuracy < 0) {
			return cmp.Compare(b.accuracy, a.accuracy)
		}
		return cmp.Or(cmp.Compare(share(b), share(a)), cmp.Compare(a.accuracy, b.accuracy))
	})
	d.covered = slices.ContainsFunc(d.shifts, func(s shift) bool { return share(s) == 1 })
	g.datum = &d
	return g
}

// withShift gives g the shift that its definition states. It reports false for terms that are no shift.
func (g globe) withShift(terms []float64) (globe, bool) {
	var step helmert
	copy(step.terms[:], terms)
	if len(terms) != 3 && len(terms) != 7 || slices.ContainsFunc(terms, func(term float64) bool { return !(math.Abs(term) < 1e5) }) {
		return g, false
	}
	if step == (helmert{}) && g.shape.near(wgs84) {
		if g.datum != nil && (g.datum.code == 0 || len(g.datum.shifts) == 0) {
			g.datum = nil
		}
		return g, true
	} else if g.shape.body() != Earth {
		return g, step == helmert{}
	}
	d := *cmp.Or(g.datum, &datum{name: "unknown"})
	d.shifts, d.stated = []shift{{accuracy: d.accuracyOf(step), area: world, steps: []helmert{step}}}, true
	g.datum = &d
	return g, true
}

// accuracyOf returns the accuracy of the listed shift that step is a rounding of, or -1.
func (d *datum) accuracyOf(step helmert) float64 {
	for _, s := range d.shifts {
		if len(s.steps) == 1 && !s.steps[0].inverted && slices.EqualFunc(s.steps[0].terms[:], step.terms[:], func(a, b float64) bool { return near(a, b, 0.02) }) {
			return s.accuracy
		}
	}
	return -1
}

// shiftAt chooses as PROJ does: the most accurate shift whose area holds p. It returns nil where none is known.
func (d *datum) shiftAt(p geo.Point) *shift {
	var best *shift
	for i := range d.shifts {
		if s := &d.shifts[i]; s.area.contains(p) && (best == nil || s.accuracy >= 0 && s.accuracy < best.accuracy && !s.offshore) {
			best = s
		}
	}
	if best == nil && d.covered {
		return &d.shifts[0]
	}
	return best
}

// isNull reports whether no shift of d moves a point.
func (d *datum) isNull() bool {
	return d == nil || !slices.ContainsFunc(d.shifts, func(s shift) bool { return len(s.steps) > 0 || s.offset != geo.Point{} })
}

// same reports whether a place has the same longitude and latitude on both datums.
func (d *datum) same(other *datum) bool {
	if d.isNull() && other.isNull() {
		return true
	}
	return d != nil && other != nil && (d.code != 0 && d.code == other.code ||
		d.stated && other.stated && slices.Equal(d.shifts[0].steps, other.shifts[0].steps))
}

// toWGS84 and fromWGS84 take points that lie on the ellipsoid, with longitudes from Greenwich.
func (g globe) toWGS84(p geo.Point) geo.Point {
	s := g.datum.shiftAt(p)
	moved := s.apply(g.shape, p)
	// The way back chooses by the place on WGS 84, and near the edge of an area both ways must agree.
	if again := g.datum.shiftAt(moved); again != s && again != nil {
		return again.apply(g.shape, p)
	}
	return moved
}

func (g globe) fromWGS84(p geo.Point) geo.Point { return g.datum.shiftAt(p).undo(g.shape, p) }

func (s *shift) apply(shape ellipsoid, p geo.Point) geo.Point {
	if s == nil {
		return p
	}
	if p = p.Plus(s.offset); len(s.steps) == 0 {
		return p
	}
	v := cmp.Or(s.shape, shape).geocentric(p)
	for _, step := range s.steps {
		v = step.move(v, step.inverted)
	}
	return wgs84.beneath(v)
}

func (s *shift) undo(shape ellipsoid, p geo.Point) geo.Point {
	if s == nil {
		return p
	}
	if len(s.steps) > 0 {
		v := wgs84.geocentric(p)
		for _, step := range slices.Backward(s.steps) {
			v = step.move(v, !step.inverted)
		}
		p = cmp.Or(s.shape, shape).beneath(v)
	}
	return p.Minus(s.offset)
}

func (h helmert) move(v vector, backward bool) vector {
	t, scale, turn := h.terms, 1+h.terms[6]/1e6, arcSecond
	if backward {
		v, turn = vector{(v.x - t[0]) / scale, (v.y - t[1]) / scale, (v.z - t[2]) / scale}, -turn
	}
	v = vector{v.x + turn*(t[4]*v.z-t[5]*v.y), v.y + turn*(t[5]*v.x-t[3]*v.z), v.z + turn*(t[3]*v.y-t[4]*v.x)}
	if backward {
		return v
	}
	return vector{t[0] + scale*v.x, t[1] + scale*v.y, t[2] + scale*v.z}
}

// Tie is how well a system's coordinates are tied to WGS 84.
type Tie struct {
	// Error is in metres: 0 on WGS 84 itself, and infinite where it is not known.
	Error float64
	// Warning is a sentence for the user, and empty where Error is a metre or less.
	Warning string
}

// HasOwnDatum reports whether s is on Earth, and on another datum than WGS 84.
func (s *System) HasOwnDatum() bool { return s != nil && s.datum != nil }

// TieAt returns the weakest tie of s at some places, which are in WGS 84.
func (s *System) TieAt(places []geo.Point) Tie {
	const advice = "; check a known point before a vehicle follows them"
	unstated := math.Inf(1)
	var worst Tie
	if !s.HasOwnDatum() {
		return worst
	}
	for _, p := range places {
		var tie Tie
		switch chosen := s.datum.shiftAt(p); {
		case chosen == nil:
			return Tie{unstated, fmt.Sprintf("no shift to WGS 84 is known here for the datum %.60q of %s, so none is applied: "+
				"longitudes and latitudes may be off by a few metres, and on an old datum by hundreds", s.datum.name, s) + advice}
		case !chosen.area.contains(p):
			tie = Tie{unstated, fmt.Sprintf("the mission lies beyond the region that %s is made for, so longitudes and latitudes are of unknown accuracy", s)}
		case chosen.accuracy < 0:
			tie = Tie{unstated, fmt.Sprintf("the datum shift from %s to WGS 84 states no accuracy, so longitudes and latitudes may be metres off", s)}
		case chosen.accuracy > 1:
			tie = Tie{chosen.accuracy, fmt.Sprintf("the datum shift from %s to WGS 84 is accurate to about %g m, and so are longitudes and latitudes", s, chosen.accuracy)}
		default:
			tie.Error = chosen.accuracy
		}
		if tie.Error > worst.Error {
			worst = tie
		}
	}
	if worst.Warning != "" {
		worst.Warning += advice
	}
	return worst
}
