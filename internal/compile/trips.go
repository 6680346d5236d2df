package compile

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/plan"
)

// usedTrips returns the problem's robots whose routes belong in a plan: all but the idle trips, and at least one for each vehicle.
func usedTrips(p *problem.Problem, solution problem.Solution) []int {
	var used []int
	for robot, r := range p.Robots {
		keep := r.Trip == 0 || !solution[robot].Idle()
		if r.Trip == 1 && !keep {
			// A later trip can stand as the first only if it starts in the same state.
			next, replaced := p.Robots[robot+1], false
			for later := robot + 1; later < len(p.Robots) && p.Robots[later].Trip > 1; later++ {
				replaced = replaced || !solution[later].Idle()
			}
			next.Trip = 1
			keep = !replaced || r != next
		}
		if keep {
			used = append(used, robot)
		}
	}
	return used
}

// tripNumbers returns the number that each robot of the problem has in a plan that shows only the given ones.
func tripNumbers(p *problem.Problem, shown []int) []int {
	trips, made := make([]int, len(p.Robots)), map[int]int{}
	for _, robot := range shown {
		if r := &p.Robots[robot]; r.Trip > 0 {
			made[r.Vehicle]++
			trips[robot] = made[r.Vehicle]
		}
	}
	return trips
}

// driversOf returns the problem's robot for each of a plan's routes, as far as there are robots.
// A route without a trip number, as in a plan written by hand, is a further trip unless it names another robot.
func driversOf(p *problem.Problem, given *plan.Plan) []int {
	var drivers []int
	next := 0
	for _, route := range given.Routes {
		if next < len(p.Robots) && p.Robots[next].Trip > 1 {
			last := !slices.ContainsFunc(p.Robots[next:], func(r problem.Robot) bool { return r.Trip <= 1 })
			further := route.Trip > 1 || route.Trip == 0 && (route.Robot == p.Robots[next].Name || last)
			for !further && next < len(p.Robots) && p.Robots[next].Trip > 1 {
				next++
			}
		} else if route.Trip > 1 {
			break
		}
		if next == len(p.Robots) {
			break
		}
		drivers, next = append(drivers, next), next+1
	}
	return drivers
}
