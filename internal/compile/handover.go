package compile

import (
	"fmt"
	"math"
	"slices"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/plan"
)

// assumePaces gives robots without a speed that of the slowest teammate, or else 1, so that hand-overs have times.
// A robot with a time budget keeps its own terms, since a guess must not decide whether a plan is valid.
func assumePaces(p *problem.Problem) {
	if !p.HandOvers {
		return
	}
	slowest, timed := 0.0, false
	for _, robot := range p.Robots {
		slowest, timed = max(slowest, robot.Pace), timed || !math.IsInf(robot.Time, 1)
	}
	if slowest == 0 {
		if timed {
			return
		}
		slowest = 1
	}
	for i := range p.Robots {
		if robot := &p.Robots[i]; robot.Pace == 0 && math.IsInf(robot.Time, 1) {
			robot.Pace = slowest
		}
	}
}

func writeHandOvers(p *problem.Problem, robot int, transfers problem.Transfers, stop *plan.Stop) {
	for transfer := range transfers.All() {
		list, giver := &stop.Leave, robot
		if transfer.Collect {
			list, giver = &stop.Collect, transfer.Partner
		}
		written := plan.HandOver{Robot: p.Robots[transfer.Partner].Name, Samples: transfer.Samples}
		if transfer.Owner != giver {
			written.TakenBy = p.Robots[transfer.Owner].Name
		}
		alike := func(other plan.HandOver) bool {
			return other.Robot == written.Robot && other.TakenBy == written.TakenBy
		}
		if i := slices.IndexFunc(*list, alike); i >= 0 {
			(*list)[i].Samples += written.Samples
		} else {
			*list = append(*list, written)
		}
	}
}

// readHandOvers returns what a robot leaves and collects at a plan's stop.
// It fails on a name that is no robot's, and on a count that is not positive.
func readHandOvers(p *problem.Problem, robot int, stop *plan.Stop) (problem.Transfers, error) {
	var transfers problem.Transfers
	for i, written := range slices.Concat(stop.Leave, stop.Collect) {
		if written.Samples < 1 || written.Samples > math.MaxInt32 {
			return "", fmt.Errorf("%d is no number of samples to hand over", written.Samples)
		}
		partner, err := robotNamed(p, written.Robot)
		if err != nil {
			return "", err
		}
		transfer := problem.Transfer{Collect: i >= len(stop.Leave), Partner: partner, Owner: robot, Samples: written.Samples}
		if transfer.Collect {
			transfer.Owner = partner
		}
		if written.TakenBy != "" {
			if transfer.Owner, err = robotNamed(p, written.TakenBy); err != nil {
				return "", err
			}
		}
		transfers = transfers.With(transfer)
	}
	return transfers, nil
}

func robotNamed(p *problem.Problem, name string) (int, error) {
	robot := slices.IndexFunc(p.Robots, func(r problem.Robot) bool { return r.Name == name })
	if robot < 0 {
		return 0, fmt.Errorf("a hand-over names %q, which is no robot of the mission", name)
	}
	return robot, nil
}
