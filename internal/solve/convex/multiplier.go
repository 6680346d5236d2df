package convex

import "math"

// Demand is how much of a limit a relaxed solution uses.
type Demand struct {
	Used       float64
	elasticity float64 // how much less it would use for each e-fold of the multiplier, if no site replaced another
}

// Add counts a site's use under its charge for the limit. Own is the site's variance.
func (d *Demand) Add(use Use, t Charge, own float64) {
	d.Used += use.Under(t)
	if use.rate > 0 {
		// Between two counts a site gives up 1 / (2 × own) of precision for each e-fold of its multiplier.
		each := t.PerSample
		if use.Visit < 1 {
			each = use.Under(t) / use.Samples
		}
		d.elasticity += each * use.rate / (2*own + 1e-300)
	}
}

// MultiplierSearch looks for the multiplier of a limit at which the demand is just what is spare.
type MultiplierSearch struct{ multiplier, excess float64 }

// Next returns a better multiplier than the one that gave the demand: by Newton's method at first, and then by the secant.
func (s *MultiplierSearch) Next(multiplier float64, d Demand, spare float64) float64 {
	if multiplier == 0 {
		return 0
	}
	// Sites do replace each other, and those at a corner of their curve give way too, later.
	excess, elasticity := d.Used-spare, 0.3*d.elasticity+0.5*max(spare, d.Used)+1e-300
	if s.multiplier != 0 && s.multiplier != multiplier {
		elasticity = min(max((s.excess-excess)/math.Log(multiplier/s.multiplier), elasticity/3), elasticity*3)
	}
	s.multiplier, s.excess = multiplier, excess
	return max(1e-100, multiplier*math.Exp(min(max(excess/elasticity, -1), 1)))
}
