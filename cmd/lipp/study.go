package main

import (
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/paper/study"
)

func studyCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "study NAME -o DIR",
		Short: "Rerun the paper's experiments",
		Long: `Study reruns the paper's experiments on seeded scenarios, and writes every run, a summary and plots.

  figure2   the routes of greedy, C-IPP and LIPP on one scenario (Figure 2)
  mass      variance reduction and energy as samples get heavier (Figure 3)
  budget    LIPP on shares of the energy that C-IPP uses (Figure 4)
  runtime   the time to a proof as the sites grow in number (Figure 5)
  all       all four

After an interruption the same command resumes. Lists default to the paper's setting for each study.`,
		Example: `  lipp study all -o results
  lipp study mass -o results --scenarios 200 --sites 8,12 --masses 0,0.5,1
  lipp study all -o results --shard 3/8`,
		ValidArgs: slices.Concat(study.Names, []string{"all"}),
	}
	options := lipp.StudyOptions{Settings: lipp.StudySettings{TimeLimit: time.Minute}}
	flags := command.Flags()
	folder := outputFlag(command, "write into the folder `DIR`")
	flags.IntVar(&options.Settings.Scenarios, "scenarios", 2000, "scenarios in each study")
	flags.Uint64Var(&options.Settings.Seed, "seed", 0, "seed of the scenarios")
	flags.IntSliceVar(&options.Settings.Sites, "sites", nil, "numbers of sites, which the scenarios take in turn")
	flags.Float64SliceVar(&options.Settings.Densities, "densities", nil, "shares of the pairs of sites that are joined, which the scenarios take in turn")
	flags.Float64SliceVar(&options.Settings.Masses, "masses", nil, "masses of one sample, each planned on every scenario")
	flags.Float64SliceVar(&options.Settings.Shares, "shares", nil, "the budget study's shares of C-IPP's energy")
	flags.StringSliceVar(&options.Settings.Methods, "methods", nil, "any of lipp, cipp, greedy, cipp-held, greedy-held, lipp-miqp and cipp-miqp")
	completeChoices(command, "methods", study.Methods...)
	flags.IntSliceVar(&options.Settings.Samples, "samples", nil, "the baselines' samples at each site")
	flags.Var((*duration)(&options.Settings.TimeLimit), "time-limit", "limit for each plan; 0 for none")
	flags.IntVar(&options.Threads, "threads", 0, "cores to use (default all)")
	flags.StringVar(&options.Shard, "shard", "1/1", "plan only part `I/N` of the scenarios, for lipp study merge")
	c.jsonFlag(command)
	command.AddCommand(mergeCommand(c), scenarioCommand(c))
	command.RunE = func(command *cobra.Command, args []string) error {
		options.Progress = c.studyProgress()
		report, err := lipp.Study(command.Context(), args[0], *folder, options)
		if err != nil {
			return err
		}
		return c.print(report, report.WriteText)
	}
	return command
}

// studyProgress keeps a line up to date on a terminal. A batch job's log gets a line now and then.
func (c *console) studyProgress() func(done, total int) {
	show, every := c.progress, 100*time.Millisecond
	if c.width == nil {
		show, every = c.note, 10*time.Second
	}
	begun, shown, planned := time.Now(), time.Now(), 0
	return func(done, total int) {
		if planned++; time.Since(shown) >= every {
			shown = time.Now()
			left := time.Since(begun) / time.Duration(planned) * time.Duration(total-done)
			show("%d of %d scenarios, about %s left", done, total, left.Round(time.Second))
		}
	}
}

func mergeCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:     "merge [SHARD_DIR...] -o DIR",
		Short:   "Write the tables and plots of a study that ran in shards",
		Long:    "Merge writes the tables and plots of the studies whose shards wrote into DIR, or into the folders named.",
		Example: "  lipp study merge -o results\n  lipp study merge shard-* -o results",
	}
	folder := outputFlag(command, "write into the folder `DIR`")
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, sources []string) error {
		if *folder == "" && len(sources) == 1 {
			*folder = sources[0]
		}
		report, err := lipp.MergeStudies(command.Context(), *folder, sources)
		if err != nil {
			return err
		}
		return c.print(report, report.WriteText)
	}
	return command
}

func scenarioCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:       "scenario NUMBER|figure2",
		Short:     "Write one scenario of a study as a mission",
		Long:      "Scenario writes a mission for one scenario. A study's table of runs has a column for each flag but the seed.",
		Example:   "  lipp study scenario 17 --sites 20 --density 0.15 --sample-mass 0.001 -o s17.json\n  lipp study scenario figure2",
		ValidArgs: []string{study.Figure2},
	}
	var scenario lipp.Scenario
	flags := command.Flags()
	flags.Uint64Var(&scenario.Seed, "seed", 0, "seed of the study")
	flags.IntVar(&scenario.Sites, "sites", 10, "number of sites")
	flags.Float64Var(&scenario.Density, "density", 1, "share of the pairs of sites that are joined")
	mass := flags.Float64("sample-mass", 1, "mass of one sample")
	energy := flags.Float64("energy-budget", study.UsualBudget, "LIPP's energy; for figure2 the default is half of C-IPP's")
	out := outputFlag(command, "write the mission to `FILE`")
	command.RunE = func(command *cobra.Command, args []string) (err error) {
		if err := scenario.Check(); err != nil {
			return err
		}
		switch name := args[0]; {
		case name != study.Figure2:
			if scenario.Number, err = strconv.Atoi(name); err != nil || scenario.Number < 1 {
				return fault.New("", "%q is no scenario", name).WithHint("give a number from 1, or figure2")
			}
		case flags.Changed("sites") || flags.Changed("density"):
			return fault.New("", "figure2 has its own sites and edges").WithHint("leave out --sites and --density")
		case !flags.Changed("energy-budget"):
			figure, err := lipp.Figure2(command.Context(), *mass)
			if err != nil {
				return err
			}
			*energy = figure.Robots[0].EnergyBudget
		}
		return c.saveOrPrint(*out, missionWriter(scenario.Mission(*mass, *energy)))
	}
	return command
}
