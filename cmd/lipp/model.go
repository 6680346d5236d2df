package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/userfile"
)

func modelCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "model MISSION",
		Short: "Write the paper's MIQP for an outside solver",
		Long: `Model writes the mission as the paper's mixed-integer quadratic program, equations (5) to (27),
with its equation (14) corrected. Its least objective is the least posterior variance.`,
		Example: `  lipp model mission.yaml -o mission.lp
  lipp model mission.yaml --format mps --objective printed
  lipp model mission.yaml --method cipp --samples 1`,
	}
	var options lipp.ModelOptions
	flags := command.Flags()
	flags.StringVar(&options.Format, "format", "", "lp or mps (default by the output's extension, or else lp)")
	flags.StringVar(&options.Method, "method", "lipp", "whose model to write: lipp, or cipp, which ignores the load")
	flags.StringVar(&options.Objective, "objective", "squares", "squares, which suits SCIP, or (25) as printed")
	flags.StringVar(&options.Load, "load", "corrected", "equation (14): corrected, or as printed, which lets plans go over budget")
	flags.IntVar(&options.Samples, "samples", 0, "samples that C-IPP takes at each site (default the most allowed)")
	flags.Float64Var(&options.Distance, "distance", 0, "C-IPP's distance budget (default the mission's, or else energy / mass)")
	completeChoices(command, "format", "lp", "mps")
	completeChoices(command, "method", "lipp", "cipp")
	completeChoices(command, "objective", "squares", "printed")
	completeChoices(command, "load", "corrected", "printed")
	out := outputFlag(command, "write the model to `FILE`")
	command.RunE = func(command *cobra.Command, args []string) error {
		if options.Format == "" && userfile.Extension(*out) == ".mps" {
			options.Format = "mps"
		}
		if err := options.Validate(); err != nil {
			return err
		}
		m, err := c.loadMission(command.Context(), args[0])
		if err != nil {
			return err
		}
		if err := c.checkOutputs(*out); err != nil {
			return err
		}
		c.warnOfFormat(*out, cmp.Or(options.Format, "lp"))
		if options.Load == "printed" {
			c.warn("equation (14) as printed charges load one leg late, so this model's solutions may be over the energy budget")
		}
		return c.saveOrPrint(*out, func(w io.Writer) error { return inFile(args[0], lipp.WriteModel(command.Context(), w, m, options)) })
	}
	return command
}
