package main

import (
	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
)

func compareCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "compare MISSION",
		Short: "Set the plan beside those of planners that ignore the load",
		Long: `Compare plans a mission with LIPP and with the paper's baselines, C-IPP and greedy, and charges each
its true energy. It then holds the baselines to the energy budget, and checks the paper's bound on
path length. The time limit is for all of them together.`,
		Example: "  lipp compare mission.yaml\n  lipp compare mission.yaml --samples 1,3 --distance 1200 --json",
	}
	options := lipp.CompareOptions{Progress: func(title string) { c.progress("planning with %s", title) }}
	flags := command.Flags()
	flags.IntSliceVar(&options.Samples, "samples", nil, "the baselines' samples at each site (default up to four counts, from 1 to the most allowed)")
	flags.Float64Var(&options.Distance, "distance", 0, "the baselines' distance budget (default the mission's, or else energy / mass)")
	search := addSearchFlags(command)
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		m, err := c.loadMission(command.Context(), args[0])
		if err != nil {
			return err
		}
		options.Search = search.options()
		comparison, err := lipp.Compare(command.Context(), m, options)
		if err != nil {
			return inFile(args[0], err)
		}
		return c.print(comparison, comparison.WriteText)
	}
	return command
}
