package main

import (
	"fmt"
	"io"

	"github.com/pkg/browser"
	"github.com/spf13/cobra"

	"github.com/lipp-planner/lipp"
)

func init() { register(serveCommand) }

func serveCommand(c *console) *cobra.Command {
	var search searchFlags
	var port int
	var noBrowser bool
	command := &cobra.Command{
		Use:   "serve MISSION",
		Short: "Explore a mission in the browser, with the route following each change",
		Long: `Serve opens a page on this machine. Move the budget, the sample mass or the payload, drag the start or
switch sites off, and the route follows. The page offers the changed mission, the plan and every export as
downloads; no file of yours is written. The time limit is for each search. Ctrl-C ends the server.`,
		Example: `  lipp serve mission.yaml
  lipp serve mission.yaml --port 8080 --no-browser`,
		Args:              takes("MISSION"),
		ValidArgsFunction: completeDocuments,
		RunE: func(command *cobra.Command, args []string) error {
			limits, err := search.options()
			if err != nil {
				return err
			}
			m, err := c.loadMission(command.Context(), args[0])
			if err != nil {
				return err
			}
			limits.TimeLimit = search.limit()
			return lipp.Serve(command.Context(), m, lipp.ServeOptions{Port: port, Search: limits, Ready: func(address string) error {
				// Without a terminal there is a script at the other end, and nobody to look.
				if !noBrowser && c.width != nil {
					go openBrowser(c, address)
				}
				return c.print(map[string]string{"url": address}, func(w io.Writer) error {
					_, err := fmt.Fprintf(w, "Serving at %s until Ctrl-C.\n", address)
					return err
				})
			}})
		},
	}
	command.Flags().IntVar(&port, "port", 0, "the port on 127.0.0.1 (default any free one)")
	command.Flags().BoolVar(&noBrowser, "no-browser", false, "only print the address")
	search.add(command)
	c.jsonFlag(command)
	return command
}

func openBrowser(c *console, address string) {
	browser.Stdout, browser.Stderr = io.Discard, io.Discard
	if browser.OpenURL(address) != nil {
		c.note("no browser could be started; open the address yourself")
	}
}
