package main

import (
	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/safefile"
	"github.com/lipp-planner/lipp/internal/output/report"
)

func reportCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "report MISSION PLAN -o FILE",
		Short: "Show a plan as a page to share or print, or as a picture",
		Long: `Report writes one self-contained page that works offline: the map, the variance before and after,
each route with its stops, and what is proven about the plan. If FILE ends in .svg or .png, it
writes the map as a picture. Every figure is recomputed, and any limit that the plan breaks is shown.`,
		Example: `  lipp report mission.yaml plan.json -o plan.html
  lipp report mission.yaml plan.json -o map.png`,
	}
	out := outputFlag(command, "write the report to `FILE`, ending in .html, .svg or .png")
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		if *out == "" {
			return fault.New("", "-o is missing").WithHint("name the file to write, such as -o plan.html, -o map.svg or -o map.png")
		}
		format, err := report.FormatOf(*out)
		if err != nil {
			return err
		}
		m, given, err := c.loadPlanned(command.Context(), args...)
		if err != nil {
			return err
		}
		if err := c.checkOutputs(*out); err != nil {
			return err
		}
		made, err := lipp.Report(command.Context(), m, given, lipp.ReportOptions{Format: string(format)})
		if err != nil {
			return inFile(args[1], err)
		}
		for _, warning := range made.Warnings {
			c.warn(args[1] + ": " + warning)
		}
		if err := c.save(file{*out, safefile.Bytes(made.Data)}); err != nil {
			return err
		}
		return c.announce(map[string]any{"file": *out, "format": format, "valid": made.Valid}, *out)
	}
	return command
}
