package testkit

import (
	"math"

	"github.com/lipp-planner/lipp/internal/problem"
)

// AtMost reports whether variance a of a problem is no more than b, but for rounding.
func AtMost(p *problem.Problem, a, b float64) bool {
	return a <= b || !math.IsInf(a, 1) && a-b <= 1e-8*b+1e-10*p.Objective.Prior()
}

// Same reports whether two variances of a problem differ only by rounding.
func Same(p *problem.Problem, a, b float64) bool { return AtMost(p, a, b) && AtMost(p, b, a) }
