package preflight

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

const (
	// leastShare is the share of its height that a copter must keep between stops.
	leastShare = 5.0 / 6
	// ceiling is the height above the ground up to which many countries allow drones.
	ceiling = 120
	// overSite is how near a copter may pass a site before the site's z counts as its ground, where there is no map.
	overSite = 2
)

// heightOf returns the ground's height at a site, or NaN.
func (g *Ground) heightOf(site mission.Site) float64 {
	if g.cells != nil {
		return g.cells.Bilinear(geo.Point{X: site.X, Y: site.Y})
	} else if g.mission.LacksHeight(site.ID) {
		return math.NaN()
	}
	return site.Z
}

func (g *Ground) heightAtStop(stop *plan.Stop) float64 {
	return g.heightOf(mission.Site{ID: stop.Site, X: stop.X, Y: stop.Y, Z: stop.Z})
}

func (t *Track) failUnknown(p geo.Point, what string) error {
	if t.ground.cells == nil {
		return t.fail("give that site a z as the others have, or add terrain.elevation", "the ground's height is unknown at %s", what)
	}
	if what == "" {
		what = "the ground under it"
	}
	return t.fail("use a map that covers that place, fill the map's voids (gdal_fillnodata does), or put a keep_out zone over them and plan again",
		"%s, the elevation map has no height for %s", t.where(p), what)
}

// checkHeights keeps a copter off the ground, but where it takes off and lands.
func (t *Track) checkHeights() error {
	if !t.flies {
		return nil
	}
	for i := range t.Stops {
		if stop := &t.Stops[i]; math.IsNaN(t.ground.heightAtStop(stop)) {
			return t.failUnknown(placeOf(stop), stop.Site)
		}
	}
	highest := 0.0
	for i, to := range t.nodes[1:] {
		from := t.nodes[i]
		least, lowest := leastShare*t.Height, spot{to.Point, math.Inf(1)}
		if from.Distance(to.Point) > samePlace {
			var most float64
			lowest, most = t.ground.survey(from, to)
			highest = max(highest, most)
		} else if at := t.stopAt(to.Point); at != nil && !to.grounded {
			if lowest.height = to.z - t.ground.heightAtStop(at); at.Samples > 0 {
				least = min(least, t.SampleHeight)
			}
			highest = max(highest, lowest.height)
		} else if !to.grounded {
			lowest, _ = t.ground.survey(to, to)
		}
		if math.IsNaN(lowest.height) {
			return t.failUnknown(lowest.Point, "")
		} else if lowest.height < least-0.011 {
			return t.fail("raise --altitude, or put a keep_out zone over the steep ground and plan again",
				"%s it is %.1f m above the ground, and must keep %.1f m", t.where(lowest.Point), lowest.height, least)
		}
	}
	if highest > ceiling+0.5 {
		t.warn("it flies up to %.0f m above the ground, and many countries allow %d m", highest, ceiling)
	}
	return nil
}

// stopAt returns a stop at p, and one with samples if there is such.
func (t *Track) stopAt(p geo.Point) (found *plan.Stop) {
	for i := range t.Stops {
		if stop := &t.Stops[i]; placeOf(stop).Distance(p) <= samePlace && (found == nil || stop.Samples > 0) {
			found = stop
		}
	}
	return found
}

// spot is a place, and a copter's height above the ground there.
type spot struct {
	geo.Point
	height float64
}

// survey returns the lowest spot of a straight flight, or one over unknown ground with the height NaN, and its greatest height.
func (g *Ground) survey(from, to node) (lowest spot, highest float64) {
	line, grid := geo.Segment{A: from.Point, B: to.Point}, g.cells
	lowest = spot{to.Point, math.Inf(1)}
	note := func(share, ground float64) float64 {
		height := from.z + share*(to.z-from.z) - ground
		if height < lowest.height || math.IsNaN(height) && !math.IsNaN(lowest.height) {
			lowest = spot{line.At(share), height}
		}
		highest = max(highest, height)
		return height
	}
	if grid == nil {
		for _, site := range g.mission.Sites {
			if p := (geo.Point{X: site.X, Y: site.Y}); line.Distance(p) <= overSite && !g.mission.LacksHeight(site.ID) {
				note(line.Nearest(p).Distance(line.A)/max(line.Length(), samePlace), site.Z)
			}
		}
		return lowest, highest
	}
	grid.Cells(line, func(c geo.Crossing) bool {
		note((c.From+c.To)/2, grid.Bilinear(line.At((c.From+c.To)/2))) // so that no void is missed, however little of it is crossed
		return !math.IsNaN(lowest.height)
	})
	// Steps far shorter than a cell meet every crest, and a search round each dip in the height then finds its very top.
	const stepsInCell, mostSteps, narrowings = 16, 1e7, 24
	steps := int(min(mostSteps, 1+stepsInCell*line.Length()/min(grid.StepX, grid.StepY)))
	at := func(step float64) float64 {
		share := step / float64(steps)
		return note(share, grid.Bilinear(line.At(share)))
	}
	var heights []float64
	for step := 0; step <= steps && !math.IsNaN(lowest.height); step++ {
		heights = append(heights, at(float64(step)))
	}
	for step, height := range heights {
		first, last := max(0, step-1), min(len(heights)-1, step+1)
		if around := heights[first : last+1]; height != slices.Min(around) || slices.Max(around)-height < 1e-4 {
			continue
		}
		low, high := float64(first), float64(last)
		for range narrowings {
			if third := (high - low) / 3; at(low+third) < at(high-third) {
				high -= third
			} else {
				low += third
			}
		}
	}
	return lowest, highest
}
