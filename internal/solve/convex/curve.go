package convex

import "math"

// Charge is what a site's samples use of a limit at the least: Fixed once, and PerSample for each.
type Charge struct{ Fixed, PerSample float64 }

// Curve is what a site offers: the precision of each number of samples beyond those that it must have,
// and their charge in variance. Between whole numbers it is their convex hull.
type Curve struct {
	Levels []float64
	Charge
}

// Gain returns the most that one or more samples gain, on a tangent of the given slope, beyond their charge.
// It is -Inf when there is none to take.
func (c Curve) Gain(slope float64) float64 {
	best, paid := math.Inf(-1), c.Fixed
	for _, level := range c.Levels[1:] {
		paid += c.PerSample
		if gain := slope*level - paid; gain > best {
			best = gain
		}
	}
	return best - slope*c.Levels[0]
}

// efficientCount returns the number of samples that gives the most precision for its charge.
// The hull runs straight from none to there, and then sample by sample.
func (c Curve) efficientCount() int {
	levels, count := c.Levels, 1
	for count+1 < len(levels) && c.PerSample*(levels[count]-levels[0]) < (c.Fixed+c.PerSample*float64(count))*(levels[count+1]-levels[count]) {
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
func (c Curve) At(precision float64) Use {
	levels, last := c.Levels, len(c.Levels)-1
	if precision <= levels[0] {
		return Use{}
	}
	if precision >= levels[last] {
		return Use{Visit: 1, Samples: float64(last)}
	}
	count := c.efficientCount()
	if precision < levels[count] {
		visit := (precision - levels[0]) / (levels[count] - levels[0])
		return Use{visit, visit * float64(count), float64(count) / (levels[count] - levels[0])}
	}
	for precision > levels[count] {
		count++
	}
	if precision == levels[count] {
		return Use{Visit: 1, Samples: float64(count)}
	}
	rate := 1 / (levels[count] - levels[count-1])
	return Use{1, float64(count) - rate*(levels[count]-precision), rate}
}

// Balance returns the precision at which one more unit gains what it costs. At the present precision
// a unit gains slope and the site has the variance own; a change d makes the gain slope / (1 + d × own)².
func (c Curve) Balance(present, slope, own float64) float64 {
	count := c.efficientCount()
	from, cost := c.Levels[0], c.Fixed+c.PerSample*float64(count)
	for _, to := range c.Levels[count:] {
		rate, damping := cost/(to-from), 1+(to-present)*own
		if slope < rate*damping*damping {
			if at := present + (math.Sqrt(slope/rate)-1)/own; at > from {
				return min(at, to)
			}
			return from
		}
		from, cost = to, c.PerSample
	}
	return from
}

// Settle moves the precision at a slot to its best value given the others, unless the tangent bound loses
// no more than tolerance where it is. It returns the precision and its use.
func (u Update) Settle(slot int, c Curve, precision, tolerance float64) (float64, Use) {
	slope, use := u.slope(slot), c.At(precision)
	if max(0, c.Gain(slope))-slope*(precision-c.Levels[0])+use.Under(c.Charge) <= tolerance {
		return precision, use
	}
	best := c.Balance(precision, slope, u.q.Own(slot))
	if best != precision {
		u.Shift(slot, best-precision)
	}
	return best, c.At(best)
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
