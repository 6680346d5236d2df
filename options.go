package lipp

import "time"

// Method names a way to plan.
type Method string

const (
	// Auto runs the exact search and the heuristic together. It is the default.
	Auto Method = "auto"
	// Exact is branch and bound alone.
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
	// Without a time limit, the same Work, Seed and Threads give the same plan on every run.
	Work int64
	// Gap ends the search once the plan's gap is proven to be at most this.
	Gap  float64
	Seed uint64
	// Threads is the number of cores to use; 0 means all.
	Threads int
	// Samples is what a baseline takes at each of its sites; 0 means the most that the robot may.
	Samples int
	// Distance is a baseline's distance budget, in place of the robot's. With neither, a fair one is chosen.
	Distance float64
	// Progress, if set, is called now and then during the search, never twice at once.
	Progress func(Progress)
}

// Progress is the state of a search, in the terms of a plan.
type Progress struct {
	// Variance is that of the best plan so far, and no plan goes below LowerBound.
	Variance, LowerBound, Gap float64
}
