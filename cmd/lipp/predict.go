package main

import (
	"context"
	"errors"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/task/predict"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func predictCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "predict MISSION",
		Short: "Map the field from the observations",
		Long: `Predict kriges the mission's observations. For each field and target it gives the mean, the variance and an interval.
The mission needs no sites or robots.

A GeoTIFF covers every part of the area. Its cells are centred on the targets if they form a grid; --cell sets another size.`,
		Example: `  lipp predict farm.yaml --threshold 500
  lipp predict farm.yaml --plan plan.json --cell 5 -o field.tif`,
	}
	options := lipp.PredictOptions{Thresholds: map[string]float64{}}
	out := outputFlag(command, "write to `FILE`, .csv or .tif")
	flags := command.Flags()
	planPath := flags.String("plan", "", "also give the variance after the samples of the `PLAN`")
	csv := flags.Bool("csv", false, "print CSV")
	cell := flags.Float64("cell", 0, "the `SIZE` of a GeoTIFF's cells, in metres")
	flags.StringVar(&options.Field, "field", "", "predict only the field of this `NAME`")
	flags.Float64Var(&options.Level, "level", 0.9, "the `PROBABILITY` that an interval holds the truth")
	flags.Func("threshold", "add the probability of exceeding this measured `VALUE`; NAME=VALUE for one of several fields", func(text string) error {
		name, number, _ := cutValue(text)
		value, err := strconv.ParseFloat(number, 64)
		if _, repeated := options.Thresholds[name]; err != nil || repeated {
			return errors.New("give one number for each field, such as 500 or zinc=500")
		}
		options.Thresholds[name] = value
		return nil
	})
	c.jsonFlag(command)
	command.MarkFlagsMutuallyExclusive("csv", "json")
	command.RunE = func(command *cobra.Command, args []string) error {
		ctx, wantsMap, printsData := command.Context(), userfile.Extension(*out) == ".tif" || userfile.Extension(*out) == ".tiff", *csv || c.json
		switch {
		case *out != "" && userfile.Extension(*out) != ".csv" && !wantsMap:
			return fault.New(*out, "predictions are saved as CSV or GeoTIFF").WithHint("end the name in .csv or .tif; --json prints JSON")
		case flags.Changed("cell") && !wantsMap:
			return fault.New("", "only a GeoTIFF has cells").At("--cell").WithHint("add, say, -o field.tif")
		case givenAsZero(command, "cell"):
			return fault.New("", "0 is no size").At("--cell").WithHint("give a number of metres above 0")
		case options.Level == 0:
			return fault.New("", "0 is no probability").At("--level").WithHint("give a number between 0 and 1, such as 0.95")
		}
		m, planned, err := loadToPredict(ctx, c, args[0], *planPath)
		if err != nil {
			return err
		}
		if err := c.checkOutputs(*out); err != nil {
			return err
		}
		options.Plan = planned
		c.progress("kriging %d observations", len(m.AllFields()[0].Observations))
		if !wantsMap {
			err = showTables(ctx, c, m, options, *out, *csv)
		} else if err = saveMap(ctx, c, m, options, *out, *cell); err == nil && printsData {
			err = showTables(ctx, c, m, options, "", *csv)
		}
		if err == nil && (*out != "" || printsData) {
			noteTransforms(c, m, options.Field)
		}
		return err
	}
	return command
}

// loadToPredict reads a mission, which needs sites and robots only if there is a plan. It warns of each limit that the plan breaks.
func loadToPredict(ctx context.Context, c *console, missionPath, planPath string) (*mission.Mission, *plan.Plan, error) {
	if planPath == "" {
		m, err := c.loadWith(ctx, missionPath, mission.LoadField, mission.ParseField)
		return m, nil, err
	}
	m, given, err := c.loadPlanned(ctx, missionPath, planPath)
	if err != nil {
		return nil, nil, err
	}
	rescored, err := lipp.Rescore(ctx, m, given)
	if err != nil {
		return nil, nil, inPlan(planPath, err)
	}
	c.warn(rescored.Warnings...)
	for _, breach := range rescored.Breaches {
		c.warn(planPath + ": " + breach.String())
	}
	return m, rescored, nil
}

// showTables saves the predictions at the targets, if there is a path, and prints them if there is none or data is asked for.
func showTables(ctx context.Context, c *console, m *mission.Mission, options lipp.PredictOptions, path string, csv bool) error {
	tables, err := lipp.Predict(ctx, m, options)
	if err != nil {
		return err
	}
	c.warn(tables.Warnings...)
	if err := c.save(file{path, tables.CSV}); err != nil {
		return err
	}
	switch {
	case c.json && len(tables.Fields) == 1:
		return c.printJSON(struct {
			lipp.FieldPredictions
			CRS      string   `json:"crs,omitempty"`
			Warnings []string `json:"warnings,omitempty"`
		}{tables.Fields[0], tables.CRS, tables.Warnings})
	case c.json || csv:
		return c.print(tables, tables.CSV)
	case path == "":
		return c.stream(tables.Text)
	}
	return nil
}

func saveMap(ctx context.Context, c *console, m *mission.Mission, options lipp.PredictOptions, path string, cell float64) error {
	made, err := lipp.PredictMap(ctx, m, cell, options)
	if err != nil {
		return err
	}
	c.warn(made.Warnings...)
	if err := c.save(file{path, made.GeoTIFF}); err != nil {
		return inFile(path, err)
	}
	var bands []string
	for _, band := range made.Bands {
		bands = append(bands, band.Name)
	}
	c.note("%s has %d × %d cells, and the bands %s", path, made.Columns, made.Rows, strings.Join(bands, ", "))
	return nil
}

// noteTransforms explains the scale of figures that go to a file or a program.
func noteTransforms(c *console, m *mission.Mission, only string) {
	for _, field := range m.AllFields() {
		if note := predict.BackTransform(field.Transform); note != "" && (only == "" || only == field.Name) {
			c.note("%s", ofField(m, field.Name, note))
		}
	}
}
