package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// The statuses of a run.
const (
	proven   = "optimal"  // for the planner's own problem
	unproven = "feasible" // a limit ended the search
	finished = "done"     // for a planner that proves nothing
	noPlan   = "none"     // proven to have none: the robot stays where it is
	notFound = "unknown"  // a limit ended the search before any plan; the robot stays, too
)

// metric is one figure of a run. It is NaN where it has no meaning.
type metric int

const (
	reduction metric = iota
	variance
	energy
	distance
	perEnergy
	fits
	hasPlan
	stops
	samplesTaken
	targetError
	fieldError
	priorTargetError
	priorFieldError
	otherSites
	overPaperBound
	overGeneralBound
	seconds
	metrics
)

var metricNames = [metrics]string{
	"variance_reduction", "posterior_variance", "energy", "distance", "reduction_per_energy", "fits_energy_budget", "has_plan",
	"stops", "samples_taken", "rmse_targets", "rmse_field", "prior_rmse_targets", "prior_rmse_field",
	"other_sites", "over_paper_bound", "over_general_bound", "seconds",
}

// run is one planner's result on one scenario: a row of the table.
type run struct {
	scenario, sites int
	density, mass   float64
	// share is that of C-IPP's energy which makes up the budget; 0 where the budget is fixed.
	share, budget float64
	planner
	status string
	// route is written as "s0:3 s4:1": each stop's site and samples.
	route  string
	values [metrics]float64
}

var runColumns = []string{"scenario", "sites", "density", "sample_mass", "budget_share", "energy_budget", "method", "samples_per_site", "status", "route"}

func runHeader() string { return strings.Join(slices.Concat(runColumns, metricNames[:]), ",") }

// cell writes ten digits, which leaves out the rounding that differs between processors, and nothing for NaN.
func cell(value float64) string {
	if math.IsNaN(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'g', 10, 64)
}

// setting writes a number in full, so that it reads back as it was given.
func setting(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }

// optional is setting for a number whose 0 means none.
func optional(value float64) string {
	if value == 0 {
		return ""
	}
	return setting(value)
}

// line returns the run as CSV. No cell needs quotes.
func (r *run) line() string {
	cells := append(make([]string, 0, len(runColumns)+int(metrics)),
		strconv.Itoa(r.scenario), strconv.Itoa(r.sites), setting(r.density), setting(r.mass), optional(r.share),
		setting(r.budget), r.method, optional(float64(r.samples)), r.status, r.route)
	for _, value := range r.values {
		cells = append(cells, cell(value))
	}
	return strings.Join(cells, ",")
}

// parseRun undoes line.
func parseRun(line string) (run, error) {
	cells := strings.Split(line, ",")
	if len(cells) != len(runColumns)+int(metrics) {
		return run{}, fmt.Errorf("the run %q has %d columns", line, len(cells))
	}
	var failure error
	number := func(column int, absent float64) float64 {
		if cells[column] == "" {
			return absent
		}
		value, err := strconv.ParseFloat(cells[column], 64)
		if err != nil {
			failure = fmt.Errorf("the run %q: %w", line, err)
		}
		return value
	}
	r := run{
		scenario: int(number(0, 0)), sites: int(number(1, 0)), density: number(2, 0), mass: number(3, 0), share: number(4, 0), budget: number(5, 0),
		planner: planner{cells[6], int(number(7, 0))}, status: cells[8], route: cells[9],
	}
	for i := range r.values {
		r.values[i] = number(len(runColumns)+i, math.NaN())
	}
	return r, failure
}
