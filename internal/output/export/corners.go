package export

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/geo"
)

// chord stands for the corners of a ring from first to last. Those count on past the ring's end.
type chord struct {
	ring, first, last int
	line              geo.Segment
	// farthest is the corner between them that is furthest off the chord, by off; -1 if there is none.
	farthest int
	off      float64
	// blocks says that the chord comes closer to the route than the corners did.
	blocks bool
}

// fewerCorners simplifies rings to so many corners in all, and returns how far they are then off. As in Douglas and Peucker's
// method it starts with few and adds the one that is furthest off. The geometry library's own knows nothing of a route that
// must stay clear. A corner that keeps the route clear, or a ring from crossing itself, is added even past the limit.
func fewerCorners(rings [][]geo.Point, corners int, route *indexedLine) (simple [][]geo.Point, off float64) {
	const negligible, room = 0.005, 2
	newChord := func(ring, first, last int) chord {
		at := func(i int) geo.Point { return rings[ring][i%len(rings[ring])] }
		c := chord{ring: ring, first: first, last: last, line: geo.Segment{A: at(first), B: at(last)}, farthest: -1}
		for i := first + 1; i < last; i++ {
			if distance := c.line.Distance(at(i)); distance >= c.off {
				c.farthest, c.off = i, distance
			}
		}
		if now := gap(route.tree, c.line, room); now < room && c.farthest >= 0 {
			before := float64(room)
			for i := first; i < last; i++ {
				before = gap(route.tree, geo.Segment{A: at(i), B: at(i + 1)}, before)
			}
			c.blocks = now < 0.9*before
		}
		if !c.blocks && c.farthest >= 0 { // or it passes the route on the wrong side
			cut := geo.Polygon{nil}
			for i := first; i <= last; i++ {
				cut[0] = append(cut[0], at(i))
			}
			c.blocks = geo.NewRegion([]geo.Polygon{cut}).Contains(route.line[0])
		}
		return c
	}
	var chords []chord
	for ring := range rings {
		chords = append(chords, newChord(ring, 0, len(rings[ring])))
	}
	for {
		next, needed := -1, false
		for i, c := range chords {
			if c.farthest < 0 {
				continue
			}
			must := c.blocks || spoilsRing(chords, i)
			if next < 0 || must && !needed || must == needed && c.off > chords[next].off {
				next, needed = i, must
			}
		}
		if next < 0 || !needed && (len(chords) >= corners || chords[next].off <= negligible) {
			break
		}
		c := chords[next]
		chords = slices.Replace(chords, next, next+1, newChord(c.ring, c.first, c.farthest), newChord(c.ring, c.farthest, c.last))
	}
	simple = make([][]geo.Point, len(rings))
	for _, c := range chords {
		simple[c.ring], off = append(simple[c.ring], c.line.A), math.Max(off, c.off)
	}
	return simple, off
}

// spoilsRing reports whether a chord's ring has fewer than three, or the chord meets one that is not next to it.
func spoilsRing(chords []chord, i int) bool {
	own, count := chords[i], 0
	for _, other := range chords {
		if other.ring != own.ring {
			continue
		}
		count++
		if other.first != own.first && other.line.A != own.line.B && other.line.B != own.line.A && other.line.Meets(own.line) {
			return true
		}
	}
	return count < 3
}
