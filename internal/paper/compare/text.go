package compare

import (
	"fmt"
	"io"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/output/readable"
	"github.com/lipp-planner/lipp/internal/problem"
)

// Title names a row as the paper does, such as "C-IPP S3".
func (r *Row) Title() string {
	title := map[string]string{LIPP: "LIPP", CIPP: "C-IPP", Greedy: "Greedy"}[r.Method]
	if r.Method == LIPP {
		return title
	}
	if title = fmt.Sprintf("%s S%d", title, r.Samples); r.WithinBudget {
		title += " held"
	}
	return title
}

// WriteText writes the comparison for people.
func (c *Comparison) WriteText(w io.Writer) error {
	energy := c.energy
	fmt.Fprintf(w, "Prior variance %s, energy budget %s.\n", format.Number(c.PriorVariance), energy.Text(c.EnergyBudget))
	fmt.Fprintf(w, "The baselines' distance budget is %s: %s.\n\n", format.Number(c.DistanceBudget), c.DistanceSource)
	rows := [][]string{{"Method", "Reduction", energy.Heading("Energy"), "Distance", "Reduction/energy", "Fits budget", "Notes"}}
	for i, row := range c.Rows {
		if i > 0 && row.WithinBudget != c.Rows[i-1].WithinBudget {
			rows = append(rows, nil)
		}
		rows = append(rows, row.cells(energy))
	}
	fmt.Fprint(w, format.Grid("lrrrrll", rows))
	fmt.Fprint(w, "\nS is the samples taken at each site. Energy counts the load. A held baseline is cut short until it fits\nthe budget, which makes it the fair comparison.\n")
	if c.PathLength != nil {
		c.PathLength.writeText(w)
	}
	return nil
}

func (r *Row) cells(energy readable.Unit) []string {
	if r.Figures == nil {
		reason, _, _ := strings.Cut(r.NoPlan, "\n")
		if r.Complete {
			reason = "no plan fits"
		}
		return []string{r.Title(), "-", "-", "-", "-", "-", reason}
	}
	perEnergy := "-"
	if r.PerEnergy != nil {
		perEnergy = format.Number(*r.PerEnergy * energy.Size)
	}
	var notes []string
	if !r.Complete {
		notes = append(notes, "stopped early")
	} else if r.Method == LIPP {
		notes = append(notes, "optimal")
	}
	for _, rule := range r.Breaks {
		if rule == problem.RuleStrict {
			notes = append(notes, "breaks strict rules")
		} else if rule != problem.RuleEnergy {
			notes = append(notes, "breaks "+string(rule))
		}
	}
	fits := "yes"
	if !r.FitsEnergy {
		fits = "NO"
	}
	return []string{
		r.Title(), format.Number(r.Reduction), format.Number(r.Energy / energy.Size), format.Number(r.Distance),
		perEnergy, fits, strings.Join(notes, ", "),
	}
}

func (l *PathLength) writeText(w io.Writer) {
	var unmet []string
	if !l.NoMoreEnergy {
		unmet = append(unmet, "LIPP needs more energy than C-IPP")
	}
	if !l.SamplesEveryStop {
		unmet = append(unmet, "LIPP leaves a stop without a sample")
	}
	general := l.General.cells("Bound for any costs", unmet)
	if !l.EqualLegs {
		unmet = append(unmet, "legs differ in length")
	}
	fmt.Fprintf(w, "\nLIPP's distance is %s times that of C-IPP S%d.\n", format.Number(l.Ratio), l.Samples)
	fmt.Fprint(w, format.Grid("lrll", [][]string{l.Paper.cells("The paper's bound", unmet), general}))
}

func (b Bound) cells(title string, unmet []string) []string {
	cells := []string{title, format.Number(b.Value), "met", "its conditions hold"}
	if !b.Met {
		cells[2] = "exceeded"
	}
	if !b.Applies {
		cells[3] = "its conditions do not hold: " + strings.Join(unmet, "; ")
	}
	return cells
}
