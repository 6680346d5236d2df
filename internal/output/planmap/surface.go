package planmap

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/parallel"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
)

const (
	// exactSpots is the most sampled places for which the surface is exact.
	// Beyond it each tile of the grid is kriged from its nearest old spots and its nearest new ones.
	exactSpots = 600
	nearSpots  = 128
	tileSide   = 12
)

// variances returns the field's variance at the places of a grid, which go row by row.
func variances(ctx context.Context, known gp.Evidence, places []geo.Point, columns int) ([]float64, error) {
	if len(known.Measured)+len(known.Pending) <= exactSpots {
		return predict(ctx, known, places)
	}
	around := neighbourhoods(known)
	values, err := trendVariances(ctx, known, places)
	if err != nil {
		return nil, err
	}
	places = known.Anisotropy.Stretch(places)
	rows, across := len(places)/columns, (columns+tileSide-1)/tileSide
	failures := make([]error, across*((rows+tileSide-1)/tileSide))
	err = parallel.For(ctx, len(failures), func(tile int) {
		left, top := tile%across*tileSide, tile/across*tileSide
		width := min(tileSide, columns-left)
		var own []geo.Point
		for row := top; row < min(top+tileSide, rows); row++ {
			own = append(own, places[row*columns+left:][:width]...)
		}
		var found []float64
		found, failures[tile] = predict(ctx, around(geo.Bounds(own).Centre()), own)
		for i, variance := range found {
			values[(top+i/width)*columns+left+i%width] += variance
		}
	})
	return values, cmp.Or(err, cmp.Or(failures...))
}

func predict(ctx context.Context, known gp.Evidence, places []geo.Point) ([]float64, error) {
	kriging, err := gp.Krige(ctx, known)
	if err != nil {
		return nil, err
	}
	_, variances, err := kriging.Predict(ctx, places)
	return variances, err
}

// trendVariances returns about what estimating the trend adds to the variance. It judges by a selection of the spots.
func trendVariances(ctx context.Context, known gp.Evidence, places []geo.Point) ([]float64, error) {
	every := (len(known.Measured)+len(known.Pending))/exactSpots + 1
	thinned := func(spots []gp.Spot) (kept []gp.Spot) {
		for run := range slices.Chunk(spots, every) {
			kept = append(kept, run[0])
		}
		return kept
	}
	added := make([]float64, len(places))
	if known.Trend == nil {
		return added, nil
	}
	known.Measured, known.Pending = thinned(known.Measured), thinned(known.Pending)
	with, err := predict(ctx, known, places)
	if errors.Is(err, gp.ErrUndetermined) { // the selection misses a class
		return added, nil
	} else if err != nil {
		return nil, err
	}
	known.Trend = nil
	without, err := predict(ctx, known, places)
	for i := range without {
		added[i] = with[i] - without[i]
	}
	return added, err
}

// neighbourhoods returns a function that gives the evidence near a place of the stretched plane.
// It leaves out the trend, which a few spots close together would not settle.
func neighbourhoods(known gp.Evidence) func(centre geo.Point) gp.Evidence {
	// Spots that are pooled share no nugget. So it joins the noise, and a spot's count gives its precision, in parts of a lone sample's.
	const parts = 16
	single := known.Nugget + known.Noise
	nearest := func(spots []gp.Spot) func(geo.Point) []gp.Spot {
		spots = slices.Clone(spots)
		for i, place := range known.Anisotropy.Stretch(gp.Places(spots)) {
			if spots[i].Point = place; single > 0 {
				spots[i].Count = int(math.Round(parts * single / (known.Nugget + known.Noise/float64(spots[i].Count))))
			}
		}
		// Pooling spots that are much closer than the length scale lets a neighbourhood reach farther.
		spots = pooled(spots, known.Kernel.Length/16)
		tree := kdtree.New(gp.Places(spots), nil)
		return func(centre geo.Point) (near []gp.Spot) {
			for _, found := range tree.Nearest(make([]kdtree.Found, nearSpots), centre) {
				near = append(near, spots[found.Index])
			}
			return near
		}
	}
	measured, pending := nearest(known.Measured), nearest(known.Pending)
	return func(centre geo.Point) gp.Evidence {
		return gp.Evidence{Kernel: known.Kernel, Noise: parts * single, Mean: known.Mean, Measured: measured(centre), Pending: pending(centre)}
	}
}

// pooled joins the spots in each square of a given side into one, at their centre of mass.
func pooled(spots []gp.Spot, side float64) (pools []gp.Spot) {
	index := map[geo.Point]int{}
	for _, spot := range spots {
		square := xy(math.Floor((spot.X-spots[0].X)/side), math.Floor((spot.Y-spots[0].Y)/side))
		i, found := index[square]
		if !found {
			index[square], pools = len(pools), append(pools, spot)
			continue
		}
		pool := &pools[i]
		pool.Count += spot.Count
		pool.Point = pool.Towards(spot.Point, float64(spot.Count)/float64(pool.Count))
	}
	return pools
}
