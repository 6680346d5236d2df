package draft

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// separateParts returns the area with neighbouring parcels merged.
func separateParts(m *mission.Mission) []geo.Polygon {
	if len(m.Area) < 2 {
		return m.Area
	}
	parts, err := geo.Union(m.Area)
	if err != nil {
		return m.Area
	}
	return parts
}

// sitesByPart groups the sites by the separate parts of the area, the largest group first.
// It keeps to sites that have the clearance, in the parts where there are any.
func sitesByPart(m *mission.Mission, parts []geo.Polygon, edges *geo.SegmentTree, clearance float64) [][]mission.Site {
	region, zones := geo.NewRegion(parts), geo.NewRegion(m.KeepOut)
	groups := make([][]mission.Site, max(1, len(parts)))
	for _, site := range m.Sites {
		if part := region.Find(placeOf(site)); (part >= 0 || parts == nil) && !zones.Contains(placeOf(site)) {
			groups[max(0, part)] = append(groups[max(0, part)], site)
		}
	}
	if groups = slices.DeleteFunc(groups, func(group []mission.Site) bool { return group == nil }); len(groups) == 0 {
		return [][]mission.Site{m.Sites}
	}
	for i, group := range groups {
		if inner := slices.DeleteFunc(slices.Clone(group), func(site mission.Site) bool { return edges.Distance(placeOf(site)) < clearance }); len(inner) > 0 {
			groups[i] = inner
		}
	}
	slices.SortStableFunc(groups, func(a, b []mission.Site) int { return cmp.Compare(len(b), len(a)) })
	return groups
}

// joinParts sees to an area in separate parts with no roads. Someone on foot finds their own way between them,
// so they get straight stand-ins. A vehicle would follow those blindly, so it gets a warning.
func (d *draft) joinParts(trial *mission.Mission, parts [][]mission.Site) error {
	switch {
	case len(parts) < 2 || len(d.Roads) > 0:
		return nil
	case d.Vehicle != "person" || len(trial.Sites) > 2*mostPoints:
		d.warn("the area has %d separate parcels, and routes cannot leave the one that they start in; join them with --roads FILE", len(parts))
		return nil
	}
	places, err := writtenPlaces(trial, shortestLinks(parts))
	for i := 0; i < len(places); i += 2 {
		d.footpaths = append(d.footpaths, "["+places[i]+", "+places[i+1]+"]")
	}
	d.note("the area has %d separate parcels, so the walk crosses between them on %s; give the real ways with --roads FILE",
		len(parts), format.Count(len(d.footpaths), "straight line"))
	return err
}

// shortestLinks returns the ends, two by two, of the lines between sites that join all parts. This is Prim's method.
func shortestLinks(parts [][]mission.Site) (ends []geo.Point) {
	type link struct {
		geo.Segment
		length float64
		part   []mission.Site
	}
	var open []link
	for _, part := range parts[1:] {
		open = append(open, link{length: math.Inf(1), part: part})
	}
	for joined := parts[0]; len(open) > 0; {
		best := 0
		for i := range open {
			for _, from := range joined {
				for _, to := range open[i].part {
					if line := (geo.Segment{A: placeOf(from), B: placeOf(to)}); line.Length() < open[i].length {
						open[i].Segment, open[i].length = line, line.Length()
					}
				}
			}
			if open[i].length < open[best].length {
				best = i
			}
		}
		ends, joined = append(ends, open[best].A, open[best].B), open[best].part
		open = slices.Delete(open, best, best+1)
	}
	return ends
}
