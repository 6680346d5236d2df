package main

import (
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/task/replan"
	"github.com/lipp-planner/lipp/mission"
)

func init() { register(replanCommand) }

type replanFlags struct {
	search    searchFlags
	report    replan.Report
	out, rest output
}

func replanCommand(c *console) *cobra.Command {
	var f replanFlags
	command := &cobra.Command{
		Use:   "replan MISSION [PLAN]",
		Short: "Plan the rest of a mission that is under way",
		Long: `Replan plans the rest of a mission from where each robot is, the energy that it has left and
the samples taken so far. Given the PLAN that was being followed, --after takes all of that from
the plan, and the other flags correct it. In a team, start each value with a robot's name and =.

With -o it also writes the remaining mission, which check, export and report take with the new plan.`,
		Example: `  lipp replan mission.yaml plan.json --after g42 --energy-left 35% -o new.json
  lipp export new.mission.json new.json --format qgc -o new.plan
  lipp replan mission.yaml --at lon=5.74,lat=50.97 --energy-left 120Wh --taken g7=2 --taken g9=1
  lipp replan team.yaml plan.json --after carrier=g3 --after scout=g18 --without scout`,
		Args: func(command *cobra.Command, args []string) error {
			if len(args) > 1 {
				return takes("MISSION", "PLAN")(command, args)
			}
			return takes("MISSION")(command, args)
		},
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			return f.run(command.Context(), c, args)
		},
	}
	flags := command.Flags()
	flags.StringArrayVar(&f.report.After, "after", nil, "the last `SITE` that was done as planned; SITE@2 for a second visit")
	flags.StringArrayVar(&f.report.At, "at", nil, "the `PLACE` where the robot is: a site, lon=5.74,lat=50.97 or x=120,y=45")
	flags.StringArrayVar(&f.report.Energy, "energy-left", nil, "the `ENERGY` left, reserve included: 120Wh, or 40% of the budget")
	flags.StringArrayVar(&f.report.Reserve, "reserve", nil, "the `ENERGY` to keep in reserve from here on")
	flags.StringArrayVar(&f.report.Time, "time-left", nil, "the `TIME` that the robot has left, such as 90min")
	flags.StringArrayVar(&f.report.Distance, "distance-left", nil, "the `LENGTH` left of the distance budget")
	flags.StringArrayVar(&f.report.Taken, "taken", nil, "samples taken at a site, as `SITE=COUNT`")
	flags.StringArrayVar(&f.report.Aboard, "aboard", nil, "the `COUNT` of samples that the robot carries")
	flags.StringArrayVar(&f.report.Without, "without", nil, "a `ROBOT` that drops out")
	flags.StringVar(&f.rest.path, "rest", "", "save the remaining mission in `FILE` (default NEW.mission.json beside -o NEW.json)")
	f.search.add(command)
	f.out.flag(command, "save the new plan as JSON in `FILE`")
	c.jsonFlag(command)
	return command
}

func (f *replanFlags) run(ctx context.Context, c *console, args []string) error {
	rest, err := f.remaining(ctx, c, args)
	if err != nil {
		return err
	}
	c.warn(rest.Warnings...)
	if f.rest.path != "" {
		data, err := rest.Marshal()
		if err != nil {
			return err
		}
		if err := f.rest.save(func(w io.Writer) error { _, err := w.Write(data); return err }); err != nil {
			return err
		}
		c.note("the remaining mission is in %s; give that to check, export and report", f.rest.path)
	}
	options, err := f.search.options()
	if err != nil {
		return err
	}
	options.Progress = c.searchProgress()
	made, err := lipp.Solve(ctx, rest, options)
	if err != nil {
		return err
	}
	c.warn(made.Warnings...)
	return errors.Join(f.out.save(made.Write), c.print(made, func(w io.Writer) error { return readable.Plan(w, rest, made) }))
}

// remaining loads the inputs, makes sure that the outputs can be written, and returns the mission that is left.
func (f *replanFlags) remaining(ctx context.Context, c *console, args []string) (rest *mission.Mission, err error) {
	inputs := &planned{}
	if len(args) > 1 {
		inputs, err = c.loadPlanned(ctx, args[0], args[1])
	} else if inputs.mission, err = c.loadMission(ctx, args[0]); err == nil {
		inputs.files = inputs.mission.Files
	}
	if err != nil {
		return nil, err
	}
	if inputs.plan != nil && len(f.report.After) == 0 {
		return nil, fault.New("", "how much of %s has been done?", args[1]).WithHint("add --after SITE, or leave the plan out and give --taken")
	}
	if f.out.path != "" && f.rest.path == "" {
		f.rest.path = strings.TrimSuffix(f.out.path, filepath.Ext(f.out.path)) + ".mission.json"
	}
	if f.out.path != "" && filepath.Clean(f.out.path) == filepath.Clean(f.rest.path) {
		return nil, fault.New(f.out.path, "is named for both the plan and the remaining mission").WithHint("give --rest another name")
	}
	if err := errors.Join(f.out.protect(inputs.files...), f.rest.protect(inputs.files...)); err != nil {
		return nil, err
	}
	return replan.Rest(inputs.mission, inputs.plan, f.report)
}
