package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/fault"
)

// followUse has a command and those below it accept, and complete, the arguments that their Use names.
func followUse(command *cobra.Command) {
	// In "replan MISSION [PLAN]" the plan is optional, and "fit FILE... --value COLUMN" takes any number of files.
	synopsis, _, _ := strings.Cut(command.Use, " -")
	names := strings.Fields(synopsis)[1:]
	command.Args = func(command *cobra.Command, args []string) error {
		switch given := len(args); {
		case given < len(names) && !strings.HasPrefix(names[given], "["):
			name, _, _ := strings.Cut(strings.TrimSuffix(names[given], "..."), "|")
			return fault.New("", "%s is missing", name).WithHint("usage: %s", command.UseLine())
		case given > len(names) && !strings.Contains(synopsis, "..."):
			return fault.New("", "unexpected argument %q", args[len(names)]).WithHint("usage: %s", command.UseLine())
		}
		return nil
	}
	if len(names) == 0 {
		command.ValidArgsFunction = cobra.NoFileCompletions
	} else if names[0] == "MISSION" {
		command.ValidArgsFunction = cobra.FixedCompletions([]string{"yaml", "yml", "json"}, cobra.ShellCompDirectiveFilterFileExt)
	}
	for _, child := range command.Commands() {
		followUse(child)
	}
}

// outputFlag gives a command -o. A `WORD` in usage names the value.
func outputFlag(command *cobra.Command, usage string) *string {
	return command.Flags().StringP("output", "o", "", usage)
}

// givenAsZero reports whether a number or a duration was given as 0, which lipp's options would take for the default.
func givenAsZero(command *cobra.Command, name string) bool {
	flag := command.Flag(name)
	return flag.Changed && slices.Contains([]string{"0", "-0", "0s"}, flag.Value.String())
}

// cutValue parts NAME=VALUE at its last "=", since a name may hold one. Without any, all of the text is the value.
func cutValue(text string) (name, value string, named bool) {
	cut := strings.LastIndexByte(text, '=')
	return text[:max(0, cut)], text[cut+1:], cut >= 0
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
