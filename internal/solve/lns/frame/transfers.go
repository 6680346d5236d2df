package frame

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
)

// writeTransfers follows the samples through a solution, and writes down whose are left and collected where.
// It counts anew because a way between visits may pass an unloading site.
func writeTransfers(p *problem.Problem, solution problem.Solution, tags [][]Visit) {
	type post struct {
		robot, stop, awaited int
	}
	posts := map[int32]post{}
	for robot := range tags {
		for stop, v := range tags[robot] {
			taken := posts[v.Takes]
			posts[v.Takes] = post{robot, stop, taken.awaited}
			given := posts[v.Gives]
			posts[v.Gives] = post{given.robot, given.stop, given.awaited + 1}
		}
	}
	next, own, foreign := make([]int, len(tags)), make([]int, len(tags)), make([][]int, len(tags))
	for robot := range tags {
		own[robot], foreign[robot] = p.Robots[robot].Aboard, make([]int, len(tags))
	}
	halfStep := func(robot int) bool {
		stop, v := &solution[robot][next[robot]/2], tags[robot][next[robot]/2]
		if next[robot]%2 == 1 {
			if v.Takes != 0 && posts[v.Takes].awaited > 0 {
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
		if own[robot] += stop.Samples; v.Gives == 0 {
			return true
		}
		to := posts[v.Gives]
		posts[v.Gives] = post{to.robot, to.stop, to.awaited - 1}
		foreign[robot][robot] += max(0, own[robot]-int(v.Keeps))
		own[robot] = min(own[robot], int(v.Keeps))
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

// readTransfers tags the visits of a plan that has one for each stop of a valid solution.
func readTransfers(p *problem.Problem, solution problem.Solution, plan *Plan) {
	// claims holds, for each sample that is collected, in order, the tag of the visit that does so.
	type pile struct{ site, giver, taker, owner int }
	claims, tag := map[pile][]int32{}, int32(0)
	for robot, route := range solution {
		for i, stop := range route {
			tag++
			for transfer := range stop.Transfers.All() {
				if key := (pile{stop.Site, transfer.Partner, robot, transfer.Owner}); transfer.Collect {
					plan.Routes[robot][i].Takes, claims[key] = tag, append(claims[key], slices.Repeat([]int32{tag}, transfer.Samples)...)
				}
			}
			if plan.Routes[robot][i].Takes == 0 {
				tag--
			}
		}
	}
	for robot, route := range solution {
		own := p.Robots[robot].Aboard
		for i, stop := range route {
			v := &plan.Routes[robot][i]
			own += stop.Samples
			for transfer := range stop.Transfers.All() {
				if key := (pile{stop.Site, robot, transfer.Partner, transfer.Owner}); !transfer.Collect {
					if transfer.Owner == robot {
						own = max(0, own-transfer.Samples)
					}
					v.Gives, v.Keeps, claims[key] = claims[key][transfer.Samples-1], int32(own), claims[key][transfer.Samples:]
				}
			}
			if p.Unloads(stop.Site) {
				own = 0
			}
		}
	}
}
