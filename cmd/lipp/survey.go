package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/mission"
)

// addRowFlags gives a command the flags that say how to read a file of measured samples.
func addRowFlags(command *cobra.Command, survey *mission.Survey) {
	flags := command.Flags()
	flags.Var((*filters)(&survey.Where), "where", "keep only rows with `COLUMN=VALUE`; also <, <=, >, >= and !=")
	flags.StringVar(&survey.X, "x", "", "the `COLUMN` of x or longitude, if its name is unusual")
	flags.StringVar(&survey.Y, "y", "", "the `COLUMN` of y or latitude")
	flags.StringVar(&survey.CRS, "crs", "", "the `SYSTEM` of plain x and y, such as EPSG:32611; moon or mars for degrees there")
	flags.StringVar(&survey.Layer, "layer", "", "the sheet or layer, by `NAME`")
	flags.StringVar(&survey.Encoding, "encoding", "", "the `NAME` of a text encoding that is not Unicode")
}

// addTrendFlag gives a command --trend.
func addTrendFlag(command *cobra.Command, trend *mission.Trend) {
	const usage = "a `COVARIATE` of the mean: a column, x, y, a raster, or FILE:COLUMN for polygons or points; start with class: for numeric labels"
	command.Flags().Func("trend", usage, func(text string) error {
		covariate := mission.ParseCovariate(text)
		if slices.ContainsFunc(*trend, func(other mission.Covariate) bool { return other.Name == covariate.Name }) {
			return errors.New("a covariate of this name is given already")
		}
		*trend = append(*trend, covariate)
		return nil
	})
}

// filters is a flag that gathers conditions on columns.
type filters map[string]string

func (f *filters) Type() string   { return "condition" }
func (f *filters) String() string { return "" }

func (f *filters) Set(text string) error {
	cut := strings.IndexAny(text, "=<>!")
	if cut <= 0 {
		return errors.New("give a column and a value, such as year=2024 or 'depth<=30'")
	}
	column := strings.TrimSpace(text[:cut])
	if _, repeated := (*f)[column]; repeated {
		return errors.New("a column takes one condition")
	}
	if *f == nil {
		*f = filters{}
	}
	(*f)[column] = strings.TrimSpace(strings.TrimLeft(text[cut:], "="))
	return nil
}
