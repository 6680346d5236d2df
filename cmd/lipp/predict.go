package main

import (
	"context"
	"errors"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/task/predict"
	"github.com/lipp-planner/lipp/mission"
)

func init() { register(predictCommand) }

type predictFlags struct {
	out     output
	plan    string
	csv     bool
	cell    float64
	options lipp.PredictOptions
}

func predictCommand(c *console) *cobra.Command {
	var flags predictFlags
	command := &cobra.Command{
		Use:   "predict MISSION",
		Short: "Map the field from the observations",
		Long: `Predict kriges the mission's observations. For each field and target it gives the mean, the variance and an interval.
The mission needs no sites or robots.

A GeoTIFF covers every part of the area. Its cells are centred on the targets if they form a grid; --cell sets another size.`,
		Example: `  lipp predict farm.yaml --threshold 500
  lipp predict farm.yaml --plan plan.json --cell 5 -o field.tif`,
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			if err := flags.check(command); err != nil {
				return err
			}
			return predictField(command.Context(), c, args[0], &flags)
		},
	}
	flags.out.flag(command, "write to `FILE`, .csv or .tif")
	command.Flags().StringVar(&flags.plan, "plan", "", "also give the variance after the samples of the `PLAN`")
	command.Flags().BoolVar(&flags.csv, "csv", false, "print CSV")
	command.Flags().Float64Var(&flags.cell, "cell", 0, "the `SIZE` of a GeoTIFF's cells, in metres")
	command.Flags().StringVar(&flags.options.Field, "field", "", "predict only the field of this `NAME`")
	command.Flags().Float64Var(&flags.options.Level, "level", 0.9, "the `PROBABILITY` that an interval holds the truth")
	command.Flags().Func("threshold", "add the probability of exceeding this measured `VALUE`; NAME=VALUE for one of several fields", flags.addThreshold)
	c.jsonFlag(command)
	command.MarkFlagsMutuallyExclusive("csv", "json")
	return command
}

func (f *predictFlags) addThreshold(text string) error {
	cut := strings.LastIndexByte(text, '=')
	name := text[:max(0, cut)]
	value, err := strconv.ParseFloat(text[cut+1:], 64)
	if _, repeated := f.options.Thresholds[name]; err != nil || repeated {
		return errors.New("give one number for each field, such as 500 or zinc=500")
	}
	if f.options.Thresholds == nil {
		f.options.Thresholds = map[string]float64{}
	}
	f.options.Thresholds[name] = value
	return nil
}

func (f *predictFlags) extension() string { return strings.ToLower(filepath.Ext(f.out.path)) }
func (f *predictFlags) wantsMap() bool    { return f.extension() == ".tif" || f.extension() == ".tiff" }

func (f *predictFlags) check(command *cobra.Command) error {
	switch sized := command.Flags().Changed("cell"); {
	case f.out.path != "" && f.extension() != ".csv" && !f.wantsMap():
		return fault.New(f.out.path, "predictions are saved as CSV or GeoTIFF").WithHint("end the name in .csv or .tif; --json prints JSON")
	case sized && !f.wantsMap():
		return fault.New("", "only a GeoTIFF has cells").At("--cell").WithHint("add, say, -o field.tif")
	case sized && f.cell == 0:
		return fault.New("", "0 is no size").At("--cell").WithHint("give a number of metres above 0")
	case f.options.Level == 0:
		return fault.New("", "0 is no probability").At("--level").WithHint("give a number between 0 and 1, such as 0.95")
	}
	return nil
}

// load returns the mission, and puts the plan in the options if there is one.
func (f *predictFlags) load(ctx context.Context, c *console, path string) (*mission.Mission, error) {
	if f.plan != "" {
		loaded, err := c.loadPlanned(ctx, path, f.plan)
		if err != nil {
			return nil, err
		}
		f.options.Plan = loaded.plan
		return loaded.mission, f.out.protect(loaded.files...)
	}
	m, err := c.load(ctx, func() (*mission.Mission, error) { return c.readMission(path, mission.LoadField, mission.ParseField) })
	if err != nil {
		return nil, err
	}
	return m, f.out.protect(m.Files...)
}

func predictField(ctx context.Context, c *console, path string, flags *predictFlags) error {
	m, err := flags.load(ctx, c, path)
	if err != nil {
		return err
	}
	c.progress("kriging %d observations", len(m.AllFields()[0].Observations))
	if flags.wantsMap() {
		err = saveMap(ctx, c, m, flags)
	}
	if err == nil && (!flags.wantsMap() || flags.csv || c.json) {
		err = showTables(ctx, c, m, flags)
	}
	if err == nil && (flags.out.path != "" || flags.csv || c.json) {
		noteTransforms(c, m, flags.options.Field)
	}
	return err
}

func showTables(ctx context.Context, c *console, m *mission.Mission, flags *predictFlags) error {
	tables, err := lipp.Predict(ctx, m, flags.options)
	if err != nil {
		return err
	}
	c.warn(tables.Warnings...)
	if !flags.wantsMap() {
		if err := flags.out.save(tables.CSV); err != nil {
			return err
		}
	}
	switch {
	case c.json && len(tables.Fields) == 1:
		return c.printJSON(struct {
			lipp.FieldPredictions
			CRS      string   `json:"crs,omitempty"`
			Warnings []string `json:"warnings,omitempty"`
		}{tables.Fields[0], tables.CRS, tables.Warnings})
	case c.json || flags.csv:
		return c.print(tables, tables.CSV)
	case flags.out.path == "":
		return c.stream(tables.Text)
	}
	return nil
}

// noteTransforms explains the scale of figures that go to a file or a program.
func noteTransforms(c *console, m *mission.Mission, only string) {
	for _, field := range m.AllFields() {
		note := predict.BackTransform(field.Transform)
		if note == "" || only != "" && only != field.Name {
			continue
		}
		if len(m.Fields) > 1 {
			note = field.Name + ": " + note
		}
		c.note("%s", note)
	}
}

func saveMap(ctx context.Context, c *console, m *mission.Mission, flags *predictFlags) error {
	made, err := lipp.PredictMap(ctx, m, flags.cell, flags.options)
	if err != nil {
		return err
	}
	c.warn(made.Warnings...)
	if err := flags.out.save(made.GeoTIFF); err != nil {
		return inFile(flags.out.path, err)
	}
	var bands []string
	for _, band := range made.Bands {
		bands = append(bands, band.Name)
	}
	c.note("%s has %d × %d cells, and the bands %s", flags.out.path, made.Columns, made.Rows, strings.Join(bands, ", "))
	return nil
}
