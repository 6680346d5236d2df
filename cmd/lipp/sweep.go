package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/chart"
)

func init() { register(sweepCommand) }

type sweepFlags struct {
	search         searchFlags
	options        lipp.SweepOptions
	budget, mass   string
	out, csv, plot output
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
	flags.StringVar(&f.budget, "budget", "", "the energy budgets, as `VALUES` (default 25%..200%)")
	flags.StringVar(&f.mass, "sample-mass", "", "sweep the mass of a sample over these `VALUES`, in place of the budget")
	flags.IntVar(&f.options.Steps, "steps", 8, "the number of values in a range")
	flags.StringVar(&f.options.Robot, "robot", "", "vary only the robot of this `NAME` (default all)")
	flags.StringVar(&f.options.Variance, "variance", "", "find the least budget that leaves at most this `VARIANCE`, such as 2.5, or 30% of that before")
	flags.StringVar(&f.csv.path, "csv", "", "save the table in `FILE`")
	flags.StringVar(&f.plot.path, "plot", "", "draw the curve in `FILE`, ending in .svg or .png")
	f.out.flag(command, "with --variance, save the plan that reaches it in `PLAN`")
	f.search.add(command)
	c.jsonFlag(command)
	return command
}

func (f *sweepFlags) check() error {
	switch {
	case f.mass != "" && (f.budget != "" || f.options.Variance != ""):
		return fault.New("", "--sample-mass cannot go with --budget or --variance").WithHint("a sweep varies one thing")
	case f.out.path != "" && f.options.Variance == "":
		return fault.New("", "-o saves the plan that --variance finds").WithHint("for the curve, use --csv FILE or --plot FILE")
	case f.options.Steps == 0:
		return fault.New("", "--steps must be at least 2")
	case f.plot.path != "":
		return chart.CheckPath(f.plot.path)
	}
	return nil
}

func (f *sweepFlags) run(ctx context.Context, c *console, path string) error {
	if err := f.check(); err != nil {
		return err
	}
	m, err := c.loadMission(ctx, path)
	if err != nil {
		return err
	}
	if err := protectAll(m.Files, &f.out, &f.csv, &f.plot); err != nil {
		return err
	}
	if f.options.Search, err = f.search.options(); err != nil {
		return err
	}
	if f.options.Values = f.budget; f.mass != "" {
		f.options.Quantity, f.options.Values = "sample_mass", f.mass
	}
	f.options.Progress = func(value string) { c.progress("%5.1f s   planning for %s", time.Since(started).Seconds(), value) }
	result, err := lipp.Sweep(ctx, m, f.options)
	if err != nil {
		return err
	}
	draw := result.WriteSVG
	if strings.EqualFold(filepath.Ext(f.plot.path), ".png") {
		draw = result.WritePNG
	}
	if result.Least == nil || result.Least.Plan == nil {
		f.out.path = ""
	}
	saved := saveAll(f.csv.with(result.WriteCSV), f.plot.with(draw), f.out.with(func(w io.Writer) error { return result.Least.Plan.Write(w) }))
	return errors.Join(saved, c.print(result, result.WriteText), result.Err())
}
