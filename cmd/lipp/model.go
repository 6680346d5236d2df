package main

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/paper/baseline"
	"github.com/lipp-planner/lipp/internal/paper/miqp"
	"github.com/lipp-planner/lipp/internal/problem/compile"
)

func init() { register(modelCommand) }

type modelFlags struct {
	format, method, objective, load string
	baseline                        baseline.Options
	out                             output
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
	flags.StringVar(&f.format, "format", "", "lp or mps (default by the output's extension, or else lp)")
	flags.StringVar(&f.method, "method", "lipp", "whose model to write: lipp, or cipp, which ignores the load")
	flags.StringVar(&f.objective, "objective", "squares", "squares, which suits SCIP, or (25) as printed")
	flags.StringVar(&f.load, "load", "corrected", "equation (14): corrected, or as printed, which lets plans go over budget")
	flags.IntVar(&f.baseline.Samples, "samples", 0, "samples that C-IPP takes at each site (default the most allowed)")
	flags.Float64Var(&f.baseline.Distance, "distance", 0, "C-IPP's distance budget (default the mission's, or else energy / mass)")
	for _, choice := range f.choices() {
		completeChoices(command, choice.flag, choice.allowed...)
	}
	f.out.flag(command, "write the model to `FILE`")
	return command
}

type modelChoice struct {
	flag, given string
	allowed     []string
}

func (f *modelFlags) choices() []modelChoice {
	return []modelChoice{
		{"format", f.format, []string{"lp", "mps"}},
		{"method", f.method, []string{"lipp", "cipp"}},
		{"objective", f.objective, []string{"squares", "printed"}},
		{"load", f.load, []string{"corrected", "printed"}},
	}
}

func (f *modelFlags) options() (miqp.Options, error) {
	if f.format == "" {
		if f.format = "lp"; strings.EqualFold(filepath.Ext(f.out.path), ".mps") {
			f.format = "mps"
		}
	}
	options := miqp.Options{PrintedObjective: f.objective == "printed", PrintedLoad: f.load == "printed", Classical: f.method == "cipp"}
	for _, choice := range f.choices() {
		if !slices.Contains(choice.allowed, choice.given) {
			return options, fault.New("", "--%s cannot be %q", choice.flag, choice.given).WithHint("use %s", strings.Join(choice.allowed, " or "))
		}
	}
	switch {
	case !options.Classical && f.baseline != baseline.Options{}:
		return options, fault.New("", "--samples and --distance are for C-IPP's model").WithHint("add --method cipp, or set the limits in the mission")
	case options.Classical && options.PrintedLoad:
		return options, fault.New("", "C-IPP's model has no load").WithHint("leave out --load")
	}
	return options, nil
}

func (f *modelFlags) run(ctx context.Context, c *console, path string) error {
	options, err := f.options()
	if err != nil {
		return err
	}
	m, err := c.loadMission(ctx, path)
	if err != nil {
		return err
	}
	if err := f.out.protect(m.Files...); err != nil {
		return err
	}
	// Compiling a large mission can take long, so one that is sure to be refused is refused first.
	if err := miqp.CheckSites(len(m.Sites)); err != nil {
		return inFile(path, err)
	}
	p, err := compile.Problem(ctx, m)
	if err != nil {
		return err
	}
	if options.Classical {
		if p, err = baseline.Classical(p, f.baseline); err != nil {
			return inFile(path, err)
		}
	}
	model, err := miqp.Build(p, options)
	if err != nil {
		return inFile(path, err)
	}
	f.out.warnOfFormat(c, f.format)
	if options.PrintedLoad {
		c.warn("equation (14) as printed charges load one leg late, so this model's solutions may be over the energy budget")
	}
	if f.format == "mps" {
		return f.out.saveOrPrint(c, model.WriteMPS)
	}
	return f.out.saveOrPrint(c, model.WriteLP)
}
