package draft

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
	"github.com/lipp-planner/lipp/internal/geo/outlier"
	"github.com/lipp-planner/lipp/mission"
)

const (
	// usualSites is enough to leave the planner a choice, and few enough to plan in seconds.
	usualSites = 300
	// sitesPerSample keeps that choice when the laboratory takes many samples.
	sitesPerSample = 5
	// A grid of targets is refined to stand for the whole area, but not beyond mostPoints.
	fewestTargets, mostPoints = 150, 3000
)

// targetsAreSites reports whether nothing says what ground lies between the user's sites.
func (d *draft) targetsAreSites() bool { return d.Sites != "" && d.Area == "" && d.Targets == "" }

func (d *draft) chooseTrialGrids() {
	size := fmt.Sprintf("count: %d", min(max(usualSites, sitesPerSample*min(d.MaxSamples, mostPoints)), mostPoints))
	// The trial's targets measure the ground, however far apart the user wants the sites.
	d.siteGrid, d.targetGrid = size+d.everyParcel(), size+d.everyParcel()
	if d.Spacing != "" {
		d.siteGrid = "spacing: " + quote(d.Spacing) + d.everyParcel()
	}
}

func (d *draft) everyParcel() string {
	if d.Area == "" {
		return ""
	}
	return ", every_parcel: true"
}

// chooseGrids gives the sites a round spacing. The targets lie between them, since a target on a site would credit its sample
// with a whole cell. They are closer together where the field changes within a cell.
func (d *draft) chooseGrids(trial *mission.Mission, margin float64) {
	points := targetPoints(trial)
	if d.Targets != "" {
		points = sitePoints(trial.Sites)
	}
	gap := cmp.Or(usualGap(points), 1)
	spacing, err := parseLength(d.Spacing)
	if err != nil {
		spacing = roundLength(gap)
	}
	d.siteGrid = "spacing: " + quote(cmp.Or(d.Spacing, length(spacing)))
	if margin > 0 {
		d.siteGrid += ", margin: " + length(margin)
	}
	d.siteGrid += d.everyParcel()
	if d.Targets != "" || d.targetsAreSites() {
		return
	}

	// split counts the targets along a cell's side.
	cells, detail := float64(len(points))*gap*gap/(spacing*spacing), d.finestDetail()
	split := math.Ceil(max(spacing/detail, math.Sqrt(fewestTargets/cells)))
	split = max(1, min(split, math.Floor(math.Sqrt(mostPoints/cells))))
	d.targetGrid = fmt.Sprintf("spacing: %s m, between_sites: true%s", digits(math.Round(spacing/split*1e4)/1e4), d.everyParcel())
	if spacing/split > 2*detail {
		d.warn("the field changes within %s, which is little for so large an area: samples will say little of the ground between them, "+
			"and the promised reduction is rough", length(roundLength(detail)))
	}
}

// finestDetail returns about the shortest distance over which a field's correlation falls by a third.
func (d *draft) finestDetail() float64 {
	detail := math.Inf(1)
	for _, f := range d.fields {
		own := f.model.LengthScale * cmp.Or(map[string]float64{"exponential": 0.4, "spherical": 0.22}[f.model.Kernel], 0.7)
		if f.model.Anisotropy != nil {
			own *= f.model.Anisotropy.Ratio
		}
		detail = min(detail, own)
	}
	return detail
}

// usualGap returns the median distance from one point to the next, which for a grid is its spacing.
func usualGap(points []geo.Point) float64 {
	if len(points) < 2 {
		return 0
	}
	gaps := make([]float64, len(points)-1)
	for i := range gaps {
		gaps[i] = points[i].Distance(points[i+1])
	}
	slices.Sort(gaps)
	return gaps[(len(gaps)-1)/2]
}

func placeOf(site mission.Site) geo.Point { return geo.Point{X: site.X, Y: site.Y} }

func sitePoints(sites []mission.Site) (points []geo.Point) {
	for _, site := range sites {
		points = append(points, placeOf(site))
	}
	return points
}

// targetPoints returns the targets, or the sites where they are the targets.
func targetPoints(m *mission.Mission) (points []geo.Point) {
	if m.Targets == nil {
		return sitePoints(m.Sites)
	}
	for _, target := range m.Targets {
		points = append(points, geo.Point{X: target.X, Y: target.Y})
	}
	return points
}

func extent(m *mission.Mission) geo.Box { return geo.Bounds(targetPoints(m)) }

// leaveOutStrays makes an area of the rectangle round the other samples, where a stray one would stretch the grids.
func (d *draft) leaveOutStrays(trial *mission.Mission) bool {
	if d.Area+d.Sites+d.Targets != "" || len(d.Elevation) > 0 {
		return false
	}
	sampled := map[geo.Point]bool{}
	for _, f := range trial.AllFields() {
		for _, p := range f.ObservedPlaces() {
			sampled[p] = true
		}
	}
	spots := slices.Collect(maps.Keys(sampled))
	strays, distances := outlier.Strays(spots)
	if strays == nil {
		return false
	}
	var rest []geo.Point
	for i, p := range spots {
		if distances[i] < distances[strays[len(strays)-1]] {
			rest = append(rest, p)
		}
	}
	// The strays may have dragged the plane far off, so the rectangle is drawn in the user's own coordinates.
	own, err := trial.ToCRS(rest)
	system, _ := crs.Parse(trial.CRS())
	box := geo.Bounds(own)
	if size := box.Size(); err != nil || min(size.X, size.Y) == 0 || system.IsGeographic() && size.X > 180 {
		return false
	}
	d.rectangle = placesAsYAML(trial, box.Ring())
	d.warn("there is no boundary, so the area is the rectangle round the samples, less %s far from the rest; give yours with --area", format.Count(len(strays), "place"))
	return true
}

// reviewExtent says what stands in for a boundary.
func (d *draft) reviewExtent(m *mission.Mission) {
	size := geo.Bounds(sitePoints(m.Sites)).Size()
	switch {
	case d.targetsAreSites():
		d.note("there is no boundary, so the map is judged at the sites alone; with --area it is judged over the whole area")
	case d.Area != "" || d.Sites != "":
	case len(d.Elevation) > 0:
		d.warn("there is no boundary, so the sites fill the whole elevation map, %s by %s; give the area to sample with --area", length(size.X), length(size.Y))
	case d.surveys == nil:
		d.note("there is no boundary, so the area is a stand-in; give yours with --area")
	}
}

func (d *draft) writePlaces(p *yamlWriter, finished bool) {
	sites := "{" + d.siteGrid + "}"
	if d.Sites != "" {
		sites = d.layerOf(d.Sites, d.sitesLayer)
	}
	p.heading("Where a sample may be taken.")
	if required := d.requiredPlaces(); finished && required != nil {
		p.line("sites:\n  - "+sites, "")
		for i, place := range required {
			p.line(fmt.Sprintf("  - {id: required%d, %s, must_sample: true}", i+1, strings.Trim(place, "{}")), "")
		}
	} else {
		p.line("sites: "+sites, "")
	}
	p.comment("", "Where the map should be good.")
	switch {
	case d.Targets != "":
		p.line("targets: "+d.path(d.Targets), "")
	case d.targetsAreSites():
		p.line("# targets: targets.csv", "by default, at the sites")
	default:
		p.line("targets: {"+d.targetGrid+"}", "")
	}
}
