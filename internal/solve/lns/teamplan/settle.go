package teamplan

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/travel"
)

// settle makes a changed plan whole again and drives it. It reports false if a leg is missing or waits are circular.
func (w *Worker) settle() bool {
	for again := true; again; again = w.problem.HandOvers && w.dropBrokenHandOvers() {
		for i := range w.routes {
			if r := &w.routes[i]; r.stale && !w.tidy(r) {
				return false
			}
		}
	}
	return w.drive()
}

// tidy drops visits without a purpose, merges neighbours at one site, and bridges gaps.
func (w *Worker) tidy(r *route) bool {
	for i := r.last() - 1; i > 0 && !w.problem.Strict; i-- {
		if v := &r.visits[i]; v.samples == 0 && w.plain(v) {
			w.remove(r, i)
		}
	}
	for i := r.last(); i > 0; i-- {
		first, second := &r.visits[i-1], &r.visits[i]
		if first.site != second.site {
			continue
		}
		second.samples += first.samples
		if second.gives == 0 {
			second.gives, second.keeps = first.gives, first.keeps
		}
		if second.takes == 0 {
			second.takes = first.takes
		} else if first.takes != 0 {
			w.retag(first.takes, second.takes)
		}
		if *first = (visit{site: first.site, from: unknown}); len(r.visits) > 2 {
			r.visits = slices.Delete(r.visits, i-1, i)
		}
	}
	for i := 1; i < len(r.visits); i++ {
		if !r.refresh(i) && (!w.problem.Strict || !w.bridge(r, i) || !r.refresh(i)) {
			return false
		}
	}
	return true
}

// bridge replaces the leg that leads to visit i by a way through sites that strict rules still allow.
// Costs are blurred, so that another try finds another way.
func (w *Worker) bridge(r *route, i int) bool {
	from, to := r.visits[i-1].site, r.visits[i].site
	f, blur, toll := &w.frontier, 3*w.random.Float64(), w.random.Float64()
	f.Start(len(w.room), from)
	// Where edges are not listed, each site reached costs a pass over all of them.
	for tries := 0; r.Network.Listed() || tries*len(w.room) < 1<<18; tries++ {
		at, more := f.Next()
		if !more {
			break
		}
		if at == to {
			w.way = f.AppendWay(w.way[:0], to)
			for k, site := range w.way[:len(w.way)-1] {
				w.insert(r, i+k, site)
			}
			return true
		}
		travel.EachArc(r.Network, int(at), func(arc travel.Arc) {
			next := int32(arc.To)
			weight := f.Weight(at) + (arc.Cost+toll*arc.Length)*(1+blur*w.random.Float64())
			if f.Improves(next, weight) && (next == to && at != from || next != to && w.mayVisit(r, next)) {
				f.Reach(next, at, weight, weight)
			}
		})
	}
	return false
}
