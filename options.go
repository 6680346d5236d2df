package lipp

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

// Method names a way to plan.
type Method string

const (
	// Auto runs the exact search and the heuristic together. It is the default.
	Auto Method = "auto"
	// Exact is branch and bound, from a quick first plan. On a mission too large for it, it is Auto.
	Exact Method = "exact"
	// Heuristic is the large-neighbourhood search alone.
	Heuristic Method = "heuristic"
	// Greedy is the baseline that goes wherever it gains most for the distance. It ignores the load.
	Greedy Method = "greedy"
	// CIPP is the baseline that finds the best route within a distance. It ignores the load.
	CIPP Method = "cipp"
	// MIQP hands the paper's model to SCIP or Gurobi, found on the PATH.
	MIQP Method = "miqp"
)

// Options steer [Solve]. With the zero value it runs [Auto] on all cores until it has a proof.
type Options struct {
	Method Method
	// TimeLimit counts from the call; 0 means none.
	TimeLimit time.Duration
	// Work ends the search after so many steps; 0 means never.
	// Without a time limit, the same Work and Seed give the same plan on every run, which uses one core.
	Work int64
	// Gap ends the search once the plan's gap is proven to be at most this.
	Gap  float64
	Seed uint64
	// Threads is the number of cores to use; 0 means all.
	Threads int
	// Precision, unless it is 0, asks for the fewest samples that bring the plan's TypicalError down to it.
	// It is for the methods Auto, Exact and Heuristic.
	Precision float64
	// Start is a plan to begin from, such as an earlier one for a like mission. If it keeps the mission's limits,
	// the result is never worse; if not, it is passed over with a warning. The baselines take none.
	Start *plan.Plan
	// Baseline is for the methods Greedy and CIPP alone.
	Baseline Baseline
	// Progress, if set, is called now and then during the search, never twice at once.
	Progress func(Progress)
}

// Baseline steers the planners that ignore the load.
type Baseline struct {
	// Samples is what is taken at each sampled site; 0 means the most that the robot may.
	Samples int
	// Distance replaces the robot's distance budget. With neither, it is how far the empty robot could go.
	Distance float64
	// WithinBudget holds the plan to the energy budget and the payload as well.
	WithinBudget bool
}

func (m Method) isBaseline() bool { return m == Greedy || m == CIPP }

func (o *Options) validate() error {
	switch {
	case !slices.Contains([]Method{Auto, Exact, Heuristic, Greedy, CIPP, MIQP}, o.Method):
		return fault.New("", "unknown method %q", o.Method).WithHint("use auto, exact, heuristic, greedy, cipp or miqp")
	case o.TimeLimit < 0 || o.Work < 0 || o.Threads < 0:
		return fault.New("", "the time limit, the work and the threads cannot be negative")
	case !(o.Gap >= 0 && o.Gap <= 1):
		return fault.New("", "the gap is %v", o.Gap).WithHint("give a share from 0 to 1")
	case !(o.Precision >= 0) || math.IsInf(o.Precision, 1):
		return badPrecision(o.Precision)
	case o.Precision > 0 && (o.Method.isBaseline() || o.Method == MIQP):
		return fault.New("", "the method %s cannot plan to a precision", o.Method).WithHint("use the method auto, or set max_samples in the mission")
	case o.Start != nil && o.Method.isBaseline():
		return fault.New("", "the method %s takes no plan to start from", o.Method).WithHint("use the method auto")
	case o.Baseline != Baseline{} && !o.Method.isBaseline():
		return fault.New("", "the method %s takes no options of a baseline", o.Method).
			WithHint("choose the method greedy or cipp, or set the limits in the mission")
	}
	return nil
}

func badPrecision(precision float64) error {
	return fault.New("", "the precision is %v", precision).WithHint("give the typical error that you can accept, such as 0.5")
}

// search returns the options of a search that starts now, but for its Progress.
func (o *Options) search() solve.Options {
	search := solve.Options{Work: o.Work, Gap: o.Gap, Seed: o.Seed, Threads: o.Threads, Method: solve.Auto}
	if o.Method == Exact || o.Method == Heuristic {
		search.Method = solve.Method(o.Method)
	}
	if o.TimeLimit > 0 {
		search.Deadline = time.Now().Add(o.TimeLimit)
	}
	return search
}

// repeated is search for a call that runs many searches. It refuses the options that suit only a single one.
func (o Options) repeated() (solve.Options, error) {
	if o.Method = cmp.Or(o.Method, Auto); o.Method != Auto || o.Progress != nil || o.Start != nil || o.Precision != 0 {
		return solve.Options{}, fault.New("", "these searches take no Method, Progress, Start or Precision").WithHint("leave them out of the options in Search")
	}
	return o.search(), o.validate()
}
