package main

import (
	"io"

	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp/mission"
)

func init() { register(schemaCommand) }

func schemaCommand(c *console) *cobra.Command {
	var out output
	command := &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of missions, for an editor to complete and check them",
		Example: `  lipp schema -o mission.schema.json
  # then start a YAML mission with:  # yaml-language-server: $schema=mission.schema.json`,
		Args:              takes(),
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			return out.saveOrPrint(c, func(w io.Writer) error {
				_, err := io.WriteString(w, mission.Schema())
				return err
			})
		},
	}
	out.flag(command, "write the schema to `FILE`")
	return command
}
