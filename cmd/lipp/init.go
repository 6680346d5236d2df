package main

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/task/draft"
)

func initCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "init [FILE...]",
		Short: "Write a mission from a boundary, an elevation map and old samples",
		Long: `Init writes a commented mission that runs as it is. It tells the files apart by what they hold:
polygons are the area, a raster is the elevation map, points with a --value column are the
observations, and other points are the sites. It fits the field to the observations, lays a grid
of sites, and describes the vehicle with starting values that you should replace with your own.`,
		Example: `  lipp init boundary.geojson --max-samples 40
  lipp init boundary.geojson dem.tif cores.csv --value zinc --value ph --transform zinc=log --trend elevation --energy 300Wh
  lipp init lake.kml --vehicle copter --flow from=270,speed=3 --trips 3 --start lon=8.541,lat=47.312 -o lake.yaml`,
	}
	var options lipp.InitOptions
	var values valueFlags
	flags := command.Flags()
	flags.SortFlags = false
	addGroundFlags(flags, &options)
	addFieldFlags(command, &options, &values)
	addLimitFlags(flags, &options)
	addVehicleFlags(command, &options)
	out := flags.StringP("output", "o", "mission.yaml", "write the mission to `FILE`; - prints it")
	force := flags.Bool("force", false, "replace a mission that is there already")
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) (err error) {
		for _, name := range []string{"max-samples", "precision"} {
			if givenAsZero(command, name) {
				return fault.New("", "must be above 0").At("--%s", name).WithHint("leave the flag out for no such limit")
			}
		}
		if *out == "-" {
			*out = ""
		} else if _, err := os.Lstat(*out); err == nil && !*force {
			return fault.New(*out, "is there already").WithHint("choose another name with -o, or replace it with --force")
		}
		options.Files, options.Folder, options.CRS = args, filepath.Dir(*out), options.Rows.CRS
		options.Values, err = values.list()
		if err := cmp.Or(err, c.checkOutputs(*out)); err != nil {
			return err
		}
		made, err := lipp.Init(command.Context(), options)
		if err != nil {
			return err
		}
		return showDraft(c, made, *out, options.Precision)
	}
	return command
}

// showDraft saves or prints a mission, and says what to do next.
func showDraft(c *console, made *lipp.Draft, path string, precision float64) error {
	c.inputs = made.Mission.Files
	if !c.json || path != "" {
		if err := c.saveOrPrint(path, safefile.Bytes(made.Text)); err != nil {
			return err
		}
	}
	for _, note := range made.Notes {
		c.note("%s", note)
	}
	c.warn(made.Warnings...)
	m := made.Mission
	if path != "" {
		next := "lipp plan " + shellWord(path)
		if precision > 0 {
			next += fmt.Sprintf(" --precision %g", precision)
		}
		c.note("wrote %s with %d sites; check the figures marked *, then run: %s -o plan.json", path, len(m.Sites), next)
	}
	if !c.json {
		return nil
	}
	return c.printJSON(struct {
		Mission  string   `json:"mission,omitempty"`
		Sites    int      `json:"sites"`
		Notes    []string `json:"notes"`
		Warnings []string `json:"warnings"`
		Text     string   `json:"text"`
	}{path, len(m.Sites), append([]string{}, made.Notes...), append([]string{}, made.Warnings...), string(made.Text)})
}

// shellWord quotes a path, if it needs that, for a command that the user may paste.
func shellWord(path string) string {
	special := func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !strings.ContainsRune(`_./:\-`, r)
	}
	if !strings.ContainsFunc(path, special) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}

func addGroundFlags(flags *pflag.FlagSet, o *lipp.InitOptions) {
	flags.StringVar(&o.Area, "area", "", "polygons in `FILE` that routes stay inside")
	flags.StringArrayVar(&o.KeepOut, "keep-out", nil, "polygons in `FILE` that routes stay out of")
	flags.StringArrayVar(&o.Roads, "roads", nil, "lines in `FILE` that may be followed outside the area")
	flags.StringArrayVar(&o.Elevation, "elevation", nil, "an elevation map in `FILE`; repeat it for tiles")
	flags.StringArrayVar(&o.Resistance, "resistance", nil, "factors on the cost of ground: a raster `FILE`, FILE:PROPERTY or FILE:FACTOR")
	flags.StringVar(&o.Flow, "flow", "", "the wind or current as a `FLOW`: from=270,speed=3, east=3,north=0 or a raster")
	flags.StringVar(&o.Sites, "sites", "", "points in `FILE` where samples may be taken (default a grid)")
	flags.StringVar(&o.Targets, "targets", "", "points in `FILE` where the map should be good (default a grid)")
	flags.StringVar(&o.Spacing, "spacing", "", "the grid's spacing, as a `LENGTH` (default for about 300 sites)")
}

func addFieldFlags(command *cobra.Command, o *lipp.InitOptions, f *valueFlags) {
	flags := command.Flags()
	flags.StringArrayVar(&o.Observations, "observations", nil, "earlier samples in `FILE`; may be repeated")
	flags.StringArrayVar(&f.values, "value", nil, "the `COLUMN` of measurements; repeat it for several analytes")
	flags.StringArrayVar(&f.transforms, "transform", nil, "apply log, log10, log1p or sqrt to all values, or to one with `[COLUMN=]NAME`")
	completeChoices(command, "transform", "log", "log10", "log1p", "sqrt", "none")
	addTrendFlag(command, &o.Trend)
	flags.StringArrayVar(&f.samplingErrors, "sampling-error", nil, "the standard deviation between samples at one spot, on the transformed scale, as `[COLUMN=]SD`")
	flags.BoolVar(&o.Isotropic, "isotropic", false, "fit no preferred direction")
	addRowFlags(command, &o.Rows)
}

func addLimitFlags(flags *pflag.FlagSet, o *lipp.InitOptions) {
	flags.IntVar(&o.MaxSamples, "max-samples", 0, "the `NUMBER` of samples that the laboratory will analyse")
	flags.StringArrayVar(&o.MustSample, "must-sample", nil, "a `PLACE` or a site's id that must be sampled; may be repeated")
	flags.StringVar(&o.MinSpacing, "min-spacing", "", "the least `LENGTH` between sampled sites")
	flags.Float64Var(&o.Precision, "precision", 0, "the typical `ERROR` to plan to, with the fewest samples")
}

func addVehicleFlags(command *cobra.Command, o *lipp.InitOptions) {
	flags := command.Flags()
	flags.StringVar(&o.Vehicle, "vehicle", "", "the `PRESET`: "+strings.Join(draft.Vehicles, ", ")+" (default rover; a walk with only --max-samples or --precision)")
	completeChoices(command, "vehicle", draft.Vehicles...)
	flags.StringVar(&o.Start, "start", "", "the `PLACE` to start from: lon=5.74,lat=50.97, x=120,y=45 or a site's id")
	flags.StringVar(&o.End, "end", "", "the `PLACE` to end at (default the start)")
	o.Robot = map[string]string{}
	for _, figure := range []struct{ flag, key, usage string }{
		{"energy", "energy_budget", "the battery's `ENERGY`, such as 300Wh"},
		{"trips", "trips", "the `NUMBER` of trips, each with a fresh battery"},
		{"mass", "mass", "the empty vehicle's `MASS`, such as 40kg"},
		{"sample-mass", "sample_mass", "one sample's `MASS`, such as 400g"},
		{"max-payload", "max_payload", "the `MASS` of samples that it can carry"},
		{"speed", "speed", "its `SPEED`, such as 4km/h"},
		{"max-slope", "max_slope", "the steepest ground, in `DEGREES` or as 30%"},
		{"clearance", "clearance", "the `LENGTH` to keep from the area's edge and keep-out zones"},
	} {
		flags.Func(figure.flag, figure.usage, func(text string) error { o.Robot[figure.key] = text; return nil })
	}
}

// valueFlags describe the columns of measurements.
type valueFlags struct{ values, transforms, samplingErrors []string }

// list pairs each --value with its --transform and --sampling-error.
func (f *valueFlags) list() (values []lipp.InitValue, err error) {
	columns := f.values
	if columns == nil {
		columns = []string{""}
	}
	transforms, err := forEachColumn("--transform", f.transforms, columns)
	if err != nil {
		return nil, err
	}
	samplingErrors, err := forEachColumn("--sampling-error", f.samplingErrors, columns)
	if err != nil {
		return nil, err
	}
	if len(columns) > 1 && slices.ContainsFunc(f.samplingErrors, func(text string) bool { return !strings.Contains(text, "=") }) {
		return nil, fault.New("", "each value has its own scale").At("--sampling-error").WithHint("name the column, as in %s=0.1", columns[0])
	}
	for i, column := range columns {
		value := lipp.InitValue{Column: column, Transform: transforms[i]}
		if text := samplingErrors[i]; text != "" {
			sd, err := strconv.ParseFloat(text, 64)
			if value.SamplingError = &sd; err != nil {
				return nil, fault.New("", "%q is not a number", text).At("--sampling-error").WithHint("under a log, 0.1 stands for about 10%%")
			}
		}
		if value != (lipp.InitValue{}) {
			values = append(values, value)
		}
	}
	return values, nil
}

// forEachColumn gives each column its own COLUMN=SETTING, or else the setting that names none.
func forEachColumn(flag string, given, columns []string) ([]string, error) {
	settings, common := make([]string, len(columns)), ""
	for _, text := range given {
		name, setting, named := cutValue(text)
		if !named {
			if common != "" && common != text && len(columns) > 1 {
				return nil, fault.New("", "%s and %s would both hold for every value", common, text).At("%s", flag).WithHint("name the column, as in %s=%s", columns[0], common)
			}
			common = text
			continue
		}
		i := slices.IndexFunc(columns, func(column string) bool { return format.Key(column) == format.Key(name) })
		if i < 0 {
			return nil, fault.New("", "%q is not among the values", name).At("%s", flag).WithHint("name it with --value too")
		}
		settings[i] = setting
	}
	for i, setting := range settings {
		settings[i] = cmp.Or(setting, common)
	}
	return settings, nil
}
