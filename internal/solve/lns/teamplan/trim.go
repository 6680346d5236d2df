package teamplan

import "math"

// trim takes out samples, always those that give the least for the overrun that they cause, until the plan is valid.
// It reports false if that does not help.
func (w *Worker) trim() bool {
	for w.excess() > 0 {
		w.foresee()
		worst := cut{ratio: math.Inf(1)}
		for k := range w.routes {
			for i := range w.routes[k].visits {
				w.tryCuts(&worst, &w.routes[k], i)
			}
		}
		r := worst.route
		if r == nil {
			return false
		}
		if w.Want(r.visits[worst.visit].Site); worst.whole {
			w.remove(r, worst.visit)
		} else {
			w.take(r, worst.visit, -1)
		}
		if !w.settle() {
			return false
		}
	}
	return true
}

// cut is one sample fewer at a visit, or the whole visit.
type cut struct {
	route *route
	visit int
	whole bool
	ratio float64
}

func (w *Worker) tryCuts(worst *cut, r *route, i int) {
	v, f := &r.visits[i], &r.figures[i]
	overEnergy, overDistance := r.used.Energy-r.limit.Energy, r.used.Distance-r.limit.Distance
	if overEnergy <= 0 && overDistance <= 0 && f.lateIn >= 0 && f.taken.headroom >= 0 || !w.Changeable(v.Site) {
		return
	}
	try := func(whole bool, samples int32, saved usage) {
		count := float64(samples)
		relief := share(saved.Energy+count*(r.SampleMass*f.taken.cost+r.SampleEnergy), overEnergy) + share(saved.Distance, overDistance) +
			share(saved.Time+count*r.SampleTime, -f.lateIn) + share(count*r.SampleMass, -f.taken.headroom)
		if relief <= 0 {
			return
		}
		loss := 1.0
		if w.Tracking {
			if loss = 0; samples > 0 {
				loss = -w.Gain(v.Site, -samples)
			}
		}
		if v.Site == w.Favoured {
			if loss += 1e3 * w.Worth; samples == v.Samples {
				return
			}
		}
		if ratio := loss / relief * w.Bias(); ratio < worst.ratio {
			*worst = cut{r, i, whole, ratio}
		}
	}
	whole := w.removable(r, i) && w.plain(v)
	if v.Samples > w.least(r, i) && (v.Samples > 1 || !whole) {
		try(false, 1, usage{})
	}
	if whole {
		before, after := r.visits[i-1].Site, &r.visits[i+1]
		oracle := r.oracles[after.Way]
		if detour := v.cost + after.cost - oracle.Cost(before, after.Site); !math.IsInf(detour, -1) {
			try(true, v.Samples, usage{Energy: detour * (r.Mass + r.figures[i-1].load), Distance: detour,
				Time: r.Pace * (v.length + after.length - oracle.Length(before, after.Site))})
		}
	}
}

// share returns how much of an overrun a saving removes; 0 if there is none.
func share(saving, overrun float64) float64 {
	if overrun <= 0 {
		return 0
	}
	return min(saving/overrun, 1)
}
