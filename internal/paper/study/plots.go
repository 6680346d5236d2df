package study

import (
	"fmt"
	"image/color"
	"slices"
	"strings"

	"github.com/lipp-planner/lipp/internal/output/chart"
)

// plot is a figure with the name of its files.
type plot struct {
	name string
	*chart.Figure
}

func (s *summary) plots() []plot {
	var plots []plot
	switch s.settings.Study {
	case Figure2:
		return []plot{{"figure2", s.maps()}}
	case Mass:
		plots = []plot{
			{"figure3", s.byMass(asInThePaper, reduction, energy, perEnergy)},
			{"mass-equal-energy", s.byMass(sameEnergy, reduction, targetError, hasPlan)},
			{"mass-error", s.byMass(asInThePaper, targetError, fieldError)},
		}
	case Budget:
		most := slices.Max(s.settings.Samples)
		plots = []plot{
			{"figure4", s.byShare(func(p planner) bool { return asInThePaper(p) && (p.samples == 0 || p.samples == most) })},
			{"budget-equal-energy", s.byShare(sameEnergy)},
		}
	case Runtime:
		plots = []plot{{"figure5", s.bySize()}}
	}
	return slices.DeleteFunc(plots, func(p plot) bool { return len(p.Panels[0].Series) == 0 })
}

func asInThePaper(p planner) bool { return p.method != cippHeld && p.method != greedyHeld }

func sameEnergy(p planner) bool { return !asInThePaper(p) || p.method == lipp }

// styles holds each method's name in the paper, and its colour and marker.
var styles = map[string]struct {
	name, form string
	colour     color.NRGBA
	marker     chart.Marker
}{
	lipp:       {"LIPP", "", chart.Blue, chart.Circle},
	cipp:       {"C-IPP", "", chart.Vermilion, chart.Square},
	greedy:     {"Greedy", "", chart.Green, chart.Triangle},
	cippHeld:   {"C-IPP", " held", chart.Vermilion, chart.Square},
	greedyHeld: {"Greedy", " held", chart.Green, chart.Triangle},
	lippMIQP:   {"LIPP", " by solver", chart.SkyBlue, chart.Diamond},
	cippMIQP:   {"C-IPP", " by solver", chart.Orange, chart.Diamond},
}

// title names a planner as the paper does, such as "C-IPP S3".
func (p planner) title() string {
	if p.samples == 0 {
		return styles[p.method].name + styles[p.method].form
	}
	return fmt.Sprintf("%s S%d%s", styles[p.method].name, p.samples, styles[p.method].form)
}

// series returns a planner's style. Colour and marker tell the method, and the line its samples, so the plots work in grey too.
func (p planner) series() chart.Series {
	line := map[int]chart.Line{1: chart.Dotted, 2: chart.Dashed}[p.samples]
	return chart.Series{Name: p.title(), Bold: p.method == lipp, Colour: styles[p.method].colour, Marker: styles[p.method].marker, Line: line}
}

func add(series *chart.Series, x float64, y estimate) {
	series.Add(x, y.mean)
	series.Low, series.High = append(series.Low, y.low), append(series.High, y.high)
}

func lettered(i int, title string) string { return fmt.Sprintf("(%c) %s", 'a'+i%26, title) }

func (s *summary) caption(spread string) string {
	setting := "density " + list(s.settings.Densities)
	if s.settings.Study != Runtime {
		setting = list(s.settings.Sites) + " sites and " + setting
	}
	// The spaces let a long list wrap.
	return fmt.Sprintf("%d scenarios of %s; %s.", s.settings.Scenarios, strings.ReplaceAll(setting, ",", ", "), spread)
}

// byMass plots metrics against the sample mass, one a panel.
func (s *summary) byMass(shown func(planner) bool, metrics ...metric) *chart.Figure {
	words := map[metric][2]string{
		reduction: {"Variance reduction", "Reduction in posterior variance"}, energy: {"Energy used", "Energy (mass × distance)"},
		perEnergy: {"Reduction per energy", "Variance reduction / energy"}, hasPlan: {"Scenarios with a plan that fits", "Share of scenarios"},
		targetError: {"True error at the targets", "Root mean square error"}, fieldError: {"True error over the whole disk", "Root mean square error"},
	}
	figure := &chart.Figure{Caption: s.caption("means with 95% confidence bands")}
	for i, m := range metrics {
		panel := chart.Panel{
			Title: lettered(i, words[m][0]), X: chart.Axis{Label: "Sample mass λ (robot mass 1)"},
			Y: chart.Axis{Label: words[m][1], FromZero: m == energy || m == perEnergy || m == hasPlan},
		}
		for _, planner := range s.settings.planners() {
			if !shown(planner) {
				continue
			}
			series := planner.series()
			for _, mass := range s.settings.Masses {
				add(&series, mass, s.statistics(group{condition{mass: mass}, planner}, m).estimate)
			}
			panel.Series = append(panel.Series, series)
		}
		level := chart.Series{X: []float64{slices.Min(s.settings.Masses), slices.Max(s.settings.Masses)}, Colour: chart.Black, Line: chart.Dotted}
		if prior, isError := map[metric]metric{targetError: priorTargetError, fieldError: priorFieldError}[m]; isError {
			level.Name, level.Y = "Error before sampling", slices.Repeat([]float64{s.statistics(s.groups[0], prior).mean}, 2)
		} else if m == energy {
			level.Name, level.Y = "Energy budget", []float64{UsualBudget, UsualBudget}
		}
		if level.Y != nil && panel.Series != nil {
			panel.Series = append(panel.Series, level)
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}

// byShare draws each planner's figures as multiples of C-IPP's, with a panel for each budget.
func (s *summary) byShare(shown func(planner) bool) *chart.Figure {
	planners, metrics := s.settings.planners(), []metric{distance, energy, variance, reduction}
	relative := slices.Contains(planners, reference)
	planners = slices.DeleteFunc(planners, func(p planner) bool { return !shown(p) })
	figure := &chart.Figure{Columns: len(s.settings.Shares), Caption: s.caption("means with 95% confidence intervals")}
	y := chart.Axis{Label: "Mean", FromZero: true}
	if relative {
		y.Label = "Mean, as a multiple of C-IPP S3's"
	}
	width := 0.8 / float64(len(planners))
	for _, mass := range s.settings.Masses {
		for _, share := range s.settings.Shares {
			panel := chart.Panel{
				Title: lettered(len(figure.Panels), fmt.Sprintf("Budget %g × C-IPP's energy, λ = %g", share, mass)),
				X:     chart.Axis{Ticks: []float64{0, 1, 2, 3}, Names: []string{"Distance", "Energy", "Variance", "Reduction"}, Include: []float64{-0.4, 3.4}},
			}
			for i, planner := range planners {
				series := planner.series()
				series.Bars = 0.85 * width
				for place, m := range metrics {
					found := s.statistics(group{condition{mass: mass, share: share}, planner}, m)
					if relative {
						found.estimate = found.relative
					}
					add(&series, float64(place)-0.4+(float64(i)+0.5)*width, found.estimate)
					y.Include = append(y.Include, found.mean, found.high)
				}
				panel.Series = append(panel.Series, series)
			}
			figure.Panels = append(figure.Panels, panel)
		}
	}
	for i := range figure.Panels {
		figure.Panels[i].Y = y
	}
	return figure
}

// bySize plots the time to plan against the number of sites, with a panel for each mass.
func (s *summary) bySize() *chart.Figure {
	figure := &chart.Figure{Columns: 3, Caption: s.caption("medians with bands from the 10th to 90th percentile")}
	for _, mass := range s.settings.Masses {
		panel := chart.Panel{
			Title: fmt.Sprintf("Time to plan on one core, λ = %g", mass),
			X:     chart.Axis{Label: "Sites"}, Y: chart.Axis{Label: "Time (ms)", Log: true},
		}
		for _, planner := range s.settings.planners() {
			series := planner.series()
			for _, sites := range s.settings.Sites {
				found := s.statistics(group{condition{sites: sites, mass: mass}, planner}, seconds)
				add(&series, float64(sites), estimate{1000 * found.median, 1000 * found.tenth, 1000 * found.ninetieth})
			}
			if planner.method != cippHeld {
				panel.Series = append(panel.Series, series)
			}
		}
		figure.Panels = append(figure.Panels, panel)
	}
	return figure
}
