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
	await := func(tag int32, more int) {
		posts[tag] = post{posts[tag].robot, posts[tag].stop, posts[tag].awaited + more}
	}
	for robot := range tags {
		for stop, v := range tags[robot] {
			posts[v.Takes] = post{robot, stop, posts[v.Takes].awaited}
			await(v.Gives, 1)
			for share := v.Shares; share != nil; share = share.Next {
				await(share.Tag, 1)
			}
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
		leave := func(tag int32, owner, samples int) {
			if to := posts[tag]; samples > 0 {
				there := &solution[to.robot][to.stop]
				stop.Transfers = stop.Transfers.With(problem.Transfer{Partner: to.robot, Owner: owner, Samples: samples})
				there.Transfers = there.Transfers.With(problem.Transfer{Collect: true, Partner: robot, Owner: owner, Samples: samples})
			}
		}
		for share := v.Shares; share != nil; share = share.Next {
			samples := min(own[robot], int(share.Samples))
			own[robot] -= samples
			leave(share.Tag, robot, samples)
			await(share.Tag, -1)
		}
		foreign[robot][robot] += max(0, own[robot]-int(v.Keeps))
		own[robot] = min(own[robot], int(v.Keeps))
		for owner, samples := range foreign[robot] {
			leave(v.Gives, owner, samples)
		}
		await(v.Gives, -1)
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
			v, given := &plan.Routes[robot][i], 0
			own += stop.Samples
			for transfer := range stop.Transfers.All() {
				if key := (pile{stop.Site, robot, transfer.Partner, transfer.Owner}); !transfer.Collect {
					tag := claims[key][transfer.Samples-1]
					if v.Gives != 0 && v.Gives != tag {
						v.Shares, given = &Share{v.Gives, int32(given), v.Shares}, 0
					}
					if transfer.Owner == robot {
						own, given = max(0, own-transfer.Samples), given+transfer.Samples
					}
					v.Gives, v.Keeps, claims[key] = tag, int32(own), claims[key][transfer.Samples:]
				}
			}
			if p.Unloads(stop.Site) {
				own = 0
			}
		}
	}
}
