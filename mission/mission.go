// Package mission describes what to plan: the sites, the field, the ground and the robots.
//
// A Mission holds plain numbers on one plane. Files, units and coordinate systems are
// resolved when it is loaded.
package mission

import (
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/crs"
)

// Version is the newest mission format that this release reads.
const Version = 1

// Rules says what a route may do at a site.
type Rules string

const (
	// Free lets a route pass any site without sampling, and pass it again. It is the default.
	Free Rules = "free"
	// Strict has a route visit each of its sites once and sample there at least once.
	Strict Rules = "strict"
)

// Mission is one planning task.
type Mission struct {
	Rules Rules
	Sites []Site
	// Edges lists the directed legs that exist. When nil, every pair of sites is joined.
	Edges []Edge
	// Targets are where the field should be known. When nil, they are the sites that can be sampled.
	Targets []Target
	// TargetIDs labels the Targets in predictions; nil for no labels.
	TargetIDs []string
	// Field, Observations and Transform describe a single field. [Mission.AllFields] also covers Fields.
	Field        Field
	Observations []Observation
	// Transform names what was applied to the observed values, such as "log"; empty for nothing.
	Transform string
	// FieldName and FieldUnit label the single field's values, as in "zinc" and "mg/kg". Both may be empty.
	FieldName, FieldUnit string
	// Fields takes the single field's place when each sample is analysed for several quantities.
	Fields  []NamedField
	Terrain Terrain
	// Area is where routes may go; when empty, anywhere. KeepOut is where they may not.
	Area, KeepOut []Polygon
	// Roads are lines that may be followed outside the area.
	Roads [][]Point
	// Flow is the current or wind; nil for none.
	Flow   *Flow
	Robots []Robot
	// HandOvers lets a robot leave samples at a site for a teammate.
	HandOvers bool
	// MaxSamples limits the plan's new samples, over all robots and trips; nil for no limit.
	MaxSamples *int
	// MinSpacing is the least distance between two sampled sites.
	MinSpacing float64

	// Files lists every file that the mission was read from, the mission's own first.
	Files []string
	// Warnings are what loading noticed but could carry on with.
	Warnings []string

	// own is the system of the user's coordinates, and plane that of the plane. Both are nil for plain lengths.
	own, plane *crs.System
	// tie is the weakest tie to WGS 84 among the systems that the mission uses.
	tie    crs.Tie
	origin origin
	// heightless holds the ids for which LacksHeight is true.
	heightless map[string]bool
}

// Point is a place on the mission's plane.
type Point = geo.Point

// Polygon is an outer ring followed by its holes.
type Polygon = geo.Polygon

// Site is a place that a route can visit.
type Site struct {
	ID      string
	X, Y, Z float64
	// NoSampling marks a place that is only passed, such as a gate. Strict rules ask no sample there.
	NoSampling bool
	// MustSample asks for at least one sample here. One that is already Taken counts.
	MustSample bool
	// Unload marks a site where robots leave their samples and go on light.
	Unload bool
	// Taken counts samples collected here before this plan. They inform the field, and use up the site's share.
	Taken int
	// Measured counts those of Taken whose values are among the observations, so that they inform the field only once.
	Measured int
}

// Edge is a directed leg between two sites, named by their ids.
type Edge struct {
	From, To string
	// Cost is taken from the geometry when nil.
	Cost *float64
}

// Target is a place whose variance counts in the objective, Weight times.
type Target struct{ X, Y, Weight float64 }

// Terrain says how the ground changes the cost of a leg.
type Terrain struct {
	// Alpha makes a leg cost length × max(0.1, 1 + Alpha × rise).
	Alpha float64
	// Elevation, when set, makes a leg the least-cost path over the ground.
	Elevation *Elevation
	// Resistance, when set, makes some ground dearer and some cheaper.
	Resistance *Resistance
}

// Elevation is a grid of heights on the mission's plane.
type Elevation struct {
	// Origin is the centre of the first cell. Cell (column, row) is centred
	// at (Origin.X + column × StepX, Origin.Y + row × StepY); both steps are positive.
	Origin        Point
	StepX, StepY  float64
	Columns, Rows int
	// Heights goes row by row. NaN is not ground.
	Heights []float32

	source elevationSource
}

// Robot is a vehicle or a person with its limits. Energies are in mass × cost, times in seconds.
// A nil limit does not bind.
type Robot struct {
	Name string
	// Start and End are site ids. An empty End means the start.
	Start, End        string
	Mass, SampleMass  float64
	MaxSamplesPerSite int
	// EnergyBudget less Reserve is what a plan may use.
	EnergyBudget, Reserve float64
	DistanceBudget        *float64
	MaxPayload            *float64
	TimeBudget            *float64
	// Speed is ground length a second; 0 when unknown.
	Speed float64
	// SampleEnergy and SampleTime are spent on each sample.
	SampleEnergy, SampleTime float64
	// Aboard counts the samples that the robot carries at its start.
	Aboard int
	// Trips is the most round trips that it makes, each with the whole of its budgets; 0 means 1.
	Trips int
	// IdlePower is the energy that it spends each second of a route, moving or standing. It needs a Speed.
	IdlePower float64
	// LoadExponent makes a leg need cost × Mass × ((Mass + load) / Mass)^LoadExponent; 0 means 1.
	LoadExponent float64
	// Clearance is the distance that its lines and stops keep from keep-out zones and from the area's edge.
	Clearance float64
	// Flight makes a copter pay for take-off, climbs, descents and hovering; nil for level flight alone.
	Flight *Flight
	// UnderWay is nil but in a remaining mission.
	UnderWay *UnderWay

	// Vehicle is rover, boat, copter, person or lunar_rover; empty when unstated.
	// A copter flies straight over the ground.
	Vehicle string
	// Alpha replaces the terrain's for this robot.
	Alpha *float64
	// MaxSlope is the steepest ground that the robot takes, in degrees; 0 for any.
	MaxSlope float64
	// RollingResistance turns a climb into flat ground: a metre up costs 1/RollingResistance metres.
	RollingResistance float64
	// Joules is the battery energy behind one unit of mass × cost; 0 when the mission gives no units.
	Joules float64
	// Units are those in which its figures are shown.
	Units Units
}

// Flight is how a copter moves up and down. A second of climbing, descending or hovering costs what one of level flight does.
type Flight struct {
	// Height is kept above the ground between stops, and SampleHeight while it samples.
	Height, SampleHeight float64
	// ClimbSpeed and DescentSpeed are in metres a second.
	ClimbSpeed, DescentSpeed float64
	// Airborne says that the first route begins in the air, as after a replan, and so needs no take-off.
	Airborne bool
}
