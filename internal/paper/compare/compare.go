// Package compare sets LIPP's plan for one problem beside those of the baselines.
package compare

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
)

// The methods, as rows name them.
const (
	LIPP   = "lipp"
	CIPP   = "cipp"
	Greedy = "greedy"
)

// Options steer a comparison.
type Options struct {
	// Samples lists the baselines' samples a site; nil for a spread from 1 to the robot's most.
	Samples []int
	// Distance is the baselines' distance budget; 0 for the default.
	Distance float64
	// Search's deadline is shared among all the searches.
	Search solve.Options
	// Energy is the unit in which the text shows energies.
	Energy readable.Unit
	// Progress, if set, is told of each row before it is planned.
	Progress func(title string)
}

// Comparison is the result, as lipp compare --json prints it.
type Comparison struct {
	PriorVariance float64 `json:"prior_variance"`
	EnergyBudget  float64 `json:"energy_budget"`
	// DistanceBudget is the baselines', and DistanceSource says where it comes from.
	DistanceBudget float64 `json:"distance_budget"`
	DistanceSource string  `json:"distance_source"`
	// Rows has LIPP's first.
	Rows       []Row       `json:"methods"`
	PathLength *PathLength `json:"path_length,omitempty"`

	energy readable.Unit
}

// Row is one method's result.
type Row struct {
	Method string `json:"method"`
	// Samples is a baseline's at each site, and WithinBudget marks one that was held to the energy budget and payload.
	Samples      int  `json:"samples,omitempty"`
	WithinBudget bool `json:"within_budget"`
	// Complete means that no limit cut the method short: LIPP's and C-IPP's plans are then proven best, each for its own problem.
	Complete bool `json:"complete"`
	// NoPlan says why there are no Figures.
	NoPlan string `json:"no_plan,omitempty"`
	*Figures
}

// Figures are a plan's, with the load counted.
type Figures struct {
	Variance  float64 `json:"posterior_variance"`
	Reduction float64 `json:"variance_reduction"`
	Energy    float64 `json:"energy"`
	Distance  float64 `json:"distance"`
	// PerEnergy is nil for a plan that needs no energy.
	PerEnergy  *float64 `json:"reduction_per_energy"`
	FitsEnergy bool     `json:"fits_energy_budget"`
	// Breaks names every rule of the mission that the plan breaks.
	Breaks []problem.Rule `json:"breaks"`
	Stops  []Stop         `json:"stops"`

	route problem.Route
}

// Stop is a site that a route touches.
type Stop struct {
	Site    string `json:"site"`
	Samples int    `json:"samples"`
}

func figures(p *problem.Problem, route problem.Route) *Figures {
	evaluation := p.Evaluate(problem.Solution{route})
	final := evaluation.Final(0)
	f := &Figures{
		Variance: evaluation.Variance, Reduction: p.Objective.Prior() - evaluation.Variance, Distance: final.Distance,
		FitsEnergy: problem.Within(final.Energy, p.Robots[0].Energy), Breaks: []problem.Rule{}, route: route,
	}
	if !route.Idle() {
		f.Energy = p.Robots[0].Account.Energy(final.Energy)
	}
	if f.Energy > 0 {
		f.PerEnergy = new(f.Reduction / f.Energy)
	}
	for _, breach := range evaluation.Breaches {
		if !slices.Contains(f.Breaks, breach.Rule) {
			f.Breaks = append(f.Breaks, breach.Rule)
		}
	}
	for _, stop := range route {
		f.Stops = append(f.Stops, Stop{p.Names[stop.Site], stop.Samples})
	}
	return f
}

// Run plans with LIPP, with each baseline as the paper has it, and with each baseline held to the energy budget.
// If ctx ends after LIPP has a plan, the baselines that are left are reported as interrupted.
func Run(ctx context.Context, p *problem.Problem, options Options) (*Comparison, error) {
	if err := p.RequireOneCarrier("a comparison"); err != nil {
		return nil, err
	}
	counts := sampleCounts(options.Samples, p.Robots[0].MaxSamples)
	c := &Comparison{PriorVariance: p.Objective.Prior(), EnergyBudget: p.Robots[0].Account.Energy(p.Robots[0].Energy), Rows: []Row{{Method: LIPP, WithinBudget: true}}}
	c.energy = options.Energy
	if c.DistanceBudget, c.DistanceSource = baseline.DistanceBudget(p); options.Distance != 0 {
		c.DistanceBudget, c.DistanceSource = options.Distance, "as given"
	}
	for _, held := range []bool{false, true} {
		for _, method := range []string{CIPP, Greedy} {
			for _, samples := range counts {
				if err := (baseline.Options{Samples: samples, Distance: options.Distance}).Check(p); err != nil {
					return nil, err
				}
				c.Rows = append(c.Rows, Row{Method: method, Samples: samples, WithinBudget: held})
			}
		}
	}
	for i := range c.Rows {
		row := &c.Rows[i]
		if options.Progress != nil {
			options.Progress(row.Title())
		}
		search := options.Search
		if !search.Deadline.IsZero() {
			search.Deadline = time.Now().Add(time.Duration(float64(time.Until(search.Deadline)) * timeShare(c.Rows[i:])))
		}
		if err := c.fill(ctx, p, row, options.Distance, search); err != nil {
			return nil, err
		}
	}
	if classical := c.Rows[len(counts)]; classical.Figures != nil {
		c.PathLength = MeasurePathLength(p, c.Rows[0].route, classical.route)
		if c.PathLength != nil {
			c.PathLength.Samples = classical.Samples
		}
	}
	return c, nil
}

// sampleCounts returns the given counts in order, or all up to most, or a spread of them where those are many.
func sampleCounts(given []int, most int) []int {
	counts := slices.Clone(given)
	if counts == nil {
		counts = []int{1, min(2, most), (most + 2) / 2, most}
	}
	for i := range counts {
		counts[i] = cmp.Or(counts[i], most)
	}
	slices.Sort(counts)
	return slices.Compact(counts)
}

// timeShare returns the first row's share of the time that is left for all of them. What it does not use goes to the rest.
func timeShare(rows []Row) float64 {
	weights := map[string]float64{LIPP: 8, CIPP: 3, Greedy: 1}
	total := 0.0
	for _, row := range rows {
		total += weights[row.Method]
	}
	if rows[0].Method == Greedy {
		// It seldom needs its share, but cut short it is no longer the baseline.
		return min(1, 5/total)
	}
	return weights[rows[0].Method] / total
}

func (c *Comparison) fill(ctx context.Context, p *problem.Problem, row *Row, distance float64, search solve.Options) error {
	if row.Method == LIPP {
		result, err := solve.Run(ctx, p, search)
		if err == nil {
			row.Complete, row.Figures = result.Proven, figures(p, baseline.Tidy(p, result.Solution[0]))
		}
		return err
	}
	// A plan that fits as it is needs no holding.
	free := c.Rows[slices.IndexFunc(c.Rows, func(r Row) bool { return r.Method == row.Method && r.Samples == row.Samples })]
	if free.Figures != nil && free.FitsEnergy && !slices.Contains(free.Breaks, problem.RulePayload) {
		row.Complete, row.Figures = free.Complete, free.Figures
		return nil
	}
	if ctx.Err() != nil {
		row.NoPlan = "interrupted"
		return nil //nolint:nilerr // the rows so far are worth showing
	}
	run := baseline.CIPP
	if row.Method == Greedy {
		run = baseline.Greedy
	}
	result, err := run(ctx, p, baseline.Options{Samples: row.Samples, Distance: distance, WithinBudget: row.WithinBudget}, search)
	if err != nil {
		// LIPP has a plan, so whatever stops a baseline is the baseline's own.
		row.NoPlan, row.Complete = err.Error(), errors.Is(err, baseline.ErrNoRoute)
		return nil
	}
	row.Complete, row.Figures = result.Complete, figures(p, result.Solution[0])
	return nil
}
