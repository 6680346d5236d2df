package main

import (
	"context"
	"errors"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/output/report"
	"github.com/lipp-planner/lipp/plan"
)

func init() { register(planCommand) }

type planFlags struct {
	search    searchFlags
	method    string
	baseline  lipp.Baseline
	precision float64
	start     string
	out       output
	report    output
}

func planCommand(c *console) *cobra.Command {
	var f planFlags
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
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("precision") && !(f.precision > 0) {
				return fault.New("", "--precision must be above 0").WithHint("give the typical error that you can accept, such as 0.5")
			}
			return f.run(command.Context(), c, args[0])
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.method, "method", string(lipp.Auto), "auto, exact, heuristic, miqp, or the baseline greedy or cipp")
	completeChoices(command, "method", "auto", "exact", "heuristic", "greedy", "cipp", "miqp")
	flags.IntVar(&f.baseline.Samples, "samples", 0, "samples that a baseline takes at each site (default the most allowed)")
	flags.Float64Var(&f.baseline.Distance, "distance", 0, "a baseline's distance budget (default the mission's, or else energy / mass)")
	flags.BoolVar(&f.baseline.WithinBudget, "within-budget", false, "hold a baseline to the energy budget and the payload")
	flags.Float64Var(&f.precision, "precision", 0, "take the fewest samples that bring the typical error down to `ERROR`")
	flags.StringVar(&f.start, "from", "", "begin the search from the saved `PLAN`")
	f.search.add(command)
	f.out.flag(command, "save the plan as JSON in `PLAN`")
	flags.StringVar(&f.report.path, "report", "", "also draw the plan in `FILE`, ending in .html, .svg or .png")
	c.jsonFlag(command)
	return command
}

func (f *planFlags) run(ctx context.Context, c *console, path string) error {
	progress := c.searchProgress()
	m, err := c.loadMission(ctx, path)
	if err != nil {
		return err
	}
	var start *plan.Plan
	inputs := slices.Clone(m.Files)
	if f.start != "" {
		if start, err = plan.Load(f.start); err != nil {
			return err
		}
		inputs = append(inputs, f.start)
	}
	format, err := f.checkOutputs(inputs)
	if err != nil {
		return err
	}
	options, err := f.search.options()
	if err != nil {
		return err
	}
	options.Method, options.Baseline, options.Progress = lipp.Method(f.method), f.baseline, progress
	options.Precision, options.Start = f.precision, start
	if f.report.path != "" {
		options.TimeLimit -= options.TimeLimit / 10 // left for drawing
	}
	made, err := lipp.Solve(ctx, m, options)
	if err != nil {
		return err
	}
	c.warn(made.Warnings...)
	for _, breach := range made.Breaches {
		c.warn("do not drive this plan: " + breach.String())
	}
	// Saving comes first, so that a closed pipe cannot lose the plan; printing goes ahead even if saving failed.
	// The Ctrl-C that ended the search must not end the drawing too.
	draw := func(w io.Writer) error { return report.Write(context.WithoutCancel(ctx), w, format, m, made) }
	saved := saveAll(f.out.with(made.Write), f.report.with(draw))
	return errors.Join(saved, c.print(made, func(w io.Writer) error { return readable.Plan(w, m, made) }))
}

// checkOutputs fails before the search if a file could not be written after it. It returns the report's format.
func (f *planFlags) checkOutputs(inputs []string) (report.Format, error) {
	if err := protectAll(inputs, &f.out, &f.report); err != nil || f.report.path == "" {
		return "", err
	}
	return report.FormatOf(f.report.path)
}
