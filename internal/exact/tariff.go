package exact

import "math"

// setTariffs spreads energy over the sites, so that the sum over the sites of any plan is no more than the plan uses.
//
// A sample costs its mass times the way still to go. A gap also costs at least the largest detour of the
// candidates that it takes in. That is shared out: the shares of a gap's nearest candidates, however many,
// add up to no more than the detour of the farthest of them.
func (r *relaxation) setTariffs() {
	in, n := r.in, r.n
	for _, v := range r.q.sites {
		// Until the end, a candidate's tariff holds its least cost at one sample and at its most.
		r.tariffs[v] = tariff{math.Inf(1), math.Inf(1)}
	}
	for index := range r.ledger.gaps {
		gap, candidates := &r.ledger.gaps[index], n.gap(index)
		shares := r.shareDetours(gap, candidates)
		for i, c := range candidates {
			price, t := gap.candidatePrice(in, c), &r.tariffs[c.site]
			if one := shares[i] + price; one < t.fixed {
				t.fixed = one
			}
			if all := shares[i] + price*float64(n.sites[c.site].high); all < t.price {
				t.price = all
			}
		}
	}
	for _, v := range r.q.sites {
		// The least cost over the gaps is concave in the count, so its chord is below it.
		switch state, t := &n.sites[v], &r.tariffs[v]; {
		case state.placed || state.high == 0:
			*t = tariff{}
		case state.high == 1:
			*t = tariff{price: t.fixed}
		default:
			price := (t.price - t.fixed) / float64(state.high-1)
			*t = tariff{fixed: t.fixed - price, price: price}
		}
	}
	for position, v := range n.route {
		r.tariffs[v].price = r.ledger.stopPrice(in, position)
	}
}

// shareDetours returns each candidate's share of the gap's detour, as near to its weight's proportion as the rule allows.
// The rates are the slopes of the lower convex hull of detour against summed weight.
func (r *relaxation) shareDetours(gap *gapUse, candidates []candidate) []float64 {
	shares, sums := r.shares[:len(candidates)], r.weights[:len(candidates)+1]
	if kShare == 0 || r.n.energyPrice == 0 {
		clear(shares)
		return shares
	}
	height := func(point int32) float64 {
		if point == 0 {
			return 0
		}
		return max(0, gap.detour(candidates[point-1]))
	}
	hull := append(r.hull[:0], 0)
	for i, c := range candidates {
		shares[i] = r.weight(gap, c)
		sums[i+1] = sums[i] + shares[i]
		if shares[i] == 0 {
			continue
		}
		point := int32(i + 1)
		for len(hull) > 1 {
			a, b := hull[len(hull)-2], hull[len(hull)-1]
			if (height(b)-height(a))*(sums[point]-sums[b]) < (height(point)-height(b))*(sums[b]-sums[a]) {
				break
			}
			hull = hull[:len(hull)-1]
		}
		hull = append(hull, point)
	}
	for k, b := range hull[1:] {
		a, total := hull[k], 0.0
		for _, weight := range shares[a:b] {
			total += weight
		}
		rate := (height(b) - height(a)) / total
		for i := a; i < b; i++ {
			shares[i] *= rate
		}
	}
	return shares
}

// weight says how much a candidate should be charged in a gap: what it would gain there for free,
// and more so when the relaxed solution uses it.
func (r *relaxation) weight(gap *gapUse, c candidate) float64 {
	n := r.n
	state, levels := &n.sites[c.site], r.in.precision[c.site]
	if state.high == 0 {
		return 0
	}
	gain := bestGain(levels, 0, state.high, r.q.leverage[r.slot[c.site]], n.energyPrice*gap.candidatePrice(r.in, c)+n.countPrice)
	if !(gain > 1e-150) {
		return 0
	}
	return gain * (kFloor + state.precision/levels[state.high])
}
