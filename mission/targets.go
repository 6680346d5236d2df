package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/document"
	"github.com/lipp-planner/lipp/internal/read/raster"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	targetShape     = shape{[]string{"x", "y", "weight", "lon", "lat", "id"}, 0, "{x: 0.5, y: 0.5, weight: 1}"}
	targetFileShape = fileShape("{file: targets.csv, weight: priority}", "weight", "id")
	targetGridShape = shape{[]string{"spacing", "count", "weight", "between_sites", "every_parcel"}, 0, "{spacing: 25}"}
	weightMapShape  = fileShape("{file: zones.geojson, value: priority, elsewhere: 1}", "value", "elsewhere")
)

// draftTargets is the targets as read, before they are on the plane.
type draftTargets struct {
	batches []*batch
	// written and ids hold the weights and the ids of the targets that the mission spells out.
	written []float64
	ids     []string
	maps    map[*batch]*weightMap
}

// weightMap gives targets their weights from polygons or from a raster.
type weightMap struct {
	at       document.Value
	zones    *outlines
	raster   *raster.File
	coverage *layer
}

func (r *reader) readTargets(v document.Value) *draftTargets {
	draft := &draftTargets{maps: map[*batch]*weightMap{}}
	draft.batches = r.batches(v, listing{"targets", maxTargets, &targetShape, &targetFileShape, &targetGridShape}, func(v document.Value) {
		draft.written, draft.ids = append(draft.written, r.number(v.Get("weight"), 1)), append(draft.ids, r.text(v.Get("id")))
	})
	return draft
}

func (r *reader) readWeightMaps(draft *draftTargets) {
	for _, b := range draft.batches {
		v := b.at.Get("weight")
		if v.Kind() != document.Object || !r.object(v, &weightMapShape) {
			continue
		}
		weights := &weightMap{at: v}
		if raster.IsRaster(r.path(v.Get("file"))) {
			weights.raster, weights.coverage = r.openRaster(v)
		} else {
			weights.zones = r.polygonFile(v, &weightMapShape)
		}
		draft.maps[b] = weights
	}
}

func (r *reader) buildTargets(v document.Value, draft *draftTargets) {
	if !v.Given() {
		return
	}
	m, written := r.m, draft.written
	m.Targets = make([]Target, 0, len(written))
	for _, b := range draft.batches {
		b.first = len(m.Targets)
		if b.grid {
			b.points = r.grid(b.at, "targets", maxTargets-len(m.Targets))
		}
		var weights []float64
		if b.grid || b.file != nil {
			weights = r.weights(b, draft.maps[b])
		} else {
			weights, written = written[:len(b.points)], written[len(b.points):]
		}
		if r.err != nil {
			return
		}
		for i, p := range b.points {
			m.Targets = append(m.Targets, Target{p.X, p.Y, weights[i]})
		}
	}
	r.nameTargets(draft)
}

// nameTargets keeps the ids of the targets, if any has one. They are labels only, so they may repeat.
func (r *reader) nameTargets(draft *draftTargets) {
	ids, written := make([]string, len(r.m.Targets)), draft.ids
	for _, b := range draft.batches {
		if b.file != nil {
			attributes := b.file.Attributes
			column := r.findColumn(attributes, b.at.Get("id"), "id", "target", "plot", "site_id", "site", "name", "label", "station", "point")
			for row := 0; column >= 0 && row < len(b.points); row++ {
				ids[b.first+row] = attributes.Rows[row].Cells[column]
			}
		} else if !b.grid {
			written = written[copy(ids[b.first:], written[:len(b.points)]):]
		}
	}
	if slices.ContainsFunc(ids, func(id string) bool { return id != "" }) {
		r.m.TargetIDs = ids
	}
}

// weights returns those of a file's or a grid's targets.
func (r *reader) weights(b *batch, from *weightMap) []float64 {
	v := b.at.Get("weight")
	_, constant := v.Number()
	switch {
	case r.err != nil:
		return nil
	case from != nil:
		return r.mappedWeights(b.points, from)
	case b.file != nil && !constant:
		if column := r.findColumn(b.file.Attributes, v, "weight"); column >= 0 {
			return r.weightColumn(b.file.Attributes, column)
		}
	case v.Given() && !constant:
		r.fail(v, "a grid has no columns to take weights from").hint("write a number, or %s", weightMapShape.example)
	}
	return slices.Repeat([]float64{r.weight(v, 1)}, len(b.points))
}

func (r *reader) weight(v document.Value, fallback float64) float64 {
	weight := r.number(v, fallback)
	if weight < 0 {
		r.fail(v, "must not be negative, but is %g", weight).hint("give 0 or more")
	}
	return weight
}

// findColumn returns the column that v names, or else a usual one, or -1.
func (r *reader) findColumn(attributes *table.Table, v document.Value, usual ...string) int {
	if !v.Given() {
		return attributes.Find(usual...)
	}
	column, err := attributes.Column(r.text(v))
	if !r.keep(err) {
		return -1
	}
	return column
}

func (r *reader) mappedWeights(points []geo.Point, from *weightMap) []float64 {
	var weights []float64
	if from.zones != nil {
		weights = r.zoneWeights(points, from)
	} else if weights = r.sampleRaster(from.raster, from.coverage, points, (*raster.Raster).Nearest); slices.ContainsFunc(weights, func(w float64) bool { return w < 0 }) {
		r.fail(from.at, "%s has negative values, which cannot be weights", from.coverage.file).hint("rescale it, or mark such cells as nodata")
	}
	elsewhere, uncovered := from.at.Get("elsewhere"), 0
	for i, weight := range weights {
		if math.IsNaN(weight) {
			weights[i] = r.weight(elsewhere, 0)
			uncovered++
		}
	}
	file := from.at.Get("file").Text()
	if uncovered == len(points) {
		r.fail(from.at, "%s covers none of the targets", file).hint("check its coordinate system")
	} else if uncovered > 0 && !elsewhere.Given() {
		r.warn("%s does not cover %s, whose weight is therefore 0; the key elsewhere sets another", file, format.Count(uncovered, "target"))
	}
	return weights
}

// zoneWeights gives each point the value of the last polygon that it lies in, or NaN.
func (r *reader) zoneWeights(points []geo.Point, from *weightMap) []float64 {
	value := from.at.Get("value")
	var values []float64
	if _, constant := value.Number(); constant {
		values = slices.Repeat([]float64{r.weight(value, 1)}, len(from.zones.rings))
	} else if column := r.findColumn(from.zones.attributes, value, "weight"); column >= 0 {
		values = r.weightColumn(from.zones.attributes, column)
	} else {
		r.fail(from.at, "%s has no property called weight", from.zones.file).hint("set value to a property's name, or to one number for all its polygons")
		return nil
	}
	zones, weights := geo.NewRegion(polygons(from.zones)), make([]float64, len(points))
	for i, p := range points {
		weights[i] = math.NaN()
		if zone := zones.Find(p); zone >= 0 {
			weights[i] = values[zone]
		}
	}
	return weights
}
