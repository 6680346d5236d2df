package mission

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/read/document"
)

// fileHeights returns the heights of a file's sites in metres, with NaN for the missing, or nil for none.
func (r *reader) fileHeights(b *batch) []float64 {
	heights, warnings := b.file.Heights(b.system)
	if r.relief == nil { // a map replaces them
		r.warnAll(warnings)
	}
	return heights
}

// heightUnit reads the key height_unit of a file, in metres. It is 0 when absent.
func (r *reader) heightUnit(v document.Value) float64 {
	if !v.Given() {
		return 0
	} else if !hasUnit(v) {
		return r.aboveZero(v, r.number(v, 1))
	}
	metres, err := units.Length.Parse("1 " + r.text(v))
	if metres = cmp.Or(metres, units.OfHeight(v.Text())); metres == 0 {
		r.fail(v, "%v", err).hint("write m or ft, or the metres in one unit")
	}
	return metres
}

// surveyedHeights is the sites that have a height, for estimating it elsewhere.
type surveyedHeights struct {
	places    []geo.Point
	heights   []float64
	tree      *kdtree.Tree
	low, high float64
}

// newSurveyedHeights returns nil if no site counts.
func newSurveyedHeights(sites []Site, counts func(z float64) bool) *surveyedHeights {
	s := &surveyedHeights{}
	for _, site := range sites {
		if !math.IsNaN(site.Z) && counts(site.Z) {
			s.places, s.heights = append(s.places, geo.Point{X: site.X, Y: site.Y}), append(s.heights, site.Z)
		}
	}
	if s.places == nil {
		return nil
	}
	s.tree, s.low, s.high = kdtree.New(s.places, nil), slices.Min(s.heights), slices.Max(s.heights)
	return s
}

// estimate weighs the nearest heights by their inverse squared distances. It also returns the least of those distances.
func (s *surveyedHeights) estimate(site Site) (height, nearest float64) {
	const neighbours = 4
	p, total := geo.Point{X: site.X, Y: site.Y}, 0.0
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

// fillHeights estimates the heights that are missing in a mission that has some, and no map. A 0 there would be a cliff.
// Where the mission itself holds all the heights, a z that is left out means 0 unless that is a cliff too.
func (r *reader) fillHeights(batches []*batch) {
	if r.err != nil || r.m.Terrain.Elevation != nil {
		return
	}
	sites := r.m.Sites
	known := newSurveyedHeights(sites, func(z float64) bool { return z != 0 })
	if known == nil {
		return
	}
	surveyed := slices.ContainsFunc(batches, func(b *batch) bool { return b.file != nil && b.file.Z != nil })
	var zeroed, assumed, estimated []string
	for _, b := range batches {
		for i := range b.points {
			if site := &sites[b.first+i]; b.file != nil && site.Z == 0 && known.zeroIsCliff(*site) { // programs write 0 for none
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
