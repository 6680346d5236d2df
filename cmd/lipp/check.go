package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/plan"
)

func init() { register(checkCommand) }

func checkCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "check MISSION PLAN",
		Short: "Recompute a plan's figures and list all that it breaks",
		Long: `Check rescores a plan from its sites and samples alone, and lists every rule and limit that it
breaks and every figure that it gets wrong. The exit code is 1 if there is any.

A plan may be written by hand, in JSON or YAML:

  routes:
    - stops:
        - {site: base}
        - {site: a, samples: 2}
        - {site: base}`,
		Args:              takes("MISSION", "PLAN"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			return checkPlan(command.Context(), c, args[0], args[1])
		},
	}
	c.jsonFlag(command)
	return command
}

func checkPlan(ctx context.Context, c *console, missionPath, planPath string) error {
	m, err := c.loadMission(ctx, missionPath)
	if err != nil {
		return err
	}
	given, err := plan.Load(planPath)
	if err != nil {
		return err
	}
	rescored, err := lipp.Check(ctx, m, given)
	if err != nil {
		return err
	}
	c.warn(rescored.Warnings...)
	if err := c.print(rescored, func(w io.Writer) error { return readable.Check(w, m, rescored) }); err != nil {
		return err
	}
	if !rescored.Valid() {
		return errShown
	}
	return nil
}
