package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/report"
)

func planCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "plan MISSION",
		Short: "Find the route and samples that leave the least uncertainty",
		Long: `Plan finds the route and samples that leave the least variance within the mission's limits,
and says how far from optimal they can be. It stops at a proof, at --gap or at the time limit.
Ctrl-C stops it early, and still prints and saves the best plan so far.`,
		Example: `  lipp plan mission.yaml
  lipp plan mission.yaml --time-limit 2m --gap 5% -o plan.json --report plan.html
  lipp plan mission.yaml --precision 0.4
  lipp plan mission.yaml --method cipp --samples 2`,
	}
	var baseline lipp.Baseline
	flags := command.Flags()
	method := flags.String("method", string(lipp.Auto), "auto, exact, heuristic, miqp, or the baseline greedy or cipp")
	completeChoices(command, "method", "auto", "exact", "heuristic", "greedy", "cipp", "miqp")
	flags.IntVar(&baseline.Samples, "samples", 0, "samples that a baseline takes at each site (default the most allowed)")
	flags.Float64Var(&baseline.Distance, "distance", 0, "a baseline's distance budget (default the mission's, or else energy / mass)")
	flags.BoolVar(&baseline.WithinBudget, "within-budget", false, "hold a baseline to the energy budget and the payload")
	precision := flags.Float64("precision", 0, "take the fewest samples that bring the typical error down to `ERROR`")
	from := flags.String("from", "", "begin the search from the saved `PLAN`")
	search := addSearchFlags(command)
	out := outputFlag(command, "save the plan as JSON in `PLAN`")
	drawing := flags.String("report", "", "also draw the plan in `FILE`, ending in .html, .svg or .png")
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if flags.Changed("precision") && !(*precision > 0) {
			return badPrecision()
		}
		progress := c.searchProgress()
		if *from != "" {
			args = append(args, *from)
		}
		m, start, err := c.loadPlanned(command.Context(), args...)
		if err != nil {
			return err
		}
		format, err := report.FormatOf(*drawing)
		if err := cmp.Or(c.checkOutputs(*out, *drawing), err); err != nil {
			return err
		}
		options := search.options()
		options.Method, options.Baseline, options.Progress = lipp.Method(*method), baseline, progress
		options.Precision, options.Start = *precision, start
		if *drawing != "" {
			options.TimeLimit -= options.TimeLimit / 10 // left for drawing
		}
		made, err := lipp.Solve(command.Context(), m, options)
		if err != nil {
			return err
		}
		c.warn(made.Warnings...)
		for _, breach := range made.Breaches {
			c.warn("do not drive this plan: " + breach.String())
		}
		// Saving comes first, so that a closed pipe cannot lose the plan; printing goes ahead even if saving failed.
		saved := c.save(file{*out, made.Write}, file{*drawing, func(w io.Writer) error {
			// The Ctrl-C that ended the search must not end the drawing too.
			return lipp.WriteReport(context.WithoutCancel(command.Context()), w, m, made, lipp.ReportOptions{Format: string(format)})
		}})
		return errors.Join(saved, c.print(made, func(w io.Writer) error { return lipp.WritePlan(w, m, made) }))
	}
	return command
}

func badPrecision() error {
	return fault.New("", "--precision must be above 0").WithHint("give the typical error that you can accept, such as 0.5")
}
