package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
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

The last two follow every bend and hold at each sampling stop. Each is first followed as its
autopilot would, and none is written if one would hit the ground, a zone, its fence or a teammate.
Each robot and trip gets its own, with the robot's name and the trip added to the file's name.`,
		Example: `  lipp export mission.yaml plan.json -o route.kml
  lipp export mission.yaml plan.json -o route.plan --sampler servo:9:1900:1100
  lipp export team.yaml plan.json --format wpl --robot scout`,
		Args:              takes("MISSION", "PLAN"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			if command.Flags().Changed("hold") && f.hold == 0 {
				return fault.New("", "--hold must be above 0").WithHint("a vehicle does not stop at a waypoint with no hold")
			}
			for name, value := range map[string]float64{"altitude": f.options.Altitude, "sample-height": f.options.SampleHeight, "trip": float64(f.options.Trip)} {
				if command.Flags().Changed(name) && value == 0 {
					return fault.New("", "--%s must be above 0", name)
				}
			}
			return f.run(command.Context(), c, args[0], args[1])
		},
	}
	flags := command.Flags()
	flags.StringVar(&f.options.Format, "format", "", "write `FORMAT`: "+strings.Join(export.Names(), ", ")+" (default: by the extension of -o)")
	flags.StringVar(&f.options.Robot, "robot", "", "export only the robot of this `NAME`")
	flags.IntVar(&f.options.Trip, "trip", 0, "export only the trip of this `NUMBER`")
	flags.Var(&f.hold, "hold", "have a vehicle hold this long for each sample (default: its sample_time, or else 10s)")
	flags.Float64Var(&f.options.Altitude, "altitude", 0, "fly a copter so many `METRES` above the ground (default: its flight's height, or else 30)")
	flags.Float64Var(&f.options.SampleHeight, "sample-height", 0, "bring a copter down to so many `METRES` above the ground to sample (default: as its flight says)")
	flags.StringVar(&f.options.Sampler, "sampler", "", "work a sampler: `servo:CHANNEL:ON:OFF`, such as servo:9:1900:1100")
	flags.StringVar(&f.options.Autopilot, "autopilot", export.ArduPilot, "write a vehicle file for this `FIRMWARE`: ardupilot or px4")
	flags.BoolVar(&f.options.InTurn, "in-turn", false, "a team's vehicles go out one after another, and need not be kept apart")
	flags.IntVar(&f.options.FenceCorners, "fence-corners", 0, "the most `CORNERS` that the autopilot stores of a fence (default 70, or 64 for px4)")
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
		return inPlan(planPath, err)
	}
	files, warnings := made.Files, made.Warnings
	if f.out.path == "" {
		switch {
		case len(files) > 1:
			return fault.New("", "each robot and trip gets a %s file of its own", format.Name).WithHint("choose one with --robot and --trip, or write them all with -o")
		case c.json && format.Name != "geojson" && format.Name != "qgc":
			return fault.New("", "a %s file is not JSON", format.Name).WithHint("leave --json out, or write the file with -o")
		}
		c.warn(warnings...)
		return f.out.saveOrPrint(c, safefile.Bytes(files[0].Data))
	}
	outputs, contents, paths := make([]*output, len(files)), make([]content, len(files)), make([]string, len(files))
	for i, file := range files {
		extension := filepath.Ext(f.out.path)
		paths[i] = strings.TrimSuffix(f.out.path, extension) + file.Suffix + extension
		outputs[i] = &output{path: paths[i]}
		contents[i] = outputs[i].with(safefile.Bytes(file.Data))
	}
	if err := protectAll(append(m.Files, planPath), outputs...); err != nil {
		return err
	}
	c.warn(warnings...)
	f.out.warnOfFormat(c, format.Name)
	if err := saveAll(contents...); err != nil {
		return err
	}
	return c.print(map[string]any{"files": paths, "format": format.Name, "valid": made.Valid}, func(io.Writer) error {
		c.note("wrote %s", strings.Join(paths, ", "))
		return nil
	})
}

// inPlan names the plan's file in an error about its routes.
func inPlan(path string, err error) error {
	if bad, ok := errors.AsType[*fault.Error](err); ok && bad.Place == "routes" {
		return inFile(path, err)
	}
	return err
}
