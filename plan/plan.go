// Package plan is the result of planning: the routes, their figures, and how good they are.
package plan

// Version is the newest plan format that this release reads, and the one that it writes.
const Version = 1

// Status says what is known about a plan.
type Status string

const (
	// Optimal means proven: no plan within the limits leaves less variance.
	Optimal Status = "optimal"
	// Feasible means within the limits, and at most Gap from optimal.
	Feasible Status = "feasible"
	// Infeasible means that no plan exists.
	Infeasible Status = "infeasible"
)

// Plan holds one route for each robot of a mission, in the mission's order.
type Plan struct {
	Version int    `json:"version"`
	Status  Status `json:"status"`
	// PriorVariance and PosteriorVariance are weighted sums over the targets, before and after.
	PriorVariance     float64 `json:"prior_variance"`
	PosteriorVariance float64 `json:"posterior_variance"`
	// LowerBound is a variance that no plan goes below.
	LowerBound float64 `json:"lower_bound"`
	// Gap is (PosteriorVariance - LowerBound) / PosteriorVariance.
	Gap float64 `json:"gap"`
	// Method made the plan, and Stopped says why it ended: proof, gap, time, work, interrupt or done.
	Method  string  `json:"method,omitempty"`
	Stopped string  `json:"stopped,omitempty"`
	Routes  []Route `json:"routes"`
}

// Route is one robot's way. Each consecutive pair of stops is an edge.
type Route struct {
	Robot string `json:"robot"`
	// Energy is in mass × cost, and Distance is the sum of the legs' costs.
	Energy   float64 `json:"energy"`
	Distance float64 `json:"distance"`
	// Length is measured along the ground.
	Length float64 `json:"length"`
	// Time is in seconds, and 0 when the robot's speed is unknown.
	Time  float64 `json:"time,omitempty"`
	Stops []Stop  `json:"stops"`
}

// Stop is a site that a route touches. It has 0 samples where the route only passes.
type Stop struct {
	Site    string  `json:"site"`
	Samples int     `json:"samples"`
	X       float64 `json:"x"`
	Y       float64 `json:"y"`
	Z       float64 `json:"z"`
	// Load is the mass of samples aboard on leaving. Energy, Distance and Length are totals so far.
	Load     float64 `json:"load"`
	Energy   float64 `json:"energy"`
	Distance float64 `json:"distance"`
	Length   float64 `json:"length"`
	// Arrive and Depart are seconds from the start.
	Arrive float64 `json:"arrive,omitempty"`
	Depart float64 `json:"depart,omitempty"`
	// Line holds x, y and z along the leg that leads here, ends included. It is absent for a straight leg.
	Line [][3]float64 `json:"line,omitempty"`
}
