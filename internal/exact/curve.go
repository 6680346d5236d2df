package exact

import "math"

// costCurve is the convex hull of what a site's samples cost against the precision that they give.
// Its first piece runs from no extra sample to the best bargain, and each later piece adds one sample.
type costCurve struct {
	levels       []float64 // precision by extra samples
	fixed, price float64
	bargain      int
}

func newCostCurve(levels []float64, fixed, price float64) costCurve {
	bargain := 1
	for ; bargain+1 < len(levels); bargain++ {
		if price*(levels[bargain]-levels[0]) >= (fixed+price*float64(bargain))*(levels[bargain+1]-levels[bargain]) {
			break
		}
	}
	return costCurve{levels, fixed, price, bargain}
}

// use returns the share of a visit and the extra samples that give a precision.
func (c *costCurve) use(precision float64) (visit, samples float64) {
	if precision <= c.levels[0] {
		return 0, 0
	}
	if precision < c.levels[c.bargain] {
		visit = (precision - c.levels[0]) / (c.levels[c.bargain] - c.levels[0])
		return visit, visit * float64(c.bargain)
	}
	for k := c.bargain + 1; k < len(c.levels); k++ {
		if precision < c.levels[k] {
			return 1, float64(k) - (c.levels[k]-precision)/(c.levels[k]-c.levels[k-1])
		}
	}
	return 1, float64(len(c.levels) - 1)
}

// balance returns the precision at which one more unit gains what it costs. At the present precision
// a unit gains slope and the site has the variance own; a change d makes the gain slope / (1 + d × own)².
func (c *costCurve) balance(present, slope, own float64) float64 {
	from, cost := c.levels[0], c.fixed+c.price*float64(c.bargain)
	for _, to := range c.levels[c.bargain:] {
		rate, damping := cost/(to-from), 1+(to-present)*own
		if slope < rate*damping*damping {
			if at := present + (math.Sqrt(slope/rate)-1)/own; at > from {
				return min(at, to)
			}
			return from
		}
		from, cost = to, c.price
	}
	return from
}
