// Command lipp plans routes for robots that collect physical samples. docs/commands.md describes it.
package main

import (
	"context"
	"os"
	"slices"

	"github.com/spf13/cobra"
)

func main() {
	postponeCollection()
	os.Exit(run(untilSignal(), newConsole(os.Stdout, os.Stderr), os.Args[1:]))
}

// run carries out one command line and returns its exit code.
func run(ctx context.Context, c *console, args []string) int {
	root := rootCommand(c)
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	c.clearProgress()
	if err == nil {
		return exitDone
	}
	if !c.running {
		// Parsing may have failed before it reached --json.
		c.json = slices.Contains(args, "--json") || slices.Contains(args, "--json=true")
		err = usageFault(command, err)
	}
	return c.fail(err)
}

func rootCommand(c *console) *cobra.Command {
	root := &cobra.Command{
		Use:   "lipp",
		Short: "Plan routes for robots that collect physical samples",
		Long: `lipp plans routes for robots that collect physical samples. It picks the sites, their order
and the samples that leave the least uncertainty within an energy budget, and proves how
good the plan is.`,
		Example:       "  lipp plan mission.yaml -o plan.json --report plan.html\n  lipp check mission.yaml plan.json",
		Version:       release(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetOut(c.stdout)
	root.SetErr(c.stderr)
	for _, constructor := range []func(*console) *cobra.Command{
		initCommand, planCommand, checkCommand, replanCommand, exportCommand, reportCommand, sweepCommand, serveCommand,
		fitCommand, predictCommand, compareCommand, modelCommand, studyCommand, schemaCommand, versionCommand,
	} {
		command := constructor(c)
		followUse(command)
		root.AddCommand(command)
	}
	addCompletion(root)
	addEmbeddingFlags(c, root)
	root.PersistentPreRunE = func(command *cobra.Command, _ []string) error {
		if c.watchInput {
			command.SetContext(untilClosed(command.Context(), os.Stdin))
		}
		// This is cobra's last check of the command line, so any later error is the command's own.
		err := command.ValidateFlagGroups()
		c.running = err == nil
		return err
	}
	return root
}
