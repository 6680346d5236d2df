package preflight

import (
	"math"

	"github.com/lipp-planner/lipp/internal/geo"
)

// Meeting returns where two vehicles that start together may come closer than least, or "" if they cannot.
// It allows for one being early and the other late. With anyTime, it does not rely on their timing at all.
// A copter meets a vehicle on the ground only where it takes off or lands.
func Meeting(a, b *Track, least float64, anyTime bool) string {
	const step = 0.25
	for i := 1; i < len(a.nodes); i++ {
		from, to := a.nodes[i-1], a.nodes[i]
		reach := geo.Bounds([]geo.Point{from.Point, to.Point}).Grown(least + step)
		steps := math.Ceil(distance(from, to)/step) + 1
		for k := 1; k < len(b.nodes); k++ {
			otherFrom, otherTo := b.nodes[k-1], b.nodes[k]
			if !reach.Overlaps(geo.Bounds([]geo.Point{otherFrom.Point, otherTo.Point})) || !anyTime && !overlap(from, to, otherFrom, otherTo) {
				continue
			}
			for n := 0.0; n < steps; n++ {
				// This piece of a's way is compared with the piece of b's that is within reach of it.
				first, last := along(from, to, n/steps), along(from, to, (n+1)/steps)
				here, there := first, [2]node{otherFrom, otherTo}
				if a.flies != b.flies {
					if a.flies && !from.grounded && !to.grounded || b.flies && !otherFrom.grounded && !otherTo.grounded {
						break
					}
					here.z, there[0].z, there[1].z = 0, 0, 0
				}
				enter, leave := withinReach(here, there[0], there[1], least+step/2)
				if enter <= leave && (anyTime || overlap(first, last, along(otherFrom, otherTo, enter), along(otherFrom, otherTo, leave))) {
					return a.where(here.Point)
				}
			}
		}
	}
	return ""
}

func distance(a, b node) float64 { return math.Hypot(a.Distance(b.Point), a.z-b.z) }

// overlap reports whether the times from a to b may meet those from c to d.
func overlap(a, b, c, d node) bool { return a.early <= d.late && c.early <= b.late }

func along(from, to node, share float64) node {
	mix := func(a, b float64) float64 {
		if math.IsInf(b, 1) {
			return b
		}
		return a + share*(b-a)
	}
	return node{Point: from.Towards(to.Point, share), z: mix(from.z, to.z), early: mix(from.early, to.early), late: mix(from.late, to.late)}
}

// withinReach returns the shares of the way between which a move is within reach of p. Enter is above leave if it never is.
func withinReach(p, from, to node, reach float64) (enter, leave float64) {
	length, away := distance(from, to), distance(p, from)
	if length == 0 && away <= reach {
		return 0, 1
	}
	ahead := (p.Minus(from.Point).Dot(to.Minus(from.Point)) + (p.z-from.z)*(to.z-from.z)) / length
	half := math.Sqrt(reach*reach - away*away + ahead*ahead)
	if math.IsNaN(half) {
		return 1, 0
	}
	return max(0, (ahead-half)/length), min(1, (ahead+half)/length)
}
