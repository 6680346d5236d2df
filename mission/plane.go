package mission

import (
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// lonLat returns longitude and latitude on the mission's body: that of its crs, or else of a file that is not on Earth.
func (r *reader) lonLat() *crs.System {
	if r.stated != nil {
		return r.stated.LonLat()
	}
	for _, l := range r.layers {
		if l.system.Body() != crs.Earth {
			return l.system.LonLat()
		}
	}
	return crs.WGS84()
}

// project chooses the mission's plane and moves every layer onto it.
// The first layer that has points is the anchor, which the plane is centred on.
func (r *reader) project(fixed node) {
	plane := fixed.system()
	if plane.IsGeographic() {
		refuse(fixed.Fault("a plane cannot be longitude and latitude").WithHint("name a projected system, or leave the key out"))
	}
	r.settleSystems(plane)
	r.settleHemisphere(&plane)
	r.useFormerSystems(&plane)
	first := slices.IndexFunc(r.layers, func(l *layer) bool { return len(l.points) > 0 })
	if first < 0 {
		return
	}
	anchor := r.layers[first]
	if r.m.own = r.stated; r.m.own == nil {
		r.m.own = anchor.system
	}
	if r.m.own == nil {
		r.warnOfDegrees(anchor)
		return
	}
	if r.m.plane = plane; plane == nil {
		r.m.plane = r.choosePlane(anchor)
	}
	const mostToCheck = 32 // Each may cost a run of cs2cs.
	for _, l := range r.layers[:min(len(r.layers), mostToCheck)] {
		l.checkSwap(anchor)
	}
	r.moveLayers(plane != nil)
	r.checkDatums(anchor)
}

// settleHemisphere decides what the S of a name like UTM 11S means, by the first northings that are in that system.
func (r *reader) settleHemisphere(plane **crs.System) {
	for _, first := range r.layers {
		if len(first.points) == 0 {
			continue
		}
		named := first.system
		settled, guess := named.Settled(geo.Bounds(first.points).Centre().Y)
		if guess != "" {
			r.warnAll(guess)
		}
		if settled == named {
			continue
		}
		for _, s := range r.systems(plane) {
			if (*s).HasLetterS() && (*s).Equal(named) {
				*s = settled
			}
		}
	}
}

// systems returns every place that holds one of the mission's systems.
func (r *reader) systems(plane **crs.System) []**crs.System {
	systems := []**crs.System{plane, &r.stated}
	for _, l := range r.layers {
		systems = append(systems, &l.system)
	}
	return systems
}

// checkDatums warns where a system in use is tied to WGS 84 by worse than a metre. The anchor is on the plane by now.
func (r *reader) checkDatums(anchor *layer) {
	plane := r.m.plane
	systems := slices.DeleteFunc(r.systems(&plane), func(s **crs.System) bool { return !(*s).HasOwnDatum() })
	if len(systems) == 0 {
		return
	}
	const probes = 64
	var places []Point
	for i := 0; i < len(anchor.points); i += len(anchor.points)/probes + 1 {
		places = append(places, anchor.points[i])
	}
	from := crs.FrameOf(plane).To
	if anchor.raster {
		from = func(to *crs.System, points []Point) error { return crs.Transform(anchor.system, to, points) }
	}
	if from(crs.WGS84(), places) != nil {
		return // Such a mission has no longitudes and latitudes to be wrong.
	}
	for _, s := range systems {
		if tie := (*s).TieAt(places); tie.Error > r.m.tie.Error {
			r.m.tie = tie
		}
	}
	if r.m.tie.Warning != "" {
		r.warnAll(r.m.tie.Warning)
	}
}

// checkStretch warns where a plane cannot do justice to a curved world.
func (r *reader) checkStretch() {
	if r.m.plane == nil {
		return
	}
	points, frame := mapSlice(r.m.Sites, Site.place), crs.FrameOf(r.m.plane)
	switch stretch := frame.Stretch(points); {
	case stretch <= 0.01:
	case r.fixedPlane && frame.Stretch([]Point{geo.Bounds(points).Centre()}) > stretch/2:
		r.warn("distances on the plane %s are off by up to %.1f%% here; without the key plane, one that is true to scale is chosen", r.m.plane, 100*stretch)
	default:
		r.warn("the sites spread so far that distances near their rim are off by up to %.1f%% on the mission's plane", 100*stretch)
	}
}

// settleSystems gives a system to each layer that did not state one.
func (r *reader) settleSystems(plane *crs.System) {
	lonLat := r.lonLat()
	var placed, projected *layer
	mixed := false
	for _, l := range r.layers {
		switch {
		case l.system != nil:
		case l.degrees:
			l.system = lonLat
		case plane != nil && l.file == "":
			l.system = plane
		default:
			l.system = r.stated
		}
		if l.system != nil && placed == nil {
			placed = l
		}
		if l.system != nil && !l.system.IsGeographic() {
			mixed = mixed || projected != nil && !projected.system.Equal(l.system)
			projected = l
		}
	}
	for _, l := range r.layers {
		switch {
		case l.system != nil || placed == nil:
		case projected != nil && !mixed && apart(geo.Bounds(l.points), geo.Bounds(projected.points)) <= geo.Bounds(projected.points).Diagonal():
			l.system = projected.system
			if l.file != "" {
				r.warn("%s does not say what its x and y are, so they are taken to be %s, as in %s", l.file, l.system, projected.name())
			}
		default:
			refuse(l.at.Fault("the plain x and y of %s cannot be matched with %s, which is in %s", l.name(), placed.name(), placed.system).
				WithHint("name the system of plain x and y, such as crs: EPSG:32611, or crs: EPSG:4326 for degrees"))
		}
	}
}

// apart returns the gap between two boxes.
func apart(a, b geo.Box) float64 {
	return math.Hypot(max(0, a.Min.X-b.Max.X, b.Min.X-a.Max.X), max(0, a.Min.Y-b.Max.Y, b.Min.Y-a.Max.Y))
}

// warnOfDegrees notices plain coordinates that huddle as only degrees do.
func (r *reader) warnOfDegrees(l *layer) {
	box := geo.Bounds(l.points)
	if size, centre := box.Diagonal(), box.Centre(); l.file == "" && size > 0 && size < 0.5 && crs.IsLonLat(centre) && min(math.Abs(centre.X), math.Abs(centre.Y)) > 3 {
		r.warn("x and y in %s look like degrees but are taken as plain lengths; if they are degrees, add crs: EPSG:4326", l.name())
	}
}

// choosePlane prefers the user's own projection, and then the elevation map's, whose cells then need no resampling.
func (r *reader) choosePlane(anchor *layer) *crs.System {
	base := r.m.own
	if e := r.elevation; base.IsGeographic() && e != nil && e.raster != nil && !e.raster.outline.system.IsGeographic() {
		base = e.raster.outline.system
	}
	points := slices.Clone(anchor.points)
	anchor.checkConverted(crs.Transform(anchor.system, base, points))
	frame, err := crs.NewFrame(base, points)
	anchor.checkConverted(err)
	return frame.System()
}

// checkConverted refuses any error from converting the layer's points, and names their file in it.
func (l *layer) checkConverted(err error) {
	if cause, ok := errors.AsType[*Error](err); ok && cause.File == "" && l.file != "" {
		cause.Message = l.file + ": " + cause.Message
	}
	l.at.check(err)
}

// checkSwap refuses a layer that lies far from the anchor, but would lie on it with its coordinates exchanged.
func (l *layer) checkSwap(anchor *layer) {
	if l == anchor || len(l.points) == 0 {
		return
	}
	box := geo.Bounds(anchor.points)
	corners := []Point{box.Min, box.Max}
	if crs.Transform(anchor.system, l.system, corners) != nil || !crs.LooksSwapped(l.points, corners) {
		return
	}
	// A local grid may well have a lone place where the others' mirror image is.
	if offset := apart(geo.Bounds(l.points), geo.Bounds(corners)); offset > 3*geo.Bounds(corners).Diagonal() {
		pair := "x and y"
		if l.system.IsGeographic() {
			pair = "longitude and latitude"
		}
		refuse(l.at.Fault("%s lies far from %s: %s look swapped in one of them", l.name(), anchor.name(), pair).
			WithHint("longitude, or x, runs east; latitude, or y, runs north"))
	}
}

// moveLayers converts all the layers of one system in one call. On a fixed plane, written x and y are on it already.
func (r *reader) moveLayers(fixed bool) {
	frame := crs.FrameOf(r.m.plane)
	waiting := slices.DeleteFunc(slices.Clone(r.layers), func(l *layer) bool {
		return fixed && l.file == "" && !l.degrees || l.raster
	})
	for _, alike := range groups(waiting, func(a, b *layer) bool { return b.system.Equal(a.system) }) {
		var points []Point
		for _, l := range alike {
			points = append(points, l.points...)
		}
		if err := frame.From(alike[0].system, points); err != nil {
			culprit := slices.IndexFunc(alike, func(l *layer) bool { return frame.From(l.system, slices.Clone(l.points)) != nil })
			alike[max(0, culprit)].checkConverted(err)
		}
		for _, l := range alike {
			points = points[copy(l.points, points):]
		}
	}
}

// groups puts each entry into the first group whose first entry it is like, or else into a new one.
func groups[T any](list []T, like func(first, entry T) bool) (all [][]T) {
	for _, entry := range list {
		if i := slices.IndexFunc(all, func(group []T) bool { return like(group[0], entry) }); i >= 0 {
			all[i] = append(all[i], entry)
		} else {
			all = append(all, []T{entry})
		}
	}
	return all
}
