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
)

// buildTrend finds each covariate's values. An observation that lacks one gets the value NaN, and is left out later.
func (r *reader) buildTrend(f *draftField) {
	if len(f.covariates) == 0 {
		return
	}
	f.Trend = &Trend{}
	all := slices.Concat(f.observed, r.sites, r.targets)
	for _, c := range f.covariates {
		if c.mapped != nil || !c.isCoordinate() {
			r.settleValues(c, all, r.covariateReadings(c, all))
			r.coverGaps(c, all)
		}
		*f.Trend = append(*f.Trend, c.Covariate)
	}
}

// covariateReadings returns the readings of each run of places: all from one map, or all from their own columns.
func (r *reader) covariateReadings(c *draftCovariate, all []*places) [][]reading {
	lacking := slices.IndexFunc(all, func(p *places) bool { return r.lacksColumn(p, c.Name) })
	switch grid := r.m.Terrain.Elevation; {
	case c.mapped != nil:
		c.source = c.mapped()
	case lacking < 0:
		return mapSlice(all, func(p *places) []reading { return r.column(p, c.Name, c) })
	case c.Name == "elevation" && grid != nil:
		c.source = pointwise(func(p Point) reading { return numberReading(grid.Height(p)) })
	default:
		refuse(missingColumn(c, all[lacking]))
	}
	return mapSlice(all, func(p *places) []reading { return must(c.source(p.points)) })
}

// needsCovariates reports whether a place of the run does. Only a site that is never sampled does not.
func (r *reader) needsCovariates(p *places, i int) bool {
	return p.what != "sites" || r.m.Sites[p.first+i].informs()
}

// lacksColumn reports whether the places need the column, and do not have it.
func (r *reader) lacksColumn(p *places, name string) bool {
	if p.table != nil {
		return p.table.Find(name) < 0
	}
	for i := range p.points {
		if r.needsCovariates(p, i) {
			return !slices.ContainsFunc(p.entries, func(v node) bool { return v.has(name) })
		}
	}
	return false
}

func missingColumn(c *draftCovariate, p *places) error {
	const fromMap = "take it from a map: a raster, or {file: FILE, value: COLUMN} for polygons or points"
	switch {
	case p.table != nil:
		return c.at.Fault("the trend needs %q at the %s, and %s has no such column", c.Name, p.what, p.file).
			WithHint("its columns are %s; or "+fromMap, format.List(p.table.Header))
	case p.entries != nil:
		return c.at.Fault("the trend needs %q at the %s, and those from %s on have no such key", c.Name, p.what, p.name()).
			WithHint("add it to each, or " + fromMap)
	}
	return c.at.Fault("the trend needs %q at the %s, and a grid has no columns", c.Name, p.what).WithHint(fromMap)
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
			refuse(c.at.Fault("%q has %d classes, such as %s: the limit is %d", c.Name, len(c.Labels), format.List(c.Labels[:3]), maxClasses).
				WithHint("merge rare classes, or check that this is the right column"))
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
func (r *reader) coverGaps(c *draftCovariate, all []*places) {
	var gaps []Point
	lacking, needed := map[string]int{}, map[string]int{}
	for _, p := range all {
		for i, place := range p.points {
			if !r.needsCovariates(p, i) {
				continue
			}
			needed[p.what]++
			if _, known := c.Values[place]; known {
				continue
			}
			if lacking[p.what]++; p.what == "observations" {
				p.values[i] = math.NaN()
			} else {
				gaps = append(gaps, place)
			}
		}
	}
	for _, what := range []string{"observations", "sites", "targets"} {
		remedy := "they take that of the nearest place"
		if what == "observations" {
			remedy = "they are left out"
		}
		if 2*lacking[what] > needed[what] {
			refuse(c.at.Fault("the covariate %q has no value at %d of the %d %s", c.Name, lacking[what], needed[what], what).
				WithHint("fill its gaps, or check that its map covers the area and is in the right coordinate system"))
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
func (r *reader) giveMissingPriors(f *draftField) {
	wanted := slices.Concat(r.sites, r.targets)
	if f.Trend == nil || len(wanted) == 0 {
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
		if c.PriorSD = math.Sqrt(max(0, f.Variance)); !c.Classes {
			c.PriorSD /= cmp.Or(stat.PopStdDev(c.At(slices.Concat(observed, pointsOf(wanted))), nil), 1)
		}
		r.warn("the observations cannot estimate the trend on %q, so it is supposed to matter as much as the field varies (prior_sd: %.3g); "+
			"give your own prior_sd, or more observations", c.Name, c.PriorSD)
	}
}
