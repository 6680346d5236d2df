package lns

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"sync"
	"testing"
	"time"

	"github.com/lipp-planner/lipp/internal/solve/incumbent"
	"github.com/lipp-planner/lipp/internal/solve/ways"
)

func TestStepsImproveOnTheFirstPlanAndRepeat(t *testing.T) {
	improved := 0
	for _, k := range kinds {
		p := k.problem(230)
		p.Robots[0].Energy /= 2
		first, store := solved(t, p, 1, 0), solved(t, p, 1, 600)
		if !(store.Variance() <= first.Variance() && first.Variance() < first.Prior()) {
			t.Errorf("%s: the variance goes from %v to %v with the first plan, and then to %v", k.name, first.Prior(), first.Variance(), store.Variance())
		}
		if store.Variance() < first.Variance() {
			improved++
		}
		once, _ := store.Best()
		if again, _ := solved(t, p, 1, 600).Best(); !reflect.DeepEqual(once, again) {
			t.Errorf("%s: the same seed and steps gave another plan", k.name)
		}
	}
	if improved < 2*len(kinds)/3 {
		t.Errorf("steps improved only %d of %d first plans", improved, len(kinds))
	}
}

func TestGivesAPlanWithoutTime(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, k := range kinds {
		for _, sites := range []int{40, 700} {
			p := k.problem(sites)
			p.Robots[0].Energy /= 3
			late, cancelled := incumbent.New(p), incumbent.New(p)
			New(t.Context(), p, ways.New(t.Context(), p)).Worker(1).Run(t.Context(), late, Effort{Deadline: time.Now().Add(-time.Second)})
			New(ended, p, ways.New(ended, p)).Worker(1).Run(ended, cancelled, Effort{Steps: 1 << 40})
			// A cancelled search gets only a moment, which need not suffice to reach every required site.
			if math.IsInf(late.Variance(), 1) || math.IsInf(cancelled.Variance(), 1) && p.Required == nil {
				t.Errorf("%s, %d sites: variance %v past the deadline, and %v when cancelled", k.name, sites, late.Variance(), cancelled.Variance())
			}
		}
	}
}

// fuse is a context that ends once it has been asked so many times.
type fuse struct {
	context.Context
	left int
}

func (f *fuse) Err() error {
	if f.left--; f.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestEndsCleanlyWhereverItIsCutShort(t *testing.T) {
	for _, k := range kinds {
		p := k.problem(260)
		p.Robots[0].Energy /= 2
		store, w := incumbent.New(p), New(t.Context(), p, ways.New(t.Context(), p)).Worker(1)
		for asks := range 24 {
			// One worker goes on from each cut, with enough effort for the Metropolis phase and for several starts by turns.
			w.Run(&fuse{t.Context(), asks}, store, Effort{Steps: 600 << (asks % 3 * 4)})
			if got := p.Trace(w.solution(&w.record)); !got.Valid() {
				t.Fatalf("%s, cut at %d: %v", k.name, asks, got.Breaches)
			}
		}
		for asks := range 10 {
			ctx, cut := &fuse{t.Context(), asks}, incumbent.New(p)
			w := New(ctx, p, ways.New(ctx, p)).Worker(1)
			w.grace = 0
			if w.Run(ctx, cut, Effort{Steps: 600}); w.record.reduction >= 0 && math.IsInf(cut.Variance(), 1) {
				t.Fatalf("%s, set-up cut at %d: the store refused the plan", k.name, asks)
			}
		}
	}
}

func TestContinuesFromTheBoard(t *testing.T) {
	for _, k := range kinds {
		p := k.problem(60)
		store := solved(t, p, 1, 300)
		w := New(t.Context(), p, ways.New(t.Context(), p)).Worker(2)
		w.Run(t.Context(), store, Effort{})
		if got := p.Evaluate(w.solution(&w.record)); !got.Valid() || !alike(got.Variance, store.Variance()) {
			t.Errorf("%s: the worker holds a plan of variance %v with breaches %v, the store one of %v", k.name, got.Variance, got.Breaches, store.Variance())
		}
	}
}

func TestWorkersShareASearchAndABoard(t *testing.T) {
	for _, k := range kinds {
		p := k.problem(300)
		s, store := New(t.Context(), p, ways.New(t.Context(), p)), incumbent.New(p)
		var group sync.WaitGroup
		for seed := range uint64(2) {
			group.Go(func() {
				s.Worker(seed).Run(t.Context(), store, Effort{Deadline: time.Now().Add(40 * time.Millisecond)})
			})
		}
		if group.Wait(); math.IsInf(store.Variance(), 1) {
			t.Errorf("%s: no plan", k.name)
		}
	}
}

// BenchmarkWarmStart is all that a mission of the paper's size costs before its proof.
func BenchmarkWarmStart(b *testing.B) {
	p := kinds[1].problem(10)
	model(p).Kernel.Length, p.Robots[0].Energy = 0.2, 2
	for _, steps := range []int64{0, 20, 200} {
		b.Run(fmt.Sprintf("steps=%d", steps), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				New(b.Context(), p, ways.New(b.Context(), p)).Worker(1).Run(b.Context(), incumbent.New(p), Effort{Steps: steps})
			}
		})
	}
}

// BenchmarkFirstPlan includes the set-up and the store's rescoring.
func BenchmarkFirstPlan(b *testing.B) {
	for _, k := range kinds {
		for _, sites := range []int{2000, 20000} {
			b.Run(fmt.Sprintf("%s/sites=%d", k.name, sites), func(b *testing.B) {
				p := k.problem(sites)
				b.ReportAllocs()
				for b.Loop() {
					New(b.Context(), p, ways.New(b.Context(), p)).Worker(1).Run(b.Context(), incumbent.New(p), Effort{})
				}
			})
		}
	}
}

// BenchmarkSteps times 2,000 steps, and gives the share of the variance that they leave.
func BenchmarkSteps(b *testing.B) {
	for _, k := range kinds {
		for _, sites := range []int{100, 5000} {
			b.Run(fmt.Sprintf("%s/sites=%d", k.name, sites), func(b *testing.B) {
				p := k.problem(sites)
				s, store := New(b.Context(), p, ways.New(b.Context(), p)), incumbent.New(p)
				for b.Loop() {
					store = incumbent.New(p)
					s.Worker(1).Run(b.Context(), store, Effort{Steps: 2000})
				}
				b.ReportMetric(100*store.Variance()/store.Prior(), "%left")
			})
		}
	}
}
