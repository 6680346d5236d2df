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
	"github.com/lipp-planner/lipp/internal/task/sweep"
)

func init() { register(sweepCommand) }

type sweepFlags struct {
	search                      searchFlags
	options                     lipp.SweepOptions
	budget, mass, samples, vary string
	out, csv, plot              output
}

func sweepCommand(c *console) *cobra.Command {
	var f sweepFlags
	command := &cobra.Command{
		Use:   "sweep MISSION",
		Short: "Show what more samples, energy or payload would buy",
		Long: `Sweep plans a mission at several values of one limit, and shows the typical error at each. Unless told
otherwise, it varies the limit that holds the plan back. With --precision or --variance it also finds the
least energy budget that reaches it.

VALUES is a range such as 100..400Wh or a list such as 1,2,5. A percentage is of the mission's own value.
The default is 25%..200%. The time limit is for the whole sweep.`,
		Example: `  lipp sweep mission.yaml --plot curve.png
  lipp sweep mission.yaml --samples 10..80
  lipp sweep mission.yaml --budget 100..400Wh --steps 7 --csv curve.csv
  lipp sweep mission.yaml --vary max_payload=2..8kg
  lipp sweep mission.yaml --precision 0.4 -o plan.json`,
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("precision") && f.options.Precision == 0 {
				return fault.New("", "--precision must be above 0").WithHint("give the typical error that you can accept, such as 0.5")
			}
			return f.run(command.Context(), c, args[0])
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.budget, "budget", "", "vary the energy budget over these `VALUES`")
	flags.StringVar(&f.samples, "samples", "", "vary the number of samples (max_samples) over these `VALUES`")
	flags.StringVar(&f.samples, "max-samples", "", "the same as --samples `VALUES`")
	flags.StringVar(&f.mass, "sample-mass", "", "vary the mass of a sample over these `VALUES`")
	flags.StringVar(&f.vary, "vary", "", "vary this `KEY[=VALUES]` of the mission: "+strings.Join(sweep.Keys(), ", "))
	completeChoices(command, "vary", sweep.Keys()...)
	flags.Float64Var(&f.options.Precision, "precision", 0, "find the least energy budget that brings the typical error down to `ERROR`")
	flags.IntVar(&f.options.Steps, "steps", 8, "the number of values in a range")
	flags.StringVar(&f.options.Robot, "robot", "", "vary only the robot of this `NAME` (default all)")
	flags.StringVar(&f.options.Variance, "variance", "", "find the least budget that leaves at most this `VARIANCE`, such as 2.5, or 30% of that before")
	flags.StringVar(&f.csv.path, "csv", "", "save the table in `FILE`")
	flags.StringVar(&f.plot.path, "plot", "", "draw the curve in `FILE`, ending in .svg or .png")
	f.out.flag(command, "with --precision or --variance, save the plan that reaches it in `PLAN`")
	f.search.add(command)
	c.jsonFlag(command)
	return command
}

// check turns the flags that name a quantity into options, and refuses those that do not go together.
func (f *sweepFlags) check() error {
	varied := 0
	for key, values := range map[string]string{sweep.Budget: f.budget, sweep.Samples: f.samples, sweep.Mass: f.mass} {
		if values != "" {
			varied, f.options.Quantity, f.options.Values = varied+1, key, values
		}
	}
	if f.vary != "" {
		varied++
		f.options.Quantity, f.options.Values, _ = strings.Cut(f.vary, "=")
	}
	switch {
	case varied > 1:
		return fault.New("", "only one of --budget, --samples, --sample-mass and --vary can be given").WithHint("a sweep varies one thing")
	case f.out.path != "" && f.options.Variance == "" && f.options.Precision == 0:
		return fault.New("", "-o saves the plan that --precision or --variance finds").WithHint("for the curve, use --csv FILE or --plot FILE")
	case f.options.Steps == 0:
		return sweep.CheckSteps(0)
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
	f.options.Progress = func(value string) { c.progress("%5.1f s   planning for %s", time.Since(started).Seconds(), value) }
	result, err := lipp.Sweep(ctx, m, f.options)
	if err != nil {
		return err
	}
	c.warn(result.Warnings...)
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
