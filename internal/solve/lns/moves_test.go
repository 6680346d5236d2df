package lns

import (
	"math"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/incumbent"
)

// started returns a worker with a first plan in hand, or nil if it finds none.
func started(tb testing.TB, p *problem.Problem) *Worker {
	tb.Helper()
	w := New(tb.Context(), p).Worker(1)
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
			if w := started(t, p); w != nil {
				test(t, w)
			}
		}
	})
	for _, k := range kinds {
		t.Run(k.name, func(t *testing.T) {
			for _, sites := range []int{80, 700} {
				w := started(t, k.problem(sites))
				if w == nil {
					t.Fatalf("no plan for %d sites", sites)
				}
				test(t, w)
			}
		})
	}
}

func alike(a, b float64) bool { return math.Abs(a-b) <= 1e-9*max(1, math.Abs(a)) }

// wantTrueTotals compares all that the worker keeps up to date with the evaluator's figures.
func wantTrueTotals(t *testing.T, w *Worker, after string) {
	t.Helper()
	p, now := w.search.problem, plan{paths: make([]path, len(w.routes))}
	w.store(&now)
	solution := w.spell(&now)
	evaluation, counts := p.Trace(solution), solution.Counts(p.Sites())
	for i := range w.routes {
		r, final := &w.routes[i], evaluation.Final(i)
		if !alike(r.used.energy, final.Energy) || !alike(r.used.distance, final.Distance) || !alike(r.used.load, final.Load) || r.timed && !alike(r.used.time, final.Depart) {
			t.Fatalf("after %s: route %d uses %+v, the evaluator says %+v", after, i, r.used, final)
		}
		for site, stop := range r.at {
			if want := slices.Index(r.site[r.first:], int32(site)); want < 0 && stop >= 0 || want >= 0 && int(stop) != want+r.first {
				t.Fatalf("after %s: site %d is put at stop %d of %v", after, site, stop, r.site)
			}
		}
	}
	for site, count := range counts {
		if int(w.room[site]) != p.Room[site]-count {
			t.Fatalf("after %s: site %d has %d samples and room for %d", after, site, count, w.room[site])
		}
	}
	if w.feasible() != evaluation.Valid() {
		t.Fatalf("after %s: feasible is %v, the breaches are %v", after, w.feasible(), evaluation.Breaches)
	}
}

func wantTrueReduction(t *testing.T, w *Worker, after string) {
	t.Helper()
	p, now := w.search.problem, plan{paths: make([]path, len(w.routes))}
	w.store(&now)
	prior, tolerance := p.Objective.Prior(), 1e-6
	if w.rough() {
		tolerance = 0.01
	}
	if want := prior - p.Evaluate(w.spell(&now)).Variance; !(math.Abs(now.reduction-want) <= tolerance*prior) {
		t.Fatalf("after %s: the reduction is %v, the evaluator says %v", after, now.reduction, want)
	}
}

func TestEachRuinAndItsRepairKeepTrueTotals(t *testing.T) {
	eachWorker(t, func(t *testing.T, w *Worker) {
		t.Helper()
		w.donors = make([]plan, 1)
		w.donors[0].copyFrom(&w.record)
		for _, ruin := range []struct {
			name string
			do   func()
		}{{"cutStrings", w.cutStrings}, {"thin", w.thin}, {"force", w.force}, {"twist", w.twist}, {"cross", w.cross}, {"graft", w.graft}} {
			if ruin.name == "cross" && len(w.routes) == 1 || ruin.name == "graft" && w.search.whole == nil {
				continue
			}
			for range 8 {
				w.begin()
				w.allow(2)
				ruin.do()
				if w.recreate(0, math.Inf(-1)) {
					wantTrueTotals(t, w, ruin.name)
					w.commit()
				} else {
					w.rollback()
				}
				w.step(0.3)
				wantTrueTotals(t, w, "a step")
			}
			wantTrueReduction(t, w, ruin.name)
		}
	})
}

func TestDriftKeepsTrueTotals(t *testing.T) {
	eachWorker(t, func(t *testing.T, w *Worker) {
		t.Helper()
		if w.search.gappy {
			return
		}
		for range 5 {
			w.drift(200, 0.5)
			wantTrueTotals(t, w, "drift")
		}
		w.fit()
		wantTrueTotals(t, w, "fit")
		wantTrueReduction(t, w, "drift")
	})
}

// wantAdded makes a change to a route, compares what that adds with what was foreseen, and undoes it.
func wantAdded(t *testing.T, r *route, name string, foreseen usage, change func()) {
	t.Helper()
	before := r.used
	change()
	r.relink(0, r.last())
	added := r.used.plus(-1, before)
	if r.restore(); math.IsInf(added.distance, 1) {
		return
	}
	if !alike(added.energy, foreseen.energy) || !alike(added.distance, foreseen.distance) || foreseen.time != 0 && r.timed && !alike(added.time, foreseen.time) {
		t.Fatalf("%s adds %+v, not %+v", name, added, foreseen)
	}
}

func TestMovesAddWhatIsForeseen(t *testing.T) {
	eachWorker(t, func(t *testing.T, w *Worker) {
		t.Helper()
		r := &w.routes[0]
		for tries := 0; tries < 40 && r.last() > 1; tries++ {
			from := 1 + w.random.below(r.last()-1)
			to, after := from+w.random.below(min(5, r.last()-from)), w.random.below(r.last())
			wantAdded(t, r, "cut", usage{}.plus(-1, r.without(from)), func() { r.cut(from, from+1) })

			energy, distance := r.reversal(from, to)
			moreEnergy, moreDistance := r.backward(from, to, from-1)
			wantAdded(t, r, "reverse", usage{energy: energy + moreEnergy, distance: distance + moreDistance}, func() { r.reverse(from, to) })

			if reversed := tries%2 == 1; after < from-1 || after > to {
				if energy, distance = r.shift(from, to, after, reversed); reversed {
					moreEnergy, moreDistance = r.backward(from, to, after)
					energy, distance = energy+moreEnergy, distance+moreDistance
				}
				wantAdded(t, r, "move", usage{energy: energy, distance: distance}, func() { r.move(from, to, after, reversed) })
			}

			c := candidate{site: w.random.pick(w.focus.sites), after: nowhere, cost: math.Inf(1)}
			if w.tryLegs(&c, r, after, after+1, false); c.after >= 0 {
				wantAdded(t, r, "insert", r.with(&c, 2), func() { r.insert(after, c.site, 2) })
			}
		}
	})
}
