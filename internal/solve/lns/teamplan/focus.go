package teamplan

import (
	"cmp"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/solve/lns/gain"
)

const (
	neighbours = 24
	// With more than mostOpen sampled sites, the inWindow nearest to some place are open and the next inRim only seen.
	mostOpen, inWindow, inRim = 200, 120, 90
	// unsampledInFocus is the number of other sites that are open with them.
	unsampledInFocus = 280
)

// focus is the part of the mission where samples may change. On a large mission it moves.
type focus struct {
	sites []int32
	open  []bool // the same, by site
	near  [][]int32
	// windowed says that some samples are outside.
	windowed bool

	tree   *kdtree.Tree
	pool   gain.Pool
	counts []int32
}

func (f *focus) add(site int32) {
	if !f.open[site] {
		f.open[site], f.sites = true, append(f.sites, site)
	}
}

// near returns the open sites nearest to a site, the nearest first.
func (w *Worker) near(site int32) []int32 {
	f := &w.focus
	if f.near[site] == nil {
		var buffer [neighbours + 1]kdtree.Found
		f.near[site] = make([]int32, 0, len(buffer))
		for _, found := range f.tree.Nearest(buffer[:], w.problem.Places[site]) {
			if found.Index != site {
				f.near[site] = append(f.near[site], found.Index)
			}
		}
	}
	return f.near[site]
}

// refocus chooses the focus for the present plan, and starts tracking. If the tracker will not see every sample,
// the plan's reduction is taken on trust. It returns false if the time ran out.
func (w *Worker) refocus(reduction float64) bool {
	f, pool := &w.focus, w.whole
	f.counts = resize(f.counts, len(w.room))
	for site, room := range w.room {
		f.counts[site] = int32(min(w.problem.Room[site], math.MaxInt32)) - room
	}
	if pool == nil {
		if pool = &f.pool; !w.field.Fill(pool, w.chooseFocus(), nil, w.over) {
			w.tracking = false
			return false
		}
		f.tree = kdtree.New(w.problem.Places, f.sites)
	} else if f.sites == nil {
		for _, site := range w.sites {
			f.add(site)
		}
		f.tree = w.tree()
	}
	w.tracker.Reset(pool, f.counts)
	if w.tracking, w.unseen = true, 0; f.windowed {
		w.unseen = reduction - w.tracker.Reduction()
	}
	return true
}

// chooseFocus opens the sampled sites, or a window of them, and some others. It returns the sites for the pool.
func (w *Worker) chooseFocus() []int32 {
	f, points := &w.focus, w.problem.Places
	clear(f.open)
	clear(f.near)
	f.sites = f.sites[:0]
	centre := points[w.anyOf(w.sites)]
	if r := w.anyRoute(); w.chance(0.6) {
		centre = points[r.visits[w.random.IntN(len(r.visits))].site]
	}
	var sampled []kdtree.Found
	for site, count := range f.counts {
		if count > 0 {
			sampled = append(sampled, kdtree.Found{Index: int32(site), Far: centre.Distance(points[site])})
		}
	}
	radius, rim := math.Inf(1), sampled[:0]
	if f.windowed = len(sampled) > mostOpen; f.windowed {
		slices.SortStableFunc(sampled, func(a, b kdtree.Found) int { return cmp.Compare(a.Far, b.Far) })
		sampled, rim = sampled[:inWindow], sampled[inWindow:min(len(sampled), inWindow+inRim)]
		radius = rim[0].Far
	}
	for _, one := range sampled {
		f.add(one.Index)
	}
	w.eachVisit(func(_ *route, v *visit) {
		if f.counts[v.site] == 0 && centre.Distance(points[v.site]) < radius && len(f.sites) < 2*mostOpen {
			f.add(v.site)
		}
	})
	w.openOthers(centre, radius)
	sites := slices.Clip(f.sites)
	for _, one := range rim {
		sites = append(sites, one.Index)
	}
	return sites
}

// openOthers opens unsampled sites within a circle: some near open ones, and some anywhere.
func (w *Worker) openOthers(centre geo.Point, radius float64) {
	f, field := &w.focus, w.problem.Model()
	visited, local := len(f.sites), 0.2+0.6*w.random.Float64()
	var buffer [8]kdtree.Found
	for tries := 0; len(f.sites) < visited+unsampledInFocus && tries < 8*unsampledInFocus; tries++ {
		from, spread := field.Sites[w.anyOf(w.sites)], 0.0
		if w.chance(local) && visited > 2*len(w.routes) {
			from, spread = field.Sites[f.sites[tries%visited]], 2*field.Kernel.Length*w.random.Float64()
		} else if f.windowed {
			from, spread = centre, radius*math.Sqrt(w.random.Float64())
		}
		sin, cos := math.Sincos(2 * math.Pi * w.random.Float64())
		for _, found := range w.tree().Nearest(buffer[:], geo.Point{X: from.X + spread*cos, Y: from.Y + spread*sin}) {
			if site := found.Index; !f.open[site] && f.counts[site] == 0 && centre.Distance(field.Sites[site]) < radius {
				f.add(site)
				break
			}
		}
	}
}
