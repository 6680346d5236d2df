package convex

import "math"

// Demand is how much of a limit a relaxed solution uses.
type Demand struct {
	Used float64
	give float64 // how much less it would use for each e-fold of the price, if no site replaced another
}

// Add counts a site's use under its tariff for the limit. Own is the site's variance.
func (d *Demand) Add(use Use, t Tariff, own float64) {
	d.Used += use.Cost(t)
	if use.rate > 0 {
		// Between two counts a site gives up 1 / (2 × own) of precision for each e-fold of its price.
		each := t.Price
		if use.Visit < 1 {
			each = use.Cost(t) / use.Samples
		}
		d.give += each * use.rate / (2*own + 1e-300)
	}
}

// PriceSearch looks for the price of a limit at which the demand is just what is spare.
type PriceSearch struct{ price, excess float64 }

// Next returns a better price than the one that gave the demand: by Newton's method at first, and then by the secant.
func (s *PriceSearch) Next(price float64, d Demand, spare float64) float64 {
	if price == 0 {
		return 0
	}
	// Sites do replace each other, and those at a corner of their curve give way too, later.
	excess, give := d.Used-spare, 0.3*d.give+0.5*max(spare, d.Used)+1e-300
	if s.price != 0 && s.price != price {
		give = min(max((s.excess-excess)/math.Log(price/s.price), give/3), give*3)
	}
	s.price, s.excess = price, excess
	return max(1e-100, price*math.Exp(min(max(excess/give, -1), 1)))
}
