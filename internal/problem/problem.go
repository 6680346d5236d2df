// Package problem is the mission as numbers, with the one evaluator of energy and variance.
// Sites and robots are indices here. No file, unit or coordinate system reaches this far.
package problem

import (
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/travel"
)

// Slack is the share of itself by which a limit may be exceeded, so that rounding never rejects an exact fit.
const Slack = 1e-9

// Within reports whether used respects limit.
func Within(used, limit float64) bool { return used <= limit*(1+Slack) }

// Problem is what the searches solve. Nothing changes it once it is built; a shallow copy may be varied.
type Problem struct {
	// Strict has each robot visit each site of its route once, and sample there if the site has Room.
	Strict    bool
	Objective objective.Sum
	// Places holds where the sites are, for travel.
	Places []geo.Point
	// Names holds the sites' ids, for messages.
	Names []string
	// Room holds the most samples that the whole team may take at each site.
	Room []int
	// Unload marks the sites where robots leave their samples; nil when there is none.
	Unload    []bool
	HandOvers bool
	// Robots holds one entry for each route. A vehicle that makes several trips stands here once for each.
	Robots []Robot

	// MaxSamples limits the samples of all robots together; nil for no limit.
	MaxSamples *int
	// Required marks the sites that must be sampled at least once; nil when there is none.
	Required []bool
	// MinSpacing is the least distance between the Places of two sampled sites.
	MinSpacing float64
}

// Robot is one vehicle. A limit that does not bind is +Inf.
type Robot struct {
	Name       string
	Network    travel.Network
	Start, End int
	// Mass is the empty robot's (R0 in the paper), and SampleMass one sample's (λ).
	Mass, SampleMass float64
	// MaxSamples is the most that it takes at one site (S).
	MaxSamples int
	// Aboard counts the samples that it carries at the start.
	Aboard int
	// Taken counts, by site, its own samples from before this route. It is nil but for a team that is replanned.
	// A pointer keeps robots comparable.
	Taken *[]int
	// Delay is how long after the team's common start its route begins. Its own times and its Time limit count
	// from that beginning, so Delay matters only for who waits for whom at a hand-over.
	Delay float64
	// Energy, Distance, Payload and Time are its limits. The reserve is already taken off Energy.
	Energy, Distance, Payload, Time float64
	// SampleEnergy and SampleTime are spent on each sample.
	SampleEnergy, SampleTime float64
	// Pace is the time for one unit of ground length; 0 when the speed is unknown.
	Pace float64
	// IdlePower is spent for each second that the route lasts: moving, sampling or waiting.
	IdlePower float64

	// Vehicle is its index among the mission's robots, and Trip counts from 1 if that makes several.
	Vehicle, Trip int
	// Account turns its totals into the mission's terms. The searches have no use for it.
	Account Account
	// Joules is the battery energy in one unit of the mission's energy; 0 when unknown.
	Joules float64
	// EnergyUnit names the unit in which messages give its energy, and UnitSize is the energy in one; "" for plain numbers.
	EnergyUnit string
	UnitSize   float64
}

// StartLoad returns the mass of the samples aboard at the start.
func (r *Robot) StartLoad() float64 { return float64(r.Aboard) * r.SampleMass }

// EnergyPerLength returns the idle energy of one unit of a leg's Length. It comes on top of cost × (mass + load).
func (r *Robot) EnergyPerLength() float64 { return r.IdlePower * r.Pace }

// EnergyPerSample returns all that taking one sample costs, idle energy included.
func (r *Robot) EnergyPerSample() float64 { return r.SampleEnergy + r.IdlePower*r.SampleTime }

// Sites returns the number of sites.
func (p *Problem) Sites() int { return len(p.Room) }

// MostSamples returns the most samples that the robot may take at the site.
func (p *Problem) MostSamples(robot, site int) int {
	r := &p.Robots[robot]
	if r.Taken != nil {
		return max(0, min(p.Room[site], r.MaxSamples-(*r.Taken)[site]))
	}
	return min(p.Room[site], r.MaxSamples)
}

// LeastSamplesOf is LeastSamples for one robot of a team: strict rules ask nothing where it may take nothing.
func (p *Problem) LeastSamplesOf(robot, site int) int {
	return min(p.LeastSamples(site), p.MostSamples(robot, site))
}

// LeastSamples returns the fewest samples that a robot must take at a site on its route.
func (p *Problem) LeastSamples(site int) int {
	if p.Strict && p.Room[site] > 0 && !p.Unloads(site) {
		return 1
	}
	return 0
}

// Unloads reports whether robots leave their samples at the site. Strict rules do not apply there.
func (p *Problem) Unloads(site int) bool { return p.Unload != nil && p.Unload[site] }

// Carrying reports whether every robot carries all of its own samples to its end.
func (p *Problem) Carrying() bool { return p.Unload == nil && !p.HandOvers }

// Alone returns the problem with only the given robot.
func (p *Problem) Alone(robot Robot) *Problem {
	alone := *p
	alone.Robots, alone.HandOvers = []Robot{robot}, false
	return &alone
}
