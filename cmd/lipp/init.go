package main

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/task/draft"
)

func init() { register(initCommand) }

type initFlags struct {
	request draft.Request
	robot   map[string]*string
	force   bool
	out     output
}

func initCommand(c *console) *cobra.Command {
	f := initFlags{robot: map[string]*string{}}
	command := &cobra.Command{
		Use:   "init [FILE...]",
		Short: "Write a mission from a boundary, an elevation map and old samples",
		Long: `Init writes a commented mission that runs as it is. It tells the files apart by what they hold:
polygons are the area, a raster is the elevation map, points with the --value column are the
observations, and other points are the sites. It fits the field to the observations, lays a grid
of sites, and describes the vehicle with starting values that you should replace with your own.`,
		Example: `  lipp init boundary.geojson dem.tif cores.csv --value zinc --transform log --energy 300Wh
  lipp init lake.kml --keep-out reeds.kml --vehicle boat --start lon=8.541,lat=47.312 -o lake.yaml`,
		Args: cobra.ArbitraryArgs,
		RunE: func(command *cobra.Command, args []string) error {
			f.request.Files = args
			return f.run(command.Context(), c)
		},
	}
	flags, request := command.Flags(), &f.request
	flags.StringVar(&request.Area, "area", "", "polygons in `FILE` that routes stay inside")
	flags.StringArrayVar(&request.KeepOut, "keep-out", nil, "polygons in `FILE` that routes stay out of")
	flags.StringVar(&request.Elevation, "elevation", "", "an elevation map in `FILE`")
	flags.StringVar(&request.Sites, "sites", "", "points in `FILE` where samples may be taken (default a grid)")
	flags.StringVar(&request.Spacing, "spacing", "", "the grid's spacing, as a `LENGTH` (default for about 300 sites)")
	flags.StringVar(&request.Survey.File, "observations", "", "earlier samples in `FILE`")
	addSurveyFlags(command, &request.Survey)
	flags.StringVar(&request.Vehicle, "vehicle", "rover", "the preset: "+strings.Join(draft.Vehicles, ", "))
	completeChoices(command, "vehicle", draft.Vehicles...)
	flags.StringVar(&request.Start, "start", "", "the `PLACE` to start from: lon=5.74,lat=50.97, x=120,y=45 or a site's id")
	flags.StringVar(&request.End, "end", "", "the `PLACE` to end at (default the start)")
	f.robot["energy_budget"] = flags.String("energy", "", "the battery's `ENERGY`, such as 300Wh")
	f.robot["mass"] = flags.String("mass", "", "the empty vehicle's `MASS`, such as 40kg")
	f.robot["sample_mass"] = flags.String("sample-mass", "", "one sample's `MASS`, such as 400g")
	f.robot["max_slope"] = flags.String("max-slope", "", "the steepest ground, in `DEGREES` or as 30%")
	flags.StringVarP(&f.out.path, "output", "o", "mission.yaml", "write the mission to `FILE`; - prints it")
	flags.BoolVar(&f.force, "force", false, "replace a mission that is there already")
	return command
}

func (f *initFlags) run(ctx context.Context, c *console) error {
	if f.out.path == "-" {
		f.out.path = ""
	} else if _, err := os.Lstat(f.out.path); err == nil && !f.force {
		return fault.New(f.out.path, "is there already").WithHint("choose another name with -o, or replace it with --force")
	}
	if err := f.out.protect(); err != nil {
		return err
	}
	f.request.Folder, f.request.Robot = filepath.Dir(f.out.path), map[string]string{}
	f.request.CRS, f.request.Survey.CRS = f.request.Survey.CRS, ""
	for key, value := range f.robot {
		f.request.Robot[key] = *value
	}
	if _, err := strconv.ParseFloat(f.request.Robot["energy_budget"], 64); err == nil {
		return fault.New("", "--energy needs a unit").WithHint("give, say, --energy %sWh", f.request.Robot["energy_budget"])
	}
	result, err := draft.Write(ctx, f.request)
	if err != nil {
		return err
	}
	if err := f.out.protect(result.Mission.Files...); err != nil {
		return err
	}
	if err := f.out.saveOrPrint(c, func(w io.Writer) error { _, err := w.Write(result.Text); return err }); err != nil {
		return err
	}
	for _, note := range result.Notes {
		c.note("%s", note)
	}
	c.warn(result.Warnings...)
	if f.out.path != "" {
		c.note("wrote %s with %d sites; check the figures marked *, then run: lipp plan %[1]s -o plan.json", f.out.path, len(result.Mission.Sites))
	}
	return nil
}
