package main

import (
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

func versionCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "version",
		Short: "Print the release, and the file formats that it reads",
	}
	c.jsonFlag(command)
	command.RunE = func(*cobra.Command, []string) error {
		platform := runtime.GOOS + "/" + runtime.GOARCH
		document := map[string]any{
			"version": release(), "go": runtime.Version(), "platform": platform,
			"mission_format": mission.Version, "plan_format": plan.Version,
		}
		return c.print(document, message("lipp %s (%s, %s)\nmission format %d, plan format %d",
			release(), runtime.Version(), platform, mission.Version, plan.Version))
	}
	return command
}

// release returns what Go stamped into the binary: the git tag, or else a version made from the commit.
func release() string {
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
