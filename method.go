package lipp

import (
	"context"

	"github.com/lipp-planner/lipp/internal/fault"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
)

func runMethod(ctx context.Context, p *problem.Problem, options *Options, search solve.Options) (solve.Result, error) {
	if options.Method.isBaseline() || options.Method == MIQP {
		return solve.Result{}, fault.New("", "this build lacks the method %s", options.Method)
	}
	return solve.Run(ctx, p, search)
}
