package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// Resistance multiplies the cost of ground for robots that drive or walk. It is 1 where it gives no factor.
type Resistance struct {
	// Where Zones overlap, the last counts.
	Zones []ResistanceZone
	// Cells, unless nil, holds the factors in their place.
	Cells *Grid

	source rasterSource
}

// ResistanceZone is ground that costs Factor times the usual.
type ResistanceZone struct {
	Polygon Polygon
	Factor  float64
}

var (
	resistanceFileShape = fileShape("{file: cover.geojson, value: factor}", "value", "width", "band")
	resistanceZoneShape = shape{[]string{"corners", "value", "holes"}, 2, "{corners: [[0, 0], [100, 0], [100, 80]], value: 3}"}
)

// draftResistance is a resistance as read, before it is on the plane: zones, or else a raster.
type draftResistance struct {
	zones  []*outlines
	raster *rasterMap
}

func (r *reader) readResistance(v node) {
	switch {
	case r.namesRaster(v):
		if !v.Scalar() {
			v.expect(&resistanceFileShape)
		}
		if key := v.firstOf("value", "width", "where"); key != "" {
			refuse(v.Get(key).Fault("%s is for polygons and lines, and this is a raster", key).WithHint("its cells must hold the factors themselves"))
		}
		r.resistance = &draftResistance{raster: r.openRaster(v, 0)}
	case v.Given():
		r.resistance = &draftResistance{zones: readOutlines(v, r.readResistanceZones)}
	}
}

func (r *reader) readResistanceZones(v node) *outlines {
	switch {
	case r.namesRaster(v):
		refuse(v.Fault("a raster cannot be part of a list").WithHint("give it alone, or its tiles as {file: [west.tif, east.tif]}"))
	case v.has("band"):
		refuse(v.Get("band").Fault("only a raster has bands").WithHint("name the property that holds the factors with value"))
	case v.has("width"):
		return r.lineFile(v, &resistanceFileShape)
	case v.namesFile():
		return r.polygonFile(v, &resistanceFileShape)
	}
	v.expect(&resistanceZoneShape)
	return r.writtenOutline(v)
}

func (r *reader) namesRaster(v node) bool {
	return v.namesFile() && (v.Get("file").isList() || raster.IsRaster(r.tiles(v)[0]))
}

func (r *reader) buildResistance() {
	if r.resistance == nil {
		return
	}
	built := &Resistance{}
	if from := r.resistance.raster; from != nil {
		built.Cells = r.overlay(from)
		built.source = r.sourceOf(from, built.Cells)
		r.warnOfGaps(built.Cells, from.outline, "the resistance is 1")
	}
	for _, o := range r.resistance.zones {
		built.Zones = append(built.Zones, resistanceZones(o)...)
		if o.file != "" && !geo.Bounds(o.points).Overlaps(r.routeWindow()) {
			r.warn("%s lies away from the mission, and so changes no cost; check its coordinate system", o.file)
		}
	}
	if r.m.Robots != nil && !r.onGround {
		r.warn("terrain.resistance has no effect on boats and copters")
	}
	r.m.Terrain.Resistance = built
}

// resistanceZones gives each polygon its factor. Lines become strips of their width.
func resistanceZones(o *outlines) (zones []ResistanceZone) {
	factors, width := resistanceFactors(o), o.at.Get("width").positiveQuantity(units.Length)
	for i, shape := range polygons(o) {
		pieces := []Polygon{shape}
		if width > 0 {
			pieces = geo.Buffer(shape, width/2)
		}
		for _, piece := range pieces {
			zones = append(zones, ResistanceZone{piece, factors[i]})
		}
	}
	return zones
}

func resistanceFactors(o *outlines) []float64 {
	value := o.at.Get("value")
	if value.isNumber() || o.table == nil {
		value.check(badResistance(value.number()))
		return slices.Repeat([]float64{value.number()}, len(o.rings))
	}
	column := o.findColumn(value, "resistance", "factor")
	if column < 0 {
		refuse(o.at.Fault("%s has no property called resistance or factor", o.file).WithHint("set value to a property's name, or to one number for the whole file"))
	}
	return o.numbers(column, badResistance)
}

func badResistance(factor float64) error {
	// Factors beyond these are surely another quantity, or classes of land cover.
	const least, most = 1e-3, 1e6
	if factor >= least && factor <= most {
		return nil
	}
	return fault.New("", "%g is no factor of resistance", factor).
		WithHint("give one from %g to %g, where 1 is the usual ground; ground that may not be used belongs in keep_out", least, most)
}

func (r *Resistance) check(at entry) {
	if r.Cells != nil {
		if at.cells(r.Cells); r.Zones != nil {
			refuse(at.fault("", "it has both zones and cells").WithHint("give one of the two"))
		}
		for _, factor := range r.Cells.Values {
			if !math.IsNaN(float64(factor)) {
				at.check("", badResistance(float64(factor)))
			}
		}
	}
	for _, zone := range r.Zones {
		at.check("", badResistance(zone.Factor))
	}
	checkPolygons(at.list, mapSlice(r.Zones, func(zone ResistanceZone) Polygon { return zone.Polygon }))
}

func (w *writer) resistance(r *Resistance) *writer {
	switch {
	case r == nil:
	case r.Cells != nil:
		w.object("resistance").overlay("terrain.resistance", r.source, r.Cells).end()
	default:
		writeList(w, "resistance", append([]ResistanceZone{}, r.Zones...), func(zone ResistanceZone) {
			w.object("").number("value", zone.Factor).rings(zone.Polygon).end()
		})
	}
	return w
}
