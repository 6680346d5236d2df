package main

import (
	"context"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/export"
	"github.com/lipp-planner/lipp/plan"
)

func init() { register(exportCommand) }

type exportFlags struct {
	out     output
	hold    duration
	options lipp.ExportOptions
}

func exportCommand(c *console) *cobra.Command {
	var f exportFlags
	command := &cobra.Command{
		Use:   "export MISSION PLAN",
		Short: "Write files for maps, field crews and vehicles",
		Long: `Export rescores a plan and writes it in one of these formats:

  geojson, kml  routes and stops, for a GIS or Google Earth
  gpx           waypoints, route and track, for a handheld GPS
  csv           a field sheet, with a label for each sample
  qgc, wpl      a mission for QGroundControl or Mission Planner

The last two follow every bend and hold at each sampling stop. They are refused for a plan that
breaks a limit. A team gets one for each robot, with the robot's name added to that of the file.`,
		Example: `  lipp export mission.yaml plan.json -o route.kml
  lipp export mission.yaml plan.json --format qgc -o route.plan
  lipp export team.yaml plan.json --format wpl --robot scout`,
		Args:              takes("MISSION", "PLAN"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("hold") && f.hold == 0 {
				return fault.New("", "--hold must be above 0").WithHint("a vehicle does not stop at a waypoint with no hold")
			}
			if command.Flags().Changed("altitude") && f.options.Altitude == 0 {
				return fault.New("", "--altitude must be above 0")
			}
			return f.run(command.Context(), c, args[0], args[1])
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.options.Format, "format", "", "write `FORMAT`: "+strings.Join(export.Names(), ", ")+" (default: by the extension of -o)")
	flags.StringVar(&f.options.Robot, "robot", "", "export only the robot of this `NAME`")
	flags.Var(&f.hold, "hold", "have a vehicle hold this long for each sample (default: its sample_time, or else 10s)")
	flags.Float64Var(&f.options.Altitude, "altitude", export.DefaultAltitude, "fly a copter so many `METRES` above the ground")
	flags.StringVar(&f.options.Autopilot, "autopilot", export.ArduPilot, "state this `FIRMWARE` in a qgc file: ardupilot or px4")
	f.out.flag(command, "write to `FILE` instead of standard output")
	c.jsonFlag(command)
	completeChoices(command, "format", export.Names()...)
	completeChoices(command, "autopilot", export.ArduPilot, export.PX4)
	return command
}

func (f *exportFlags) run(ctx context.Context, c *console, missionPath, planPath string) error {
	format, err := export.Choose(f.options.Format, f.out.path)
	if err != nil {
		return err
	}
	m, err := c.loadMission(ctx, missionPath)
	if err != nil {
		return err
	}
	given, err := plan.Load(planPath)
	if err != nil {
		return err
	}
	f.options.Format, f.options.Hold = format.Name, time.Duration(f.hold)
	made, err := lipp.Export(ctx, m, given, f.options)
	if err != nil {
		return err
	}
	files, warnings := made.Files, made.Warnings
	if f.out.path == "" {
		switch {
		case len(files) > 1:
			return fault.New("", "each robot gets a %s file of its own", format.Name).WithHint("choose one with --robot, or write them all with -o")
		case c.json && format.Name != "geojson" && format.Name != "qgc":
			return fault.New("", "a %s file is not JSON", format.Name).WithHint("leave --json out, or write the file with -o")
		}
		c.warn(warnings...)
		return f.out.saveOrPrint(c, writing(files[0].Data))
	}
	// Check every path first, so that a team gets all its files or none.
	outputs, paths := make([]output, len(files)), make([]string, len(files))
	for i, file := range files {
		extension := filepath.Ext(f.out.path)
		paths[i] = strings.TrimSuffix(f.out.path, extension) + file.Suffix + extension
		outputs[i].path = paths[i]
		if err := outputs[i].protect(append(m.Files, planPath)...); err != nil {
			return err
		}
	}
	c.warn(warnings...)
	for i, file := range files {
		if err := outputs[i].save(writing(file.Data)); err != nil {
			return err
		}
	}
	return c.print(map[string]any{"files": paths, "format": format.Name, "valid": made.Valid}, func(io.Writer) error {
		c.note("wrote %s", strings.Join(paths, ", "))
		return nil
	})
}

func writing(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}
