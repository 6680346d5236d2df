package main

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/userfile"
	"github.com/lipp-planner/lipp/mission"
)

func replanCommand(c *console) *cobra.Command {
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
  lipp replan mission.yaml plan.json --trips-done 1 --skip g17 -o new.json
  lipp replan team.yaml plan.json --after carrier=g3 --after scout=g18 --without scout`,
	}
	flags := command.Flags()
	crew := addCrewFlags(flags)
	rest := flags.String("rest", "", "save the remaining mission in `FILE` (default NEW.mission.json beside -o NEW.json)")
	precision := flags.Float64("precision", 0, "take the fewest samples that reach this typical `ERROR`; 0 for the best map (default the old plan's)")
	search := addSearchFlags(command)
	out := outputFlag(command, "save the new plan as JSON in `FILE`")
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		m, followed, err := c.loadPlanned(command.Context(), args...)
		if err != nil {
			return err
		}
		if *out != "" && *rest == "" {
			*rest = userfile.Stem(*out) + ".mission.json"
		}
		options, err := crew.options(m)
		if err := cmp.Or(c.checkOutputs(*out, *rest), err); err != nil {
			return err
		}
		options.Search, options.DropPrecision = search.options(), flags.Changed("precision")
		options.Search.Precision, options.Search.Progress = *precision, c.searchProgress()
		made, err := lipp.Replan(command.Context(), m, followed, options)
		if made.Mission != nil {
			c.warn(made.Mission.Warnings...)
		}
		if err != nil {
			return inPlan(args[len(args)-1], err)
		}
		c.warn(made.Plan.Warnings...)
		saved := c.save(file{*out, made.Plan.Write}, file{*rest, missionWriter(made.Mission)})
		if saved == nil && *rest != "" {
			c.note("the remaining mission is in %s; give that to check, export and report", *rest)
		}
		return errors.Join(saved, c.print(made.Plan, func(w io.Writer) error { return lipp.WritePlan(w, made.Mission, made.Plan) }))
	}
	return command
}

// crewFlags say how far a mission has come.
type crewFlags struct {
	// ofRobots holds the values of the flags in robotFlags, in their order.
	ofRobots                               [len(robotFlags)][]string
	taken, measured, skip, without, landed []string
}

// robotFlags say something of one robot. In a team, a value starts with the robot's name and "=".
var robotFlags = [...]struct {
	name, usage string
	// field returns the *string or the **int that takes the value.
	field func(*lipp.RobotState) any
}{
	{"after", "the last `SITE` that was done as planned; SITE@2 for a second visit", func(s *lipp.RobotState) any { return &s.After }},
	{"at", "the `PLACE` where the robot is: a site, lon=5.74,lat=50.97 or x=120,y=45", func(s *lipp.RobotState) any { return &s.At }},
	{"energy-left", "the `ENERGY` left, reserve included: 120Wh, or 40% of the budget", func(s *lipp.RobotState) any { return &s.EnergyLeft }},
	{"reserve", "the `ENERGY` to keep in reserve; later trips never keep less than before", func(s *lipp.RobotState) any { return &s.Reserve }},
	{"time-left", "the `TIME` that the robot has left, such as 90min", func(s *lipp.RobotState) any { return &s.TimeLeft }},
	{"distance-left", "the `LENGTH` left of the distance budget", func(s *lipp.RobotState) any { return &s.DistanceLeft }},
	{"aboard", "the `COUNT` of samples that the robot carries", func(s *lipp.RobotState) any { return &s.Aboard }},
	{"trips-done", "the `COUNT` of trips that the robot has finished", func(s *lipp.RobotState) any { return &s.TripsDone }},
}

func addCrewFlags(flags *pflag.FlagSet) *crewFlags {
	f := &crewFlags{}
	for i, flag := range robotFlags {
		flags.StringArrayVar(&f.ofRobots[i], flag.name, nil, flag.usage)
	}
	flags.StringArrayVar(&f.taken, "taken", nil, "samples taken at a site, as `SITE=COUNT`")
	flags.StringArrayVar(&f.measured, "measured", nil, "the result for one sample, as `SITE=VALUE`; with several fields, SITE=VALUE,VALUE")
	flags.StringArrayVar(&f.skip, "skip", nil, "a `SITE` that cannot be sampled, now or in any later replan")
	flags.StringArrayVar(&f.landed, "landed", nil, "a `ROBOT` that has landed, and will be armed afresh where it is")
	flags.StringArrayVar(&f.without, "without", nil, "a `ROBOT` that drops out")
	return f
}

func (f *crewFlags) options(m *mission.Mission) (options lipp.ReplanOptions, err error) {
	if options.Robots, err = f.robotStates(m); err != nil {
		return options, err
	}
	options.Taken, options.Skip = map[string]int{}, f.skip
	for _, entry := range f.taken {
		site, number, named := cutValue(entry)
		count, err := strconv.Atoi(number)
		if _, given := options.Taken[site]; !named || err != nil || given {
			return options, fault.New("", "--taken: cannot use %q", entry).WithHint("give each site once, with its samples: --taken well=2")
		}
		options.Taken[site] = count
	}
	for _, entry := range f.measured {
		site, numbers, named := cutValue(entry)
		sample := lipp.Measurement{Site: site}
		for text := range strings.SplitSeq(numbers, ",") {
			value, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
			if sample.Values = append(sample.Values, value); !named || err != nil {
				return options, fault.New("", "--measured: cannot use %q", entry).WithHint("give a site and a number: --measured well=310")
			}
		}
		options.Measured = append(options.Measured, sample)
	}
	return options, nil
}

// robotStates sorts the flags' values by robot.
func (f *crewFlags) robotStates(m *mission.Mission) ([]lipp.RobotState, error) {
	names, states := make([]string, len(m.Robots)), make([]lipp.RobotState, len(m.Robots))
	for i, robot := range m.Robots {
		names[i], states[i].Robot = robot.Name, robot.Name
	}
	vehicles := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return m.Robots[slices.Index(names, name)].IsPile() })
	for i, flag := range robotFlags {
		given := map[int]bool{}
		for _, entry := range f.ofRobots[i] {
			robot := slices.IndexFunc(names, func(name string) bool { return strings.HasPrefix(entry, name+"=") })
			switch {
			case robot >= 0:
				entry = entry[len(names[robot])+1:]
			case len(vehicles) == 1:
				robot = slices.Index(names, vehicles[0])
			default:
				return nil, fault.New("", "--%s %s: which robot?", flag.name, entry).WithHint("start with its name and =; the robots are %s", format.List(vehicles))
			}
			if given[robot] {
				return nil, fault.New("", "--%s is given twice for %s", flag.name, names[robot])
			}
			given[robot] = true
			switch field := flag.field(&states[robot]).(type) {
			case *string:
				*field = entry
			case **int:
				count, err := strconv.Atoi(entry)
				if *field = &count; err != nil || count < 0 {
					return nil, fault.New("", "--%s: %q is not a count", flag.name, entry).WithHint("give a whole number, such as 4")
				}
			}
		}
	}
	for i, name := range slices.Concat(f.without, f.landed) {
		switch robot := slices.Index(names, name); {
		case robot < 0:
			return nil, fault.New("", "unknown robot %q", name).WithHint("the robots are %s", format.List(names))
		case i < len(f.without):
			states[robot].Out = true
		default:
			states[robot].Landed = true
		}
	}
	return states, nil
}
