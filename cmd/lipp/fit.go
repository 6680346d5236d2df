package main

import (
	"cmp"
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/mission"
)

func fitCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "fit FILE... --value COLUMN",
		Short: "Fit the field to measured samples",
		Long: `Fit estimates how a measured quantity varies with distance. It prints the field as a mission takes it,
how well that predicts each sample from the others, and how unsure it is.

Each FILE holds points: CSV, TSV, xlsx, GeoJSON, KML, GPX or a shapefile. Given a mission in YAML instead,
fit estimates each of its fields afresh, from their observations and covariates.`,
		Example: `  lipp fit cores.csv --value zinc --transform log --where year=2024 --plot variogram.svg
  lipp fit old.csv new.csv --value ph --trend dem.tif --trend soils.geojson:type`,
	}
	var survey mission.Survey
	var trend mission.Trend
	var options lipp.FitOptions
	flags := command.Flags()
	flags.StringVar(&survey.Value, "value", "", "the `COLUMN` of measurements")
	flags.StringVar(&survey.Transform, "transform", "", "apply log, log10, log1p or sqrt to them")
	completeChoices(command, "transform", "log", "log10", "log1p", "sqrt", "none")
	addRowFlags(command, &survey)
	addTrendFlag(command, &trend)
	flags.Func("sampling-error", "the standard deviation `SD` between samples at one spot, on the transformed scale", func(text string) error {
		sd, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return errors.New("give a number; under a log, 0.1 stands for about 10%")
		}
		options.SamplingError = &sd
		return nil
	})
	flags.BoolVar(&options.Isotropic, "isotropic", false, "fit no preferred direction")
	flags.StringSliceVar(&options.Kernels, "kernel", nil, "try only the kernel with this `NAME`: "+strings.Join(gp.ShapeNames, ", "))
	completeChoices(command, "kernel", gp.ShapeNames...)
	plot := flags.String("plot", "", "draw the variogram to `FILE`, .svg or .png")
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if err := cmp.Or(options.Check(), checkPlot(*plot)); err != nil {
			return err
		}
		m, err := c.load(command.Context(), func() (*mission.Mission, error) { return readSamples(args, survey, trend) })
		if err != nil {
			return err
		}
		if err := c.checkOutputs(*plot); err != nil {
			return err
		}
		c.progress("fitting %d samples", len(m.AllFields()[0].Observations))
		fits, err := lipp.Fit(command.Context(), m, options)
		if err != nil {
			return inFile(args[0], err)
		}
		for _, fitted := range fits {
			for _, warning := range fitted.Warnings {
				c.warn(ofField(m, fitted.Name, warning))
			}
		}
		if err := c.save(plotFile(*plot, lipp.Fits(fits))); err != nil {
			return err
		}
		if len(m.Fields) == 0 {
			return c.print(fits[0], fits[0].Text)
		}
		return c.print(map[string]any{"fields": fits}, lipp.Fits(fits).WriteText)
	}
	return command
}

// readSamples reads one mission, or else files of samples, each as the survey says.
func readSamples(files []string, survey mission.Survey, trend mission.Trend) (*mission.Mission, error) {
	if slices.ContainsFunc(files, func(path string) bool {
		return userfile.Extension(path) == ".yaml" || userfile.Extension(path) == ".yml"
	}) {
		if s := survey; len(files) > 1 || len(trend)+len(s.Where) > 0 || s.Value+s.Transform+s.X+s.Y+s.CRS+s.Layer+s.Encoding != "" {
			return nil, fault.New("", "a mission names its own observations and covariates").WithHint("give the mission alone, or only files of samples")
		}
		return mission.LoadField(files[0])
	}
	var surveys []mission.Survey
	for _, path := range files {
		survey.File = path
		surveys = append(surveys, survey)
	}
	return mission.LoadSurveys(surveys, trend)
}

// ofField starts a message with its field's name, if the mission has several.
func ofField(m *mission.Mission, name, message string) string {
	if len(m.Fields) > 1 {
		return name + ": " + message
	}
	return message
}
