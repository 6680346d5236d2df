package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/output/chart"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

func (r *Result) title() string {
	return r.axis.unit().Heading(strings.ReplaceAll(r.Quantity, "_", " "))
}

// Err returns an error when the sweep has no answer: no plan at any value, or none that reaches the wanted variance.
func (r *Result) Err() error {
	if r.Least != nil {
		switch wanted := format.Number(r.Least.WantedVariance); r.Least.Status {
		case plan.Infeasible:
			return &solve.Infeasible{Reason: "no energy budget reaches a variance of " + wanted + " with these sites and the other limits"}
		case Unknown:
			return fmt.Errorf("no plan was found that reaches a variance of %s; a longer --time-limit may find one", wanted)
		}
		return nil
	}
	var err error = &solve.Infeasible{Reason: "every value of the sweep is infeasible"}
	for _, point := range r.Points {
		if point.Figures != nil {
			return nil
		} else if point.Status == Unknown {
			err = solve.ErrNoPlan
		}
	}
	return err
}

// WriteText writes the curve as a table, and the least budget in words.
func (r *Result) WriteText(w io.Writer) error {
	rows := [][]string{{r.title(), "variance", "reduction", "samples", "sites", "budget used", "guarantee", ""}}
	variance := readable.Unit{Size: 1}.Column(r.PriorVariance)
	for _, point := range r.Points {
		row := []string{format.Number(point.Value), "-", "-", "-", "-", "-", "no plan found", ""}
		if point.Figures != nil {
			row = []string{
				row[0], variance(point.PosteriorVariance), format.Percent(r.reduction(point.PosteriorVariance)),
				strconv.Itoa(point.Samples), strconv.Itoa(point.Sites), format.Percent(point.BudgetUsed), guarantee(point), "",
			}
		} else if point.Status == plan.Infeasible {
			row[6] = "no plan exists"
		}
		if r.isOwn(point) {
			row[7] = "<- the mission's"
		}
		rows = append(rows, row)
	}
	who := "Each robot's own value counts as 100%. "
	if r.Robot != "" {
		who = format.Text(r.Robot) + ": "
	}
	_, err := fmt.Fprintf(w, "%sThe variance is %s before any sample.\n%s%s", who, format.Number(r.PriorVariance), format.Grid("rrrrrrll", rows), r.leastText())
	return err
}

func (r *Result) isOwn(point Point) bool {
	return math.Abs(point.Value-r.axis.shown(r.axis.own())) <= problem.Slack*point.Value
}

func (r *Result) reduction(variance float64) float64 {
	if r.PriorVariance <= 0 {
		return 0
	}
	return max(0, 1-variance/r.PriorVariance)
}

func guarantee(point Point) string {
	switch {
	case point.Status == plan.Optimal:
		return "optimal"
	case point.LowerBound > 0:
		return "gap at most " + format.PercentUp(max(point.Gap, problem.Slack))
	}
	return "no bound"
}

// rounded writes a budget to five digits, rounded so that what is said of it stays true.
func (r *Result) rounded(value float64, round func(float64) float64) string {
	if value > 0 {
		step := math.Pow(10, math.Floor(math.Log10(value))-4)
		value = tidy(round(tidy(value/step)) * step)
	}
	return strings.TrimSpace(strings.Replace(strconv.FormatFloat(value, 'f', -1, 64)+" "+r.Unit, " %", "%", 1))
}

func (r *Result) leastText() string {
	least := r.Least
	if least == nil || least.Value == nil {
		return ""
	}
	text := fmt.Sprintf("\nAn energy budget of %s reaches a variance of %s: its plan leaves %s.\n",
		r.rounded(*least.Value, math.Ceil), format.Number(least.WantedVariance), format.Number(least.Plan.PosteriorVariance))
	switch {
	case least.Status == plan.Optimal:
		return text + "That is proven to be the least budget.\n"
	case least.TooLittle > 0:
		return text + "That is the least budget found, not proven least. It is proven that " + r.rounded(least.TooLittle, math.Floor) + " is too little.\n"
	}
	return text + "That is the least budget found, not proven least.\n"
}

// WriteCSV writes a row for each point. Its cells are numbers and fixed words only.
func (r *Result) WriteCSV(w io.Writer) error {
	name := r.Quantity + map[string]string{"Wh": "_wh", "kg": "_kg", "%": "_percent"}[r.Unit]
	rows := [][]string{{name, "status", "posterior_variance", "lower_bound", "gap", "reduction", "samples", "sites", "budget_used"}}
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	for _, p := range r.Points {
		figures := make([]string, len(rows[0])-2)
		if p.Figures != nil {
			figures = []string{
				number(p.PosteriorVariance), number(p.LowerBound), number(p.Gap), number(r.reduction(p.PosteriorVariance)),
				strconv.Itoa(p.Samples), strconv.Itoa(p.Sites), number(p.BudgetUsed),
			}
		}
		rows = append(rows, append([]string{number(p.Value), string(p.Status)}, figures...))
	}
	return csv.NewWriter(w).WriteAll(rows)
}

// WriteSVG draws the curve, with its lower bound where a plan is not proven.
func (r *Result) WriteSVG(w io.Writer) error { return r.plot().SVG(w) }

// WritePNG draws the picture of WriteSVG.
func (r *Result) WritePNG(w io.Writer) error { return r.plot().PNG(w) }

func (r *Result) plot() *chart.Figure {
	best := chart.Series{Name: "Best plan found", Colour: chart.Blue, Marker: chart.Circle, Bold: true}
	bound := chart.Series{Name: "No plan goes below", Colour: chart.Grey, Line: chart.Dashed}
	own := chart.Series{Name: "The mission as it is", Colour: chart.Black, Line: chart.NoLine, Marker: chart.Square, Bold: true}
	title := r.title()
	panel := chart.Panel{
		X: chart.Axis{Label: strings.ToUpper(title[:1]) + title[1:]},
		Y: chart.Axis{Label: "Variance left", FromZero: true},
	}
	proven := true
	for _, point := range r.Points {
		panel.X.Include = append(panel.X.Include, point.Value)
		if point.Figures == nil {
			continue
		}
		best.X, best.Y, bound.Y = append(best.X, point.Value), append(best.Y, point.PosteriorVariance), append(bound.Y, point.LowerBound)
		proven = proven && point.Status == plan.Optimal
		if r.isOwn(point) {
			own.X, own.Y = []float64{point.Value}, []float64{point.PosteriorVariance}
		}
	}
	if bound.X = best.X; proven {
		best.Name, bound.X = "Optimal plan", nil
	}
	least := chart.Series{Colour: chart.Vermilion, Line: chart.NoLine, Marker: chart.Diamond, Bold: true}
	if r.Least != nil && r.Least.Value != nil {
		least.Name = r.rounded(*r.Least.Value, math.Ceil) + " reaches " + format.Number(r.Least.WantedVariance)
		least.X, least.Y = []float64{*r.Least.Value}, []float64{r.Least.Plan.PosteriorVariance}
	}
	for _, series := range []chart.Series{best, bound, own, least} {
		if series.X != nil {
			panel.Series = append(panel.Series, series)
		}
	}
	caption := "The variance is " + format.Number(r.PriorVariance) + " before any sample."
	return &chart.Figure{Panels: []chart.Panel{panel}, Width: 460, Height: 280, Caption: caption}
}
