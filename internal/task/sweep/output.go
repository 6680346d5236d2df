package sweep

import (
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/solve"
	"github.com/lipp-planner/lipp/plan"
)

func (r *Result) title() string { return r.axis.unit().Heading(readable.LimitName(r.Quantity)) }

// wanted says what the least budget is to reach.
func (l *Least) wanted() string {
	if l.WantedError > 0 {
		return "a typical error of " + format.Number(l.WantedError)
	}
	return "a variance of " + format.Number(l.WantedVariance)
}

// Err returns an error when the sweep has no answer: no plan at any value, or none that reaches the wanted variance.
func (r *Result) Err() error {
	if r.Least != nil {
		switch wanted := r.Least.wanted(); r.Least.Status {
		case plan.Infeasible:
			return &solve.Infeasible{Reason: "no energy budget reaches " + wanted + " with these sites and the other limits"}
		case Unknown:
			return fmt.Errorf("no plan was found that reaches %s; a longer --time-limit may find one", wanted)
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

// typicalErrors returns each field's at a point that has a plan.
func (r *Result) typicalErrors(point Point) []readable.TypicalError {
	return readable.TypicalErrors(r.axis.mission, point.Plan)
}

// WriteText writes the curve as a table, and the least budget in words.
func (r *Result) WriteText(w io.Writer) error {
	scales, header := readable.Scales(r.axis.mission), []string{r.title()}
	for _, scale := range scales {
		noun := "error"
		if len(scales) == 1 {
			noun, scale.Name = "typical error", "" // the introduction has the name
		}
		header = append(header, scale.Heading(noun))
	}
	rows := [][]string{append(header, "variance", "samples", "sites", "energy used", "held back by", "guarantee", "")}
	variance := readable.Unit{Size: 1}.Column(r.PriorVariance)
	for _, point := range r.Points {
		row := []string{format.Number(r.axis.shown(point.Value))}
		if point.Figures == nil {
			row = append(row, slices.Repeat([]string{"-"}, len(scales)+5)...)
		} else {
			for _, e := range r.typicalErrors(point) {
				row = append(row, readable.Unit{Size: 1}.Column(e.Value(e.Before))(e.Value(e.After)))
			}
			row = append(row, variance(point.PosteriorVariance), strconv.Itoa(point.Samples), strconv.Itoa(point.Sites),
				format.Percent(point.BudgetUsed), readable.LimitName(point.LimitedBy))
		}
		mark := ""
		if r.isOwn(point) {
			mark = "<- the mission's"
		}
		rows = append(rows, append(row, guarantee(point), mark))
	}
	_, err := io.WriteString(w, r.introduction()+format.Grid(strings.Repeat("r", len(scales)+5)+"lll", rows)+r.otherLimit()+r.leastText())
	return err
}

func (r *Result) introduction() string {
	subject := "the " + readable.LimitName(r.Quantity) + " (" + r.Quantity + ")"
	if r.axis.robot == wholeTeam {
		subject += ", with each robot's own as 100%"
	} else if r.Robot != "" {
		subject += " of " + format.Text(r.Robot)
	}
	if r.Binding {
		subject += ", which holds the plan back"
	}
	lines := []string{"This varies " + subject + "."}
	if i := slices.IndexFunc(r.Points, func(point Point) bool { return point.Figures != nil }); i >= 0 {
		for _, e := range r.typicalErrors(r.Points[i]) {
			lines = append(lines, e.Title("The typical error")+" is "+e.Text(e.Before)+" before any sample.")
		}
	}
	return strings.Join(lines, "\n") + "\n"
}

// otherLimit names the limit that takes over at the loose end of the curve, where more would buy nothing.
func (r *Result) otherLimit() string {
	loosest := r.Points[len(r.Points)-1]
	if r.axis.tightens {
		loosest = r.Points[0]
	}
	if loosest.Figures == nil || r.Quantity == Mass || loosest.LimitedBy == r.Quantity || !slices.Contains(Keys(), loosest.LimitedBy) {
		return ""
	}
	return fmt.Sprintf("\nAt %s the limit is the %s: --vary %s shows what changing that would buy.\n",
		r.rounded(loosest.Value, math.Round), readable.LimitName(loosest.LimitedBy), loosest.LimitedBy)
}

func (r *Result) isOwn(point Point) bool {
	return math.Abs(point.Value-r.axis.datum(r.axis.own())) <= problem.Slack*point.Value
}

func (r *Result) reduction(variance float64) float64 {
	if r.PriorVariance <= 0 {
		return 0
	}
	return max(0, 1-variance/r.PriorVariance)
}

func guarantee(point Point) string {
	switch {
	case point.Status == plan.Infeasible:
		return "no plan exists"
	case point.Figures == nil:
		return "no plan found"
	case point.Status == plan.Optimal:
		return "optimal"
	case point.LowerBound > 0:
		return "gap at most " + format.PercentUp(max(point.Gap, problem.Slack))
	}
	return "no bound"
}

// rounded writes a point's value to five digits, rounded so that what is said of it stays true.
func (r *Result) rounded(value float64, round func(float64) float64) string {
	if value = r.axis.shown(value); value > 0 {
		step := math.Pow(10, math.Floor(math.Log10(value))-4)
		value = tidy(round(tidy(value/step)) * step)
	}
	return strings.TrimSpace(strings.Replace(strconv.FormatFloat(value, 'f', -1, 64)+" "+r.axis.unit().Name, " %", "%", 1))
}

func (r *Result) leastText() string {
	least := r.Least
	if least == nil || least.Value == nil {
		return ""
	}
	left := least.Plan.PosteriorVariance
	if least.WantedError > 0 {
		left = least.Plan.TypicalError
	}
	text := fmt.Sprintf("\nAn energy budget of %s reaches %s: its plan leaves %s.\n", r.rounded(*least.Value, math.Ceil), least.wanted(), format.Number(left))
	switch {
	case least.Status == plan.Optimal:
		return text + "That is proven to be the least budget.\n"
	case least.TooLittle > 0:
		return text + "That is the least budget found, not proven least. It is proven that " + r.rounded(least.TooLittle, math.Floor) + " is too little.\n"
	}
	return text + "That is the least budget found, not proven least.\n"
}

// WriteCSV writes a row for each point. Its cells are numbers and fixed words, which a field's name may follow.
func (r *Result) WriteCSV(w io.Writer) error {
	name := r.Quantity + map[string]string{"Wh": "_wh", "kg": "_kg", "m": "_m", "s": "_s", "%": "_percent"}[r.Unit]
	rows := [][]string{{name, "status", "posterior_variance", "lower_bound", "gap", "reduction", "samples", "sites", "budget_used", "typical_error", "limited_by"}}
	for _, field := range r.axis.mission.Fields {
		rows[0] = append(rows[0], "typical_error_"+format.Text(field.Name))
	}
	number := func(value float64) string { return strconv.FormatFloat(value, 'g', -1, 64) }
	for _, p := range r.Points {
		figures := slices.Repeat([]string{""}, len(rows[0])-2)
		if p.Figures != nil {
			figures = []string{
				number(p.PosteriorVariance), number(p.LowerBound), number(p.Gap), number(r.reduction(p.PosteriorVariance)),
				strconv.Itoa(p.Samples), strconv.Itoa(p.Sites), number(p.BudgetUsed), number(p.TypicalError), p.LimitedBy,
			}
			for _, field := range p.Plan.Fields {
				figures = append(figures, number(field.TypicalError))
			}
		}
		rows = append(rows, append([]string{number(p.Value), string(p.Status)}, figures...))
	}
	return csv.NewWriter(w).WriteAll(rows)
}
