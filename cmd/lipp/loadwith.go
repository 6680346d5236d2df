package main

import (
	"context"

	"github.com/lipp-planner/lipp/mission"
)

// load returns what read gives, and prints its warnings.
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
