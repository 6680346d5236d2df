package lipp

import (
	"context"

	"github.com/lipp-planner/lipp/internal/task/web"
	"github.com/lipp-planner/lipp/mission"
)

// ServeOptions steer [Serve].
type ServeOptions struct {
	// Port is on 127.0.0.1; 0 means any free one.
	Port int
	// Search gives the limits of each search: TimeLimit, Work, Gap, Seed and Threads.
	Search Options
	// Ready, if set, is called with the page's address once that can be opened. An error from it ends Serve.
	Ready func(url string) error
}

// Serve offers a page on which a mission is changed and planned live, until ctx ends.
// Only this machine can reach it, and it writes no file.
func Serve(ctx context.Context, m *mission.Mission, options ServeOptions) error {
	search, err := options.Search.repeated()
	if err != nil {
		return err
	}
	listener, err := web.Listen(ctx, options.Port)
	if err != nil {
		return err
	}
	defer listener.Close()
	p, err := compileValid(ctx, m)
	if err != nil {
		return err
	}
	server, err := web.New(ctx, m, p, web.Options{Search: search, TimeLimit: options.Search.TimeLimit})
	if err == nil && options.Ready != nil {
		err = options.Ready("http://" + listener.Addr().String() + "/")
	}
	if err != nil {
		return err
	}
	return server.Serve(ctx, listener)
}
