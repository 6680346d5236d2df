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
		if w.want(r.visits[worst.visit].site); worst.whole {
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
	overEnergy, overDistance := r.used.energy-r.limit.energy, r.used.distance-r.limit.distance
	if overEnergy <= 0 && overDistance <= 0 && f.lateIn >= 0 && f.taken.headroom >= 0 || !w.changeable(v.site) {
		return
	}
	try := func(whole bool, samples int32, saved usage) {
		count := float64(samples)
		relief := share(saved.energy+count*(r.SampleMass*f.taken.cost+r.SampleEnergy), overEnergy) + share(saved.distance, overDistance) +
			share(saved.time+count*r.SampleTime, -f.lateIn) + share(count*r.SampleMass, -f.taken.headroom)
		if relief <= 0 {
			return
		}
		loss := 1.0
		if w.tracking {
			if loss = 0; samples > 0 {
				loss = -w.tracker.Gain(v.site, -samples)
			}
		}
		if v.site == w.favoured {
			if loss += 1e3 * w.worth; samples == v.samples {
				return
			}
		}
		if ratio := loss / relief * (1 - w.noise*w.random.Float64()); ratio < worst.ratio {
			*worst = cut{r, i, whole, ratio}
		}
	}
	whole := w.removable(r, i) && w.plain(v)
	if v.samples > w.least(r, i) && (v.samples > 1 || !whole) {
		try(false, 1, usage{})
	}
	if whole {
		before, after := r.visits[i-1].site, &r.visits[i+1]
		oracle := r.oracles[after.oracle]
		if detour := v.cost + after.cost - oracle.Cost(before, after.site); !math.IsInf(detour, -1) {
			try(true, v.samples, usage{energy: detour * (r.Mass + r.figures[i-1].load), distance: detour,
				time: r.Pace * (v.length + after.length - oracle.Length(before, after.site))})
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
