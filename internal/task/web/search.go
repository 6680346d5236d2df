package web

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
)

const (
	// keptSolutions is how many earlier plans a search may start from.
	keptSolutions = 6
	// poll is how often a search is looked at. One that is quicker than that is drawn only once.
	poll = 15 * time.Millisecond
	// bareTime is how long a search may take to better its first plan, which takes no sample, before that is shown.
	bareTime = time.Second
	// Updates are at least leastPause apart, and take at most one part in drawingShare of the time.
	leastPause   = 150 * time.Millisecond
	drawingShare = 6
)

// state is what a search has found so far.
type state struct {
	result    solve.Result
	baselines []baselinePlan
	// done is set when nothing more will come. err is then why there is no result, if there is none.
	done bool
	err  error
}

// search runs the planner and the baselines, and keeps only their newest state.
type search struct {
	mutex sync.Mutex
	state state
	// ended is closed once the state is done.
	ended chan struct{}
}

func (s *search) update(change func(*state)) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	change(&s.state)
}

func (s *search) read() state {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.state
}

func (s *Server) startSearch(ctx context.Context, v *variant, p *problem.Problem, withBaselines bool) *search {
	running := &search{ended: make(chan struct{})}
	options := s.options.Search
	options.Precision = compile.VarianceFor(v.mission, v.precision)
	// One core is left for drawing and for the browser, unless the user has chosen.
	options.Threads = cmp.Or(options.Threads, max(1, runtime.GOMAXPROCS(0)-1))
	if s.options.TimeLimit > 0 {
		options.Deadline = time.Now().Add(s.options.TimeLimit)
	}
	for _, earlier := range s.recent {
		options.Starts = append(options.Starts, refit(earlier, p))
	}
	options.Progress = func(now solve.Result) {
		if now.Solution != nil {
			running.update(func(st *state) { st.result = now })
		}
	}
	var beside sync.WaitGroup
	if withBaselines {
		beside.Go(func() {
			baselines := planBaselines(ctx, v.mission, p, options.Seed)
			running.update(func(st *state) { st.baselines = baselines })
		})
	}
	go func() {
		defer close(running.ended)
		result, err := solve.Run(ctx, p, options)
		running.update(func(st *state) { st.result, st.err = result, err })
		beside.Wait()
		running.update(func(st *state) { st.done = true })
	}()
	return running
}

// takeOver cancels the search before this one, and waits for it to end. So one runs, and at most one waits.
func (s *Server) takeOver(parent context.Context) (ctx context.Context, cancel, release func(), err error) {
	ctx, cancel = context.WithCancel(parent)
	s.mutex.Lock()
	s.supersede()
	s.supersede = cancel
	s.mutex.Unlock()
	release, err = hold(ctx, s.turn)
	return ctx, cancel, release, err
}

// plan answers POST /api/plans with a line of JSON for each improvement.
func (s *Server) plan(w http.ResponseWriter, r *http.Request) error {
	var asked request
	if err := readJSON(w, r, &asked); err != nil {
		return err
	}
	if asked.Baselines && len(s.problem.Robots) > 1 {
		return fault.New("", "the baselines plan one route, and this mission has a team or trips").At("baselines")
	}
	v, err := s.change(&asked)
	if err != nil {
		return err
	}
	ctx, cancel, release, err := s.takeOver(r.Context())
	defer cancel()
	if err != nil {
		return err
	}
	defer release()
	p, err := s.problemOf(ctx, v)
	if err != nil {
		return err
	}
	running := s.startSearch(ctx, v, p, asked.Baselines)
	lines := &lineWriter{w: w}
	err = running.follow(ctx, func(now state) error {
		next, err := s.updateOf(ctx, v, p, now, asked.HTML)
		if err != nil {
			return err
		}
		return lines.write(next)
	})
	cancel()
	<-running.ended
	if solution := running.read().result.Solution; solution != nil {
		s.recent = append(s.recent[max(0, len(s.recent)+1-keptSolutions):], solution)
	}
	return lines.end(compile.WordPrecision(v.mission, err))
}

// follow passes on the search's states, no faster than they can be drawn, until it is done or ctx ends.
func (s *search) follow(ctx context.Context, send func(state) error) error {
	began := time.Now()
	var sent state
	for pause := poll; ; {
		select {
		case <-time.After(pause):
		case <-s.ended:
		case <-ctx.Done():
		}
		pause = poll
		now := s.read()
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case now.err != nil:
			return now.err
		case now.result.Solution == nil || sent.result.Solution != nil && !now.differs(sent):
			continue
		case !now.done && time.Since(began) < bareTime && !takesSamples(now.result.Solution):
			continue
		}
		drawing := time.Now()
		if err := send(now); err != nil || now.done {
			return err
		}
		sent, pause = now, max(leastPause, (drawingShare-1)*time.Since(drawing))
	}
}

func takesSamples(solution problem.Solution) bool {
	return slices.ContainsFunc(slices.Concat(solution...), func(stop problem.Stop) bool { return stop.Samples > 0 })
}

// differs reports whether a page would show anything new. The bound creeps up all the time.
func (st state) differs(earlier state) bool {
	const visible = 0.002
	return st.done || len(st.baselines) != len(earlier.baselines) || st.result.Variance != earlier.result.Variance ||
		st.result.Bound-earlier.result.Bound > visible*st.result.Variance
}

// lineWriter sends documents one to a line, each at once.
type lineWriter struct {
	w       http.ResponseWriter
	started bool
}

// end sends an error as the last line, unless it is not too late for an HTTP status.
func (l *lineWriter) end(err error) error {
	if err == nil || !l.started {
		return err
	}
	_, last := failureOf(err)
	_ = l.write(last) // a client that has left needs no word
	return nil
}

func (l *lineWriter) write(document any) error {
	l.w.Header().Set("Content-Type", "application/x-ndjson")
	l.started = true
	// A client that stops reading must not hold the turn. Not every writer has deadlines.
	control := http.NewResponseController(l.w)
	_ = control.SetWriteDeadline(time.Now().Add(patience))
	encoder := json.NewEncoder(l.w)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(document); err != nil {
		return err
	}
	if err := control.Flush(); err != nil {
		return err
	}
	_ = control.SetWriteDeadline(time.Time{})
	return nil
}
