package main

import (
	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/mission"
)

func schemaCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of missions, for an editor to complete and check them",
		Example: `  lipp schema -o mission.schema.json
  # then start a YAML mission with:  # yaml-language-server: $schema=mission.schema.json`,
	}
	out := outputFlag(command, "write the schema to `FILE`")
	command.RunE = func(*cobra.Command, []string) error {
		return c.saveOrPrint(*out, safefile.Bytes([]byte(mission.Schema())))
	}
	return command
}
