// Package web serves a local page on which a mission is changed and planned live.
package web

import (
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/planmap"
	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/mission"
)

// Options steer each search.
type Options struct {
	// Search gives the gap, the seed, the threads and the limit on work.
	Search solve.Options
	// TimeLimit counts from the start of each search; 0 means none.
	TimeLimit time.Duration
}

// Server explores one mission. It holds all in memory, and neither reads nor writes a file.
type Server struct {
	mission *mission.Mission
	problem *problem.Problem
	basemap *planmap.Basemap
	options Options
	// sites finds a site by its id.
	sites map[string]int
	page  []byte

	// turn is held by the one search that runs. It also guards moved and recent.
	turn   chan struct{}
	moved  movedStarts
	recent []problem.Solution
	// writing is held while a download is made.
	writing chan struct{}

	mutex sync.Mutex
	// supersede ends the newest search, running or waiting.
	supersede context.CancelFunc
	// results holds the newest plans by their ids, which count up to lastID.
	results map[string]*result
	lastID  int
}

// New prepares to serve a valid mission, whose problem is p.
func New(ctx context.Context, m *mission.Mission, p *problem.Problem, options Options) (*Server, error) {
	s := &Server{
		mission: m, problem: p, options: options, sites: make(map[string]int, len(m.Sites)),
		turn: make(chan struct{}, 1), writing: make(chan struct{}, 1), supersede: func() {}, results: map[string]*result{},
	}
	for i, site := range m.Sites {
		s.sites[site.ID] = i
	}
	var err error
	if s.basemap, err = planmap.New(ctx, m, nil); err != nil {
		return nil, err
	}
	s.page, err = s.renderPage(ctx)
	return s, err
}

// Handler returns the routes, behind the checks that keep other sites out. No path leads to a file on the disk.
func (s *Server) Handler() http.Handler {
	routes := http.NewServeMux()
	routes.Handle("GET /{$}", fixed("text/html", s.page))
	routes.Handle("GET /live.css", fixed("text/css", []byte(report.Style()+style)))
	routes.Handle("GET /live.js", fixed("text/javascript", []byte(report.Script()+settingScript+script)))
	routes.Handle("GET /api/mission", http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) { writeJSON(w, http.StatusOK, s.description()) }))
	routes.Handle("POST /api/plans", handler(s.plan))
	routes.Handle("GET /api/plans/{id}/{format}", handler(s.download))
	return guard(routes)
}

// Listen opens a port on the loopback interface; with 0, any free one.
func Listen(ctx context.Context, port int) (net.Listener, error) {
	const lastPort = 65535
	if port < 0 || port > lastPort {
		return nil, fault.New("", "%d is no port", port).WithHint("give a number up to %d, or leave --port out", lastPort)
	}
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp4", net.JoinHostPort("127.0.0.1", strconv.Itoa(port)))
	if err != nil {
		return nil, fmt.Errorf("%w\nhint: choose another --port, or leave it out to get a free one", err)
	}
	return listener, nil
}

// Serve answers requests until ctx ends.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s.Handler(), BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: patience, IdleTimeout: time.Minute, MaxHeaderBytes: mostHeaderBytes,
	}
	defer context.AfterFunc(ctx, func() { _ = server.Close() })() // Serve's own error says what matters
	if err := server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}
