package fit

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
)

// group is one factor of the likelihood: the density of its own spots, given some that come earlier.
type group struct {
	spots []gp.Spot // the given ones, then its own
	given int
	// distances holds those between the spots, which every evaluation needs.
	distances linalg.Triangle
}

const (
	mostExact = 500
	firstOwn  = 200
	mostOwn   = 48
	mostGiven = 72
)

// newGroups returns one group, and so the exact likelihood, for up to mostExact spots. For more it follows
// Vecchia: spots come in random order, in rounds that double their number, and each cluster of a round
// is given only the nearest earlier spots. Early rounds see the long range, and late ones the short.
func newGroups(spots []gp.Spot) []group {
	if len(spots) <= mostExact {
		return []group{newGroup(nil, spots)}
	}
	spots = slices.Clone(spots)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(spots), func(i, j int) { spots[i], spots[j] = spots[j], spots[i] })
	groups := []group{newGroup(nil, spots[:firstOwn])}
	var split func(begin, end int)
	split = func(begin, end int) {
		own := spots[begin:end]
		if len(own) <= mostOwn {
			groups = append(groups, newGroup(nearest(spots[:begin], own), own))
			return
		}
		low, high := bounds(own)
		slices.SortFunc(own, func(a, b gp.Spot) int {
			if high.X-low.X > high.Y-low.Y {
				return cmp.Compare(a.X, b.X)
			}
			return cmp.Compare(a.Y, b.Y)
		})
		split(begin, (begin+end)/2)
		split((begin+end)/2, end)
	}
	for done := firstOwn; done < len(spots); done *= 2 {
		split(done, min(2*done, len(spots)))
	}
	return groups
}

// nearest returns the mostGiven spots of earlier that lie closest to any of own.
func nearest(earlier, own []gp.Spot) []gp.Spot {
	gaps := make([]float64, len(earlier))
	for i, spot := range earlier {
		gaps[i] = spot.Distance(own[0].Point)
		for _, other := range own[1:] {
			if gap := spot.Distance(other.Point); gap < gaps[i] {
				gaps[i] = gap
			}
		}
	}
	reach := slices.Sorted(slices.Values(gaps))[mostGiven-1]
	var given []gp.Spot
	for i, gap := range gaps {
		if gap <= reach {
			given = append(given, earlier[i])
		}
	}
	return given
}

func newGroup(given, own []gp.Spot) group {
	g := group{spots: slices.Concat(given, own), given: len(given)}
	g.distances = linalg.NewTriangle(len(g.spots))
	for i, row := range g.distances {
		for j := range row {
			row[j] = g.spots[i].Distance(g.spots[j].Point)
		}
	}
	return g
}
