package teamplan

import (
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// simplest returns a valid plan as a solution, less the hand-overs that it can do without, and the unloading
// and meandering that only waste energy. With budget to spare, annealing has no reason to drop them.
func (w *Worker) simplest(p *plan) problem.Solution {
	w.load(p)
	w.drive()
	for k := range w.routes {
		r := &w.routes[k]
		for i := r.last(); i >= 0; i = min(i-1, r.last()) {
			most := math.Inf(1)
			switch v := &r.visits[i]; {
			case v.gives != 0:
				v.gives = 0
				r.touch()
			case v.samples == 0 && w.unloads(v.site) && w.removable(r, i):
				most = r.used.energy
				w.remove(r, i)
			default:
				continue
			}
			if w.settle() && len(w.journal) == 0 && w.excess() == 0 && r.used.energy < most {
				w.commit()
			} else {
				w.rollback()
				w.drive()
			}
		}
	}
	w.straighten()
	return w.solution()
}

// straighten spends a few milliseconds at most on orders that save energy.
func (w *Worker) straighten() {
	energy := func() (sum float64) {
		for k := range w.routes {
			sum += w.routes[k].used.energy
		}
		return sum
	}
	visits, least := w.visits(), energy()
	for range min(2*visits*visits, 150_000/visits) {
		if w.rearrange(w.anyVisit()); w.settle() && len(w.journal) == 0 && w.excess() == 0 && energy() < least*(1-1e-9) {
			least = energy()
			w.commit()
		} else {
			w.rollback()
		}
	}
	w.drive()
}

// solution writes the present plan out with every site that it touches.
func (w *Worker) solution() problem.Solution {
	solution := make(problem.Solution, len(w.routes))
	tags := make([][]visit, len(w.routes)) // the visit at each stop, if any
	for robot := range w.routes {
		visits := w.routes[robot].visits
		route, at := problem.Route{{Site: int(visits[0].site), Samples: int(visits[0].samples)}}, []visit{visits[0]}
		for i, v := range visits[1:] {
			w.way = w.routes[robot].oracles[v.oracle].AppendWay(w.way[:0], visits[i].site, v.site)
			for _, site := range w.way {
				route, at = append(route, problem.Stop{Site: int(site)}), append(at, visit{})
			}
			route[len(route)-1].Samples += int(v.samples)
			at[len(at)-1] = v
		}
		solution[robot], tags[robot] = route, at
	}
	if w.problem.HandOvers {
		writeTransfers(w.problem, solution, tags)
	}
	return solution
}

// writeTransfers follows the samples through a solution, and writes down whose are left and collected where.
// It counts anew because a way between visits may pass an unloading site.
func writeTransfers(p *problem.Problem, solution problem.Solution, tags [][]visit) {
	type post struct {
		robot, stop, awaited int
	}
	posts := map[int32]post{}
	for robot := range tags {
		for stop, v := range tags[robot] {
			taken := posts[v.takes]
			posts[v.takes] = post{robot, stop, taken.awaited}
			given := posts[v.gives]
			posts[v.gives] = post{given.robot, given.stop, given.awaited + 1}
		}
	}
	next, own, foreign := make([]int, len(tags)), make([]int, len(tags)), make([][]int, len(tags))
	for robot := range tags {
		own[robot], foreign[robot] = p.Robots[robot].Aboard, make([]int, len(tags))
	}
	halfStep := func(robot int) bool {
		stop, v := &solution[robot][next[robot]/2], tags[robot][next[robot]/2]
		if next[robot]%2 == 1 {
			if v.takes != 0 && posts[v.takes].awaited > 0 {
				return false
			}
			for transfer := range stop.Transfers.All() {
				if transfer.Collect {
					foreign[robot][transfer.Owner] += transfer.Samples
				}
			}
			if p.Unloads(stop.Site) {
				own[robot] = 0
				clear(foreign[robot])
			}
			return true
		}
		if own[robot] += stop.Samples; v.gives == 0 {
			return true
		}
		to := posts[v.gives]
		posts[v.gives] = post{to.robot, to.stop, to.awaited - 1}
		foreign[robot][robot] += max(0, own[robot]-int(v.keeps))
		own[robot] = min(own[robot], int(v.keeps))
		for owner, samples := range foreign[robot] {
			if there := &solution[to.robot][to.stop]; samples > 0 {
				stop.Transfers = stop.Transfers.With(problem.Transfer{Partner: to.robot, Owner: owner, Samples: samples})
				there.Transfers = there.Transfers.With(problem.Transfer{Collect: true, Partner: robot, Owner: owner, Samples: samples})
			}
		}
		clear(foreign[robot])
		return true
	}
	for moved := true; moved; {
		moved = false
		for robot := range tags {
			for ; next[robot] < 2*len(tags[robot]) && halfStep(robot); next[robot]++ {
				moved = true
			}
		}
	}
}

// adopt makes the store's best solution the record, if it is better and the worker can follow it.
// It changes the present plan.
func (w *Worker) adopt() {
	solution, variance := w.incumbent.Best()
	reduction := w.incumbent.Prior() - variance
	if solution == nil || w.record.exists() && reduction <= w.record.reduction+1e-9*math.Abs(reduction) {
		return
	}
	w.load(w.abridge(solution))
	for oracle := int8(1); w.settle(); oracle++ {
		if w.excess() == 0 {
			w.store(&w.record)
			w.record.reduction, w.offered = reduction, reduction
			return
		}
		hastened := false
		for k := range w.routes {
			if r := &w.routes[k]; int(oracle) < len(r.oracles) && r.used.time > r.limit.time {
				r.hasten(oracle, 0, len(r.visits))
				hastened = true
			}
		}
		if !hastened {
			return
		}
	}
}

// abridge turns a valid solution into a plan with a visit for each stop. Settling drops those that only pass.
func (w *Worker) abridge(solution problem.Solution) *plan {
	// Each sample to be collected, in order, with the tag of the visit that does so.
	type claim struct {
		site, giver, taker, owner int
		tag                       int32
	}
	var claims []claim
	p, tag := &plan{visits: make([][]visit, len(solution))}, int32(0)
	for robot, route := range solution {
		for _, stop := range route {
			v := visit{site: int32(stop.Site), samples: int32(stop.Samples), from: unknown}
			for transfer := range stop.Transfers.All() {
				if !transfer.Collect {
					continue
				}
				if v.takes == 0 {
					tag++
					v.takes = tag
				}
				claims = append(claims, slices.Repeat([]claim{{stop.Site, transfer.Partner, robot, transfer.Owner, tag}}, transfer.Samples)...)
			}
			p.visits[robot] = append(p.visits[robot], v)
		}
	}
	for robot, route := range solution {
		own := w.problem.Robots[robot].Aboard
		for i, stop := range route {
			v := &p.visits[robot][i]
			own += stop.Samples
			for transfer := range stop.Transfers.All() {
				for k := 0; k < transfer.Samples && !transfer.Collect; k++ {
					first := slices.IndexFunc(claims, func(c claim) bool { return c == claim{stop.Site, robot, transfer.Partner, transfer.Owner, c.tag} })
					v.gives, claims[first].site = claims[first].tag, -1
					if transfer.Owner == robot {
						own = max(0, own-1)
					}
					v.keeps = int32(own)
				}
			}
			if w.problem.Unloads(stop.Site) {
				own = 0
			}
		}
		if len(route) == 1 {
			p.visits[robot] = slices.Insert(p.visits[robot], 0, visit{site: int32(route[0].Site), from: unknown})
		}
	}
	return p
}
