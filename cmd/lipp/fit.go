package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/mission"
)

func init() { register(fitCommand) }

type fitFlags struct {
	survey  mission.Survey
	trend   mission.Trend
	options lipp.FitOptions
	plot    output
}

func fitCommand(c *console) *cobra.Command {
	var flags fitFlags
	command := &cobra.Command{
		Use:   "fit FILE... --value COLUMN",
		Short: "Fit the field to measured samples",
		Long: `Fit estimates how a measured quantity varies with distance. It prints the field as a mission takes it,
how well that predicts each sample from the others, and how unsure it is.

Each FILE holds points: CSV, TSV, xlsx, GeoJSON, KML, GPX or a shapefile. Given a mission in YAML instead,
fit estimates each of its fields afresh, from their observations and covariates.`,
		Example: `  lipp fit cores.csv --value zinc --transform log --where year=2024 --plot variogram.svg
  lipp fit old.csv new.csv --value ph --trend dem.tif --trend soils.geojson:type`,
		Args: func(command *cobra.Command, args []string) error {
			return takes("FILE")(command, args[:min(1, len(args))])
		},
		RunE: func(command *cobra.Command, args []string) error {
			return fitFields(command.Context(), c, args, &flags)
		},
	}
	addSurveyFlags(command, &flags.survey)
	addTrendFlag(command, &flags.trend)
	addFitFlags(command, &flags.options)
	command.Flags().StringSliceVar(&flags.options.Kernels, "kernel", nil, "try only the kernel with this `NAME`: "+strings.Join(gp.ShapeNames, ", "))
	completeChoices(command, "kernel", gp.ShapeNames...)
	command.Flags().StringVar(&flags.plot.path, "plot", "", "draw the variogram to `FILE`, .svg or .png")
	c.jsonFlag(command)
	return command
}

func isYAML(path string) bool {
	return slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(path)))
}

func (f *fitFlags) load(files []string) (*mission.Mission, error) {
	if slices.ContainsFunc(files, isYAML) {
		if s := f.survey; len(files) > 1 || len(f.trend)+len(s.Where) > 0 || s.Value+s.Transform+s.X+s.Y+s.CRS+s.Layer+s.Encoding != "" {
			return nil, fault.New("", "a mission names its own observations and covariates").WithHint("give the mission alone, or only files of samples")
		}
		return mission.LoadField(files[0])
	}
	surveys := slices.Repeat([]mission.Survey{f.survey}, len(files))
	for i, file := range files {
		surveys[i].File = file
	}
	return mission.LoadSurveys(surveys, f.trend)
}

func fitFields(ctx context.Context, c *console, files []string, flags *fitFlags) error {
	err := flags.options.Check()
	if err == nil && flags.plot.path != "" {
		err = chart.CheckPath(flags.plot.path)
	}
	if err != nil {
		return err
	}
	m, err := c.load(ctx, func() (*mission.Mission, error) { return flags.load(files) })
	if err != nil {
		return err
	}
	if err := flags.plot.protect(m.Files...); err != nil {
		return err
	}
	c.progress("fitting %d samples", len(m.AllFields()[0].Observations))
	all, err := lipp.Fit(ctx, m, flags.options)
	if err != nil {
		return inFile(files[0], err)
	}
	for _, fitted := range all {
		for _, warning := range fitted.Warnings {
			if len(all) > 1 {
				warning = fitted.Name + ": " + warning
			}
			c.warn(warning)
		}
	}
	if flags.plot.path != "" {
		if err := chart.Variograms(all).Save(flags.plot.path, m.Files); err != nil {
			return err
		}
	}
	if len(m.Fields) == 0 {
		return c.print(all[0], all[0].Text)
	}
	return c.print(map[string]any{"fields": all}, func(w io.Writer) error {
		for i, fitted := range all {
			if i > 0 {
				fmt.Fprintln(w)
			}
			if err := fitted.Text(w); err != nil {
				return err
			}
		}
		return nil
	})
}
