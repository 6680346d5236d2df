package exact

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/convex"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// enumerator lists the plans that a node stands for and the evaluator accepts, with their variances.
type enumerator struct {
	worker *Worker
	node   *node
	plan   node
	plans  map[string]float64
}

func plansOf(w *Worker, n *node) map[string]float64 {
	e := enumerator{worker: w, node: n, plans: map[string]float64{}, plan: node{sites: make([]convex.Range, len(n.sites))}}
	e.stopAt(n.route[0], 0)
	return e.plans
}

func (e *enumerator) stopAt(site int16, gap int) {
	in, state := e.worker.in, e.node.sites[site]
	low := state.Low
	if e.node.roles[site] != placed {
		if low = 1; in.problem.Strict {
			low = in.least[site]
		}
	}
	e.plan.route = append(e.plan.route, site)
	for count := low; count <= state.High; count++ {
		e.plan.sites[site].High = count
		if gap == len(e.node.gapEnd) {
			e.record()
			continue
		}
		e.stopAt(e.node.route[gap+1], gap+1)
		for _, c := range e.node.gap(gap) {
			if e.node.roles[c.site] == insertable && !slices.Contains(e.plan.route, c.site) {
				e.stopAt(c.site, gap)
			}
		}
	}
	e.plan.route = e.plan.route[:len(e.plan.route)-1]
}

func (e *enumerator) record() {
	in, name := e.worker.in, ""
	for i, v := range e.plan.route {
		if i > 0 && math.IsInf(in.legs[int(e.plan.route[i-1])*in.stride+int(v)], 1) {
			return
		}
		name += fmt.Sprint(v, "x", e.plan.sites[v].High, " ")
	}
	solution := problem.Solution{e.worker.writeRoute(&e.plan)}
	if in.problem.Trace(solution).Valid() {
		e.plans[name] = in.problem.Evaluate(solution).Variance
	}
}

// TestEachRuleKeepsEveryPlanThatItMust walks down the tree at random, and checks each rule by itself against all plans of the node.
func TestEachRuleKeepsEveryPlanThatItMust(t *testing.T) {
	acted := map[string]int{}
	for seed := range uint64(testkit.Seeds(400)) {
		p := testkit.Mix(testkit.Random(seed, 4+int(seed%2), seed%3 == 0), seed, testkit.AllKeys)
		random := rand.New(rand.NewPCG(seed, 1))
		w := New(t.Context(), p, incumbent.New(p), 0).Worker()
		w.levels.At(0).node = *w.in.root()
		w.levels.At(0).posterior.Rebuild(w.in.prior, w.levels.At(0).node.sites)
		for depth, m := 1, (move{}); ; depth++ {
			moves := checkRules(t, fmt.Sprint("seed ", seed, " depth ", depth), w, depth, m, random, acted)
			if len(moves) == 0 {
				break
			}
			m = testkit.Pick(random, moves...)
		}
	}
	for _, rule := range []string{"fit", "sides", "bound", "narrow"} {
		if acted[rule] < 20 {
			t.Errorf("the rule %q acted only %d times", rule, acted[rule])
		}
	}
}

func checkRules(t *testing.T, where string, w *Worker, depth int, m move, random *rand.Rand, acted map[string]int) []move {
	t.Helper()
	p, here, above := w.in.problem, w.levels.At(depth), w.levels.At(depth-1)
	n := &here.node
	n.become(w.in, &above.node, m)
	plans, size := plansOf(w, n), len(n.candidates)
	fits := w.usage.fit(w.in, n)
	if !fits && len(plans) > 0 || fits && len(plansOf(w, n)) != len(plans) {
		t.Fatalf("%s: fitting loses some of %d plans", where, len(plans))
	}
	if len(plans) == 0 {
		return nil
	}
	acted["fit"] += min(1, size-len(n.candidates))
	if w.splitter.split(w.in, n, &w.usage); slices.ContainsFunc(n.candidates, func(c candidate) bool { return c.side == 1 }) {
		acted["sides"]++
	}
	var variances []float64
	for _, variance := range plans {
		variances = append(variances, variance)
	}
	slices.Sort(variances)
	cutoff := variances[random.IntN(min(len(variances), 10))]*(1+1e-6) + 1e-8*p.Objective.Prior()
	here.posterior.Follow(&above.posterior)
	w.relaxation.n, w.relaxation.q, n.bound = n, &here.posterior, 0
	if !w.relaxation.raise(cutoff) || !testkit.AtMost(p, n.bound, variances[0]) {
		t.Fatalf("%s: the bound is %v, a plan has %v", where, n.bound, variances[0])
	}
	if n.bound > 0.9*variances[0] {
		acted["bound"]++
	}
	w.losses = w.relaxation.narrow(cutoff, w.losses)
	narrowed := plansOf(w, n)
	acted["narrow"] += min(1, len(plans)-len(narrowed))
	for name, variance := range plans {
		if _, kept := narrowed[name]; !kept && !testkit.AtMost(p, cutoff, variance) {
			t.Fatalf("%s: narrowing to %v loses the plan %s of %v", where, cutoff, name, variance)
		}
	}
	moves, covered := w.branch(nil), 0
	for _, m := range moves {
		var child node
		child.become(w.in, n, m)
		for name, variance := range plansOf(w, &child) {
			if covered++; !testkit.AtMost(p, m.bound, variance) {
				t.Fatalf("%s: the move %+v has the plan %s of %v", where, m, name, variance)
			}
		}
	}
	if covered != len(narrowed) && (len(moves) > 0 || len(narrowed) > 1) {
		t.Fatalf("%s: the children have %d plans, the node %d", where, covered, len(narrowed))
	}
	here.posterior.Condense(w.in.prior, n.sites)
	return moves
}
