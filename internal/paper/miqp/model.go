// Package miqp writes the paper's mixed-integer quadratic program, and runs an outside solver on it.
// Numbers in brackets are the paper's equations; docs/miqp.md lists the rows and the departures.
package miqp

import (
	"math"
	"slices"
	"strconv"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/problem"
)

// The largest models that are built. The rows grow with sites², and the objective with targets × sites².
const (
	mostSites = 300
	mostTerms = 5_000_000
)

// Options choose among the forms of the model. The zero value is the corrected model as a sum of squares.
type Options struct {
	// PrintedObjective writes (25) as it is printed, with a product for each pair of sites.
	PrintedObjective bool
	// PrintedLoad writes (14) as it is printed. It charges load one leg late, so plans may be over budget.
	PrintedLoad bool
	// Classical leaves out load and energy, for the problem of C-IPP.
	Classical bool
}

// Model is the program for one problem.
type Model struct {
	*program
	*graph
	problem *problem.Problem
	robot   *problem.Robot
	options Options
	labels  []string // by site
}

// Build returns the model of a one-robot problem.
func Build(p *problem.Problem, options Options) (*Model, error) {
	if err := p.RequireOneCarrier("the MIQP"); err != nil {
		return nil, err
	}
	if err := checkSize(p); err != nil {
		return nil, err
	}
	words, renamed := labels(p.Names)
	g, err := newGraph(p, words)
	if err != nil {
		return nil, err
	}
	m := &Model{program: newProgram(), graph: g, problem: p, robot: &p.Robots[0], options: options, labels: words}
	m.notes = append(m.heading(), renamed...)
	m.addRoute()
	m.addOrder()
	m.addSamples()
	if !options.Classical {
		m.addLoad()
		m.addEnergy()
	}
	m.addLimits()
	m.addSurveyLimits()
	m.addObjective()
	return m, nil
}

const sizeHint = "lipp plan with --method auto needs no solver and serves far larger missions"

// CheckSites refuses more sites than a model is built for.
func CheckSites(sites int) error {
	if sites > mostSites {
		return fault.New("", "the MIQP is written for at most %d sites, and this mission has %d", mostSites, sites).WithHint(sizeHint)
	}
	return nil
}

func checkSize(p *problem.Problem) error {
	if err := CheckSites(p.Sites()); err != nil {
		return err
	}
	sites, targets, levels := float64(p.Sites()), float64(len(p.Objective)*p.Objective.Targets()), float64(p.Robots[0].MaxSamples)
	if terms := targets*sites*(sites/2+6*levels) + sites*sites*levels; terms > mostTerms {
		return fault.New("", "the MIQP of %.0f sites, %.0f targets and %.0f samples a site has about %.0f terms, and the most is %d",
			sites, targets, levels, terms, mostTerms).WithHint(sizeHint)
	}
	return nil
}

func (m *Model) heading() []string {
	notes := []string{"Load-aware informative path planning (arXiv:2603.06924), written by lipp."}
	switch {
	case m.options.Classical:
		notes = append(notes, "This is the C-IPP model: a distance budget and no load.")
	case m.options.PrintedLoad:
		notes = append(notes, "Equation (14) is as printed: it charges load one leg late, so a solution may be over budget.")
	}
	notes = append(notes,
		"x(u,v): the route goes from u to v. y(v): it visits v. o(v): the place of v in the order.",
		"z(v,c): it takes c samples at v. l(v): that count. L(v), R(v): load and mass on leaving v.",
		"T(u,v): the mass carried from u to v. A(t,v), A(t,v,c): the weight of v in the estimate at target t.",
		"For SCIP, set presolving/donotaggr and presolving/donotmultaggr to TRUE.")
	if !m.problem.Strict {
		notes = append(notes, "The rules are free, so x(u,v) is the cheapest way from u to v, which may pass other sites.")
	}
	return notes
}

// addRoute adds (5) to (8). Edges into the start and out of the end are left out, which is (7).
func (m *Model) addRoute() {
	for _, e := range m.edges {
		e.taken = m.add(name("x", e.from.label, e.to.label), binary, 0, 1)
		e.from.out, e.to.in = append(e.from.out, e.taken), append(e.to.in, e.taken)
	}
	for _, v := range m.vertices {
		v.visited = m.add(name("y", v.label), binary, 0, 1)
		switch v {
		case m.start():
			m.require("leave_start", equal, 1, sum(1, v.out)...)
			m.require(name("visit", v.label), equal, 1, term{1, v.visited})
		case m.end():
			m.require("reach_end", equal, 1, sum(1, v.in)...)
			m.require(name("visit", v.label), equal, 1, term{1, v.visited})
		default:
			m.require(name("flow", v.label), equal, 0, append(sum(1, v.in), sum(-1, v.out)...)...)
			m.require(name("visit", v.label), equal, 0, append(sum(-1, v.in), term{1, v.visited})...)
		}
	}
}

// addOrder adds (10) to (12), Miller, Tucker and Zemlin's rows against separate loops.
func (m *Model) addOrder() {
	count := float64(len(m.vertices))
	for _, v := range m.vertices {
		v.order = m.add(name("o", v.label), integer, 0, count-1)
	}
	m.variables[m.start().order].upper = 0
	for _, e := range m.edges {
		m.require(name("order", e.from.label, e.to.label), atLeast, 1-count, term{1, e.to.order}, term{-1, e.from.order}, term{-count, e.taken})
	}
}

// addSamples adds (17) and (18).
func (m *Model) addSamples() {
	for _, v := range m.sampled() {
		for level := range v.most {
			v.levels = append(v.levels, m.add(name("z", v.label, strconv.Itoa(level+1)), binary, 0, 1))
		}
		v.samples = m.add(name("l", v.label), integer, 0, float64(v.most))
		m.require(name("count", v.label), equal, 0, append(v.perSample(-1), term{1, v.samples})...)
		sense := equal
		if v.mayPass {
			sense = atMost
		}
		m.require(name("level", v.label), sense, 0, append(sum(1, v.levels), term{-1, v.visited})...)
	}
}

// sampled returns the vertices that have room for a sample.
func (g *graph) sampled() []*vertex {
	return slices.DeleteFunc(slices.Clone(g.vertices), func(v *vertex) bool { return v.most == 0 })
}

// perSample returns the terms of amount × Σ c z(v,c).
func (v *vertex) perSample(amount float64) []term {
	terms := make([]term, len(v.levels))
	for level, z := range v.levels {
		terms[level] = term{amount * float64(level+1), z}
	}
	return terms
}

// everySample returns the terms of amount × all the samples of the plan.
func (g *graph) everySample(amount float64) []term {
	var terms []term
	for _, v := range g.sampled() {
		terms = append(terms, term{amount, v.samples})
	}
	return terms
}

// emptyMass returns R0, which here includes the samples aboard at the start.
func (m *Model) emptyMass() float64 { return m.robot.Mass + m.robot.StartLoad() }

// mostLoad returns Lmax.
func (m *Model) mostLoad() float64 {
	room := 0
	for _, v := range m.vertices {
		room += v.most
	}
	return max(0, min(float64(room)*m.robot.SampleMass, m.robot.Payload-m.robot.StartLoad()))
}

// addLoad adds (13) to (16).
func (m *Model) addLoad() {
	sampleMass, mostLoad := m.robot.SampleMass, m.mostLoad()
	for _, v := range m.vertices {
		v.load = m.add(name("L", v.label), continuous, 0, mostLoad)
		v.mass = m.add(name("R", v.label), continuous, m.emptyMass(), m.emptyMass()+mostLoad)
		m.require(name("mass", v.label), equal, m.emptyMass(), term{1, v.mass}, term{-1, v.load})
	}
	m.require("start_load", equal, 0, append(m.start().perSample(-sampleMass), term{1, m.start().load})...)
	bigM := mostLoad + sampleMass*float64(m.robot.MaxSamples)
	for _, e := range m.edges {
		charged := e.to
		if m.options.PrintedLoad {
			charged = e.from
		}
		terms := []term{{1, e.to.load}, {-1, e.from.load}, {-bigM, e.taken}}
		m.require(name("load", e.from.label, e.to.label), atLeast, -bigM, append(terms, charged.perSample(-sampleMass)...)...)
	}
}

// addEnergy adds (26) and (27), McCormick's exact envelope of mass × χ.
func (m *Model) addEnergy() {
	mostMass := m.emptyMass() + m.mostLoad()
	energy := m.everySample(m.robot.EnergyPerSample())
	for _, e := range m.edges {
		from, to := e.from.label, e.to.label
		carried := m.add(name("T", from, to), continuous, 0, mostMass)
		m.require(name("carry_at_most", from, to), atMost, 0, term{1, carried}, term{-1, e.from.mass})
		m.require(name("carry_if_taken", from, to), atMost, 0, term{1, carried}, term{-mostMass, e.taken})
		m.require(name("carry_at_least", from, to), atLeast, -mostMass, term{1, carried}, term{-1, e.from.mass}, term{-mostMass, e.taken})
		energy = append(energy, term{e.Cost, carried}, term{e.Length * m.robot.EnergyPerLength(), e.taken})
	}
	m.limit(problem.RuleEnergy, m.robot.Energy, energy)
}

// addLimits adds the distance of section V-A, and the payload and time, which the paper does not have.
func (m *Model) addLimits() {
	var distance []term
	time := m.everySample(m.robot.SampleTime)
	for _, e := range m.edges {
		distance, time = append(distance, term{e.Cost, e.taken}), append(time, term{e.Length * m.robot.Pace, e.taken})
	}
	m.limit(problem.RuleDistance, m.robot.Distance, distance)
	m.limit(problem.RuleTime, m.robot.Time, time)
	m.limit(problem.RulePayload, m.robot.Payload-m.robot.StartLoad(), m.everySample(m.robot.SampleMass))
}

// addSurveyLimits adds max_samples, must_sample and min_spacing, which the paper does not have either.
func (m *Model) addSurveyLimits() {
	p, sampled := m.problem, m.sampled()
	if p.MaxSamples != nil {
		m.limit(problem.RuleTotal, float64(*p.MaxSamples), m.everySample(1))
	}
	levels := make([][]int, p.Sites())
	for i, v := range sampled {
		levels[v.site] = v.levels
		for _, u := range sampled[:i] {
			if p.TooClose(u.site, v.site) {
				m.require(name("min_spacing", u.label, v.label), atMost, 1, sum(1, slices.Concat(u.levels, v.levels))...)
			}
		}
	}
	for site := range levels {
		if p.Requires(site) {
			m.require(name("must_sample", m.labels[site]), atLeast, 1, sum(1, levels[site])...)
		}
	}
}

func (m *Model) limit(rule problem.Rule, most float64, terms []term) {
	if !math.IsInf(most, 1) {
		m.require(string(rule), atMost, most, terms...)
	}
}
