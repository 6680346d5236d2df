package lns

import (
	"reflect"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/problem"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

func worker(t *testing.T, p *problem.Problem) *Worker {
	t.Helper()
	return New(t.Context(), p, ways.New(t.Context(), p)).Worker(1)
}

func TestAMoveJoinsItsStopsAndKeepsTheEnds(t *testing.T) {
	const last = 11
	w, made := worker(t, testkit.Random(1, 4, false)), 0
	for range 2000 {
		i, j := w.below(last+1), w.below(last+1)
		m := w.moveJoining(i, j)
		if max(i-j, j-i) < 2 || !m.valid(0, last) {
			continue
		}
		stops := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, last}
		apply(stops, m)
		if apart := slices.Index(stops, i) - slices.Index(stops, j); max(apart, -apart) != 1 || stops[0] != 0 || stops[last] != last {
			t.Fatalf("%+v, to join %d and %d, gives %v", m, i, j, stops)
		}
		made++
	}
	if made < 500 {
		t.Errorf("only %d moves were valid", made)
	}
}

func TestChooseFindsTheBestFromStaleRatings(t *testing.T) {
	ratings, truth, rerated := []float64{9, 8, 5, 1}, []float64{2, 6, 5, 1}, 0
	rerate := func(i int) { ratings[i], rerated = truth[i], rerated+1 }
	if got := choose(ratings, 0, rerate); got != 1 || rerated != 2 {
		t.Errorf("chose %d after %d new ratings", got, rerated)
	}
	if got := choose(ratings, 6, rerate); got != -1 {
		t.Errorf("chose %d, which is not above the floor", got)
	}
}

func TestTheSurveyAgreesWithTheEvaluator(t *testing.T) {
	allowed := 0
	for seed := range uint64(testkit.Seeds(200)) {
		p := testkit.Mix(testkit.Random(seed, 8, false), seed, testkit.SurveyKeys)
		w, counts := worker(t, p), make([]int, p.Sites())
		w.count(&plan{})
		for range 40 {
			site := w.pick(w.useful)
			samples := int32(min(w.below(2), p.Room[site]) - counts[site])
			fitted := w.samplesAllowed() && samples <= w.roomAt(site)
			w.take(site, samples)
			counts[site] += int(samples)
			want := testkit.Allowed(p, counts)
			if (w.samplesAllowed() && w.missingSites() == nil) != want || fitted && !w.samplesAllowed() {
				t.Fatalf("seed %d: counts %v are allowed: %t, with %v missing; want %t", seed, counts, w.samplesAllowed(), w.missingSites(), want)
			}
			if want {
				allowed++
			}
		}
	}
	if allowed == 0 {
		t.Error("no counts were allowed")
	}
}

func TestASolutionSurvivesAsAPlan(t *testing.T) {
	p := testkit.RandomTeam(1, testkit.Team{Sites: 3, Robots: 3, HandOvers: true})
	p.Robots[0].Aboard = 6
	give := func(to, samples int) problem.Transfer { return problem.Transfer{Partner: to, Samples: samples} }
	take := func(samples int) problem.Route {
		return problem.Route{{Transfers: problem.Transfers("").With(problem.Transfer{Collect: true, Samples: samples})}}
	}
	solution := problem.Solution{{{Transfers: problem.Transfers("").With(give(1, 2)).With(give(2, 3))}}, take(2), take(3)}
	w := worker(t, p)
	if plan := w.planOf(solution); !reflect.DeepEqual(w.solution(&plan), solution) {
		t.Errorf("%v became %v", solution, w.solution(&plan))
	}
}
