package lns

import (
	"math"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

// started returns a worker with a first plan in hand, or nil if it finds none.
func started(tb testing.TB, p *problem.Problem) *Worker {
	tb.Helper()
	w := New(tb.Context(), p, ways.New(tb.Context(), p)).Worker(1)
	w.params.firstSteps = 0
	w.Run(tb.Context(), incumbent.New(p), Effort{Steps: 1})
	if !w.record.exists() || !w.enter(&w.record) {
		return nil
	}
	w.reprice()
	return w
}

// eachWorker calls test with workers on random problems, and on surveys of each kind with and without windows.
func eachWorker(t *testing.T, test func(t *testing.T, w *Worker)) {
	t.Helper()
	t.Run("random", func(t *testing.T) {
		for seed := range uint64(120) {
			p := testkit.Random(seed, 6+int(seed%30), seed%2 == 1)
			if seed%3 == 0 {
				p = randomTeam(seed, 12, 3, seed%2 == 1)
			}
			if seed%4 > 0 {
				testkit.Mix(p, seed, testkit.AllKeys)
			}
			if w := started(t, p); w != nil {
				test(t, w)
			}
		}
	})
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			for _, sites := range []int{60, 260} {
				w := started(t, k.problem(sites))
				if w == nil {
					t.Fatalf("no plan for %d sites", sites)
				}
				test(t, w)
			}
		})
	}
}

func present(w *Worker) plan {
	now := plan{reduction: w.reduction()}
	for _, r := range w.routes {
		now.routes = append(now.routes, r.path)
	}
	return now
}

func alike(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(a)) }

// wantTrueTotals compares all that the worker keeps up to date with the evaluator's figures.
func wantTrueTotals(t *testing.T, w *Worker, after string) {
	t.Helper()
	p, now := w.problem, present(w)
	solution := w.solution(&now)
	evaluation, counts := p.Trace(solution), solution.Counts(p.Sites())
	for i := range w.routes {
		r, final := w.routes[i], evaluation.Final(i)
		if !alike(r.used.energy, final.Energy) || !alike(r.used.distance, final.Distance) || !alike(r.used.load, final.Load) || r.timed && !alike(r.used.time, final.Depart) {
			t.Fatalf("after %s: route %d uses %+v, the evaluator says %+v", after, i, r.used, final)
		}
		for site, stop := range r.at {
			if want := slices.IndexFunc(r.visits[r.first:], func(v visit) bool { return int(v.site) == site }); want < 0 && stop >= 0 || want >= 0 && int(stop) != want+r.first {
				t.Fatalf("after %s: site %d is put at stop %d of %v", after, site, stop, r.visits)
			}
		}
	}
	for site, count := range counts {
		if int(w.counts[site]) != count {
			t.Fatalf("after %s: site %d has %d samples and is counted with %d", after, site, count, w.counts[site])
		}
	}
	if (w.feasible() && w.missingSites() == nil) != evaluation.Valid() {
		t.Fatalf("after %s: feasible is %v, the breaches are %v", after, w.feasible(), evaluation.Breaches)
	}
}

func wantTrueReduction(t *testing.T, w *Worker, after string) {
	t.Helper()
	p, now := w.problem, present(w)
	prior, tolerance := p.Objective.Prior(), 1e-6
	if w.rough() {
		tolerance = 0.01
	}
	if want := prior*float64(1-2*len(w.missingSites())) - p.Evaluate(w.solution(&now)).Variance; !(math.Abs(now.reduction-want) <= tolerance*prior) {
		t.Fatalf("after %s: the reduction is %v, the evaluator says %v", after, now.reduction, want)
	}
}

func TestEachRuinAndItsRepairKeepTrueTotals(t *testing.T) {
	eachWorker(t, func(t *testing.T, w *Worker) {
		t.Helper()
		w.elite = []plan{w.record.clone()}
		for _, ruin := range []struct {
			name string
			do   func()
		}{{"cutStrings", w.cutStrings}, {"thin", w.thin}, {"force", w.force}, {"shuffle", w.shuffle}, {"swapTails", w.swapTails}, {"crossover", w.crossover}} {
			if ruin.name == "swapTails" && len(w.routes) == 1 || ruin.name == "crossover" && w.windowed() {
				continue
			}
			for range 8 {
				w.begin()
				w.allow(2)
				ruin.do()
				if w.recreate(0, math.Inf(-1)) {
					wantTrueTotals(t, w, ruin.name)
					w.finish(true)
				} else {
					w.finish(false)
				}
				w.step(0.3)
				wantTrueTotals(t, w, "a step")
			}
			wantTrueReduction(t, w, ruin.name)
		}
	})
}

func TestMetropolisKeepsTrueTotals(t *testing.T) {
	eachWorker(t, func(t *testing.T, w *Worker) {
		t.Helper()
		if w.sparse {
			return
		}
		for range 5 {
			w.metropolis(3, 0.5)
			wantTrueTotals(t, w, "Metropolis moves")
		}
		w.fit()
		wantTrueTotals(t, w, "fit")
		wantTrueReduction(t, w, "Metropolis moves")
	})
}

// wantAdded makes a change to a route, compares what that adds with what was foreseen, and undoes it.
func wantAdded(t *testing.T, r *route, name string, foreseen usage, change func()) {
	t.Helper()
	before, visits := r.used, slices.Clone(r.visits)
	change()
	added := r.used.plus(-1, before)
	if r.splice(0, len(r.visits), visits...); math.IsInf(added.distance, 1) {
		return
	}
	if !alike(added.energy, foreseen.energy) || !alike(added.distance, foreseen.distance) || r.timed && !alike(added.time, foreseen.time) {
		t.Fatalf("%s adds %+v, not %+v", name, added, foreseen)
	}
}

func TestMovesAddWhatIsForeseen(t *testing.T) {
	eachWorker(t, func(t *testing.T, w *Worker) {
		t.Helper()
		r := w.routes[0]
		for tries := 0; tries < 40 && r.last() > 1; tries++ {
			from := 1 + w.below(r.last()-1)
			to, after := from+w.below(min(5, r.last()-from)), w.below(r.last())
			wantAdded(t, r, "cut", usage{}.plus(-1, r.without(from)), func() { r.splice(from, from+1) })

			for _, m := range []move{reversal(from, to), {from: from, to: to, after: after, reversed: tries%2 == 1}} {
				if m.valid(0, r.last()) {
					wantAdded(t, r, "move", r.added(m).plus(1, r.backward(m)), func() { r.move(m) })
				}
			}

			c := candidate{site: w.pick(w.sites), after: nowhere, cost: math.Inf(1)}
			if w.tryLegs(&c, r, after, after+1, false); c.after >= 0 {
				wantAdded(t, r, "insert", r.with(&c, 2), func() { r.insert(after, c.site, 2) })
			}
		}
	})
}
