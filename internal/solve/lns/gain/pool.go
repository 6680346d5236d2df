package gain

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

// fieldPool is one field's part of a Pool. Sites that the field cannot tell apart share a slot.
type fieldPool struct {
	sites []int32
	slot  []int32 // by site
	slots int
	width int // slots, rounded up for the vector kernels
	// rows holds each slot's paired row of K(V,V) and K(V,T) W K(T,V), and diagonals their diagonals.
	rows, diagonals []float64
	// independent says that the rows are diagonal, and are left out.
	independent bool
	// given is the reduction from the fixed samples.
	given float64

	noise, negligible float64
	perGamma          float64 // makes entries of Γ comparable with correlations
	patience          int     // how many pivots the log may gather beyond twice the sampled sites

	leaders  []int32 // the first site of each slot
	x, y     []float64
	features []float64 // a row for each slot in matter
	matter   []int32
	scratch  fieldTracker
}

func (f *field) fill(pool *fieldPool, sites []int32, fixed []Fixed, stop func() bool) bool {
	f.assignSlots(pool, sites)
	open := pool.slots
	for _, one := range fixed {
		pool.addSlot(one.Site, f.model.Sites[one.Site])
	}
	return f.fillRows(pool, stop) && (len(fixed) == 0 || pool.condition(open, fixed, stop))
}

// condition takes the fixed samples, which are in the slots from open on, and drops those slots.
func (pool *fieldPool) condition(open int, fixed []Fixed, stop func() bool) bool {
	t := &pool.scratch
	t.reset(pool, nil)
	for i, one := range fixed {
		if t.set(int32(open+i), one.Samples); i%32 == 31 && stop() {
			return false
		}
	}
	wide, width := pool.width, widthFor(open)
	for slot := range open {
		if slot%32 == 31 && stop() {
			return false
		}
		// Each narrow row ends before the next wide one starts.
		row, narrow := t.appendRow(int32(slot)), pool.rows[2*width*slot:][:2*width]
		clear(narrow)
		copy(narrow, row[:open])
		copy(narrow[width:], row[wide:][:open])
		t.log = t.log[:len(t.log)-len(row)]
	}
	pool.slots, pool.width, pool.rows, pool.given = open, width, pool.rows[:2*width*open], t.reduction
	pool.takeDiagonals()
	return true
}

func widthFor(slots int) int {
	return (slots + linalg.PairLanes - 1) / linalg.PairLanes * linalg.PairLanes
}

func (f *field) fillRows(pool *fieldPool, stop func() bool) bool {
	width := widthFor(pool.slots)
	pool.width, pool.rows = width, zeroed(pool.rows, 2*width*pool.slots)
	ones := slices.Repeat([]float64{1}, pool.slots)
	for i := range pool.slots {
		linalg.Correlate(pool.rows[2*width*i:][:min(i|3+1, pool.slots)], pool.x, pool.y, ones, &f.curve, pool.x[i], pool.y[i])
		for j := 0; j <= i && f.nugget > 0; j++ {
			if pool.x[j] == pool.x[i] && pool.y[j] == pool.y[i] {
				pool.rows[2*width*i+j] += f.nugget
			}
		}
	}
	if f.known != nil && !f.known.explain(pool, stop) {
		return false
	}
	for index := range f.blocks {
		if !f.addProducts(pool, index, stop) {
			return false
		}
	}
	for i := range pool.slots {
		row := pool.rows[2*width*i:]
		for j := range i {
			pool.rows[2*width*j+i], pool.rows[2*width*j+width+i] = row[j], row[width+j]
		}
	}
	pool.takeDiagonals()
	return true
}

func (pool *fieldPool) takeDiagonals() {
	pool.diagonals = zeroed(pool.diagonals, 2*pool.width)
	largest := 1e-300
	for i := range pool.slots {
		row := pool.rows[2*pool.width*i:]
		pool.diagonals[i], pool.diagonals[pool.width+i] = row[i], row[pool.width+i]
		largest = max(largest, row[pool.width+i])
	}
	pool.perGamma = 1 / largest
}

func (f *field) assignSlots(pool *fieldPool, sites []int32) {
	pool.sites, pool.slot = append(pool.sites[:0], sites...), resize(pool.slot, len(f.model.Sites))
	pool.leaders, pool.x, pool.y = pool.leaders[:0], pool.x[:0], pool.y[:0]
	pool.slots, pool.independent, pool.given = 0, false, 0
	for _, site := range sites {
		p, slot := f.model.Sites[site], 0
		for slot < len(pool.x) && (pool.x[slot] != p.X || pool.y[slot] != p.Y || !f.sameTrend(site, pool.leaders[slot])) {
			slot++
		}
		if pool.slot[site] = int32(slot); slot == pool.slots {
			pool.addSlot(site, p)
		}
	}
	pool.noise, pool.negligible, pool.patience = f.noise, f.negligible, 48
	if f.noise+f.nugget < littleNoise {
		pool.patience = 0
	}
}

// sameTrend reports whether two sites at one place also have the same covariates.
func (f *field) sameTrend(u, v int32) bool {
	return f.known == nil || slices.Equal(f.model.SitesKnown[u].TrendError, f.model.SitesKnown[v].TrendError)
}

func (pool *fieldPool) addSlot(site int32, p geo.Point) {
	pool.leaders, pool.x, pool.y = append(pool.leaders, site), append(pool.x, p.X), append(pool.y, p.Y)
	pool.slots++
}

// addProducts adds one block of targets to the lower triangle of K(V,T) W K(T,V), for the sites in its reach.
func (f *field) addProducts(pool *fieldPool, index int, stop func() bool) bool {
	const manyRows = 64
	size := len(f.blocks[index].x)
	pool.startFeatures(size)
	for slot, site := range pool.leaders {
		if (slot == manyRows || f.known != nil) && stop() {
			return false
		}
		if f.features(pool.features[len(pool.matter)*size:][:size], site, index) {
			pool.matter = append(pool.matter, int32(slot))
		}
	}
	pool.multiply(pool.width, size, 1)
	return true
}

func (pool *fieldPool) startFeatures(size int) {
	pool.features = resize(pool.features, (pool.slots+3)*size) // whole tiles reach three rows further
	pool.matter = slices.Grow(pool.matter[:0], pool.slots)
}

// multiply adds factor × the products of the features, which have the given size,
// to the lower triangle of the matrix that starts at the given column of the rows.
func (pool *fieldPool) multiply(column, size int, factor float64) {
	var tile [12]float64
	matter := pool.matter
	for i := 0; i < len(matter); i += 3 {
		rows := matter[i:min(i+3, len(matter))]
		for j := 0; j < i+len(rows); j += 4 {
			linalg.Dots(&tile, pool.features[i*size:], pool.features[j*size:], size)
			columns := matter[j:min(j+4, len(matter))]
			for a, slot := range rows {
				products, sums := pool.rows[2*int(slot)*pool.width+column:], tile[4*a:]
				for b, other := range columns {
					products[other] += factor * sums[b]
				}
			}
		}
	}
}

func (f *field) independent() *fieldPool {
	model := f.model
	apart := func(squared float64) bool { return squared == 0 || squared > 4*f.reach*f.reach }
	if f.known != nil || slices.ContainsFunc(model.Sites, func(p geo.Point) bool {
		distance := p.Distance(model.Sites[0])
		return !apart(distance * distance)
	}) {
		return nil
	}
	pool := &fieldPool{independent: true, noise: f.noise, slot: make([]int32, len(model.Sites))}
	slots := make(map[geo.Point]int32, len(model.Sites))
	for site, p := range model.Sites {
		if _, seen := slots[p]; !seen {
			slots[p], pool.leaders = int32(len(pool.leaders)), append(pool.leaders, int32(site))
		}
		pool.sites, pool.slot[site] = append(pool.sites, int32(site)), slots[p]
	}
	pool.slots, pool.width = len(pool.leaders), len(pool.leaders)
	pool.diagonals = make([]float64, 2*pool.width)
	tree, found := kdtree.New(model.Sites, pool.leaders), make([]kdtree.Found, 0, 2)
	for slot, site := range pool.leaders {
		if found = tree.Nearest(found, model.Sites[site]); !apart(found[len(found)-1].Far) {
			return nil
		}
		pool.diagonals[slot] = 1 + f.nugget
	}
	for t, p := range model.Targets {
		site := tree.Nearest(found, p)[0].Index
		covariance := model.SiteTarget(int(site), t)
		pool.diagonals[pool.width+int(pool.slot[site])] += f.weights[t] * covariance * covariance / model.Kernel.Variance
	}
	return pool
}
