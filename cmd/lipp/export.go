package main

import (
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/internal/output/export"
)

func exportCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "export MISSION PLAN",
		Short: "Write files for maps, field crews and vehicles",
		Long: `Export rescores a plan and writes it in one of these formats:

  geojson, kml  routes and stops, for a GIS or Google Earth
  gpx           waypoints, route and track, for a handheld GPS
  csv           a field sheet, with a label for each sample
  qgc, wpl      a mission for QGroundControl or Mission Planner

The last two follow every bend and hold at each sampling stop. Each is first followed as its
autopilot would, and none is written if one would hit the ground, a zone, its fence or a teammate.
Each robot and trip gets its own, with the robot's name and the trip added to the file's name.`,
		Example: `  lipp export mission.yaml plan.json -o route.kml
  lipp export mission.yaml plan.json -o route.plan --sampler servo:9:1900:1100
  lipp export team.yaml plan.json --format wpl --robot scout`,
	}
	var options lipp.ExportOptions
	flags := command.Flags()
	flags.StringVar(&options.Format, "format", "", "write `FORMAT`: "+strings.Join(export.Names(), ", ")+" (default: by the extension of -o)")
	flags.StringVar(&options.Robot, "robot", "", "export only the robot of this `NAME`")
	flags.IntVar(&options.Trip, "trip", 0, "export only the trip of this `NUMBER`")
	flags.Var((*duration)(&options.Hold), "hold", "have a vehicle hold this long for each sample (default: its sample_time, or else 10s)")
	flags.Float64Var(&options.Altitude, "altitude", 0, "fly a copter so many `METRES` above the ground (default: its flight's height, or else 30)")
	flags.Float64Var(&options.SampleHeight, "sample-height", 0, "bring a copter down to so many `METRES` above the ground to sample (default: as its flight says)")
	flags.StringVar(&options.Sampler, "sampler", "", "work a sampler: `servo:CHANNEL:ON:OFF`, such as servo:9:1900:1100")
	flags.StringVar(&options.Autopilot, "autopilot", export.ArduPilot, "write a vehicle file for this `FIRMWARE`: ardupilot or px4")
	flags.BoolVar(&options.InTurn, "in-turn", false, "a team's vehicles go out one after another, and need not be kept apart")
	flags.IntVar(&options.FenceCorners, "fence-corners", 0, "the most `CORNERS` that the autopilot stores of a fence (default 70, or 64 for px4)")
	out := outputFlag(command, "write to `FILE` instead of standard output")
	c.jsonFlag(command)
	completeChoices(command, "format", export.Names()...)
	completeChoices(command, "autopilot", export.ArduPilot, export.PX4)
	command.RunE = func(command *cobra.Command, args []string) error {
		if givenAsZero(command, "hold") {
			return fault.New("", "--hold must be above 0").WithHint("a vehicle does not stop at a waypoint with no hold")
		}
		for _, name := range []string{"altitude", "sample-height", "trip"} {
			if givenAsZero(command, name) {
				return fault.New("", "--%s must be above 0", name)
			}
		}
		format, err := export.Choose(options.Format, *out)
		if err != nil {
			return err
		}
		m, given, err := c.loadPlanned(command.Context(), args...)
		if err != nil {
			return err
		}
		options.Format = format.Name
		made, err := lipp.Export(command.Context(), m, given, options)
		if err != nil {
			return inPlan(args[1], err)
		}
		if *out == "" {
			return printExport(c, made, format.Name)
		}
		return saveExport(c, made, format.Name, *out)
	}
	return command
}

func printExport(c *console, made *lipp.Exported, format string) error {
	switch {
	case len(made.Files) > 1:
		return fault.New("", "each robot and trip gets a %s file of its own", format).WithHint("choose one with --robot and --trip, or write them all with -o")
	case c.json && format != "geojson" && format != "qgc":
		return fault.New("", "a %s file is not JSON", format).WithHint("leave --json out, or write the file with -o")
	}
	c.warn(made.Warnings...)
	return c.stream(safefile.Bytes(made.Files[0].Data))
}

// saveExport writes each file under the given name, with its own suffix before the extension.
func saveExport(c *console, made *lipp.Exported, format, name string) error {
	var paths []string
	var files []file
	for _, exported := range made.Files {
		path := userfile.Stem(name) + exported.Suffix + filepath.Ext(name)
		paths, files = append(paths, path), append(files, file{path, safefile.Bytes(exported.Data)})
	}
	if err := c.checkOutputs(paths...); err != nil {
		return err
	}
	c.warn(made.Warnings...)
	c.warnOfFormat(name, format)
	if err := c.save(files...); err != nil {
		return err
	}
	return c.announce(map[string]any{"files": paths, "format": format, "valid": made.Valid}, paths...)
}
