package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/read/raster"
	"github.com/lipp-planner/lipp/internal/read/table"
)

var (
	targetShape     = shape{[]string{"x", "y", "weight", "lon", "lat", "id"}, 0, "{x: 0.5, y: 0.5, weight: 1}"}
	targetFileShape = fileShape("{file: targets.csv, weight: priority}", "weight", "id")
	targetGridShape = shape{[]string{"spacing", "count", "weight", "between_sites", "every_parcel"}, 0, "{spacing: 25}"}
	weightMapShape  = fileShape("{file: zones.geojson, value: priority, elsewhere: 1}", "value", "elsewhere")
	targetListing   = listing{"targets", maxTargets, &targetShape, &targetFileShape, &targetGridShape}
)

// weightMap gives targets their weights from polygons or from a raster.
type weightMap struct {
	at     node
	zones  *outlines
	raster *rasterMap
}

func (r *reader) readWeightMaps() {
	for _, run := range r.targets {
		v := run.at.Get("weight")
		if run.entries != nil || !v.isObject() {
			continue
		}
		v.expect(&weightMapShape)
		if raster.IsRaster(r.path(v.Get("file"))) {
			run.weights = &weightMap{at: v, raster: r.openRaster(v, 0)}
		} else {
			run.weights = &weightMap{at: v, zones: r.polygonFile(v, &weightMapShape)}
		}
	}
}

func (r *reader) buildTargets(v node) {
	if !v.Given() {
		return
	}
	m := r.m
	m.Targets = []Target{}
	var ids []string
	for _, run := range r.targets {
		if run.first = len(m.Targets); run.grid {
			run.points = r.grid(run.at, "targets", maxTargets-run.first)
		}
		m.Targets = slices.Grow(m.Targets, len(run.points))
		for i, weight := range r.targetWeights(run) {
			m.Targets = append(m.Targets, Target{run.points[i].X, run.points[i].Y, weight})
		}
		ids = append(ids, targetIDs(run)...)
	}
	if slices.ContainsFunc(ids, func(id string) bool { return id != "" }) {
		m.TargetIDs = ids
	}
}

// targetIDs returns labels, which may be empty or repeat.
func targetIDs(run *places) []string {
	if run.entries != nil {
		return mapSlice(run.entries, func(v node) string { return v.Get("id").text() })
	}
	if run.table != nil {
		if column := run.findColumn(run.at.Get("id"), "id", "target", "plot", "site_id", "site", "name", "label", "station", "point"); column >= 0 {
			return mapSlice(run.table.Rows, func(row table.Row) string { return row.Cells[column] })
		}
	}
	return make([]string, len(run.points))
}

func (r *reader) targetWeights(run *places) []float64 {
	v := run.at.Get("weight")
	switch {
	case run.entries != nil:
		return mapSlice(run.entries, func(v node) float64 { return v.Get("weight").numberOr(1) })
	case run.weights != nil:
		return r.mappedWeights(run.points, run.weights)
	case v.isNumber():
	case run.table != nil:
		if column := run.findColumn(v, "weight"); column >= 0 {
			return run.numbers(column, badWeight)
		}
	case v.Given():
		refuse(v.Fault("a grid has no columns to take weights from").WithHint("write a number, or %s", weightMapShape.example))
	}
	return slices.Repeat([]float64{v.notNegative(v.numberOr(1))}, len(run.points))
}

func badWeight(weight float64) error {
	if weight < 0 || math.IsInf(weight, 0) {
		return fault.New("", "a weight must not be negative, but is %g", weight).WithHint("give 0 or more")
	}
	return nil
}

func (r *reader) mappedWeights(points []Point, from *weightMap) (weights []float64) {
	if from.zones != nil {
		weights = mapSlice(points, byZone(from.zones, zoneWeights(from.zones), math.NaN()))
	} else {
		weights = r.sampleRaster(from.raster, points, (*raster.Raster).Nearest)
	}
	elsewhere, uncovered := from.at.Get("elsewhere"), 0
	for i, weight := range weights {
		if weight < 0 { // Those of polygons have been checked.
			refuse(from.at.Fault("%s has negative values, which cannot be weights", from.raster.outline.file).WithHint("rescale it, or mark such cells as nodata"))
		} else if math.IsNaN(weight) {
			weights[i] = elsewhere.notNegative(elsewhere.number())
			uncovered++
		}
	}
	file := from.at.Get("file").Text()
	if uncovered == len(points) {
		refuse(from.at.Fault("%s covers none of the targets", file).WithHint("check its coordinate system"))
	} else if uncovered > 0 && !elsewhere.Given() {
		r.warn("%s does not cover %s, whose weight is therefore 0; the key elsewhere sets another", file, format.Count(uncovered, "target"))
	}
	return weights
}

// zoneWeights returns the weight of each polygon.
func zoneWeights(zones *outlines) []float64 {
	value := zones.at.Get("value")
	if value.isNumber() {
		return slices.Repeat([]float64{value.notNegative(value.number())}, len(zones.rings))
	}
	column := zones.findColumn(value, "weight")
	if column < 0 {
		refuse(zones.at.Fault("%s has no property called weight", zones.file).WithHint("set value to a property's name, or to one number for all its polygons"))
	}
	return zones.numbers(column, badWeight)
}
