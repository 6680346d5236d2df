package export

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// groundAt returns the ground's height at a site. Where the map has none it falls back on the site's z,
// which gives the check a file to refuse.
func (j *job) groundAt(site place) float64 {
	if j.cells != nil {
		if height := j.cells.Bilinear(site.Point); !math.IsNaN(height) {
			return height
		}
	}
	return site.z
}

// waypoints returns the points of the leg to a stop, less its first. A copter's have the heights at which it flies.
func (v *vehicleFile) waypoints(stop int) []place {
	line := []place{v.stops[stop].at}
	if stop > 0 {
		line = slices.Concat([]place{v.stops[stop-1].at}, v.stops[stop].way, line)
	}
	if v.flies() {
		if v.job.cells != nil {
			line = v.job.overMap(line, v.leeway())
		} else {
			line = v.job.overSites(line)
		}
		for i := range line {
			line[i].z += v.height
		}
	}
	return line[min(1, len(line)-1):]
}

// leeway returns how far a copter's height above the ground may stray between two waypoints.
func (v *vehicleFile) leeway() float64 {
	// A part of the sixth that is promised is left for rounding.
	const share, inLayer, ceiling = 0.15, 2, 120
	leeway := share * v.height
	if v.layered {
		leeway = min(leeway, inLayer)
	}
	if v.height <= ceiling {
		leeway = min(leeway, max(0.4, 0.9*(ceiling-v.height)))
	}
	return leeway
}

// overMap gives a line the map's heights, with the points that keep straight lines between them within leeway of the ground.
func (j *job) overMap(line []place, leeway float64) []place {
	const forProfile = 0.05
	result := []place{{line[0].Point, j.groundAt(line[0])}}
	for _, to := range line[1:] {
		piece := geo.Segment{A: result[len(result)-1].Point, B: to.Point}
		profile := []place{result[len(result)-1]}
		for _, station := range j.cells.Profile(piece, forProfile*leeway) {
			if !math.IsNaN(station.Value) && station.Share > 0 && station.Share < 1 {
				profile = append(profile, place{piece.At(station.Share), station.Value})
			}
		}
		profile = append(profile, place{to.Point, j.groundAt(to)})
		result = append(result, geo.Simplify(profile, (1-forProfile)*leeway, offHeight)[1:]...)
	}
	return result
}

// overSites takes the ground to slope evenly from one stop to the next, and lifts the line over the sites that stand higher on the way.
func (j *job) overSites(line []place) []place {
	const near = 5
	lengths := make([]float64, len(line))
	for i := 1; i < len(line); i++ {
		lengths[i] = lengths[i-1] + line[i].Distance(line[i-1].Point)
	}
	from, to := line[0], line[len(line)-1]
	for i := 1; i < len(line)-1; i++ {
		line[i].z = between(from, to, lengths[i]/lengths[len(line)-1]).z
	}
	if !j.heights {
		return line
	}
	result, passed := line[:1:1], []place(nil)
	for i := range line {
		a, b := line[max(0, i-1)], line[i]
		var feet []place
		for _, site := range j.mission.Sites {
			p := placeOf(site)
			if foot := nearest(a, b, p); foot.Distance(p.Point) <= near && !j.mission.LacksHeight(site.ID) {
				if passed = append(passed, p); p.z > foot.z+0.01 && min(foot.Distance(a.Point), foot.Distance(b.Point)) > 0.1 {
					feet = append(feet, foot)
				}
			}
		}
		if i > 0 {
			slices.SortFunc(feet, func(p, q place) int { return cmp.Compare(p.Distance(a.Point), q.Distance(a.Point)) })
			result = append(append(result, feet...), b)
		}
	}
	for i := range result {
		for _, site := range passed {
			if site.Distance(result[i].Point) <= near {
				result[i].z = max(result[i].z, site.z)
			}
		}
	}
	return result
}
