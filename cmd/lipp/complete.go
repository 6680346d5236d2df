package main

import (
	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// completeDocuments has the shell offer YAML and JSON files, which missions and plans are.
func completeDocuments(*cobra.Command, []string, string) ([]cobra.Completion, cobra.ShellCompDirective) {
	return []cobra.Completion{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt
}

// completeChoices has the shell offer the values of a flag, which the command must have.
func completeChoices(command *cobra.Command, flag string, choices ...string) {
	cobra.CheckErr(command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)))
}

// addCompletion adds cobra's command. Left alone, it would answer an unknown shell with its help and exit code 0.
func addCompletion(root *cobra.Command) {
	root.InitDefaultCompletionCmd()
	for _, command := range root.Commands() {
		if command.Name() == "completion" {
			command.Short, command.Args = "Print the script that completes lipp's commands in a shell", cobra.ArbitraryArgs
			command.RunE = func(*cobra.Command, []string) error {
				return fault.New("", "name a shell: bash, zsh, fish or powershell").WithHint("in bash, try: source <(lipp completion bash)")
			}
		}
	}
}
