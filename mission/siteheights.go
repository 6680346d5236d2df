package mission

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

// LacksHeight reports whether a site's Z is only a stand-in because it was given none, in a copter's mission
// without an elevation map whose other sites have heights.
func (m *Mission) LacksHeight(site string) bool { return m.heightless[site] }

// hasSiteHeights reports whether any site has a z other than 0.
func (m *Mission) hasSiteHeights() bool {
	return slices.ContainsFunc(m.Sites, func(site Site) bool { return math.Abs(site.Z) > 0 })
}

// buildHeights gives a Z to each site that has none.
func (r *reader) buildHeights() {
	switch {
	case r.elevation != nil:
		r.takeHeightsFromMap()
	case r.m.hasSiteHeights():
		r.m.noteHeightless()
		r.estimateHeights()
	default:
		for i := range r.m.Sites {
			if math.IsNaN(r.m.Sites[i].Z) {
				r.m.Sites[i].Z = 0
			}
		}
	}
}

// takeHeightsFromMap reads the file itself, so that no resampling blurs the heights.
// A written z stands only where the map has no height, or beside a grid that the mission lays out.
func (r *reader) takeHeightsFromMap() {
	var mapped, missed []*Site
	for i := range r.m.Sites {
		site := &r.m.Sites[i]
		if !math.IsNaN(site.Z) && r.elevation.laidOut != nil {
			continue
		}
		if height := r.elevation.cells.Bilinear(site.place()); !math.IsNaN(height) {
			site.Z, mapped = height, append(mapped, site)
		} else if math.IsNaN(site.Z) {
			site.Z, missed = 0, append(missed, site)
		}
	}
	if missed != nil {
		r.guessHeights(missed)
	}
	if mapped == nil || r.elevation.raster == nil {
		return
	}
	for i, height := range r.sampleRaster(r.elevation.raster, mapSlice(mapped, (*Site).place), (*raster.Raster).Bilinear) {
		if !math.IsNaN(height) {
			mapped[i].Z = height
		}
	}
}

// guessHeights gives sites that the map misses the height of its nearest cell.
func (r *reader) guessHeights(sites []*Site) {
	grid := r.m.Terrain.Elevation
	rim := grid.rim()
	if rim == nil {
		return
	}
	nearest, ids := nearestOf(rim), make([]string, len(sites))
	for i, site := range sites {
		site.Z, ids[i] = grid.onPlane().Nearest(rim[nearest(site.place())]), site.ID
	}
	r.warn("the elevation map has no height at %s, so z is that of its nearest cell: %s", format.Count(len(ids), "site"), format.List(ids))
}

// noteHeightless must run while a Z that was not given is still NaN.
func (m *Mission) noteHeightless() {
	flown := slices.ContainsFunc(m.Robots, func(r Robot) bool { return r.Vehicle == "copter" })
	for _, site := range m.Sites {
		if flown && math.IsNaN(site.Z) {
			if m.heightless == nil {
				m.heightless = map[string]bool{}
			}
			m.heightless[site.ID] = true
		}
	}
}

// surveyedHeights is the sites that have a height, for estimating it elsewhere.
type surveyedHeights struct {
	places    []Point
	heights   []float64
	tree      *kdtree.Tree
	low, high float64
}

// newSurveyedHeights needs at least one site that counts.
func newSurveyedHeights(sites []Site, counts func(z float64) bool) *surveyedHeights {
	s := &surveyedHeights{}
	for _, site := range sites {
		if !math.IsNaN(site.Z) && counts(site.Z) {
			s.places, s.heights = append(s.places, site.place()), append(s.heights, site.Z)
		}
	}
	s.tree, s.low, s.high = kdtree.New(s.places, nil), slices.Min(s.heights), slices.Max(s.heights)
	return s
}

// estimate weighs the nearest heights by their inverse squared distances. It also returns the least of those distances.
func (s *surveyedHeights) estimate(site Site) (height, nearest float64) {
	const neighbours = 4
	p, total := site.place(), 0.0
	nearest = math.Inf(1)
	for _, found := range s.tree.Nearest(make([]kdtree.Found, 0, neighbours), p) {
		distance := p.Distance(s.places[found.Index])
		weight := 1 / max(distance*distance, 1e-18)
		height, total, nearest = height+weight*s.heights[found.Index], total+weight, min(nearest, distance)
	}
	return height / total, nearest
}

// farFromZero reports whether all the heights lie further from 0 than from each other, as on any land but a coast.
func (s *surveyedHeights) farFromZero() bool {
	const coast = 30
	return max(s.low, -s.high) > max(s.high-s.low, coast)
}

// zeroIsCliff reports whether a height of 0 would put a site at the foot of a slope of over 45°, and far below all the rest.
func (s *surveyedHeights) zeroIsCliff(site Site) bool {
	if !s.farFromZero() {
		return false
	}
	height, nearest := s.estimate(site)
	return math.Abs(height) > nearest
}

// estimateHeights estimates the heights that are missing in a mission that has some, and no map. A 0 there would be a cliff.
// Where the mission itself holds all the heights, a z that is left out means 0 unless that is a cliff too.
func (r *reader) estimateHeights() {
	sites := r.m.Sites
	if !slices.ContainsFunc(sites, func(site Site) bool { return math.IsNaN(site.Z) || site.Z == 0 }) {
		return
	}
	known := newSurveyedHeights(sites, func(z float64) bool { return z != 0 })
	surveyed := slices.ContainsFunc(r.sites, func(run *places) bool { return run.features != nil && run.features.Z != nil })
	var zeroed, assumed, estimated []string
	for _, run := range r.sites {
		for i := range run.points {
			if site := &sites[run.first+i]; run.features != nil && site.Z == 0 && known.zeroIsCliff(*site) { // programs write 0 for none
				site.Z, zeroed = math.NaN(), append(zeroed, site.ID)
			}
		}
	}
	for i, site := range sites {
		if !surveyed && math.IsNaN(site.Z) && !known.zeroIsCliff(site) {
			if sites[i].Z = 0; known.farFromZero() {
				assumed = append(assumed, site.ID)
			}
		}
	}
	if slices.ContainsFunc(sites, func(site Site) bool { return math.IsNaN(site.Z) }) {
		known = newSurveyedHeights(sites, func(float64) bool { return true })
	}
	for i, site := range sites {
		if math.IsNaN(site.Z) {
			sites[i].Z, _ = known.estimate(site)
			estimated = append(estimated, site.ID)
		}
	}
	if zeroed != nil {
		r.warn("a height of exactly 0, far from all the others, is taken to be missing at %s", format.List(zeroed))
	}
	if assumed != nil {
		r.warn("the mission has %s with no z, so at a height of 0, far from all the others: %s", format.Count(len(assumed), "site"), format.List(assumed))
	}
	if estimated != nil {
		r.warn("the mission has %s with no height, which is estimated from the nearest that have one: %s", format.Count(len(estimated), "site"), format.List(estimated))
	}
}
