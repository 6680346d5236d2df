package teamplan

import (
	"math"
	"slices"
)

// settle makes a changed plan whole again and drives it. It reports false if a leg is missing or waits are circular.
func (w *Worker) settle() bool {
	for again := true; again; again = w.Problem.HandOvers && w.dropBrokenHandOvers() {
		for i := range w.routes {
			if r := &w.routes[i]; r.stale && !w.repair(r) {
				return false
			}
		}
	}
	return w.drive()
}

// repair drops visits without a purpose, merges neighbours at one site, and bridges gaps.
func (w *Worker) repair(r *route) bool {
	for i := r.last() - 1; i > 0 && !w.Problem.Strict; i-- {
		if v := &r.visits[i]; v.Samples == 0 && w.plain(v) {
			w.remove(r, i)
		}
	}
	for i := r.last(); i > 0; i-- {
		first, second := &r.visits[i-1], &r.visits[i]
		if first.Site != second.Site {
			continue
		}
		second.Samples += first.Samples
		if second.Gives == 0 {
			second.Gives, second.Keeps, second.Shares = first.Gives, first.Keeps, first.Shares
		}
		if second.Takes == 0 {
			second.Takes = first.Takes
		} else if first.Takes != 0 {
			w.retag(first.Takes, second.Takes)
		}
		if *first = newVisit(first.Site, 0); len(r.visits) > 2 {
			r.visits = slices.Delete(r.visits, i-1, i)
		}
	}
	for i := 1; i < len(r.visits); i++ {
		if !r.refresh(i) && (!w.Problem.Strict || !w.bridge(r, i) || !r.refresh(i)) {
			return false
		}
	}
	return true
}

// bridge replaces the leg that leads to visit i by a way through sites that strict rules still allow.
// Costs are blurred, so that another try finds another way.
func (w *Worker) bridge(r *route, i int) bool {
	end, blur, perLength := r.visits[i].Site, 3*w.Unit(), w.Unit()
	between, found := w.Connect(r.index, r.visits[i-1].Site, end, math.Inf(1), func(from, to int32) float64 {
		if to != end && !w.mayVisit(r, to) {
			return math.Inf(1)
		}
		return (r.oracles[0].Cost(from, to) + perLength*r.oracles[0].Length(from, to)) * (1 + blur*w.Unit())
	})
	for k, site := range between {
		w.insert(r, i+k, site)
	}
	return found
}
