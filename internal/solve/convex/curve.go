package convex

import "math"

// Charge is what a site's samples use of a limit at the least: Fixed once, and PerSample for each.
type Charge struct{ Fixed, PerSample float64 }

// Curve is what a site offers: the precision of each number of samples beyond those that it must have.
// Between whole numbers it is their convex hull under a charge in variance.
//
// The charge is an argument because a struct of both would not fit in registers, which slows the searches by a tenth.
type Curve []float64

// Gain returns the most that one or more samples gain, on a tangent of the given slope, beyond their charge.
// It is -Inf when there is none to take.
func (c Curve) Gain(slope float64, charge Charge) float64 {
	least, paid := math.Inf(1), charge.Fixed
	for _, level := range c[1:] {
		paid += charge.PerSample
		least = min(least, paid-slope*level) // min compiles to fewer instructions than max, and to no branch
	}
	return -least - slope*c[0]
}

// efficientCount returns the number of samples that gives the most precision for its charge.
// The hull runs straight from none to there, and then sample by sample.
func (c Curve) efficientCount(charge Charge) int {
	count := 1
	for count+1 < len(c) && charge.PerSample*(c[count]-c[0]) < (charge.Fixed+charge.PerSample*float64(count))*(c[count+1]-c[count]) {
		count++
	}
	return count
}

// Use is a point on a Curve.
type Use struct {
	Visit, Samples float64
	// rate is the samples for each unit of precision there; 0 at a corner.
	rate float64
}

// Under returns what a use comes to under a charge.
func (u Use) Under(t Charge) float64 { return u.Visit*t.Fixed + u.Samples*t.PerSample }

// At returns the share of a visit, and the samples, that give a precision.
func (c Curve) At(precision float64, charge Charge) Use {
	last := len(c) - 1
	if precision <= c[0] {
		return Use{}
	}
	if precision >= c[last] {
		return Use{Visit: 1, Samples: float64(last)}
	}
	count := c.efficientCount(charge)
	if precision < c[count] {
		visit := (precision - c[0]) / (c[count] - c[0])
		return Use{visit, visit * float64(count), float64(count) / (c[count] - c[0])}
	}
	for precision > c[count] {
		count++
	}
	if precision == c[count] {
		return Use{Visit: 1, Samples: float64(count)}
	}
	rate := 1 / (c[count] - c[count-1])
	return Use{1, float64(count) - rate*(c[count]-precision), rate}
}

// Balance returns the precision at which one more unit gains what it costs. At the present precision
// a unit gains slope and the site has the variance own; a change d makes the gain slope / (1 + d × own)².
func (c Curve) Balance(present, slope, own float64, charge Charge) float64 {
	count := c.efficientCount(charge)
	from, cost := c[0], charge.Fixed+charge.PerSample*float64(count)
	for _, to := range c[count:] {
		rate, damping := cost/(to-from), 1+(to-present)*own
		if slope < rate*damping*damping {
			if at := present + (math.Sqrt(slope/rate)-1)/own; at > from {
				return min(at, to)
			}
			return from
		}
		from, cost = to, charge.PerSample
	}
	return from
}

// Settle moves the precision at a slot to its best value given the others, unless the tangent bound loses
// no more than tolerance where it is. It returns the precision and its use.
func (u Update) Settle(slot int, c Curve, charge Charge, precision, tolerance float64) (float64, Use) {
	slope, use := u.slope(slot), c.At(precision, charge)
	if max(0, c.Gain(slope, charge))-slope*(precision-c[0])+use.Under(charge) <= tolerance {
		return precision, use
	}
	best := c.Balance(precision, slope, u.q.Own(slot), charge)
	if best != precision {
		u.Shift(slot, best-precision)
	}
	return best, c.At(best, charge)
}

// Chord returns the charge that costs one for one sample and all for the most.
// It is below any cost that is concave in the count, such as the least of several charges.
func Chord(one, all float64, most int) Charge {
	if most <= 1 {
		return Charge{PerSample: one}
	}
	perSample := (all - one) / float64(most-1)
	return Charge{Fixed: one - perSample, PerSample: perSample}
}
