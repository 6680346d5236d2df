package lipp_test

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/internal/base/format"
)

func TestCancellingReturnsTheBestSoFar(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	m, shown := survey(200, 1), math.Inf(1)
	made, err := lipp.Solve(ctx, m, lipp.Options{TimeLimit: time.Minute, Progress: func(now lipp.Progress) {
		shown = min(shown, now.Variance)
		cancel()
	}})
	if err != nil {
		t.Fatal(err)
	}
	if made.Stopped != "interrupt" || made.PosteriorVariance > shown*(1+1e-9) || !check(t, m, made).Valid() {
		t.Errorf("stopped by %s with variance %g, after showing %g", made.Stopped, made.PosteriorVariance, shown)
	}
}

func TestProgressSpeaksAsThePlanDoes(t *testing.T) {
	m := survey(200, 1)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var shown lipp.Progress
	made, err := lipp.Solve(ctx, m, lipp.Options{TimeLimit: time.Minute, Progress: func(now lipp.Progress) {
		shown = now
		cancel()
	}})
	if err != nil {
		t.Fatal(err)
	}
	want := made.TypicalError * math.Sqrt(shown.Variance/made.PosteriorVariance)
	if math.Abs(shown.TypicalError-want) > 1e-9 || !strings.HasPrefix(shown.Text, "typical error "+format.Number(want)+" ") {
		t.Errorf("it showed %+v, and that variance is a typical error of %g", shown, want)
	}
}

func TestWorkRepeats(t *testing.T) {
	m := survey(60, 2)
	for _, method := range []lipp.Method{lipp.Auto, lipp.Exact, lipp.Heuristic} {
		options := lipp.Options{Method: method, Work: 300, Seed: 5, Threads: 2}
		first, second := solve(t, m, options), solve(t, m, options)
		if first.Stopped != "work" || !reflect.DeepEqual(first, second) {
			t.Errorf("%s, stopped by %s: variances %v and %v, bounds %v and %v",
				method, first.Stopped, first.PosteriorVariance, second.PosteriorVariance, first.LowerBound, second.LowerBound)
		}
	}
}
