package fit

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// group is one factor of the likelihood: the density of its own spots, given some that come earlier.
type group struct {
	members []int // the given spots, then its own
	given   int
}

const (
	mostExact = 500
	firstOwn  = 200
	mostOwn   = 48
	mostGiven = 72
)

// newGroups returns one group, and so the exact likelihood, for up to mostExact places. For more it follows
// Vecchia: places come in random order, in rounds that double their number, and each cluster of a round
// is given only the nearest earlier places. Early rounds see the long range, and late ones the short.
func newGroups(places []geo.Point) []group {
	order := make([]int, len(places))
	for i := range order {
		order[i] = i
	}
	if len(places) <= mostExact {
		return []group{{members: order}}
	}
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
	groups := []group{{members: order[:firstOwn]}}
	var split func(begin, end int)
	split = func(begin, end int) {
		own := order[begin:end]
		ownPlaces := each(own, func(spot int) geo.Point { return places[spot] })
		if len(own) <= mostOwn {
			given := nearest(places, order[:begin], ownPlaces)
			groups = append(groups, group{slices.Concat(given, own), len(given)})
			return
		}
		size := geo.Bounds(ownPlaces).Size()
		slices.SortFunc(own, func(a, b int) int {
			if size.X > size.Y {
				return cmp.Compare(places[a].X, places[b].X)
			}
			return cmp.Compare(places[a].Y, places[b].Y)
		})
		split(begin, (begin+end)/2)
		split((begin+end)/2, end)
	}
	for done := firstOwn; done < len(order); done *= 2 {
		split(done, min(2*done, len(order)))
	}
	return groups
}

// nearest returns the mostGiven of the earlier places that lie closest to any of own.
func nearest(places []geo.Point, earlier []int, own []geo.Point) []int {
	gaps := make([]float64, len(earlier))
	for i, spot := range earlier {
		gaps[i] = math.Inf(1)
		for _, other := range own {
			if gap := places[spot].Distance(other); gap < gaps[i] {
				gaps[i] = gap
			}
		}
	}
	reach := slices.Sorted(slices.Values(gaps))[mostGiven-1]
	var given []int
	for i, gap := range gaps {
		if gap <= reach {
			given = append(given, earlier[i])
		}
	}
	return given
}
