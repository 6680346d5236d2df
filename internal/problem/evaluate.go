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
	Arrive, Depart                 float64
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
	evaluation.Variance = p.Field.Posterior(solution.Counts(p.Sites()))
	return evaluation
}

// Trace is Evaluate without the variance, which is the costly part.
func (p *Problem) Trace(solution Solution) *Evaluation {
	evaluation := &Evaluation{Totals: make([][]Totals, len(solution))}
	for robot, route := range solution {
		p.checkVisits(evaluation, robot, route)
		p.drive(evaluation, robot, route)
	}
	for site, count := range solution.Counts(p.Sites()) {
		if len(solution) > 1 && count > p.Room[site] {
			evaluation.breach(-1, RuleSamples, "the team takes %d samples at %s, the most is %d", count, p.Names[site], p.Room[site])
		}
	}
	return evaluation
}

func (p *Problem) checkVisits(evaluation *Evaluation, robot int, route Route) {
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
	taken, visited := map[int]int{}, map[int]bool{}
	for _, stop := range route {
		taken[stop.Site] += stop.Samples
	}
	for i, stop := range route {
		name := p.Names[stop.Site]
		if stop.Samples < 0 {
			evaluation.breach(robot, RuleSamples, "%d is no number of samples, at %s", stop.Samples, name)
		}
		if most := p.MostSamples(robot, stop.Site); taken[stop.Site] > most {
			evaluation.breach(robot, RuleSamples, "it takes %d samples at %s, the most is %d", taken[stop.Site], name, most)
			delete(taken, stop.Site)
		}
		// A round trip's base counts as visited on return.
		if leavingBase := i == 0 && len(route) > 1 && first == last; !p.Strict || leavingBase {
			continue
		}
		if visited[stop.Site] {
			evaluation.breach(robot, RuleStrict, "it visits %s twice", name)
		}
		visited[stop.Site] = true
		if stop.Samples < p.LeastSamples(stop.Site) {
			evaluation.breach(robot, RuleStrict, "it passes %s without a sample", name)
		}
	}
}

func (p *Problem) drive(evaluation *Evaluation, robot int, route Route) {
	r := &p.Robots[robot]
	now := Totals{Load: r.StartLoad()}
	evaluation.Totals[robot] = make([]Totals, len(route))
	for i, stop := range route {
		now.Arrive = now.Depart
		if i > 0 {
			from := route[i-1].Site
			leg, joined := r.Network.Leg(from, stop.Site)
			if !joined {
				evaluation.breach(robot, RuleRoute, "no edge leads from %s to %s", p.Names[from], p.Names[stop.Site])
			}
			now.Energy += leg.Cost * (r.Mass + now.Load)
			now.Distance += leg.Cost
			now.Length += leg.Length
			now.Arrive += leg.Length * r.Pace
		}
		samples := float64(stop.Samples)
		now.Load += samples * r.SampleMass
		now.Energy += samples * r.SampleEnergy
		now.Depart = now.Arrive + samples*r.SampleTime
		evaluation.Totals[robot][i] = now
	}
	for _, limit := range []struct {
		rule        Rule
		used, limit float64
	}{
		{RuleEnergy, now.Energy, r.Energy},
		{RuleDistance, now.Distance, r.Distance},
		{RulePayload, now.Load, r.Payload},
		{RuleTime, now.Depart, r.Time},
	} {
		if !Within(limit.used, limit.limit) {
			evaluation.breach(robot, limit.rule, "the route needs %.10g, %s allows %.10g", limit.used, limit.rule, limit.limit)
		}
	}
}
