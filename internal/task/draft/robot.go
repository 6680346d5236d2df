package draft

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

func (d *draft) vehicleName() string { return strings.ReplaceAll(d.Vehicle, "_", " ") }

// chooseClearance takes the preset's unless the area is too tight for it. It returns the margin for a grid of sites.
func (d *draft) chooseClearance(trial *mission.Mission, edges *geo.SegmentTree) (margin float64) {
	const (
		// beyondClearance lets a route pass a site without touching the limit. leastMargin keeps samples off fences and ditches.
		beyondClearance, leastMargin = 1.25, 2
		// mostOfRoom is the share of the way from the edge to the innermost site that defaults may take.
		mostOfRoom = 0.4
	)
	room := 0.0
	for _, site := range trial.Sites {
		room = max(room, edges.Distance(placeOf(site)))
	}
	given := d.Robot["clearance"]
	d.clearance, _ = parseLength(cmp.Or(given, preset(d.Vehicle, "clearance"), "0")) // Loading reports a bad one.
	most := math.Inf(1)
	if d.Sites == "" {
		most = format.RoundDown(mostOfRoom * min(room, math.MaxFloat32))
	} else if room < d.clearance {
		most = 0
	}
	if given == "" && d.clearance > most {
		d.warn("the area is too tight for a %s's usual clearance of %s, so it is %s; make sure that this is safe, or give --clearance",
			d.vehicleName(), length(d.clearance), length(most))
		d.clearance = most
	}
	if trial.Area == nil && trial.KeepOut == nil {
		return 0
	}
	return max(beyondClearance*d.clearance, min(leastMargin, most))
}

// chooseWalk gives a walk a budget that cannot bind: far more than crossing the area once for each site.
func (d *draft) chooseWalk(trial *mission.Mission) {
	if !d.walk {
		return
	}
	const detours = 10
	stops := min(cmp.Or(d.MaxSamples, math.MaxInt32), len(trial.Sites)) + len(d.MustSample) + 1
	d.walkLimit = math.Pow(10, math.Ceil(math.Log10(detours*float64(stops)*max(1, geo.Bounds(sitePoints(trial.Sites)).Diagonal()))))
	d.note("no vehicle was described, so the plan is a short walk between the best places, with no limit on its length; for a vehicle give --vehicle")
}

// figure returns the value of a robot's key that the user did not give, or nothing to leave it out.
// A starting value is one that the user should replace.
func (d *draft) figure(row presetRow) (value, comment string, starting bool) {
	switch value = row.of(d.Vehicle); {
	case row.key == "max_samples_per_site" && !d.repeatsHelp():
		return "1", "with no noise_variance, repeats gain nothing", false
	case row.key == "max_slope" && len(d.Elevation) == 0:
		return "", "", false
	case row.key == "clearance" && value != "":
		value = length(d.clearance)
	case !d.walk || slices.Contains([]string{"max_samples_per_site", "speed", "sample_time", "max_slope"}, row.key):
	case row.key == "mass":
		return "1", "so that energy is metres on level ground", false
	case row.key == "sample_mass":
		return "0", "", false
	case row.key == "energy_budget":
		return digits(d.walkLimit), "far more than the walk needs", false
	case row.key != "rolling_resistance" || len(d.Elevation) == 0:
		return "", "", false
	}
	return value, row.comment, true
}

func (d *draft) writeRobot(p *yamlWriter) {
	if d.walk {
		p.heading("Someone on foot, held back only by the number of samples. Each figure marked * is a starting value.")
	} else {
		p.heading("Each figure marked * is a STARTING VALUE, not a measurement of your " + d.vehicleName() + ".\nReplace it before you rely on a plan.")
	}
	p.line("robots:\n  - name: "+d.Vehicle+"\n    vehicle: "+d.Vehicle, "")
	if d.startIsGuess {
		p.line("    start: "+d.Start, "* a stand-in near the middle")
	} else {
		p.line("    start: "+d.Start, "")
	}
	if d.End != "" {
		p.line("    end: "+d.End, "")
	}
	for _, row := range presets {
		value, comment, starting := d.figure(row)
		if given := d.Robot[row.key]; given != "" {
			value, comment = quote(given), row.comment
		} else if starting {
			comment = strings.TrimSpace("* " + comment)
		}
		if value != "" {
			p.line("    "+row.key+": "+value, comment)
		}
	}
}

// reviewClearance warns of the user's own sites that the clearance rules out.
func (d *draft) reviewClearance(m *mission.Mission, edges *geo.SegmentTree) {
	var near []string
	for _, site := range m.Sites {
		if !site.NoSampling && edges.Distance(placeOf(site)) < d.clearance {
			near = append(near, site.ID)
		}
	}
	if near != nil {
		d.warn("the clearance of %s keeps the %s from %s near an edge: %s; --clearance sets another",
			length(d.clearance), d.vehicleName(), format.Count(len(near), "site"), format.List(near))
	}
}

// reviewRobot warns when the robot cannot get far among the sites, or cannot carry what the laboratory takes.
func (d *draft) reviewRobot(m *mission.Mission) {
	robot := m.Robots[0]
	reach, size := (robot.EnergyBudget-robot.Reserve)/(robot.Mass+robot.IdlePower/robot.Speed), extent(m).Diagonal()
	if reach < size/3 {
		d.warn("the energy_budget takes the %s about %s on the level, and the sites span %s; raise it or choose a smaller area",
			d.vehicleName(), length(reach), length(size))
	}
	if robot.MaxPayload != nil && robot.SampleMass > 0 {
		const rounding = 1e-9
		if perTrip := math.Floor(*robot.MaxPayload/robot.SampleMass + rounding); perTrip >= 1 && perTrip*float64(max(1, robot.Trips)) < float64(d.MaxSamples) {
			d.warn("the %s carries %.0f samples a trip, so it cannot take %d; give --trips %.0f or a larger --max-payload",
				d.vehicleName(), perTrip, d.MaxSamples, math.Ceil(float64(d.MaxSamples)/perTrip))
		}
	}
}
