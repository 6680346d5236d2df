package lns

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// cargo counts samples by the robot that took them.
type cargo []int32

func (c cargo) total() (samples int32) {
	for _, count := range c {
		samples += count
	}
	return samples
}

// give takes out what a robot leaves for teammates at a visit, its own samples last, and tells leave of each kind.
func (c cargo) give(robot int, v *visit, leave func(tag int32, owner int, samples int32)) {
	part := func(tag, wanted int32) {
		for i := 1; i <= len(c) && wanted > 0; i++ {
			if owner := (robot + i) % len(c); c[owner] > 0 {
				samples := min(c[owner], wanted)
				c[owner], wanted = c[owner]-samples, wanted-samples
				leave(tag, owner, samples)
			}
		}
	}
	for first := v.portions; first != nil; first = first.next {
		part(first.tag, first.samples)
	}
	part(v.gives, c.total()-v.keeps)
}

// takers yields the tags of the visits that this one leaves samples for.
func (v *visit) takers(yield func(tag int32) bool) {
	if v.gives != 0 && yield(v.gives) {
		for part := v.portions; part != nil && yield(part.tag); {
			part = part.next
		}
	}
}

// writeTransfers follows the samples through a solution, which has a visit for each stop, and writes down whose are left
// and collected where. It counts anew because a way between visits may pass an unloading site.
func writeTransfers(p *problem.Problem, solution problem.Solution, visits [][]visit) {
	type place struct{ robot, stop int }
	takers, awaited := map[int32]place{}, map[int32]int{}
	next, aboard := make([]int, len(visits)), make([]cargo, len(visits))
	for robot := range visits {
		aboard[robot] = make(cargo, len(visits))
		aboard[robot][robot] = int32(p.Robots[robot].Aboard)
		for stop, v := range visits[robot] {
			takers[v.takes] = place{robot, stop}
			for tag := range v.takers {
				awaited[tag]++
			}
		}
	}
	arrive := func(robot int, stop *problem.Stop, v *visit) {
		if aboard[robot][robot] += int32(stop.Samples); v.gives == 0 {
			return
		}
		aboard[robot].give(robot, v, func(tag int32, owner int, samples int32) {
			taker := takers[tag].robot
			there := &solution[taker][takers[tag].stop]
			stop.Transfers = stop.Transfers.With(problem.Transfer{Partner: taker, Owner: owner, Samples: int(samples)})
			there.Transfers = there.Transfers.With(problem.Transfer{Collect: true, Partner: robot, Owner: owner, Samples: int(samples)})
		})
		for tag := range v.takers {
			awaited[tag]--
		}
	}
	for moved := true; moved; {
		moved = false
		for robot, route := range solution {
			for ; next[robot] < 2*len(route); next[robot], moved = next[robot]+1, true {
				stop, v := &route[next[robot]/2], &visits[robot][next[robot]/2]
				if next[robot]%2 == 0 {
					arrive(robot, stop, v)
					continue
				} else if awaited[v.takes] > 0 {
					break
				}
				for transfer := range stop.Transfers.All() {
					if transfer.Collect {
						aboard[robot][transfer.Owner] += int32(transfer.Samples)
					}
				}
				if p.Unloads(stop.Site) {
					clear(aboard[robot])
				}
			}
		}
	}
}

// readTransfers tags visits, of which there is one for each stop of a valid solution.
func readTransfers(p *problem.Problem, solution problem.Solution, visits [][]visit) {
	// claims holds, for each sample that is collected, in order, the tag of the visit that does so.
	type pile struct{ site, giver, taker, owner int }
	claims, tag := map[pile][]int32{}, int32(1)
	for robot, route := range solution {
		for i, stop := range route {
			for transfer := range stop.Transfers.All() {
				if key := (pile{stop.Site, transfer.Partner, robot, transfer.Owner}); transfer.Collect {
					visits[robot][i].takes, claims[key] = tag, append(claims[key], slices.Repeat([]int32{tag}, transfer.Samples)...)
				}
			}
			if visits[robot][i].takes != 0 {
				tag++
			}
		}
	}
	for robot, route := range solution {
		aboard := p.Robots[robot].Aboard
		for i, stop := range route {
			v, given, collected := &visits[robot][i], 0, 0
			aboard += stop.Samples
			for transfer := range stop.Transfers.All() {
				if transfer.Collect {
					collected += transfer.Samples
					continue
				}
				key := pile{stop.Site, robot, transfer.Partner, transfer.Owner}
				tag := claims[key][transfer.Samples-1]
				if v.gives != 0 && v.gives != tag {
					v.portions, given = &portion{v.gives, int32(given), v.portions}, 0
				}
				aboard, given = aboard-transfer.Samples, given+transfer.Samples
				v.gives, v.keeps, claims[key] = tag, int32(aboard), claims[key][transfer.Samples:]
			}
			if aboard += collected; p.Unloads(stop.Site) {
				aboard = 0
			}
		}
	}
}
