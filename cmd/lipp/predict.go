package main

import (
	"context"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/task/predict"
	"github.com/lipp-planner/lipp/mission"
)

func init() { register(predictCommand) }

type predictFlags struct {
	out  output
	plan string
	csv  bool
	cell float64
}

func predictCommand(c *console) *cobra.Command {
	var flags predictFlags
	command := &cobra.Command{
		Use:   "predict MISSION",
		Short: "Give the field's mean and variance at the targets",
		Long: `Predict kriges the mission's observations: with field.mean by simple kriging, and without it by
ordinary kriging. The mission needs no sites or robots.

A GeoTIFF has a cell for each target where they form a grid. Otherwise, or with --cell, it covers the area.`,
		Example: `  lipp predict farm.yaml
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
	c.jsonFlag(command)
	command.MarkFlagsMutuallyExclusive("csv", "json")
	return command
}

func (f *predictFlags) extension() string { return strings.ToLower(filepath.Ext(f.out.path)) }
func (f *predictFlags) wantsMap() bool    { return f.extension() == ".tif" || f.extension() == ".tiff" }

func (f *predictFlags) check(command *cobra.Command) error {
	switch sized := command.Flags().Changed("cell"); {
	case f.out.path != "" && f.extension() != ".csv" && !f.wantsMap():
		return fault.New(f.out.path, "predictions are saved as CSV or GeoTIFF").WithHint("end the name in .csv or .tif; --json prints JSON")
	case sized && !f.wantsMap():
		return fault.New("", "only a GeoTIFF has cells").At("--cell").WithHint("add, say, -o field.tif")
	case sized && (f.cell <= 0 || math.IsNaN(f.cell) || math.IsInf(f.cell, 0)):
		return fault.New("", "%g is no size", f.cell).At("--cell").WithHint("give a number of metres above 0")
	}
	return nil
}

// load returns the mission, and the plan's samples at each site if there is one.
func (f *predictFlags) load(ctx context.Context, c *console, path string) (*mission.Mission, []int, error) {
	if f.plan != "" {
		loaded, err := c.loadPlanned(ctx, path, f.plan)
		if err != nil {
			return nil, nil, err
		}
		return loaded.mission, loaded.solution.Counts(len(loaded.mission.Sites)), f.out.protect(loaded.files...)
	}
	m, err := c.load(ctx, func() (*mission.Mission, error) { return mission.LoadField(path) })
	if err != nil {
		return nil, nil, err
	}
	return m, nil, f.out.protect(m.Files...)
}

func predictField(ctx context.Context, c *console, path string, flags *predictFlags) error {
	m, planned, err := flags.load(ctx, c, path)
	if err != nil {
		return err
	}
	if len(m.Observations) == 0 && m.Field.Mean == nil {
		c.warn(path + " has no observations and no field.mean, so the mean is given as 0")
	}
	c.progress("kriging %d observations", len(m.Observations))
	field, err := predict.New(ctx, m, planned)
	if err != nil {
		return err
	}
	table, err := field.AtTargets(ctx)
	if err != nil {
		return err
	}
	if flags.wantsMap() {
		err = saveMap(ctx, c, field, flags)
	} else {
		err = flags.out.save(table.CSV)
	}
	if err != nil {
		return err
	}
	if flags.out.path == "" && !flags.csv && !c.json {
		return c.stream(table.Text)
	}
	if note := predict.BackTransform(m.Transform); note != "" {
		c.note("%s", note)
	}
	if flags.csv || c.json {
		return c.print(table, table.CSV)
	}
	return nil
}

func saveMap(ctx context.Context, c *console, field *predict.Field, flags *predictFlags) error {
	made, err := field.Map(ctx, flags.cell)
	if err == nil {
		err = flags.out.save(made.GeoTIFF)
	}
	if err != nil {
		return inFile(flags.out.path, err)
	}
	var bands []string
	for _, band := range made.Bands {
		bands = append(bands, band.Name)
	}
	c.note("%s has %d × %d cells, and the bands %s", flags.out.path, made.Grid.Width, made.Grid.Height, strings.Join(bands, ", "))
	return nil
}
