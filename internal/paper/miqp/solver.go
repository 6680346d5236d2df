package miqp

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/solve"
)

// The files in the solver's working folder. No text of a user's reaches its command line.
const modelFile, settingsFile = "model.lp", "settings.set"

// solver is an outside program.
type solver struct {
	name, path string
	// answerFile is what it is told to write.
	answerFile string
	// command returns its arguments, and what to put in settingsFile.
	command func(limits) (arguments []string, settings string)
	// parse reads the answer file, which is nil if none was written, and what the solver printed.
	parse func(file []byte, log string) (answer, error)
}

// limits steer one run of a solver.
type limits struct {
	seconds float64 // 0 for no limit
	gap     float64 // in lipp's measure
	seed    uint64  // below 2e9, which both solvers take
	threads int
}

// answer is what a solver reports.
type answer struct {
	// values holds the variables by name, where those that are 0 may be missing. It is nil without a solution.
	values     map[string]float64
	bound      float64
	infeasible bool
	stopped    solve.Reason
}

// solvers are looked for in this order.
var solvers = []solver{
	{"SCIP", "scip", scipAnswerFile, scipCommand, parseSCIP},
	{"Gurobi", "gurobi_cl", gurobiAnswerFile, gurobiCommand, parseGurobi},
}

func findSolver() (*solver, error) {
	for _, candidate := range solvers {
		if path, err := exec.LookPath(candidate.path); err == nil {
			candidate.path = path
			return &candidate, nil
		}
	}
	return nil, fault.New("", "the method miqp needs a solver, and neither scip nor gurobi_cl is on the PATH").
		WithHint("SCIP is free: install it from https://www.scipopt.org, or with \"conda install -c conda-forge scip\". The default method needs no solver")
}

// run solves the program in a folder of its own.
func (s *solver) run(ctx context.Context, p *program, options solve.Options) (answer, error) {
	folder, remove, err := safefile.Scratch()
	if err != nil {
		return answer{}, err
	}
	defer remove()
	if err := safefile.Stream(filepath.Join(folder, modelFile), nil, p.WriteLP); err != nil {
		return answer{}, err
	}
	given := limits{gap: options.Gap, seed: options.Seed % 2e9, threads: options.Threads}
	if !options.Deadline.IsZero() {
		// The solver's clock leaves out its start, and the writing of its answer.
		given.seconds = max(0.01, time.Until(options.Deadline).Seconds()*0.97-0.05)
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, options.Deadline)
		defer cancel()
	}
	arguments, settings := s.command(given)
	if err := os.WriteFile(filepath.Join(folder, settingsFile), []byte(settings), 0o600); err != nil {
		return answer{}, err
	}
	command := exec.CommandContext(ctx, s.path, arguments...)
	command.Dir = folder
	// Both solvers answer an interrupt by writing their best solution. One that does not is killed.
	command.Cancel, command.WaitDelay = func() error { return command.Process.Signal(os.Interrupt) }, time.Second
	log, failure := command.CombinedOutput()
	file, err := os.ReadFile(filepath.Join(folder, s.answerFile))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return answer{}, err
	}
	found, err := s.parse(file, string(log))
	timedOut := errors.Is(ctx.Err(), context.DeadlineExceeded)
	switch {
	case err == nil && timedOut && found.stopped == solve.ByInterrupt:
		found.stopped = solve.ByTime
	case err != nil && ctx.Err() != nil:
		return answer{}, nil
	case err != nil:
		return answer{}, fmt.Errorf("%s failed: %w\n%s", s.name, errors.Join(err, failure), lastLines(string(log)))
	}
	return found, nil
}

func lastLines(log string) string {
	const shown = 6
	lines := strings.Split(strings.TrimSpace(strings.ReplaceAll(log, "\r", "")), "\n")
	return strings.Join(lines[max(0, len(lines)-shown):], "\n")
}
