package lipp

import (
	"math"
	"sync"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

// Progress is the state of a search, in the terms of a plan.
type Progress struct {
	// Variance is that of the best plan so far, and no plan goes below LowerBound.
	Variance, LowerBound, Gap float64
	// TypicalError is that of the best plan so far.
	TypicalError float64
	// Text gives the typical error and the gap to people, in the terms of [WritePlan].
	Text string
}

// progressOf returns what passes the states of a mission's search on to report.
func progressOf(m *mission.Mission, report func(Progress)) func(solve.Result) {
	// Under a threshold the weights take a kriging, which must not delay the first plan.
	weight := sync.OnceValue(func() float64 { return compile.TotalWeight(m) })
	name, scale := "typical error", readable.Overall(m)
	if len(m.Fields) > 1 {
		name = "combined error"
	}
	return func(now solve.Result) {
		if now.Solution == nil {
			return
		}
		progress := Progress{Variance: now.Variance, LowerBound: max(0, min(now.Bound, now.Variance))}
		if now.Variance > 0 {
			progress.Gap, progress.TypicalError = 1-progress.LowerBound/now.Variance, math.Sqrt(now.Variance/weight())
		}
		progress.Text = name + " " + scale.Text(progress.TypicalError) + "   gap " + format.PercentUp(progress.Gap)
		report(progress)
	}
}
