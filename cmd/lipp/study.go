package main

import (
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/paper/study"
)

func init() { register(studyCommand) }

type studyFlags struct {
	options   lipp.StudyOptions
	timeLimit duration
	folder    string
}

func studyCommand(c *console) *cobra.Command {
	f := studyFlags{timeLimit: duration(time.Minute)}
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
		Args:      takes("NAME"),
		ValidArgs: slices.Concat(study.Names, []string{"all"}),
		RunE: func(command *cobra.Command, args []string) error {
			f.options.Settings.TimeLimit, f.options.Progress = time.Duration(f.timeLimit), c.studyProgress()
			report, err := lipp.Study(command.Context(), args[0], f.folder, f.options)
			if err != nil {
				return err
			}
			return c.print(report, report.WriteText)
		},
	}
	flags := command.Flags()
	flags.StringVarP(&f.folder, "output", "o", "", "write into the folder `DIR`")
	flags.IntVar(&f.options.Settings.Scenarios, "scenarios", 2000, "scenarios in each study")
	flags.Uint64Var(&f.options.Settings.Seed, "seed", 0, "seed of the scenarios")
	flags.IntSliceVar(&f.options.Settings.Sites, "sites", nil, "numbers of sites, which the scenarios take in turn")
	flags.Float64SliceVar(&f.options.Settings.Densities, "densities", nil, "shares of the pairs of sites that are joined, which the scenarios take in turn")
	flags.Float64SliceVar(&f.options.Settings.Masses, "masses", nil, "masses of one sample, each planned on every scenario")
	flags.Float64SliceVar(&f.options.Settings.Shares, "shares", nil, "the budget study's shares of C-IPP's energy")
	flags.StringSliceVar(&f.options.Settings.Methods, "methods", nil, "any of lipp, cipp, greedy, cipp-held, greedy-held, lipp-miqp and cipp-miqp")
	completeChoices(command, "methods", study.Methods...)
	flags.IntSliceVar(&f.options.Settings.Samples, "samples", nil, "the baselines' samples at each site")
	flags.Var(&f.timeLimit, "time-limit", "limit for each plan; 0 for none")
	flags.IntVar(&f.options.Threads, "threads", 0, "cores to use (default all)")
	flags.StringVar(&f.options.Shard, "shard", "1/1", "plan only part `I/N` of the scenarios, for lipp study merge")
	c.jsonFlag(command)
	command.AddCommand(mergeCommand(c), scenarioCommand(c))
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
	var folder string
	command := &cobra.Command{
		Use:     "merge [SHARD_DIR...] -o DIR",
		Short:   "Write the tables and plots of a study that ran in shards",
		Long:    "Merge writes the tables and plots of the studies whose shards wrote into DIR, or into the folders named.",
		Example: "  lipp study merge -o results\n  lipp study merge shard-* -o results",
		RunE: func(command *cobra.Command, sources []string) error {
			if folder == "" && len(sources) == 1 {
				folder = sources[0]
			}
			report, err := lipp.MergeStudies(command.Context(), folder, sources)
			if err != nil {
				return err
			}
			return c.print(report, report.WriteText)
		},
	}
	command.Flags().StringVarP(&folder, "output", "o", "", "write into the folder `DIR`")
	c.jsonFlag(command)
	return command
}

type scenarioFlags struct {
	scenario     lipp.Scenario
	mass, energy float64
	out          output
}

func scenarioCommand(c *console) *cobra.Command {
	var f scenarioFlags
	command := &cobra.Command{
		Use:       "scenario NUMBER|figure2",
		Short:     "Write one scenario of a study as a mission",
		Long:      "Scenario writes a mission for one scenario. A study's table of runs has a column for each flag but the seed.",
		Example:   "  lipp study scenario 17 --sites 20 --density 0.15 --sample-mass 0.001 -o s17.json\n  lipp study scenario figure2",
		Args:      takes("NUMBER"),
		ValidArgs: []string{study.Figure2},
		RunE:      func(command *cobra.Command, args []string) error { return f.run(command, c, args[0]) },
	}
	flags := command.Flags()
	flags.Uint64Var(&f.scenario.Seed, "seed", 0, "seed of the study")
	flags.IntVar(&f.scenario.Sites, "sites", 10, "number of sites")
	flags.Float64Var(&f.scenario.Density, "density", 1, "share of the pairs of sites that are joined")
	flags.Float64Var(&f.mass, "sample-mass", 1, "mass of one sample")
	flags.Float64Var(&f.energy, "energy-budget", study.UsualBudget, "LIPP's energy; for figure2 the default is half of C-IPP's")
	f.out.flag(command, "write the mission to `FILE`")
	return command
}

func (f *scenarioFlags) run(command *cobra.Command, c *console, name string) (err error) {
	if err := f.scenario.Check(); err != nil {
		return err
	}
	changed := command.Flags().Changed
	switch {
	case name != study.Figure2:
		if f.scenario.Number, err = strconv.Atoi(name); err != nil || f.scenario.Number < 1 {
			return fault.New("", "%q is no scenario", name).WithHint("give a number from 1, or figure2")
		}
	case changed("sites") || changed("density"):
		return fault.New("", "figure2 has its own sites and edges").WithHint("leave out --sites and --density")
	case !changed("energy-budget"):
		figure, err := lipp.Figure2(command.Context(), f.mass)
		if err != nil {
			return err
		}
		f.energy = figure.Robots[0].EnergyBudget
	}
	text, err := f.scenario.Mission(f.mass, f.energy).Marshal()
	if err != nil {
		return err
	}
	return f.out.saveOrPrint(c, func(w io.Writer) error {
		_, err := w.Write(text)
		return err
	})
}
