package gain

import (
	"slices"
	"sync/atomic"

	"github.com/lipp-planner/lipp/internal/base/linalg"
)

// knownCacheSize is the most covariances that are kept: 256 MB of them.
const knownCacheSize = 32 << 20

// knownCache keeps covariances between sites and targets when there are observations,
// since each then costs a dot product as long as the observations are many.
type knownCache struct {
	field *field
	rank  int                         // the length of each place's Explained
	rows  []atomic.Pointer[[]float64] // by site × blocks + block
	size  atomic.Int64
}

func newKnownCache(f *field) *knownCache {
	cache := &knownCache{field: f, rank: len(f.model.SitesKnown[0].Explained)}
	if rows := len(f.model.Sites) * len(f.blocks); rows <= knownCacheSize/4 {
		cache.rows = make([]atomic.Pointer[[]float64], rows)
	}
	return cache
}

func (c *knownCache) features(out []float64, site int32, index int) bool {
	f, key := c.field, int(site)*len(c.field.blocks)+index
	if c.rows != nil {
		if row := c.rows[key].Load(); row != nil {
			copy(out, *row)
			return true
		}
	}
	b := &f.blocks[index]
	clear(out)
	for i, target := range b.targets {
		out[i] = f.model.SiteTarget(int(site), int(target)) / f.model.Kernel.Variance * b.scale[i]
	}
	if c.rows != nil && c.size.Add(int64(len(out))) <= knownCacheSize {
		row := slices.Clone(out)
		c.rows[key].Store(&row)
	}
	return true
}

// explain brings the observations into the lower triangle of a pool's K(V,V).
func (c *knownCache) explain(pool *fieldPool, stop func() bool) bool {
	known, perVariance := c.field.model.SitesKnown, 1/c.field.model.Kernel.Variance
	for first := 0; first < c.rank; first += blockSize {
		if stop() {
			return false
		}
		size := min(blockSize, (c.rank-first+3)&^3)
		pool.startFeatures(size)
		for slot, site := range pool.leaders {
			row := pool.features[slot*size:][:size]
			clear(row[copy(row, known[site].Explained[first:]):])
			pool.matter = append(pool.matter, int32(slot))
		}
		pool.multiply(0, size, -perVariance)
	}
	for i, site := range pool.leaders {
		for j, other := range pool.leaders[:i+1] {
			pool.rows[2*pool.width*i+j] += linalg.Dot(known[site].TrendError, known[other].TrendError) * perVariance
		}
	}
	return true
}
