package mission

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

// buildTrend finds each covariate's values. An observation that lacks one gets the value NaN, and is left out later.
func (r *reader) buildTrend(f *draftField, wanted []*places) {
	if len(f.covariates) == 0 {
		return
	}
	f.Trend = &Trend{}
	all := slices.Concat(f.observed, wanted)
	for _, c := range f.covariates {
		if c.mapped != nil || !c.isCoordinate() {
			readings := r.covariateReadings(c, all)
			if r.err != nil {
				return
			}
			r.settleValues(c, all, readings)
			r.coverGaps(f, c, all)
		}
		*f.Trend = append(*f.Trend, c.Covariate)
	}
}

// covariateReadings returns the readings of each run of places: all from one map, or all from their own columns.
func (r *reader) covariateReadings(c *draftCovariate, all []*places) [][]reading {
	lacking := slices.IndexFunc(all, func(p *places) bool { return !p.hasColumn(c.Name) })
	switch grid := r.m.Terrain.Elevation; {
	case c.mapped != nil:
		c.source = c.mapped()
	case lacking < 0:
	case c.Name == "elevation" && grid != nil:
		c.source = heightsOf(grid)
	default:
		r.failOnColumn(c, all[lacking])
	}
	readings := make([][]reading, len(all))
	for i := 0; i < len(all) && r.err == nil; i++ {
		if c.source == nil {
			readings[i] = r.column(all[i], c.Name, c)
			continue
		}
		var err error
		readings[i], err = c.source(all[i].points)
		r.keep(err)
	}
	return readings
}

func heightsOf(grid *Elevation) covariateSource {
	return func(places []geo.Point) ([]reading, error) {
		heights := make([]float64, len(places))
		for i, p := range places {
			heights[i] = grid.Height(p)
		}
		return numberReadings(heights), nil
	}
}

func (r *reader) failOnColumn(c *draftCovariate, p *places) {
	const fromMap = "take it from a map: a raster, or {file: FILE, value: COLUMN} for polygons or points"
	switch {
	case p.table != nil:
		r.fail(c.at, "the trend needs %q at the %s, and %s has no such column", c.Name, p.what, p.file).
			hint("its columns are %s; or "+fromMap, format.List(p.table.Header))
	case p.entries != nil:
		r.fail(c.at, "the trend needs %q at the %s, and those from %s on have no such key", c.Name, p.what, p.name()).
			hint("add it to each, or " + fromMap)
	default:
		r.fail(c.at, "the trend needs %q at the %s, and a grid has no columns", c.Name, p.what).hint(fromMap)
	}
}

// settleValues turns the readings into Values. A place has one value: the first that is given for it.
func (r *reader) settleValues(c *draftCovariate, all []*places, readings [][]reading) {
	first, differing := map[Point]reading{}, map[Point]bool{}
	for k, p := range all {
		for i, read := range readings[k] {
			if read.missing() {
				continue
			}
			c.Classes = c.Classes || read.text != ""
			if earlier, seen := first[p.points[i]]; !seen {
				first[p.points[i]] = read
			} else if read.text != earlier.text || math.Abs(read.number-earlier.number) > 1e-3*math.Abs(earlier.number) {
				differing[p.points[i]] = true
			}
		}
	}
	if len(differing) > 0 {
		r.warn("the covariate %q has several values at %s; the first counts, since a covariate belongs to the place", c.Name, format.Count(len(differing), "place"))
	}
	if c.Classes {
		labels := map[string]bool{}
		for _, read := range first {
			labels[read.label()] = true
		}
		if c.Labels = slices.Sorted(maps.Keys(labels)); len(c.Labels) > maxClasses {
			r.fail(c.at, "%q has %d classes, such as %s: the limit is %d", c.Name, len(c.Labels), format.List(c.Labels[:3]), maxClasses).
				hint("merge rare classes, or check that this is the right column")
			return
		}
		r.warnOfSpellings(c)
	}
	c.Values = make(map[Point]float64, len(first))
	for p, read := range first {
		c.Values[p] = c.valueOf(read)
	}
}

func (r *reader) warnOfSpellings(c *draftCovariate) {
	for i, label := range c.Labels {
		if same := slices.IndexFunc(c.Labels[:i], func(other string) bool { return strings.EqualFold(other, label) }); same >= 0 {
			r.warn("the covariate %q has the classes %q and %q, which count as two; spell them alike if they are one", c.Name, c.Labels[same], label)
		}
	}
}

// coverGaps leaves out the observations that have no value of the covariate, and gives sites and targets the nearest one.
func (r *reader) coverGaps(f *draftField, c *draftCovariate, all []*places) {
	var gaps []Point
	lacking, needed, observation := map[string]int{}, map[string]int{}, 0
	for k, p := range all {
		for i, place := range p.points {
			_, known := c.Values[place]
			if p.needs(i) {
				needed[p.what]++
			}
			if !known && p.needs(i) {
				if lacking[p.what]++; k < len(f.observed) {
					f.values[observation] = math.NaN()
				} else {
					gaps = append(gaps, place)
				}
			}
			observation++
		}
	}
	for _, what := range []string{"observations", "sites", "targets"} {
		remedy := "they take that of the nearest place"
		if what == "observations" {
			remedy = "they are left out"
		}
		if 2*lacking[what] > needed[what] {
			r.fail(c.at, "the covariate %q has no value at %d of the %d %s", c.Name, lacking[what], needed[what], what).
				hint("fill its gaps, or check that its map covers the area and is in the right coordinate system")
		} else if lacking[what] > 0 {
			r.warn("the covariate %q has no value at %d of the %d %s; %s", c.Name, lacking[what], needed[what], what, remedy)
		}
	}
	for i, value := range c.At(gaps) {
		c.Values[gaps[i]] = value
	}
}

// giveMissingPriors gives a prior to each covariate whose coefficients the observations cannot estimate,
// since the variance would otherwise be infinite. It supposes that the covariate matters as much as the field varies.
func (r *reader) giveMissingPriors(f *draftField, wanted []*places) {
	if r.err != nil || wanted == nil {
		return
	}
	observed := f.ObservedPlaces()
	var estimable gp.Trend
	for i := range f.Trend.Covariates() {
		c := &(*f.Trend)[i]
		if c.PriorSD > 0 {
			continue
		}
		if more := append(estimable, gp.Covariate{At: c.At, Classes: len(c.Labels)}); more.Determined(observed) { //nolint:gocritic // Kept only if it is determined.
			estimable = more
			continue
		}
		everywhere := slices.Clone(observed)
		for _, p := range wanted {
			everywhere = append(everywhere, p.points...)
		}
		if c.PriorSD = math.Sqrt(max(0, f.Variance)); !c.Classes {
			c.PriorSD /= cmp.Or(stat.PopStdDev(c.At(everywhere), nil), 1)
		}
		r.warn("the observations cannot estimate the trend on %q, so it is supposed to matter as much as the field varies (prior_sd: %.3g); "+
			"give your own prior_sd, or more observations", c.Name, c.PriorSD)
	}
}
