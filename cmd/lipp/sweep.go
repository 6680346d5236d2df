package main

import (
	"cmp"
	"context"
	"errors"
	"path/filepath"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/internal/problem/compile"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/internal/task/sweep"
	"github.com/lipp-planner/lipp/mission"
)

func init() { register(sweepCommand) }

const defaultBudgets = "25%..200%"

type sweepFlags struct {
	search                        searchFlags
	budget, mass, variance, robot string
	steps                         int
	out, csv, plot                output
}

func sweepCommand(c *console) *cobra.Command {
	var f sweepFlags
	command := &cobra.Command{
		Use:   "sweep MISSION",
		Short: "Show what more energy, or lighter samples, would buy",
		Long: `Sweep plans a mission over a range of energy budgets or sample masses. The searches share their plans,
so more budget never shows a worse result. With --variance it also finds the least budget that reaches it.

VALUES is a range such as 100..400Wh or a list such as 1,2,5. A percentage is of the mission's own value.
The time limit is for the whole sweep.`,
		Example: `  lipp sweep mission.yaml --plot curve.png
  lipp sweep mission.yaml --budget 100..400Wh --steps 7 --csv curve.csv
  lipp sweep mission.yaml --sample-mass 0.1,0.2,0.5,1
  lipp sweep mission.yaml --variance 30% -o plan.json`,
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			return f.run(command.Context(), c, args[0])
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.budget, "budget", "", "the energy budgets, as `VALUES` (default "+defaultBudgets+")")
	flags.StringVar(&f.mass, "sample-mass", "", "sweep the mass of a sample over these `VALUES`, in place of the budget")
	flags.IntVar(&f.steps, "steps", 8, "the number of values in a range")
	flags.StringVar(&f.robot, "robot", "", "vary only the robot of this `NAME` (default all)")
	flags.StringVar(&f.variance, "variance", "", "find the least budget that leaves at most this `VARIANCE`, such as 2.5, or 30% of that before")
	flags.StringVar(&f.csv.path, "csv", "", "save the table in `FILE`")
	flags.StringVar(&f.plot.path, "plot", "", "draw the curve in `FILE`, ending in .svg or .png")
	f.out.flag(command, "with --variance, save the plan that reaches it in `PLAN`")
	f.search.add(command)
	c.jsonFlag(command)
	return command
}

func (f *sweepFlags) check() error {
	switch {
	case f.mass != "" && (f.budget != "" || f.variance != ""):
		return fault.New("", "--sample-mass cannot go with --budget or --variance").WithHint("a sweep varies one thing")
	case f.out.path != "" && f.variance == "":
		return fault.New("", "-o saves the plan that --variance finds").WithHint("for the curve, use --csv FILE or --plot FILE")
	case sameName(f.csv, f.plot) || sameName(f.csv, f.out) || sameName(f.plot, f.out):
		return fault.New("", "two outputs have the same name").WithHint("give each its own file")
	case f.plot.path != "":
		return chart.CheckPath(f.plot.path)
	}
	return nil
}

func sameName(a, b output) bool {
	return a.path != "" && filepath.Clean(a.path) == filepath.Clean(b.path)
}

func (f *sweepFlags) axis(m *mission.Mission) (axis *sweep.Axis, options sweep.Options, err error) {
	quantity := sweep.Budget
	if f.mass != "" {
		quantity = sweep.Mass
	}
	if axis, err = sweep.NewAxis(m, quantity, f.robot); err != nil {
		return nil, options, err
	}
	if options.Values, err = axis.Values(cmp.Or(f.mass, f.budget, defaultBudgets), f.steps); err == nil && f.variance != "" {
		options.Wanted, err = sweep.ParseWanted(f.variance)
	}
	return axis, options, err
}

func (f *sweepFlags) run(ctx context.Context, c *console, path string) error {
	if err := f.check(); err != nil {
		return err
	}
	m, err := c.loadMission(ctx, path)
	if err != nil {
		return err
	}
	axis, options, err := f.axis(m)
	if err := cmp.Or(err, f.out.protect(m.Files...), f.csv.protect(m.Files...), f.plot.protect(m.Files...)); err != nil {
		return err
	}
	p, err := compile.Problem(ctx, m)
	if err != nil {
		return err
	}
	limits, err := f.search.options()
	if err != nil {
		return err
	}
	options.Search = searchOptions(limits)
	if limits.TimeLimit > 0 {
		options.Search.Deadline = time.Now().Add(limits.TimeLimit)
	}
	options.Progress = func(value string) { c.progress("%5.1f s   planning for %s", time.Since(started).Seconds(), value) }
	result, err := sweep.Run(ctx, axis, p, options)
	if err != nil {
		return err
	}
	return errors.Join(f.save(result), c.print(result, result.WriteText), result.Err())
}

// searchOptions returns the limits for a command that runs many searches, and gives each its own deadline.
func searchOptions(limits lipp.Options) solve.Options {
	return solve.Options{Work: limits.Work, Gap: limits.Gap, Seed: limits.Seed, Threads: limits.Threads}
}

func (f *sweepFlags) save(result *sweep.Result) error {
	err := f.csv.save(result.WriteCSV)
	if f.plot.path != "" {
		err = errors.Join(err, result.Plot().Save(f.plot.path, f.plot.inputs))
	}
	if result.Least != nil && result.Least.Plan != nil {
		err = errors.Join(err, f.out.save(result.Least.Plan.Write))
	}
	return err
}
