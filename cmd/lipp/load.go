package main

import (
	"context"
	"slices"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// loadMission reads a mission and prints its warnings.
func (c *console) loadMission(ctx context.Context, path string) (*mission.Mission, error) {
	return c.load(ctx, func() (*mission.Mission, error) { return c.readMission(path, mission.Load, mission.Parse) })
}

// load is loadMission for any way of reading one.
func (c *console) load(ctx context.Context, read func() (*mission.Mission, error)) (*mission.Mission, error) {
	// Loading takes no context, and may be slow or wait on a pipe. Ctrl-C leaves it behind.
	var m *mission.Mission
	loaded := make(chan error, 1)
	go func() {
		var err error
		m, err = read()
		loaded <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-loaded:
		if err != nil {
			return nil, err
		}
		c.warn(m.Warnings...)
		return m, nil
	}
}

// planned is a mission with a plan for it.
type planned struct {
	mission  *mission.Mission
	problem  *problem.Problem
	solution problem.Solution
	// plan has every figure recomputed and every leg's line, even if its file gave only sites and samples.
	plan *plan.Plan
	// files lists all that was read, for output.protect.
	files []string
}

// loadPlanned reads a mission and a plan, and rescores the plan. It warns of each limit that the plan breaks.
func (c *console) loadPlanned(ctx context.Context, missionPath, planPath string) (*planned, error) {
	m, err := c.loadMission(ctx, missionPath)
	if err != nil {
		return nil, err
	}
	given, err := plan.Load(planPath)
	if err != nil {
		return nil, err
	}
	m = compile.MissionOf(m, given)
	p, err := compile.Problem(ctx, m)
	if err != nil {
		return nil, err
	}
	solution, err := compile.Solution(p, given)
	if err != nil {
		return nil, inFile(planPath, err)
	}
	rescored := compile.Rescore(m, p, given)
	c.warn(rescored.Warnings...)
	for _, breach := range rescored.Breaches {
		c.warn(planPath + ": " + breach.String())
	}
	return &planned{m, p, solution, rescored, append(slices.Clone(m.Files), planPath)}, nil
}
