// Command lipp plans routes for robots that collect physical samples. docs/commands.md describes it.
package main

import (
	"context"
	"os"

	"github.com/spf13/cobra"
)

// commands holds the constructors that each command's file registers.
var commands []func(*console) *cobra.Command

func register(constructor func(*console) *cobra.Command) { commands = append(commands, constructor) }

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
		c.json = asksForJSON(args)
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
	for _, constructor := range commands {
		root.AddCommand(constructor(c))
	}
	addCompletion(root)
	addEmbeddingFlags(c, root)
	noteRunning(c, root)
	return root
}

// noteRunning lets run tell a command's own errors from cobra's, which are all about usage.
func noteRunning(c *console, command *cobra.Command) {
	if body := command.RunE; body != nil {
		command.RunE = func(command *cobra.Command, args []string) error {
			c.running = true
			return body(command, args)
		}
	}
	for _, child := range command.Commands() {
		noteRunning(c, child)
	}
}
