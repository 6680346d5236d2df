// Package readable writes plans for people to read.
package readable

import (
	"fmt"
	"io"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// Plan writes each route stop by stop, then what the plan gains and what is proven about it.
// The plan must have been made or rescored for this mission.
func Plan(w io.Writer, m *mission.Mission, p *plan.Plan) error {
	text := figures(m, p)
	if p.Baseline != nil {
		text += fmt.Sprintf("This is the %s baseline, which ignores the load: %s a site, within a distance of %s.\n",
			format.Text(p.Method), format.Count(p.Baseline.Samples, "sample"), UnitsOf(m, 0, &p.Routes[0]).Length.Text(p.Baseline.Distance))
	}
	if p.Valid() {
		text += Guarantee(p) + "\n"
		if p.Status != plan.Optimal {
			text += endings[p.Stopped]
		}
	} else {
		alarm := "BREAKS THE MISSION'S RULES"
		if p.OverBudget {
			alarm = "OVER THE ENERGY BUDGET"
		}
		text += fmt.Sprintf("\n%s: do not drive this plan.\n%s", alarm, breaches(p))
	}
	_, err := io.WriteString(w, text)
	return err
}

// Check writes a rescored plan's true figures, and then all that is wrong with it.
func Check(w io.Writer, m *mission.Mission, p *plan.Plan) error {
	text := figures(m, p)
	switch {
	case p.Status == plan.Invalid:
		text += fmt.Sprintf("\nINVALID: do not drive this plan. It has %s:\n%s", format.Count(len(p.Breaches), "fault"), breaches(p))
	case !p.Valid():
		text += "\nMISREPORTED: the routes keep to the mission, but the file says what is not so:\n" + breaches(p)
	default:
		text += "\nValid: the plan keeps to every rule and limit, and the figures that it gives are right.\n"
		if p.Status == plan.Optimal {
			text += "It says that it is optimal; checking does not repeat the proof.\n"
		} else if p.LowerBound > 0 {
			text += fmt.Sprintf("It says that it is at most %s from optimal; checking does not repeat the proof.\n", format.PercentUp(p.Gap))
		}
	}
	_, err := io.WriteString(w, text)
	return err
}

func figures(m *mission.Mission, p *plan.Plan) string {
	m, p = WithoutPiles(m, p)
	var text strings.Builder
	for _, route := range Routes(m, p) {
		fmt.Fprintf(&text, "%s: %s, %s\n\n", format.Text(route.Name), format.Count(len(route.Stops), "stop"), format.Count(route.Samples, "sample"))
		if len(route.Stops) > 0 {
			text.WriteString(route.stopTable() + "\n" + route.totals() + "\n")
		}
	}
	for _, typical := range TypicalErrors(m, p) {
		text.WriteString(typical.Sentence() + "\n")
	}
	text.WriteString(strings.TrimSpace("That takes "+Effort(p)+". "+Limit(p)) + "\n")
	return text.String() + "Variance goes " + Variance(p) + ".\n"
}

// Variance writes how the variance changes: "from 10 to 4, a reduction of 60%".
func Variance(p *plan.Plan) string {
	reduction := 0.0
	if p.PriorVariance > 0 {
		reduction = max(0, 1-p.PosteriorVariance/p.PriorVariance)
	}
	return fmt.Sprintf("from %s to %s, a reduction of %s", format.Number(p.PriorVariance), format.Number(p.PosteriorVariance), format.Percent(reduction))
}

// Broken lists the rules and limits that a plan's routes break, and is empty if they break none.
// A false figure in the plan's file does not count: it harms no one, since all are recomputed.
func Broken(p *plan.Plan) string {
	var broken []string
	for _, breach := range p.Breaches {
		if breach.Rule != "figure" {
			broken = append(broken, breach.String())
		}
	}
	return strings.Join(broken, "; ")
}

func breaches(p *plan.Plan) string {
	var text strings.Builder
	for _, breach := range p.Breaches {
		text.WriteString("  - " + format.Text(breach.String()) + "\n")
	}
	return text.String()
}

// Guarantee says in two lines what is proven about a valid plan. It rounds against the plan.
func Guarantee(p *plan.Plan) string {
	rivals, best := "no plan", "the best possible reduction"
	if forPrecision(p) {
		rivals, best = "no plan with so few samples", best+" with so few"
	}
	if p.Status == plan.Optimal {
		return "The plan is optimal: " + rivals + " within the limits leaves less variance.\nIt reaches 100% of " + best + "."
	}
	bound := "The plan is not proven optimal, and no bound on the best variance is known."
	if p.LowerBound > 0 {
		bound = fmt.Sprintf("The plan is at most %s from optimal: %s leaves a variance under %s.", format.PercentUp(max(p.Gap, leastGap)), rivals, format.NumberDown(p.LowerBound))
	}
	return fmt.Sprintf("%s\nIt is sure to reach at least %s of %s.", bound, SureShare(p), best)
}

// SureShare writes the share of the best reduction that a plan without a proof is sure to reach.
func SureShare(p *plan.Plan) string { return format.PercentDown(min(p.SureShare(), 1-leastGap)) }

// leastGap keeps a plan without a proof from showing as 0% off, or as reaching 100%.
const leastGap = 1e-9

// endings say why a search without a proof stopped, and what would let it go on.
var endings = map[string]string{
	"time":      "The search stopped at its time limit; a longer --time-limit may narrow the gap.\n",
	"work":      "The search stopped at its limit on work; more --work may narrow the gap.\n",
	"gap":       "The search stopped once it was within --gap.\n",
	"interrupt": "The search was interrupted; this is the best plan that it had found.\n",
}
