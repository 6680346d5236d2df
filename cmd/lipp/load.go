package main

import (
	"context"

	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// loadPlanned reads a mission and, if there is a second path, a plan.
func (c *console) loadPlanned(ctx context.Context, paths ...string) (*mission.Mission, *plan.Plan, error) {
	m, err := c.loadMission(ctx, paths[0])
	if err != nil || len(paths) == 1 {
		return m, nil, err
	}
	c.inputs = append(c.inputs, paths[1])
	given, err := plan.Load(paths[1])
	return m, given, err
}

func (c *console) loadMission(ctx context.Context, path string) (*mission.Mission, error) {
	return c.loadWith(ctx, path, mission.Load, mission.Parse)
}

// loadWith reads a mission with load or, under --base, with parse.
func (c *console) loadWith(ctx context.Context, path string,
	load func(path string) (*mission.Mission, error), parse func(data []byte, folder string) (*mission.Mission, error),
) (*mission.Mission, error) {
	return c.load(ctx, func() (*mission.Mission, error) {
		if c.base == "" {
			return load(path)
		}
		data, err := userfile.ReadFile(path)
		if err != nil {
			return nil, err
		}
		m, err := parse(data, c.base)
		if err == nil {
			m.Files = append([]string{path}, m.Files...)
		}
		return m, err
	})
}

// load reads a mission in any way, prints its warnings, and counts its files among the inputs.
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
		c.inputs = append(c.inputs, m.Files...)
		c.warn(m.Warnings...)
		return m, nil
	}
}
