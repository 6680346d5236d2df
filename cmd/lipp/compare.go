package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
)

func init() { register(compareCommand) }

type compareFlags struct {
	search  searchFlags
	options lipp.CompareOptions
}

func compareCommand(c *console) *cobra.Command {
	var f compareFlags
	command := &cobra.Command{
		Use:   "compare MISSION",
		Short: "Set the plan beside those of planners that ignore the load",
		Long: `Compare plans a mission with LIPP and with the paper's baselines, C-IPP and greedy, and charges each
its true energy. It then holds the baselines to the energy budget, and checks the paper's bound on
path length. The time limit is for all of them together.`,
		Example:           "  lipp compare mission.yaml\n  lipp compare mission.yaml --samples 1,3 --distance 1200 --json",
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			return f.run(command.Context(), c, args[0])
		},
	}
	command.Flags().IntSliceVar(&f.options.Samples, "samples", nil, "the baselines' samples at each site (default up to four counts, from 1 to the most allowed)")
	command.Flags().Float64Var(&f.options.Distance, "distance", 0, "the baselines' distance budget (default the mission's, or else energy / mass)")
	f.search.add(command)
	c.jsonFlag(command)
	return command
}

func (f *compareFlags) run(ctx context.Context, c *console, path string) error {
	m, err := c.loadMission(ctx, path)
	if err != nil {
		return err
	}
	if f.options.Search, err = f.search.options(); err != nil {
		return err
	}
	f.options.Progress = func(title string) { c.progress("planning with %s", title) }
	comparison, err := lipp.Compare(ctx, m, f.options)
	if err != nil {
		return inFile(path, err)
	}
	return c.print(comparison, comparison.WriteText)
}
