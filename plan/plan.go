// Package plan is the result of planning: the routes, their figures, and how good they are.
package plan

// Version is the newest plan format that this release reads, and the one that it writes.
const Version = 1

// Status says what is known about a plan.
type Status string

const (
	// Optimal means proven: no plan within the limits leaves less variance.
	Optimal Status = "optimal"
	// Feasible means at most Gap from optimal, and within the limits unless a baseline made it: see Plan.Breaches.
	Feasible Status = "feasible"
	// Infeasible means that no plan exists.
	Infeasible Status = "infeasible"
	// Invalid is what checking makes of a plan that breaks a rule of its mission.
	Invalid Status = "invalid"
)

// Plan holds one route for each robot of a mission, in the mission's order. A robot has one for each trip that it makes.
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
	// TypicalError is the root of PosteriorVariance over the sum of the targets' weights, and PriorTypicalError
	// that of PriorVariance. With one field they are in its unit, on the transformed scale. With several, see Fields.
	TypicalError      float64 `json:"typical_error,omitempty"`
	PriorTypicalError float64 `json:"prior_typical_error,omitempty"`
	// Fields holds each field's own figures, for a mission with a list of fields.
	Fields []Field `json:"fields,omitempty"`
	// LimitedBy is the key of the limit that holds the plan back, such as max_samples or energy_budget.
	LimitedBy string `json:"limited_by,omitempty"`
	// Survey holds the limits on all samples together that the plan was made under; nil when there was none.
	Survey *Survey `json:"survey,omitempty"`
	// Plane defines the coordinate system of the stops' X and Y, which are in metres even if it counts in feet.
	Plane string `json:"plane,omitempty"`
	// Method made the plan, and Stopped says why it ended: proof, gap, time, work, interrupt or done.
	Method  string `json:"method,omitempty"`
	Stopped string `json:"stopped,omitempty"`
	// Baseline is set when the method was one that ignores the load.
	Baseline *Baseline `json:"baseline,omitempty"`
	// OverBudget is set when a robot would use more energy than it may. Do not drive such a plan.
	OverBudget bool `json:"over_budget,omitempty"`
	// Breaches lists what is wrong with the plan. Only a baseline's plan, or one that was checked, can have any.
	Breaches []Breach `json:"breaches,omitempty"`
	// Warnings are what planning noticed but could carry on with.
	Warnings []string `json:"warnings,omitempty"`
	Routes   []Route  `json:"routes"`

	// zeros holds the places, such as "routes[0].energy", where a file gave 0 rather than nothing.
	zeros map[string]bool
}

// Survey is the limits on the samples of all robots together.
type Survey struct {
	MaxSamples *int     `json:"max_samples,omitempty"`
	MustSample []string `json:"must_sample,omitempty"`
	MinSpacing float64  `json:"min_spacing,omitempty"`
	// Precision is the typical error that was asked for. The plan's bound then holds for plans with no more samples
	// than it has, and it is proven that none with fewer than FewestSamples reaches the precision.
	Precision     float64 `json:"precision,omitempty"`
	FewestSamples int     `json:"fewest_samples,omitempty"`
}

// Field is what a plan does for one of several fields. Its figures are in that field's unit, without its weight.
type Field struct {
	Name              string  `json:"name"`
	PriorVariance     float64 `json:"prior_variance"`
	PosteriorVariance float64 `json:"posterior_variance"`
	TypicalError      float64 `json:"typical_error,omitempty"`
	PriorTypicalError float64 `json:"prior_typical_error,omitempty"`
}

// Valid reports whether the plan has no breach.
func (p *Plan) Valid() bool { return len(p.Breaches) == 0 }

// RobotOf returns the index, among the mission's robots, of the one that drives a route.
func (p *Plan) RobotOf(route int) int {
	robot := 0
	for _, later := range p.Routes[1 : route+1] {
		if later.Trip <= 1 {
			robot++
		}
	}
	return robot
}

// SureShare returns the share of the best possible reduction in variance that the plan is proven to reach.
func (p *Plan) SureShare() float64 {
	if p.PosteriorVariance <= p.LowerBound || p.PriorVariance <= p.LowerBound {
		return 1
	}
	return max(0, p.PriorVariance-p.PosteriorVariance) / (p.PriorVariance - p.LowerBound)
}

// Baseline is what a planner that ignores the load was given.
type Baseline struct {
	// Samples is what it takes at each sampled site, and Distance its budget.
	Samples  int     `json:"samples"`
	Distance float64 `json:"distance,omitempty"`
}

// Breach is one rule of its mission that a plan breaks, or one false figure in it.
type Breach struct {
	// Robot is empty when the breach is of the plan as a whole.
	Robot string `json:"robot,omitempty"`
	// Rule is a limit's key in the mission, such as energy_budget, or else route, strict or figure.
	Rule    string `json:"rule"`
	Message string `json:"message"`
}

func (b Breach) String() string {
	if b.Robot == "" {
		return b.Message
	}
	return b.Robot + ": " + b.Message
}

// Route is one robot's way. Each consecutive pair of stops is an edge.
type Route struct {
	Robot string `json:"robot"`
	// Trip counts from 1 for a robot that may make several, and is 0 for any other.
	Trip int `json:"trip,omitempty"`
	// Energy is in mass × cost, and Distance is the sum of the legs' costs.
	Energy   float64 `json:"energy"`
	Distance float64 `json:"distance"`
	// Length is measured along the ground.
	Length float64 `json:"length"`
	// Time is in seconds, and 0 when the robot's speed is unknown.
	Time float64 `json:"time,omitempty"`
	// WattHours is Energy as drawn from the battery, and 0 when the mission gives no units.
	WattHours float64 `json:"energy_wh,omitempty"`
	// Limits are those that the route was planned under, and that the plan's bound holds for.
	Limits *Limits `json:"limits,omitempty"`
	Stops  []Stop  `json:"stops"`
}

// Limits are a robot's limits, in the units of a route's figures. One that is nil does not bind.
type Limits struct {
	// Energy is the budget less the reserve.
	Energy   float64  `json:"energy"`
	Distance *float64 `json:"distance,omitempty"`
	Payload  *float64 `json:"payload,omitempty"`
	Time     *float64 `json:"time,omitempty"`
	// Samples is the most at one site.
	Samples int `json:"samples"`
	// Trips is the most that the robot could make; 0 means 1.
	Trips int `json:"trips,omitempty"`
}

// Stop is a site that a route touches. It has 0 samples where the route only passes.
type Stop struct {
	Site    string  `json:"site"`
	Samples int     `json:"samples"`
	X       float64 `json:"x"`
	Y       float64 `json:"y"`
	Z       float64 `json:"z"`
	// Lon and Lat are in degrees, and nil when the mission has no coordinate system.
	Lon *float64 `json:"lon,omitempty"`
	Lat *float64 `json:"lat,omitempty"`
	// Load is the mass of samples aboard on leaving. Energy, Distance and Length are totals so far.
	Load     float64 `json:"load"`
	Energy   float64 `json:"energy"`
	Distance float64 `json:"distance"`
	Length   float64 `json:"length"`
	// Arrive and Depart are seconds from the start.
	Arrive float64 `json:"arrive,omitempty"`
	Depart float64 `json:"depart,omitempty"`
	// Wait is the part of the stop, in seconds, spent waiting for a teammate's samples.
	Wait float64 `json:"wait,omitempty"`
	// Leave lists samples set down for teammates, after sampling. Collect lists those then taken up.
	Leave   []HandOver `json:"leave,omitempty"`
	Collect []HandOver `json:"collect,omitempty"`
	// Unloaded counts the samples that stay for good at an unloading site, those taken there included.
	Unloaded int `json:"unloaded,omitempty"`
	// Line holds x, y and z along the leg that leads here, ends included. It is absent for a straight leg.
	Line [][3]float64 `json:"line,omitempty"`
	// LonLatLine is Line with longitude and latitude in place of x and y.
	LonLatLine [][3]float64 `json:"lon_lat_line,omitempty"`
}

// HandOver is one side of a passing of samples between two robots.
type HandOver struct {
	// Robot is the teammate that the samples are left for, or collected from.
	Robot   string `json:"robot"`
	Samples int    `json:"samples"`
	// TakenBy is the robot that took the samples, which sets their mass. When empty, it is the one that leaves them.
	TakenBy string `json:"taken_by,omitempty"`
}
