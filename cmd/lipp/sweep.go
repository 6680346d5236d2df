package main

import (
	"errors"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/task/sweep"
)

func sweepCommand(c *console) *cobra.Command {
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
	}
	options := lipp.SweepOptions{Progress: func(value string) { c.progress("%5.1f s   planning for %s", time.Since(started).Seconds(), value) }}
	var varied variedFlags
	flags := command.Flags()
	flags.StringVar(&varied.budget, "budget", "", "vary the energy budget over these `VALUES`")
	flags.StringVar(&varied.samples, "samples", "", "vary the number of samples (max_samples) over these `VALUES`")
	flags.StringVar(&varied.samples, "max-samples", "", "the same as --samples `VALUES`")
	flags.StringVar(&varied.mass, "sample-mass", "", "vary the mass of a sample over these `VALUES`")
	flags.StringVar(&varied.vary, "vary", "", "vary this `KEY[=VALUES]` of the mission: "+strings.Join(sweep.Keys(), ", "))
	completeChoices(command, "vary", sweep.Keys()...)
	flags.Float64Var(&options.Precision, "precision", 0, "find the least energy budget that brings the typical error down to `ERROR`")
	flags.IntVar(&options.Steps, "steps", 8, "the number of values in a range")
	flags.StringVar(&options.Robot, "robot", "", "vary only the robot of this `NAME` (default all)")
	flags.StringVar(&options.Variance, "variance", "", "find the least budget that leaves at most this `VARIANCE`, such as 2.5, or 30% of that before")
	csv := flags.String("csv", "", "save the table in `FILE`")
	plot := flags.String("plot", "", "draw the curve in `FILE`, ending in .svg or .png")
	out := outputFlag(command, "with --precision or --variance, save the plan that reaches it in `PLAN`")
	search := addSearchFlags(command)
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		switch named := varied.choose(&options); {
		case givenAsZero(command, "precision"):
			return badPrecision()
		case named > 1:
			return fault.New("", "only one of --budget, --samples, --sample-mass and --vary can be given").WithHint("a sweep varies one thing")
		case *out != "" && options.Variance == "" && options.Precision == 0:
			return fault.New("", "-o saves the plan that --precision or --variance finds").WithHint("for the curve, use --csv FILE or --plot FILE")
		case options.Steps == 0:
			return sweep.CheckSteps(0)
		}
		if err := checkPlot(*plot); err != nil {
			return err
		}
		m, err := c.loadMission(command.Context(), args[0])
		if err != nil {
			return err
		}
		if err := c.checkOutputs(*out, *csv, *plot); err != nil {
			return err
		}
		options.Search = search.options()
		result, err := lipp.Sweep(command.Context(), m, options)
		if err != nil {
			return err
		}
		c.warn(result.Warnings...)
		files := []file{{*csv, result.WriteCSV}, plotFile(*plot, result)}
		if result.Least != nil && result.Least.Plan != nil {
			files = append(files, file{*out, result.Least.Plan.Write})
		}
		return errors.Join(c.save(files...), c.print(result, result.WriteText), result.Err())
	}
	return command
}

// variedFlags are the flags that name the quantity to vary.
type variedFlags struct{ budget, mass, samples, vary string }

// choose puts the quantity and its values in the options, and returns how many of the flags were given.
func (f *variedFlags) choose(options *lipp.SweepOptions) (named int) {
	for key, values := range map[string]string{sweep.Budget: f.budget, sweep.Samples: f.samples, sweep.Mass: f.mass} {
		if values != "" {
			named, options.Quantity, options.Values = named+1, key, values
		}
	}
	if f.vary != "" {
		named++
		options.Quantity, options.Values, _ = strings.Cut(f.vary, "=")
	}
	return named
}
