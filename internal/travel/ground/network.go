package ground

import (
	"context"
	"time"

	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Network is a travel.Network that can say why a leg is missing, and judge other lines than its own.
type Network interface {
	travel.Network
	// Closed returns why a site is off the ground that the robot may use, as in "lies in a keep-out zone", or "".
	Closed(site int) string
	// WhyNot says why there is no leg between two sites and what to do, or "" if the ground is not the reason.
	WhyNot(from, to int, names []string) string
	// Follow returns the leg along a line, whose ends are the two sites.
	// If the robot may not follow it, it returns why, as in "crosses a keep-out zone".
	Follow(from, to int, line []travel.Place) (leg travel.Leg, refusal string)
	// LeastCostPerLength and LeastLengthPerDistance return a cost and a length, for each unit of distance
	// on the plane, that no leg goes below.
	LeastCostPerLength() float64
	LeastLengthPerDistance() float64
	travel.Approximate
}

// Conditions is all that makes one line dearer than another for a robot. The zero value is level ground.
type Conditions struct {
	// Elevation, unless nil, is the ground that the robot drives on, with its Ability.
	Elevation *geo.Grid
	Ability
	// Alpha multiplies a leg's cost by max(0.1, 1 + Alpha × rise). It plays no part beside Elevation.
	Alpha float64
	// Resistance is for a robot on the ground, and Flow for one in water or air. At most one is set.
	Resistance *Resistance
	Flow       *Flow
	Flight     *Flight
	// Deadline, unless it is zero, is when a plan is due. On a large map the lines are coarse if fine ones would take too long.
	Deadline time.Time
}

// Network returns the cheapest legs under the conditions. Unless edges is nil it has just those that leave each site.
func (l *Land) Network(ctx context.Context, conditions Conditions, edges [][]Edge) (network Network, err error) {
	switch flow := conditions.Flow; {
	case conditions.Elevation != nil || conditions.Resistance != nil || flow != nil && flow.East != nil:
		network, err = l.terrain(ctx, conditions, edges)
	case flow != nil:
		network, err = l.flat(ctx, conditions.Alpha, flow.Uniform.Times(1/flow.Speed))
	default:
		network, err = l.flat(ctx, conditions.Alpha, geo.Point{})
	}
	if err == nil && conditions.Flight != nil {
		network, err = l.flown(ctx, network, *conditions.Flight)
	}
	if err != nil || edges == nil {
		return network, err
	}
	return only(ctx, network, edges)
}
