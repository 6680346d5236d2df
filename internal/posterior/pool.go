package posterior

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/gp"
	"github.com/lipp-planner/lipp/internal/nearby"
	"github.com/lipp-planner/lipp/internal/vec"
)

// Pool holds the prior covariances of some sites. Once filled it is safe for concurrent reading.
// Sites at one place share a slot.
type Pool struct {
	sites []int32
	slot  []int32 // by site
	slots int
	width int // slots, rounded up for the vector kernels
	// rows holds each slot's paired row of K(V,V) and K(V,T) W K(T,V), and diagonals their diagonals.
	rows, diagonals []float64
	// independent says that the rows are diagonal, and are left out.
	independent bool

	noise, negligible float64
	perGamma          float64 // makes entries of Γ comparable with correlations
	patience          int     // how many pivots the log may gather beyond twice the sampled sites

	leaders  []int32 // the first site of each slot
	x, y     []float64
	features []float64
	matter   []int32
}

// Fill makes pool hold the given sites, in O(sites² × targets) time and O(sites²) memory, which it reuses.
// It asks stop, if there is one, every millisecond or so, and returns false with the pool unusable if told to.
func (f *Field) Fill(pool *Pool, sites []int32, stop func() bool) bool {
	f.assignSlots(pool, sites)
	width := pool.width
	pool.rows = resize(pool.rows, 2*width*pool.slots)
	clear(pool.rows)
	for i, site := range pool.leaders {
		row := pool.rows[2*width*i:][:i+1]
		if f.known == nil {
			f.correlations(row, f.model.Sites[site], pool.x, pool.y)
			continue
		}
		if stop != nil && stop() {
			return false
		}
		for j := range row {
			row[j] = f.model.SiteSite(int(site), int(pool.leaders[j])) / f.model.Kernel.Variance
		}
	}
	for index := range f.blocks {
		if !f.addProducts(pool, index, stop) {
			return false
		}
	}
	pool.diagonals = resize(pool.diagonals, 2*width)
	clear(pool.diagonals)
	largest := 1e-300
	for i := range pool.slots {
		row := pool.rows[2*width*i:]
		for j := range i {
			pool.rows[2*width*j+i], pool.rows[2*width*j+width+i] = row[j], row[width+j]
		}
		pool.diagonals[i], pool.diagonals[width+i] = row[i], row[width+i]
		largest = max(largest, row[width+i])
	}
	pool.perGamma = 1 / largest
	return true
}

func (f *Field) assignSlots(pool *Pool, sites []int32) {
	pool.sites, pool.slot = append(pool.sites[:0], sites...), resize(pool.slot, len(f.model.Sites))
	pool.leaders = slices.Grow(pool.leaders[:0], len(sites))
	pool.x, pool.y = slices.Grow(pool.x[:0], len(sites)), slices.Grow(pool.y[:0], len(sites))
	for _, site := range sites {
		p, slot := f.model.Sites[site], 0
		for slot < len(pool.x) && (pool.x[slot] != p.X || pool.y[slot] != p.Y) {
			slot++
		}
		if slot == len(pool.x) {
			pool.leaders, pool.x, pool.y = append(pool.leaders, site), append(pool.x, p.X), append(pool.y, p.Y)
		}
		pool.slot[site] = int32(slot)
	}
	pool.slots, pool.independent = len(pool.leaders), false
	pool.width = (pool.slots/vec.PairLanes + min(1, pool.slots%vec.PairLanes)) * vec.PairLanes
	pool.noise, pool.negligible, pool.patience = f.noise, f.negligible, 48
	if f.noise < 1e-3 {
		pool.patience = 0 // rounding builds up fast
	}
}

// addProducts adds one block of targets to the lower triangle of K(V,T) W K(T,V), for the sites in its reach.
func (f *Field) addProducts(pool *Pool, index int, stop func() bool) bool {
	const slowRows = 64
	size := len(f.blocks[index].x)
	pool.features = resize(pool.features, (pool.slots+3)*size) // whole tiles reach three rows further
	matter := slices.Grow(pool.matter[:0], pool.slots)
	for slot, site := range pool.leaders {
		if (slot == slowRows || f.known != nil) && stop != nil && stop() {
			return false
		}
		if f.features(pool.features[len(matter)*size:][:size], site, index) {
			matter = append(matter, int32(slot))
		}
	}
	var tile [12]float64
	for i := 0; i < len(matter); i += 3 {
		rows := matter[i:min(i+3, len(matter))]
		for j := 0; j < i+len(rows); j += 4 {
			vec.Dots(&tile, pool.features[i*size:], pool.features[j*size:], size)
			columns := matter[j:min(j+4, len(matter))]
			for a, slot := range rows {
				products := pool.rows[(2*int(slot)+1)*pool.width:]
				for b, column := range columns {
					products[column] += tile[4*a+b]
				}
			}
		}
	}
	pool.matter = matter
	return true
}

// Independent returns a pool of all sites if no two places tell anything about each other or about one target,
// and otherwise nil. Its size is linear in the sites, and a Tracker's changes on it take O(1).
func (f *Field) Independent() *Pool {
	model := f.model
	apart := func(squared float64) bool { return squared == 0 || squared > 4*f.reach*f.reach }
	if f.known != nil || slices.ContainsFunc(model.Sites, func(p gp.Point) bool {
		distance := p.Distance(model.Sites[0])
		return !apart(distance * distance)
	}) {
		return nil
	}
	pool := &Pool{independent: true, noise: f.noise, slot: make([]int32, len(model.Sites))}
	slots := make(map[gp.Point]int32, len(model.Sites))
	for site, p := range model.Sites {
		if _, seen := slots[p]; !seen {
			slots[p], pool.leaders = int32(len(pool.leaders)), append(pool.leaders, int32(site))
		}
		pool.sites, pool.slot[site] = append(pool.sites, int32(site)), slots[p]
	}
	pool.slots, pool.width = len(pool.leaders), len(pool.leaders)
	pool.diagonals = make([]float64, 2*pool.width)
	tree, found := nearby.New(model.Sites, pool.leaders), make([]nearby.Found, 0, 2)
	for slot, site := range pool.leaders {
		if found = tree.Nearest(found, model.Sites[site]); !apart(found[len(found)-1].Far) {
			return nil
		}
		pool.diagonals[slot] = 1
	}
	for t, p := range model.Targets {
		site := tree.Nearest(found, p)[0].Index
		covariance := model.SiteTarget(int(site), t)
		pool.diagonals[pool.width+int(pool.slot[site])] += model.Weights[t] * covariance * covariance / model.Kernel.Variance
	}
	return pool
}
