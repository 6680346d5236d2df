package planmap

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

const (
	// exactReadings is the most readings for which the surface is exact.
	// Beyond it each tile of the grid is kriged from its nearest readings of each kind.
	exactReadings = 600
	nearReadings  = 128
	tileSide      = 8
)

// reading is a place with the number of samples that were taken there. Their values do not bear on variance.
type reading struct {
	at      geo.Point
	samples float64
}

// field is what a surface of variance is made from.
type field struct {
	kernel gp.Kernel
	noise  float64
	// known holds the readings from before the plan.
	known []reading
	// estimatesMean is set for ordinary kriging.
	estimatesMean bool
}

// variances returns the variance at each place of a grid, once the added readings join the known ones.
func (f *field) variances(ctx context.Context, g grid, place func(geo.Point) geo.Point, added []reading) ([]float64, error) {
	near := f.neighbourhoods(added)
	values := make([]float64, g.columns*g.rows)
	across, down := (g.columns+tileSide-1)/tileSide, (g.rows+tileSide-1)/tileSide
	return values, parallel.For(ctx, across*down, func(tile int) {
		left, top := tile%across*tileSide, tile/across*tileSide
		k := near(place(g.place(left+tileSide/2, top+tileSide/2)))
		scratch := make([]float64, len(k.readings))
		for row := top; row < min(top+tileSide, g.rows); row++ {
			for column := left; column < min(left+tileSide, g.columns); column++ {
				values[row*g.columns+column] = k.variance(place(g.place(column, row)), scratch)
			}
		}
	})
}

// neighbourhoods returns a function that gives the kriging for the places around a centre.
func (f *field) neighbourhoods(added []reading) func(centre geo.Point) *kriging {
	if len(f.known)+len(added) <= exactReadings {
		whole := f.krige(slices.Concat(f.known, added))
		return func(geo.Point) *kriging { return whole }
	}
	// Pooling readings that are much closer than the length scale lets a neighbourhood reach farther.
	side := f.kernel.Length / 16
	known, added := pooled(f.known, side), pooled(added, side)
	// The mean is learnt from all readings, not only from the near ones. A coarse pooling tells how well.
	coarse := slices.Concat(known, added)
	for ; len(coarse) > exactReadings; side *= 1.5 {
		coarse = pooled(coarse, side)
	}
	precision := f.krige(coarse).precision
	return func(centre geo.Point) *kriging {
		k := f.krige(slices.Concat(nearest(known, centre), nearest(added, centre)))
		k.precision = max(k.precision, precision)
		return k
	}
}

// pooled joins the readings in each square of a given side into one, at their centre of mass.
func pooled(readings []reading, side float64) []reading {
	index := map[geo.Point]int{}
	var pools []reading
	for _, r := range readings {
		square := geo.Point{X: math.Floor((r.at.X - readings[0].at.X) / side), Y: math.Floor((r.at.Y - readings[0].at.Y) / side)}
		i, found := index[square]
		if !found {
			index[square], pools = len(pools), append(pools, r)
			continue
		}
		pool := &pools[i]
		pool.samples += r.samples
		pool.at.X += (r.at.X - pool.at.X) * r.samples / pool.samples
		pool.at.Y += (r.at.Y - pool.at.Y) * r.samples / pool.samples
	}
	return pools
}

func nearest(readings []reading, centre geo.Point) []reading {
	if len(readings) <= nearReadings {
		return readings
	}
	type candidate struct {
		reading
		distance float64
	}
	kept, reach := make([]candidate, 0, 2*nearReadings), math.Inf(1)
	trim := func() {
		slices.SortFunc(kept, func(a, b candidate) int { return cmp.Compare(a.distance, b.distance) })
		kept, reach = kept[:nearReadings], kept[nearReadings-1].distance
	}
	for _, r := range readings {
		if distance := r.at.Distance(centre); distance < reach {
			if kept = append(kept, candidate{r, distance}); len(kept) == cap(kept) {
				trim()
			}
		}
	}
	trim()
	near := make([]reading, nearReadings)
	for i, c := range kept {
		near[i] = c.reading
	}
	return near
}

// kriging gives the variance that a set of readings leaves.
type kriging struct {
	*field
	readings []reading
	// factor holds the rows of the Cholesky factor L of the readings' covariance.
	factor [][]float64
	// ones is L⁻¹ times a vector of ones. Its squared length is precision, that of the estimated mean.
	ones      []float64
	precision float64
}

func (f *field) krige(readings []reading) *kriging {
	k := &kriging{field: f, readings: readings}
	rows := make([]float64, len(readings)*(len(readings)+1)/2)
	for i, r := range readings {
		var row []float64
		row, rows = rows[:i+1], rows[i+1:]
		row[i] = math.Sqrt(k.unexplained(r.at, row[:i]) + f.noise/r.samples)
		k.factor, k.ones = append(k.factor, row), append(k.ones, (1-linalg.Dot(k.ones, row[:i]))/row[i])
	}
	k.precision = linalg.Dot(k.ones, k.ones)
	return k
}

// unexplained returns the variance at a place with the mean known. It leaves L⁻¹ times the place's covariances in solved.
func (k *kriging) unexplained(at geo.Point, solved []float64) float64 {
	for i, row := range k.factor {
		solved[i] = (k.kernel.At(at.Distance(k.readings[i].at)) - linalg.Dot(row[:i], solved)) / row[i]
	}
	return max(0, k.kernel.Variance-linalg.Dot(solved, solved))
}

func (k *kriging) variance(at geo.Point, scratch []float64) float64 {
	variance := k.unexplained(at, scratch)
	if k.estimatesMean {
		left := 1 - linalg.Dot(k.ones, scratch)
		variance += left * left / k.precision
	}
	return variance
}
