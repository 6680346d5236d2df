package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/task/draft"
)

func init() { register(initCommand) }

type initFlags struct {
	options                            lipp.InitOptions
	values, transforms, samplingErrors []string
	force                              bool
	out                                output
}

func initCommand(c *console) *cobra.Command {
	var f initFlags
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
		Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, args []string) error {
			for _, name := range []string{"max-samples", "precision"} {
				if flag := command.Flag(name); flag.Changed && flag.Value.String() == "0" {
					return fault.New("", "must be above 0").At("--%s", name).WithHint("leave the flag out for no such limit")
				}
			}
			f.options.Files = args
			return f.run(command.Context(), c)
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	f.addGroundFlags(flags)
	f.addFieldFlags(command)
	f.addLimitFlags(flags)
	f.addVehicleFlags(command)
	flags.StringVarP(&f.out.path, "output", "o", "mission.yaml", "write the mission to `FILE`; - prints it")
	flags.BoolVar(&f.force, "force", false, "replace a mission that is there already")
	c.jsonFlag(command)
	return command
}

func (f *initFlags) addGroundFlags(flags *pflag.FlagSet) {
	o := &f.options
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

func (f *initFlags) addFieldFlags(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
	flags.StringArrayVar(&o.Observations, "observations", nil, "earlier samples in `FILE`; may be repeated")
	flags.StringArrayVar(&f.values, "value", nil, "the `COLUMN` of measurements; repeat it for several analytes")
	flags.StringArrayVar(&f.transforms, "transform", nil, "apply log, log10, log1p or sqrt to all values, or to one with `[COLUMN=]NAME`")
	completeChoices(command, "transform", "log", "log10", "log1p", "sqrt", "none")
	addTrendFlag(command, &o.Trend)
	flags.StringArrayVar(&f.samplingErrors, "sampling-error", nil, "the standard deviation between samples at one spot, on the transformed scale, as `[COLUMN=]SD`")
	flags.BoolVar(&o.Isotropic, "isotropic", false, "fit no preferred direction")
	addRowFlags(command, &o.Rows)
}

func (f *initFlags) addLimitFlags(flags *pflag.FlagSet) {
	o := &f.options
	flags.IntVar(&o.MaxSamples, "max-samples", 0, "the `NUMBER` of samples that the laboratory will analyse")
	flags.StringArrayVar(&o.MustSample, "must-sample", nil, "a `PLACE` or a site's id that must be sampled; may be repeated")
	flags.StringVar(&o.MinSpacing, "min-spacing", "", "the least `LENGTH` between sampled sites")
	flags.Float64Var(&o.Precision, "precision", 0, "the typical `ERROR` to plan to, with the fewest samples")
}

func (f *initFlags) addVehicleFlags(command *cobra.Command) {
	flags, o := command.Flags(), &f.options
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

// listValues pairs each --value with its --transform and --sampling-error.
func (f *initFlags) listValues() error {
	columns := f.values
	if columns == nil {
		columns = []string{""}
	}
	transforms, err := forEachColumn("--transform", f.transforms, columns)
	if err != nil {
		return err
	}
	samplingErrors, err := forEachColumn("--sampling-error", f.samplingErrors, columns)
	if err != nil {
		return err
	}
	if len(columns) > 1 && slices.ContainsFunc(f.samplingErrors, func(text string) bool { return !strings.Contains(text, "=") }) {
		return fault.New("", "each value has its own scale").At("--sampling-error").WithHint("name the column, as in %s=0.1", columns[0])
	}
	for i, column := range columns {
		value := lipp.InitValue{Column: column, Transform: transforms[i]}
		if text := samplingErrors[i]; text != "" {
			sd, err := strconv.ParseFloat(text, 64)
			if value.SamplingError = &sd; err != nil {
				return fault.New("", "%q is not a number", text).At("--sampling-error").WithHint("under a log, 0.1 stands for about 10%%")
			}
		}
		if value != (lipp.InitValue{}) {
			f.options.Values = append(f.options.Values, value)
		}
	}
	return nil
}

// forEachColumn gives each column its own COLUMN=SETTING, or else the setting that names none.
func forEachColumn(flag string, given, columns []string) ([]string, error) {
	settings, common := make([]string, len(columns)), ""
	for _, text := range given {
		cut := strings.LastIndexByte(text, '=')
		if cut < 0 {
			if common != "" && common != text && len(columns) > 1 {
				return nil, fault.New("", "%s and %s would both hold for every value", common, text).At("%s", flag).WithHint("name the column, as in %s=%s", columns[0], common)
			}
			common = text
			continue
		}
		i := slices.IndexFunc(columns, func(column string) bool { return format.Key(column) == format.Key(text[:cut]) })
		if i < 0 {
			return nil, fault.New("", "%q is not among the values", text[:cut]).At("%s", flag).WithHint("name it with --value too")
		}
		settings[i] = text[cut+1:]
	}
	for i, setting := range settings {
		if setting == "" {
			settings[i] = common
		}
	}
	return settings, nil
}

func (f *initFlags) run(ctx context.Context, c *console) error {
	if f.out.path == "-" {
		f.out.path = ""
	} else if _, err := os.Lstat(f.out.path); err == nil && !f.force {
		return fault.New(f.out.path, "is there already").WithHint("choose another name with -o, or replace it with --force")
	}
	if err := f.listValues(); err != nil {
		return err
	}
	if err := f.out.protect(); err != nil {
		return err
	}
	f.options.Folder, f.options.CRS = filepath.Dir(f.out.path), f.options.Rows.CRS
	made, err := lipp.Init(ctx, f.options)
	if err != nil {
		return err
	}
	if err := f.out.protect(made.Mission.Files...); err != nil {
		return err
	}
	if !c.json || f.out.path != "" {
		if err := f.out.saveOrPrint(c, safefile.Bytes(made.Text)); err != nil {
			return err
		}
	}
	return f.report(c, made)
}

func (f *initFlags) report(c *console, made *lipp.Draft) error {
	for _, note := range made.Notes {
		c.note("%s", note)
	}
	c.warn(made.Warnings...)
	m := made.Mission
	if f.out.path != "" {
		next := "lipp plan " + shellWord(f.out.path)
		if f.options.Precision > 0 {
			next += fmt.Sprintf(" --precision %g", f.options.Precision)
		}
		c.note("wrote %s with %d sites; check the figures marked *, then run: %s -o plan.json", f.out.path, len(m.Sites), next)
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
	}{f.out.path, len(m.Sites), append([]string{}, made.Notes...), append([]string{}, made.Warnings...), string(made.Text)})
}

var plainWord = regexp.MustCompile(`^[\pL\pN_./:\\-]+$`)

// shellWord quotes a path, if it needs that, for a command that the user may paste.
func shellWord(path string) string {
	if plainWord.MatchString(path) {
		return path
	}
	return "'" + strings.ReplaceAll(path, "'", `'\''`) + "'"
}
