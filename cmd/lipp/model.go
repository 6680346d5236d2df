package main

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
)

func init() { register(modelCommand) }

type modelFlags struct {
	options lipp.ModelOptions
	out     output
}

func modelCommand(c *console) *cobra.Command {
	var f modelFlags
	command := &cobra.Command{
		Use:   "model MISSION",
		Short: "Write the paper's MIQP for an outside solver",
		Long: `Model writes the mission as the paper's mixed-integer quadratic program, equations (5) to (27),
with its equation (14) corrected. Its least objective is the least posterior variance.`,
		Example: `  lipp model mission.yaml -o mission.lp
  lipp model mission.yaml --format mps --objective printed
  lipp model mission.yaml --method cipp --samples 1`,
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			return f.run(command.Context(), c, args[0])
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.options.Format, "format", "", "lp or mps (default by the output's extension, or else lp)")
	flags.StringVar(&f.options.Method, "method", "lipp", "whose model to write: lipp, or cipp, which ignores the load")
	flags.StringVar(&f.options.Objective, "objective", "squares", "squares, which suits SCIP, or (25) as printed")
	flags.StringVar(&f.options.Load, "load", "corrected", "equation (14): corrected, or as printed, which lets plans go over budget")
	flags.IntVar(&f.options.Samples, "samples", 0, "samples that C-IPP takes at each site (default the most allowed)")
	flags.Float64Var(&f.options.Distance, "distance", 0, "C-IPP's distance budget (default the mission's, or else energy / mass)")
	completeChoices(command, "format", "lp", "mps")
	completeChoices(command, "method", "lipp", "cipp")
	completeChoices(command, "objective", "squares", "printed")
	completeChoices(command, "load", "corrected", "printed")
	f.out.flag(command, "write the model to `FILE`")
	return command
}

func (f *modelFlags) run(ctx context.Context, c *console, path string) error {
	if f.options.Format == "" && strings.EqualFold(filepath.Ext(f.out.path), ".mps") {
		f.options.Format = "mps"
	}
	if err := f.options.Validate(); err != nil {
		return err
	}
	m, err := c.loadMission(ctx, path)
	if err != nil {
		return err
	}
	if err := f.out.protect(m.Files...); err != nil {
		return err
	}
	f.out.warnOfFormat(c, cmp.Or(f.options.Format, "lp"))
	if f.options.Load == "printed" {
		c.warn("equation (14) as printed charges load one leg late, so this model's solutions may be over the energy budget")
	}
	return f.out.saveOrPrint(c, func(w io.Writer) error { return inFile(path, lipp.WriteModel(ctx, w, m, f.options)) })
}
