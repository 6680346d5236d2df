package mission

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/geo/outlier"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// record is an observation with the row that it came from.
type record struct {
	Point
	value float64
	run   *places
	row   int
}

func (o *record) where() string {
	if o.run.table == nil {
		return o.run.entries[o.row].Path()
	}
	return o.run.file + ", " + o.run.table.Where(o.row)
}

// sameRow reports whether two records agree in every column.
func (o *record) sameRow(other *record) bool {
	return o.run.table != nil && other.run.table != nil && slices.Equal(o.run.table.Rows[o.row].Cells, other.run.table.Rows[other.row].Cells)
}

// screenObservations warns of the faults that spoil a fit or a map without making it fail. Every command that
// loads observations comes through here. It changes nothing, since only the user can tell a fault from a fact.
func (r *reader) screenObservations(f *draftField, records []*record) {
	// spots holds the records at each of the points.
	var spots [][]*record
	var points []Point
	spotAt := map[Point]int{}
	for _, o := range records {
		if _, seen := spotAt[o.Point]; !seen {
			spotAt[o.Point], spots, points = len(spots), append(spots, nil), append(points, o.Point)
		}
		spots[spotAt[o.Point]] = append(spots[spotAt[o.Point]], o)
	}
	r.warnOfStrays(spots, points)
	r.warnOfOutliers(f, records)
	r.warnOfCopies(spots)
	if !r.warnOfDepths(f, spots) && f.Nugget == 0 {
		r.warnOfDuplicates(spots, points)
	}
	r.warnOfDistance(f, points)
}

// warnOfDistance notices observations too far from the targets to tell anything, as after a wrong crs.
func (r *reader) warnOfDistance(f *draftField, points []Point) {
	wanted := slices.Concat(mapSlice(r.m.Targets, Target.place), mapSlice(r.m.Sites, Site.place))
	box := geo.Bounds(wanted)
	if gap := apart(geo.Bounds(points), box); len(wanted) > 0 && gap > max(5*f.LengthScale, box.Diagonal()) {
		r.warn("the observations lie at least %.0f away from every site and target, too far to say anything of them; check their coordinate system", gap)
	}
}

func andMore(count int, noun string) string {
	if count == 0 {
		return ""
	}
	return fmt.Sprintf(" (as for %s)", format.Count(count, "other "+noun))
}

func (r *reader) warnOfStrays(spots [][]*record, points []Point) {
	if strays, distances := outlier.Strays(points); strays != nil {
		rest := slices.Sorted(slices.Values(distances))[len(spots)-len(strays)-1]
		r.warn("%s: this sample lies far from the rest%s: %s from their middle, and they within %s; check for a mistyped coordinate",
			spots[strays[0]][0].where(), andMore(len(strays)-1, "place"), format.Number(distances[strays[0]]), format.Number(rest))
	}
}

// warnOfOutliers finds fill values that are none of the usual codes, which the readers know, and slips of the decimal point.
func (r *reader) warnOfOutliers(f *draftField, records []*record) {
	const gap, gapToZero, largestShare = 8, 2.5, 0.2
	middle := outlier.Median(records, func(o *record) float64 { return o.value })
	distances := mapSlice(records, func(o *record) float64 { return math.Abs(o.value - middle) })
	outliers := outlier.BeyondGap(distances, gap, largestShare)
	if outliers == nil && f.Transform == "" && middle > 0 {
		// 0 and -1 are written for "none" too, and lie nearer.
		outliers = slices.DeleteFunc(outlier.BeyondGap(distances, gapToZero, largestShare), func(i int) bool { return records[i].value != 0 && records[i].value != -1 })
	}
	if len(outliers) > 0 {
		o := records[outliers[0]]
		r.warn("%s: this value of %s is an outlier%s: %s, where the median is %s; if it stands for a missing value, leave the cell empty",
			o.where(), cmp.Or(f.Name, "the field"), andMore(len(outliers)-1, "row"), format.Number(f.Measured(o.value)), format.Number(f.Measured(middle)))
	}
}

// warnOfCopies lets pass a few equal values at a spot in rows that differ otherwise, as rounding gives them.
func (r *reader) warnOfCopies(spots [][]*record) {
	var repeats, equal, identical int
	var copied, original *record
	for _, spot := range spots {
		if repeats += len(spot) - 1; len(spot) == 1 {
			continue
		}
		first := map[float64]*record{}
		for _, o := range spot {
			earlier, seen := first[o.value]
			if !seen {
				first[o.value] = o
				continue
			}
			if equal++; copied == nil {
				copied, original = o, earlier
			}
			if o.sameRow(earlier) {
				identical++
			}
		}
	}
	if identical > 0 || 2*equal > repeats {
		r.warn("%s: this row has the place and the value of %s%s; remove copied rows: a fit counts them once, but a plan or a map counts each",
			copied.where(), strings.TrimPrefix(original.where(), copied.run.file+", "), andMore(equal-1, "row"))
	}
}

var depthWords = []string{"depth", "horizon", "tiefe", "profond", "profund", "diepte"}

func namesDepth(header string) bool {
	key := format.Key(header)
	return !strings.Contains(key, "horizontal") && slices.ContainsFunc(depthWords, func(word string) bool { return strings.Contains(key, word) })
}

// warnOfDepths reports a column of depths that differs among the rows at a spot, or that has only a few values.
// One that differs everywhere is more likely a measurement, such as the depth of water.
func (r *reader) warnOfDepths(f *draftField, spots [][]*record) bool {
	const mostLayers, rowsPerLayer = 8, 4
	for _, run := range f.observed {
		if run.table == nil {
			continue
		}
		for column, header := range run.table.Header {
			if name, _ := table.SplitUnit(header); !namesDepth(header) || column == run.valueColumn || slices.Contains(r.columns, name) {
				continue
			}
			layers, stacked := layersIn(run, column, spots)
			// One depth may well lie in different horizons at different places.
			few := len(layers) <= min(mostLayers, len(run.points)/rowsPerLayer) && !strings.Contains(format.Key(header), "horizon")
			if len(layers) > 1 && (stacked || few) {
				r.warn("%s: the rows have different values of %q, such as %s, and are pooled as if from one depth; keep one with where: {%s: %s}, or --where",
					run.file, header, format.List(layers[:2]), header, layers[0])
				return true
			}
		}
	}
	return false
}

// layersIn returns a column's values, and whether they differ at some spot.
func layersIn(run *places, column int, spots [][]*record) (layers []string, stacked bool) {
	seen := map[string]bool{}
	for _, spot := range spots {
		here := ""
		for _, o := range spot {
			if o.run != run || table.IsMissing(run.table.Rows[o.row].Cells[column]) {
				continue
			}
			cell := run.table.Rows[o.row].Cells[column]
			if stacked, here = stacked || here != "" && here != cell, cell; !seen[cell] {
				seen[cell], layers = true, append(layers, cell)
			}
		}
	}
	return layers, stacked
}

// warnOfDuplicates compares the scatter within spots with that between nearest neighbours.
func (r *reader) warnOfDuplicates(spots [][]*record, points []Point) {
	const farLess, fewestSpots = 0.02, 8
	var within, between, repeats float64
	var first *record
	for _, spot := range spots {
		for _, o := range spot[1:] {
			if difference := o.value - spot[0].value; difference != 0 {
				within, repeats, first = within+difference*difference, repeats+1, cmp.Or(first, o)
			}
		}
	}
	if repeats == 0 || len(spots) < fewestSpots {
		return
	}
	tree, buffer := kdtree.New(points, nil), make([]kdtree.Found, 0, 2)
	for _, spot := range spots {
		difference := spot[0].value - spots[tree.Nearest(buffer, spot[0].Point)[1].Index][0].value
		between += difference * difference
	}
	if within/repeats < farLess*between/float64(len(spots)) {
		r.warn("%s: this repeat at a spot%s nearly agrees with the first, like a laboratory duplicate; "+
			"such pairs show the noise of the analysis only, so the rest of the error belongs in nugget", first.where(), andMore(int(repeats)-1, "row"))
	}
}
