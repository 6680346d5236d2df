package main

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/fit"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/mission"
)

func init() { register(fitCommand) }

type fitFlags struct {
	survey  mission.Survey
	kernels []string
	plot    output
}

func fitCommand(c *console) *cobra.Command {
	var flags fitFlags
	command := &cobra.Command{
		Use:   "fit FILE --value COLUMN",
		Short: "Fit the field to measured samples",
		Long: `Fit estimates the field's variance, length and noise by maximum likelihood, for each kernel.
It prints the likeliest as a mission takes it, and how well that predicts each sample from the others.
FILE holds points: CSV, TSV, xlsx, GeoJSON, KML, GPX or a shapefile.`,
		Example: "  lipp fit cores.csv --value zinc --transform log --where year=2024 --plot variogram.svg",
		Args:    takes("FILE"),
		RunE: func(command *cobra.Command, args []string) error {
			flags.survey.File = args[0]
			return fitField(command.Context(), c, &flags)
		},
	}
	addSurveyFlags(command, &flags.survey)
	command.Flags().StringSliceVar(&flags.kernels, "kernel", nil, "try only the kernel with this `NAME`: "+strings.Join(gp.ShapeNames, ", "))
	completeChoices(command, "kernel", gp.ShapeNames...)
	command.Flags().StringVar(&flags.plot.path, "plot", "", "draw the variogram to `FILE`, .svg or .png")
	c.jsonFlag(command)
	return command
}

func (f *fitFlags) shapes() ([]gp.Shape, error) {
	var shapes []gp.Shape
	for _, name := range f.kernels {
		shape := slices.Index(gp.ShapeNames, name)
		if shape < 0 {
			return nil, fault.New("", "the kernel %q is unknown", name).At("--kernel").WithHint("choose from %s", strings.Join(gp.ShapeNames, ", "))
		}
		shapes = append(shapes, gp.Shape(shape))
	}
	slices.Sort(shapes)
	return slices.Compact(shapes), nil
}

func fitField(ctx context.Context, c *console, flags *fitFlags) error {
	shapes, err := flags.shapes()
	if err == nil && flags.plot.path != "" {
		err = chart.CheckPath(flags.plot.path)
	}
	if err != nil {
		return err
	}
	m, err := c.load(ctx, func() (*mission.Mission, error) { return mission.LoadSurvey(flags.survey) })
	if err != nil {
		return err
	}
	if err := flags.plot.protect(m.Files...); err != nil {
		return err
	}
	c.progress("fitting %d samples", len(m.Observations))
	result, err := fit.Observations(ctx, m.Observations, shapes...)
	if err != nil {
		return inFile(flags.survey.File, err)
	}
	summary := result.Summary(m, flags.survey.Value)
	c.warn(summary.Warnings...)
	if flags.plot.path != "" {
		if err := summary.Figure().Save(flags.plot.path, m.Files); err != nil {
			return err
		}
	}
	return c.print(summary, summary.Text)
}
