package testkit

import (
	"math"
	"strconv"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Grid returns a round trip from a corner of the unit square, over a slightly uneven grid of side² sites that are also its targets.
func Grid(side int) *problem.Problem {
	p := &problem.Problem{}
	var places []travel.Place
	var weights []float64
	for i := range side * side {
		point := geo.Point{X: float64(i%side) / float64(side), Y: float64(i/side)/float64(side) + math.Sin(float64(i))/100}
		places, p.Places, weights = append(places, travel.Place{X: point.X, Y: point.Y}), append(p.Places, point), append(weights, 1)
		p.Names, p.Room = append(p.Names, "s"+strconv.Itoa(i)), append(p.Room, 2)
	}
	p.Objective = objective.Sum{gp.NewModel(gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.15}, 0.1, p.Places, p.Places, weights)}
	none := math.Inf(1)
	p.Robots = []problem.Robot{{Network: travel.NewOpen(places, 0), Mass: 1, SampleMass: 0.03, MaxSamples: 2, Energy: 7, Distance: none, Payload: none, Time: none}}
	return p
}
