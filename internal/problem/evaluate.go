package problem

import "fmt"

// Rule names something that a plan must respect. A limit has the name of its key in a mission.
type Rule string

// The rules that Evaluate checks.
const (
	RuleRoute    Rule = "route"
	RuleStrict   Rule = "strict"
	RuleSamples  Rule = "max_samples_per_site"
	RuleEnergy   Rule = "energy_budget"
	RuleDistance Rule = "distance_budget"
	RulePayload  Rule = "max_payload"
	RuleTime     Rule = "time_budget"
	RuleHandOver Rule = "hand_overs"
	RuleTotal    Rule = "max_samples"
	RuleRequired Rule = "must_sample"
	RuleSpacing  Rule = "min_spacing"
)

// Breach is one rule that a solution breaks.
type Breach struct {
	Robot   int // -1 for the team as a whole
	Rule    Rule
	Message string
}

// Totals is what a robot has used by the time that it leaves a stop.
type Totals struct {
	Load, Energy, Distance, Length float64
	// Wait is the part of this stop spent waiting for a teammate's samples.
	Arrive, Depart, Wait float64
	// Unloaded counts the samples that stay for good at this stop, an unloading site.
	Unloaded int
}

// Evaluation is a solution's true figures.
type Evaluation struct {
	Variance float64
	// Totals is indexed by robot and then by stop.
	Totals   [][]Totals
	Breaches []Breach
}

// Valid reports whether the solution breaks no rule.
func (e *Evaluation) Valid() bool { return len(e.Breaches) == 0 }

// Final returns a robot's totals at its last stop.
func (e *Evaluation) Final(robot int) Totals {
	if totals := e.Totals[robot]; len(totals) > 0 {
		return totals[len(totals)-1]
	}
	return Totals{}
}

func (e *Evaluation) breach(robot int, rule Rule, format string, args ...any) {
	e.Breaches = append(e.Breaches, Breach{robot, rule, fmt.Sprintf(format, args...)})
}

// Evaluate rescores a solution from the definitions, with none of the searches' shortcuts.
// The solution must have one route for each robot, and only sites of the problem.
func (p *Problem) Evaluate(solution Solution) *Evaluation {
	evaluation := p.Trace(solution)
	evaluation.Variance = p.Objective.Posterior(solution.Counts(p.Sites()))
	return evaluation
}

// Trace is Evaluate without the variance, which is the costly part.
func (p *Problem) Trace(solution Solution) *Evaluation {
	evaluation := &Evaluation{Totals: make([][]Totals, len(solution))}
	var few [64]tally // keeps a small problem's tallies off the heap
	tallies := few[:]
	if p.Sites() > len(few) {
		tallies = make([]tally, p.Sites())
	}
	handsOver := false
	for robot, route := range solution {
		p.checkVisits(evaluation, robot, route, tallies)
		handsOver = p.drive(evaluation, robot, route) || handsOver
	}
	if handsOver {
		p.schedule(evaluation, solution)
	}
	for robot := range solution {
		// Idle energy comes last, since it depends on the waits.
		for i := range evaluation.Totals[robot] {
			totals := &evaluation.Totals[robot][i]
			totals.Energy += p.Robots[robot].IdlePower * totals.Depart
		}
		p.checkLimits(evaluation, robot)
	}
	p.checkSurvey(evaluation, tallies)
	if len(solution) > 1 {
		for site, room := range p.Room {
			if count := tallies[site].team; count > room {
				evaluation.breach(-1, RuleSamples, "the team takes %d samples at %s, the most is %d", count, p.Names[site], room)
			}
		}
	}
	return evaluation
}

// tally counts what is done at one site, by the team and by the robot in hand.
type tally struct {
	team, own int
	visited   bool
}

func (p *Problem) checkVisits(evaluation *Evaluation, robot int, route Route, tallies []tally) {
	r := &p.Robots[robot]
	if len(route) == 0 {
		evaluation.breach(robot, RuleRoute, "the route has no stops")
		return
	}
	first, last := route[0].Site, route[len(route)-1].Site
	if first != r.Start {
		evaluation.breach(robot, RuleRoute, "the route starts at %s, the robot at %s", p.Names[first], p.Names[r.Start])
	}
	if last != r.End {
		evaluation.breach(robot, RuleRoute, "the route ends at %s, it must end at %s", p.Names[last], p.Names[r.End])
	}
	for _, stop := range route {
		tallies[stop.Site].team += stop.Samples
		tallies[stop.Site].own += stop.Samples
		tallies[stop.Site].visited = false
	}
	for i, stop := range route {
		name, here := p.Names[stop.Site], &tallies[stop.Site]
		if stop.Samples < 0 {
			evaluation.breach(robot, RuleSamples, "%d is no number of samples, at %s", stop.Samples, name)
		}
		if most := p.MostSamples(robot, stop.Site); here.own > most {
			evaluation.breach(robot, RuleSamples, "it takes %d samples at %s, the most is %d", here.own, name, most)
		}
		here.own = 0
		// A round trip's base counts as visited on return.
		if leavingBase := i == 0 && len(route) > 1 && first == last; !p.Strict || leavingBase || p.Unloads(stop.Site) {
			continue
		}
		if here.visited {
			evaluation.breach(robot, RuleStrict, "it visits %s twice", name)
		}
		here.visited = true
		if stop.Samples < p.LeastSamplesOf(robot, stop.Site) {
			evaluation.breach(robot, RuleStrict, "it passes %s without a sample", name)
		}
	}
}

// drive fills in a robot's totals, without waits, and reports whether it takes part in a hand-over.
func (p *Problem) drive(evaluation *Evaluation, robot int, route Route) (handsOver bool) {
	r := &p.Robots[robot]
	now, aboard := Totals{Load: r.StartLoad()}, cargo{robot: robot, own: r.Aboard}
	evaluation.Totals[robot] = make([]Totals, len(route))
	for i, stop := range route {
		now.Arrive = now.Depart
		if i > 0 {
			from := route[i-1].Site
			leg, joined := r.Network.Leg(from, stop.Site)
			if !joined {
				evaluation.breach(robot, RuleRoute, "no edge leads from %s to %s%s", p.Names[from], p.Names[stop.Site], p.whyNoLeg(r, from, stop.Site))
			}
			now.Energy += leg.Cost * (r.Mass + now.Load)
			now.Distance += leg.Cost
			now.Length += leg.Length
			now.Arrive += leg.Length * r.Pace
		}
		samples := float64(stop.Samples)
		aboard.own += stop.Samples
		now.Load += samples * r.SampleMass
		now.Energy += samples * r.SampleEnergy
		now.Depart = now.Arrive + samples*r.SampleTime
		if stop.Transfers != "" {
			handsOver = true
			now.Load = p.handOver(evaluation, &aboard, stop)
		}
		now.Unloaded = 0
		if p.Unloads(stop.Site) {
			now.Load, now.Unloaded = 0, aboard.empty()
		}
		evaluation.Totals[robot][i] = now
	}
	return handsOver
}

func (p *Problem) checkLimits(evaluation *Evaluation, robot int) {
	r, final, peak := &p.Robots[robot], evaluation.Final(robot), 0.0
	for i := range evaluation.Totals[robot] {
		peak = max(peak, evaluation.Totals[robot][i].Load)
	}
	for _, limit := range [...]struct {
		rule        Rule
		used, limit float64
		fixed       float64 // what the message adds to both
	}{
		{RuleEnergy, final.Energy, r.Energy, 0},
		{RuleDistance, final.Distance, r.Distance, 0},
		{RulePayload, peak, r.Payload, 0},
		{RuleTime, final.Depart, r.Time, r.Account.Time(0)},
	} {
		if !Within(limit.used, limit.limit) {
			evaluation.breach(robot, limit.rule, "the route needs %.10g, %s allows %.10g", limit.used+limit.fixed, limit.rule, limit.limit+limit.fixed)
		}
	}
}

// whyNoLeg returns a colon and the reason why a leg is missing, if the robot's network knows one.
func (p *Problem) whyNoLeg(r *Robot, from, to int) string {
	if explainer, ok := r.Network.(interface {
		WhyNot(from, to int, names []string) string
	}); ok {
		if why := explainer.WhyNot(from, to, p.Names); why != "" {
			return ": " + why
		}
	}
	return ""
}
