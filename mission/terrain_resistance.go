package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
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

// Factors beyond these are surely another quantity, or classes of land cover.
const (
	leastResistance = 1e-3
	mostResistance  = 1e6
)

var (
	resistanceFileShape = fileShape("{file: cover.geojson, value: factor}", "value", "width", "band")
	resistanceZoneShape = shape{[]string{"corners", "value", "holes"}, 2, "{corners: [[0, 0], [100, 0], [100, 80]], value: 3}"}
)

// draftResistance is a resistance as read, before it is on the plane.
type draftResistance struct {
	zones   []*outlines
	file    *raster.File
	outline *layer
}

func (r *reader) readResistance(v document.Value) *draftResistance {
	if !v.Given() {
		return nil
	}
	draft := &draftResistance{}
	if r.namesRaster(v) {
		if !v.Scalar() && r.object(v, &resistanceFileShape) {
			for _, key := range []string{"value", "width", "where"} {
				if v.Get(key).Given() {
					r.fail(v.Get(key), "%s is for polygons and lines, and this is a raster", key).hint("its cells must hold the factors themselves")
				}
			}
		}
		draft.file, draft.outline = r.openRaster(v)
		return draft
	}
	draft.zones = r.shapes(v, func(entry document.Value) *outlines {
		switch {
		case r.namesRaster(entry):
			r.fail(entry, "a raster cannot be part of a list").hint("give it alone, or its tiles as {file: [west.tif, east.tif]}")
		case entry.Get("band").Given():
			r.fail(entry.Get("band"), "only a raster has bands").hint("name the property that holds the factors with value")
		case entry.Get("width").Given():
			return r.lineFile(entry, &resistanceFileShape)
		case namesFile(entry):
			return r.polygonFile(entry, &resistanceFileShape)
		case r.object(entry, &resistanceZoneShape):
			return r.writtenOutline(entry, &resistanceZoneShape)
		}
		return nil
	})
	return draft
}

func (r *reader) namesRaster(v document.Value) bool {
	return namesFile(v) && (v.Get("file").Kind() == document.List || raster.IsRaster(r.tiles(v)[0]))
}

func (r *reader) buildResistance(draft *draftResistance) {
	if draft == nil || r.err != nil {
		return
	}
	resistance := &Resistance{}
	if draft.file != nil {
		if resistance.Cells = r.overlay(draft.file, draft.outline); r.err != nil {
			return
		}
		r.warnOfGaps(resistance.Cells, draft.outline, "the resistance is 1")
		resistance.source = r.sourceOf(draft.file, draft.outline)
		resistance.source.checksum = checksum(resistance.Cells)
	}
	for _, o := range draft.zones {
		zones := r.resistanceZones(o)
		if o.file != "" && r.err == nil && !geo.Bounds(o.points).Overlaps(r.routeWindow()) {
			r.warn("%s lies away from the mission, and so changes no cost; check its coordinate system", o.file)
		}
		resistance.Zones = append(resistance.Zones, zones...)
	}
	if r.m.Robots != nil && !r.onGround {
		r.warn("terrain.resistance has no effect on boats and copters")
	}
	r.m.Terrain.Resistance = resistance
}

// resistanceZones gives each polygon its factor. Lines become strips of their width.
func (r *reader) resistanceZones(o *outlines) (zones []ResistanceZone) {
	factors, width := r.resistanceFactors(o), o.at.Get("width")
	radius := r.aboveZero(width, r.quantity(width, units.Length)) / 2
	if r.err != nil {
		return nil
	}
	for i, shape := range polygons(o) {
		pieces := []Polygon{shape}
		if width.Given() {
			pieces = geo.Buffer(shape, radius)
		}
		for _, piece := range pieces {
			zones = append(zones, ResistanceZone{piece, factors[i]})
		}
	}
	return zones
}

func (r *reader) resistanceFactors(o *outlines) []float64 {
	value := o.at.Get("value")
	if _, constant := value.Number(); constant || o.attributes == nil {
		factor := r.number(value, 1)
		if !soundResistance(factor) {
			r.fail(value, resistanceFault, factor).hint(resistanceHint, leastResistance, mostResistance)
		}
		return slices.Repeat([]float64{factor}, len(o.rings))
	}
	column := r.findColumn(o.attributes, value, "resistance", "factor")
	if column < 0 {
		r.fail(o.at, "%s has no property called resistance or factor", o.file).hint("set value to a property's name, or to one number for the whole file")
		return nil
	}
	factors := make([]float64, len(o.rings))
	for row := range factors {
		var err error
		if factors[row], err = o.attributes.Required(row, column); r.keep(err) && !soundResistance(factors[row]) {
			r.keep(o.attributes.Fault(row, column, resistanceFault, factors[row]).WithHint(resistanceHint, leastResistance, mostResistance))
		}
	}
	return factors
}

const (
	resistanceFault = "%g is no factor of resistance"
	resistanceHint  = "give one from %g to %g, where 1 is the usual ground; ground that may not be used belongs in keep_out"
)

func soundResistance(factor float64) bool {
	return factor >= leastResistance && factor <= mostResistance
}

func (v *validator) checkResistance(resistance *Resistance) {
	if resistance == nil {
		return
	}
	v.enter("terrain.resistance", -1)
	check := func(factor float64) {
		if !soundResistance(factor) {
			v.fail("", resistanceFault, factor).hint(resistanceHint, leastResistance, mostResistance)
		}
	}
	if cells := resistance.Cells; cells != nil {
		if v.checkCells("", cells); resistance.Zones != nil {
			v.fail("", "it has both zones and cells").hint("give one of the two")
		}
		for _, factor := range cells.Values {
			if !math.IsNaN(float64(factor)) {
				check(float64(factor))
			}
		}
	}
	var shapes []Polygon
	for _, zone := range resistance.Zones {
		check(zone.Factor)
		shapes = append(shapes, zone.Polygon)
	}
	v.checkPolygons("terrain.resistance", shapes)
}

func (w *writer) resistance(resistance *Resistance) *writer {
	switch {
	case resistance == nil:
	case resistance.Cells != nil:
		w.key("resistance").open("{").rasterSource(resistance.source).close("}")
	default:
		writeList(w, "resistance", append([]ResistanceZone{}, resistance.Zones...), func(zone ResistanceZone) {
			w.open("{").key("value").number(zone.Factor).rings(zone.Polygon).close("}")
		})
	}
	return w
}
