package miqp

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/travel"
)

// eachChoice calls visit with the binary variables of every path through the graph, with every allocation on it.
func eachChoice(m *Model, visit func(chosen []int)) {
	var arrive func(v *vertex, path []*vertex, chosen []int)
	arrive = func(v *vertex, path []*vertex, chosen []int) {
		for samples := range v.most + 1 {
			if samples == 0 && v.most > 0 && !v.mayPass {
				continue
			}
			chosen := append(slices.Clone(chosen), v.visited)
			if samples > 0 {
				chosen = append(chosen, v.levels[samples-1])
			}
			if v == m.end() {
				visit(chosen)
			}
			for _, e := range m.edges {
				if e.from == v && !slices.Contains(path, e.to) {
					arrive(e.to, append(slices.Clone(path), e.to), append(slices.Clone(chosen), e.taken))
				}
			}
		}
	}
	arrive(m.start(), nil, nil)
}

// narrow fixes the binary variables that are in fixed, and narrows all other ranges by each row in turn.
// It knows nothing of what the rows mean. It returns the lower ends, or nil once it has shown that no point exists.
func narrow(p *program, fixed map[int]float64) []float64 {
	lower, upper := make([]float64, len(p.variables)), make([]float64, len(p.variables))
	for i, v := range p.variables {
		lower[i], upper[i] = max(v.lower, -1e12), min(v.upper, 1e12)
		if value, isFixed := fixed[i]; isFixed {
			lower[i], upper[i] = value, value
		}
	}
	for changed := true; changed; {
		changed = false
		for _, row := range p.rows {
			for _, sign := range map[sense][]float64{atMost: {1}, atLeast: {-1}, equal: {1, -1}}[row.sense] {
				slack := sign * row.limit
				for _, t := range row.terms {
					slack -= min(sign*t.coefficient*lower[t.variable], sign*t.coefficient*upper[t.variable])
				}
				if slack < -1e-8 {
					return nil
				}
				for _, t := range row.terms {
					i, reach := t.variable, max(0, slack)/math.Abs(t.coefficient)
					if reach >= upper[i]-lower[i]-1e-11 {
						continue
					}
					if changed = true; sign*t.coefficient > 0 {
						upper[i] = lower[i] + reach
					} else {
						lower[i] = upper[i] - reach
					}
				}
			}
		}
	}
	return lower
}

// routing returns the program without the estimator's rows, which hold for an estimator of 0.
func routing(m *Model) *program {
	p := *m.program
	p.rows = slices.DeleteFunc(slices.Clone(p.rows), func(r row) bool {
		return strings.HasPrefix(r.name, "link_") || strings.HasPrefix(r.name, "split(") || strings.HasPrefix(r.name, "residual(")
	})
	return &p
}

func fix(m *Model, chosen []int) map[int]float64 {
	fixed := map[int]float64{}
	for i, v := range m.variables {
		if v.kind == binary {
			fixed[i] = 0
		}
	}
	for _, i := range chosen {
		fixed[i] = 1
	}
	return fixed
}

func byName(m *Model, point []float64) map[string]float64 {
	values := map[string]float64{}
	for i, value := range point {
		values[m.variables[i].name] = value
	}
	return values
}

// estimate sets the estimator's variables of a point to the best weights for the counts.
func estimate(t *testing.T, m *Model, point []float64, counts []int) {
	t.Helper()
	index := map[string]int{}
	for i, v := range m.variables {
		if index[v.name] = i; v.name[0] == 'A' {
			point[i] = 0
		}
	}
	sampled := slices.DeleteFunc(m.sampled(), func(v *vertex) bool { return counts[v.site] == 0 })
	for number, field := range m.problem.Objective {
		factor := linalg.NewTriangle(len(sampled))
		for i, v := range sampled {
			for j := range factor[i] {
				factor[i][j] = field.SiteSite(v.site, sampled[j].site)
			}
			factor[i][i] += field.ErrorVariance(counts[v.site])
		}
		if err := factor.Factorise(t.Context(), 0); err != nil {
			t.Fatal(err)
		}
		for target := range field.TargetWeights() {
			var weights []float64
			for _, v := range sampled {
				weights = append(weights, field.SiteTarget(v.site, target))
			}
			factor.SolveBoth(weights)
			for i, v := range sampled {
				point[index[name("A", targetLabel(number, target), v.label)]] = weights[i]
				point[index[name("A", targetLabel(number, target), v.label, strconv.Itoa(counts[v.site]))]] = weights[i]
			}
		}
	}
	for _, row := range m.rows {
		if strings.HasPrefix(row.name, "residual(") {
			point[row.terms[0].variable] = activity(row.terms[1:], point) - row.limit
		}
	}
}

func activity(terms []term, point []float64) (total float64) {
	for _, t := range terms {
		total += t.coefficient * point[t.variable]
	}
	return total
}

// objectiveAt checks a point against every bound and row, and returns its objective.
func objectiveAt(p *program, point []float64) (float64, error) {
	const slack = 1e-7
	for i, v := range p.variables {
		if point[i] < v.lower-slack || point[i] > v.upper+slack || v.kind != continuous && math.Abs(point[i]-math.Round(point[i])) > slack {
			return 0, fmt.Errorf("%s is %g", v.name, point[i])
		}
	}
	for _, row := range p.rows {
		if excess := activity(row.terms, point) - row.limit; row.sense != atLeast && excess > slack || row.sense != atMost && excess < -slack {
			return 0, fmt.Errorf("%s is off by %g", row.name, excess)
		}
	}
	objective := activity(p.linear, point)
	for _, q := range p.quadratic {
		objective += q.coefficient * point[q.first] * point[q.second]
	}
	return objective, nil
}

func randomProblem(seed uint64, sites int) *problem.Problem {
	return testkit.Mix(testkit.Random(seed, sites, seed%2 == 0), seed, testkit.AllKeys)
}

// build returns nil where a time budget or idle power under free rules is refused.
func build(t *testing.T, p *problem.Problem, options Options) *Model {
	t.Helper()
	m, err := Build(p, options)
	if err != nil && (p.Strict || keyOfTime(&p.Robots[0]) == "") {
		t.Fatal(err)
	}
	return m
}

func TestPointsAreExactlyTheValidPlans(t *testing.T) {
	valid, invalid := 0, 0
	for seed := range uint64(400) {
		p := randomProblem(seed, 1+int(seed/6%4))
		m := build(t, p, Options{PrintedObjective: seed/24%2 == 0})
		if m == nil {
			continue
		}
		reached, rows := map[string]bool{}, routing(m)
		eachChoice(m, func(chosen []int) {
			binaries := make([]float64, len(m.variables))
			for _, i := range chosen {
				binaries[i] = 1
			}
			route, _, err := m.read(byName(m, binaries))
			if err != nil {
				t.Fatal(err)
			}
			evaluation, point := p.Evaluate(problem.Solution{route}), narrow(rows, fix(m, chosen))
			if evaluation.Valid() != (point != nil) {
				t.Fatalf("seed %d: route %v has the breaches %v, and a point: %t", seed, route, evaluation.Breaches, point != nil)
			}
			if point == nil {
				invalid++
				return
			}
			valid++
			counts := problem.Solution{route}.Counts(p.Sites())
			reached[fmt.Sprint(counts)] = true
			estimate(t, m, point, counts)
			if objective, err := objectiveAt(m.program, point); err != nil || math.Abs(objective-evaluation.Variance) > 1e-9*p.Objective.Prior()+1e-12 {
				t.Fatalf("seed %d: route %v has the variance %g, and its point the objective %g (%v)", seed, route, evaluation.Variance, objective, err)
			}
		})
		want := map[string]bool{}
		for _, route := range testkit.Routes(p, 0) {
			if counts := (problem.Solution{route}).Counts(p.Sites()); testkit.Allowed(p, counts) {
				want[fmt.Sprint(counts)] = true
			}
		}
		if !maps.Equal(reached, want) {
			t.Fatalf("seed %d: the model has the allocations %v, and exhaustive search %v", seed, reached, want)
		}
	}
	if valid < 1000 || invalid < 1000 {
		t.Errorf("only %d valid and %d invalid plans were tried", valid, invalid)
	}
}

// line returns a strict problem on sites in a row, a unit apart, from the first to the last.
func line(sites int, energy float64) *problem.Problem {
	p := &problem.Problem{Strict: true, Room: slices.Repeat([]int{2}, sites)}
	places, points := make([]travel.Place, sites), make([]geo.Point, sites)
	for i := range sites {
		places[i].X, points[i].X, p.Names = float64(i), float64(i), append(p.Names, "s"+strconv.Itoa(i))
	}
	p.Places, p.Objective = points, objective.Sum{gp.NewModel(gp.Kernel{Variance: 1, Length: 1}, 0.5, points, []geo.Point{{X: 1}}, []float64{1})}
	p.Robots = []problem.Robot{{
		Network: travel.NewOpen(places, 0), End: sites - 1, Mass: 1, SampleMass: 1, MaxSamples: 2,
		Energy: energy, Distance: math.Inf(1), Payload: math.Inf(1), Time: math.Inf(1),
	}}
	return p
}

func TestOnlySinglePathsHaveAPoint(t *testing.T) {
	m := build(t, line(5, 1000), Options{Classical: true})
	paths, rows := 0, routing(m)
	for subset := range 1 << len(m.edges) {
		fixed, values := map[int]float64{}, map[string]float64{}
		for i, e := range m.edges {
			fixed[e.taken] = float64(subset >> i & 1)
			values[m.variables[e.taken].name] = fixed[e.taken]
		}
		if narrow(rows, fixed) == nil {
			continue
		}
		paths++
		if _, used, err := m.read(values); err != nil || len(used) != strings.Count(strconv.FormatInt(int64(subset), 2), "1") {
			t.Fatalf("the edges %b are not one path", subset)
		}
	}
	if want := 1 + 3 + 6 + 6; paths != want {
		t.Errorf("%d paths have a point, want %d", paths, want)
	}
}

func TestPrintedLoadLetsAPlanGoOverBudget(t *testing.T) {
	// One sample at s0 and two at s1 need 2 + 4, and as printed 2 + 3.
	for printed, admitted := range map[bool]bool{false: false, true: true} {
		m := build(t, line(3, 5), Options{PrintedLoad: printed})
		var chosen []int
		for i, v := range m.variables {
			if slices.Contains(strings.Fields("x(s0,s1) x(s1,s2) y(s0) y(s1) y(s2) z(s0,1) z(s1,2) z(s2,1)"), v.name) {
				chosen = append(chosen, i)
			}
		}
		if got := narrow(routing(m), fix(m, chosen)) != nil; got != admitted {
			t.Errorf("with (14) as printed %t, the plan is admitted: %t", printed, got)
		}
	}
}

func TestAnyIDsGiveDistinctPlainNames(t *testing.T) {
	ids := []string{"base", "a b", "a_b", "a-b", "a_b.2", "", "採取点", "x\nEnd\n", "1e5", strings.Repeat("n", 5000), strings.Repeat("n", 5001), "base.out", "a,b)"}
	p := line(len(ids), 10)
	p.Names, p.Strict = ids, false
	m := build(t, p, Options{})
	seen, plain := map[string]bool{}, regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_.,()]{0,99}$`)
	names := []string{}
	for _, v := range m.variables {
		names = append(names, v.name)
	}
	for _, r := range m.rows {
		names = append(names, r.name)
	}
	for _, name := range names {
		if seen[name] || !plain.MatchString(name) {
			t.Fatalf("the name %q is repeated or not plain", name)
		}
		seen[name] = true
	}
	for _, write := range []func(io.Writer) error{m.WriteLP, m.WriteMPS} {
		var text strings.Builder
		if err := write(&text); err != nil {
			t.Fatal(err)
		}
		if bad := regexp.MustCompile(`[^ -~\n]|[^\n]{256}|\nEnd\n.`).FindString(text.String()); bad != "" {
			t.Errorf("the file holds %q", bad)
		}
	}
}

func TestRefusals(t *testing.T) {
	team, unloading, detailed := line(3, 5), line(3, 5), line(100, 5)
	team.Robots = append(team.Robots, team.Robots[0])
	unloading.Unload = []bool{false, true, false}
	detailed.Objective[0].(*gp.Model).Weights = make([]float64, 5000)
	// The cheap way from s0 to s1 goes round by s2, and the dear one is faster.
	hurried := line(3, 50)
	hurried.Strict, hurried.Robots[0].Pace, hurried.Robots[0].Time = false, 1, 10
	hurried.Robots[0].Network = travel.NewGraph([][]travel.Arc{
		{{To: 1, Leg: travel.Leg{Cost: 9, Length: 1}}, {To: 2, Leg: travel.Leg{Cost: 2, Length: 2}}},
		{{To: 2, Leg: travel.Leg{Cost: 1, Length: 1}}}, {{To: 1, Leg: travel.Leg{Cost: 1, Length: 1}}},
	})
	for want, p := range map[string]*problem.Problem{
		"one robot": team, "unloading": unloading, "at most 300 sites": line(301, 5), "terms": detailed, "time_budget": hurried,
	} {
		_, err := Build(p, Options{})
		if bad, ok := errors.AsType[*fault.Error](err); !ok || !strings.Contains(bad.Message, want) || bad.Hint == "" {
			t.Errorf("got %v, want a refusal about %q", err, want)
		}
	}
}
