package study

import (
	"fmt"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/mission"
)

// maps draws Figure 2: each planner's route and samples on the true field.
func (s *summary) maps() *chart.Figure {
	m := s.settings.scenario(1).Mission(1, UsualBudget)
	sites := chart.Series{Name: "Site", Colour: chart.Black, Line: chart.NoLine, Marker: chart.Circle}
	targets := chart.Series{Name: "Target", Colour: chart.Black, Line: chart.NoLine, Marker: chart.Cross}
	for _, site := range m.Sites {
		sites.Add(site.X, site.Y)
	}
	for _, target := range m.Targets {
		targets.Add(target.X, target.Y)
	}
	figure := &chart.Figure{Width: 236, Height: 241, Caption: "Each box names a site, with the samples taken there. Routes run from a to i."}
	for _, g := range slices.Backward(s.groups) {
		r := s.runs[g][0]
		route := chart.Series{Name: "Route", Colour: chart.Vermilion, Bold: true, Arrows: true}
		taken := map[string]string{}
		for stop := range strings.FieldsSeq(r.route) {
			id, samples, _ := strings.Cut(stop, ":")
			if i := slices.IndexFunc(m.Sites, func(site mission.Site) bool { return site.ID == id }); i >= 0 {
				route.Add(m.Sites[i].X, m.Sites[i].Y)
			}
			if samples != "0" {
				taken[id] = ": " + samples
			}
		}
		panel := chart.Panel{
			Title:  fmt.Sprintf("%s: variance %.3f, energy %.2f", g.title(), r.values[variance], r.values[energy]),
			X:      chart.Axis{Label: "x"},
			Y:      chart.Axis{Label: "y"},
			Heat:   &chart.Heat{Label: "True field", Right: 1, Top: 1, Low: -1.1, High: 1.5, Value: trueField},
			Series: []chart.Series{route, sites, targets},
		}
		for i, site := range m.Sites {
			panel.Tags = append(panel.Tags, chart.Tag{X: site.X, Y: site.Y, Right: tagOffsets[i][0], Up: tagOffsets[i][1], Text: site.ID + taken[site.ID]})
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// tagOffsets keeps the box of each of figure2Sites off the routes, in points.
var tagOffsets = [][2]float64{{-11, -10}, {0, -10}, {8, 10}, {13, 8}, {2, 11}, {-14, -4}, {-14, 2}, {0, -10}, {0, -11}}
