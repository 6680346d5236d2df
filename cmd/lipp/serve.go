package main

import (
	"io"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
)

func serveCommand(c *console) *cobra.Command {
	command := &cobra.Command{
		Use:   "serve MISSION",
		Short: "Explore a mission in the browser, with the route following each change",
		Long: `Serve opens a page on this machine. Move the budget, the sample mass or the payload, drag the start or
switch sites off, and the route follows. The page offers the changed mission, the plan and every export as
downloads; no file of yours is written. The time limit is for each search. Ctrl-C ends the server.`,
		Example: `  lipp serve mission.yaml
  lipp serve mission.yaml --port 8080 --no-browser`,
	}
	port := command.Flags().Int("port", 0, "the port on 127.0.0.1 (default any free one)")
	noBrowser := command.Flags().Bool("no-browser", false, "only print the address")
	search := addSearchFlags(command)
	c.jsonFlag(command)
	command.RunE = func(command *cobra.Command, args []string) error {
		m, err := c.loadMission(command.Context(), args[0])
		if err != nil {
			return err
		}
		limits := search.options()
		limits.TimeLimit = search.limit()
		return lipp.Serve(command.Context(), m, lipp.ServeOptions{Port: *port, Search: limits, Ready: func(address string) error {
			// Without a terminal there is a script at the other end, and nobody to look.
			if !*noBrowser && c.width != nil {
				go openBrowser(c, address)
			}
			return c.print(map[string]string{"url": address}, message("Serving at %s until Ctrl-C.", address))
		}})
	}
	return command
}

func openBrowser(c *console, address string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if browser.OpenURL(address) != nil {
		c.note("no browser could be started; open the address yourself")
	}
}
