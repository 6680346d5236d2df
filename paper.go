package lipp

import (
	"cmp"
	"context"
	"io"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/paper/compare"
	"github.com/lipp-planner/lipp/internal/paper/miqp"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Comparison holds a row for the plan and for each baseline. It marshals to JSON, and WriteText lays it out for people.
type Comparison = compare.Comparison

// CompareOptions steer [Compare].
type CompareOptions struct {
	// Search limits all the searches together. Of it, only TimeLimit, Work, Gap, Seed and Threads apply.
	Search Options
	// Samples lists the baselines' samples at each site; nil for up to four counts, from 1 to the most allowed.
	Samples []int
	// Distance is the baselines' distance budget; 0 for the mission's, or else as far as the empty robot could go.
	Distance float64
	// Progress, if set, is told of each row before it is planned.
	Progress func(title string)
}

// Compare plans a mission of one robot, and sets the paper's baselines, which ignore the load, beside the plan.
func Compare(ctx context.Context, m *mission.Mission, options CompareOptions) (*Comparison, error) {
	given := options.Search
	search, err := Options{TimeLimit: given.TimeLimit, Work: given.Work, Gap: given.Gap, Seed: given.Seed, Threads: given.Threads}.repeated()
	if err != nil {
		return nil, err
	}
	p, err := compileValid(ctx, m)
	if err != nil {
		return nil, err
	}
	return compare.Run(ctx, p, compare.Options{
		Samples: options.Samples, Distance: options.Distance, Search: search, Progress: options.Progress,
		Energy: readable.UnitsOf(m, 0, &plan.Route{}).Energy,
	})
}

// ModelOptions choose among the forms of the paper's model. The zero value is the corrected model as an LP file.
type ModelOptions struct {
	// Format is lp or mps.
	Format string
	// Method is lipp, or cipp for the model that ignores the load.
	Method string
	// Objective is squares, which suits SCIP, or printed for equation (25) as the paper has it.
	Objective string
	// Load is corrected, or printed for equation (14) as the paper has it, which lets plans go over budget.
	Load string
	// Samples and Distance are as in [Baseline], for the method cipp.
	Samples  int
	Distance float64
}

// Validate returns a [*mission.Error] for options that no mission could be written with.
func (o ModelOptions) Validate() error {
	for _, choice := range [][]string{
		{"format", o.Format, "lp", "mps"}, {"method", o.Method, "lipp", "cipp"},
		{"objective", o.Objective, "squares", "printed"}, {"load", o.Load, "corrected", "printed"},
	} {
		if name, given, allowed := choice[0], choice[1], choice[2:]; !slices.Contains(allowed, cmp.Or(given, allowed[0])) {
			return fault.New("", "--%s cannot be %q", name, given).WithHint("use %s", strings.Join(allowed, " or "))
		}
	}
	switch {
	case o.Method != "cipp" && (o.Samples != 0 || o.Distance != 0):
		return fault.New("", "--samples and --distance are for C-IPP's model").WithHint("add --method cipp, or set the limits in the mission")
	case o.Method == "cipp" && o.Load == "printed":
		return fault.New("", "C-IPP's model has no load").WithHint("leave out --load")
	}
	return nil
}

// WriteModel writes a mission of one robot as the paper's mixed-integer quadratic program, for an outside solver.
// It writes nothing if the mission is refused.
func WriteModel(ctx context.Context, w io.Writer, m *mission.Mission, options ModelOptions) error {
	if err := options.Validate(); err != nil {
		return err
	}
	// Compiling a large mission can take long, so one that is sure to be refused is refused first.
	if m != nil {
		if err := miqp.CheckSites(len(m.Sites)); err != nil {
			return err
		}
	}
	p, err := compileValid(ctx, m)
	form := miqp.Options{PrintedObjective: options.Objective == "printed", PrintedLoad: options.Load == "printed", Classical: options.Method == "cipp"}
	if err == nil && form.Classical {
		p, err = baseline.Classical(p, baseline.Options{Samples: options.Samples, Distance: options.Distance})
	}
	if err != nil {
		return err
	}
	model, err := miqp.Build(p, form)
	if err != nil {
		return err
	}
	if options.Format == "mps" {
		return model.WriteMPS(w)
	}
	return model.WriteLP(w)
}
