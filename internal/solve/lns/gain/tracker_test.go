package gain

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/internal/problem/testkit"
)

func scattered(random *rand.Rand, count int) []geo.Point {
	points := make([]geo.Point, count)
	for i := range points {
		if points[i] = (geo.Point{X: random.Float64(), Y: random.Float64()}); i > 0 && random.IntN(12) == 0 {
			points[i] = points[random.IntN(i)]
		}
	}
	return points
}

func randomModel(random *rand.Rand, kernel gp.Kernel, noise float64, sites, targets int) *gp.Model {
	weights := make([]float64, targets)
	for t := range weights {
		weights[t] = 2 * random.Float64()
	}
	return gp.NewModel(kernel, noise*kernel.Variance, scattered(random, sites), scattered(random, targets), weights)
}

// observe gives the model observations at places so far apart that they tell nothing about each other.
func observe(model *gp.Model) {
	known := func(points []geo.Point) (all []gp.Known) {
		for _, p := range points {
			one := gp.Known{TrendError: []float64{0.2 + 0.1*p.X}}
			for _, at := range []geo.Point{{X: 0.1, Y: 0.1}, {X: 0.9, Y: 0.2}, {X: 0.4, Y: 0.9}} {
				one.Explained = append(one.Explained, model.Kernel.At(p.Distance(at))/math.Sqrt(3*model.Kernel.Variance))
			}
			all = append(all, one)
		}
		return all
	}
	model.SitesKnown, model.TargetsKnown = known(model.Sites), known(model.Targets)
}

func never() bool { return false }

func firstSites(count int) []int32 {
	sites := make([]int32, count)
	for i := range sites {
		sites[i] = int32(i)
	}
	return sites
}

// wander changes counts at random among the first sites, and compares the tracker with a fresh factorisation.
func wander(t *testing.T, random *rand.Rand, sum objective.Sum, pool *Pool, open int, counts []int, tolerance float64) {
	t.Helper()
	var tracker Tracker
	tracker.Reset(pool, nil)
	kept, prior := slices.Clone(counts), sum.Prior()
	for change := range 300 {
		site := random.IntN(open)
		samples := max(0, random.IntN(6)-2) - counts[site]
		promised := tracker.Reduction() + tracker.Gain(int32(site), int32(samples))
		tracker.Add(int32(site), int32(samples))
		if counts[site] += samples; math.Abs(promised-tracker.Reduction()) > 1e-12*prior {
			t.Fatalf("change %d: Gain promised %v, Add gave %v", change, promised, tracker.Reduction())
		}
		switch random.IntN(6) {
		case 0:
			tracker.Rollback()
			copy(counts, kept)
		case 1, 2:
			tracker.Commit()
			copy(kept, counts)
		}
		if change%20 != 19 {
			continue
		}
		if want := prior - sum.Posterior(counts); !(math.Abs(tracker.Reduction()-want) <= tolerance*prior) {
			t.Fatalf("%v, noise %v, change %d: the reduction is %v, want %v", sum[0].Structure().Kernel, sum[0].ErrorVariance(1), change, tracker.Reduction(), want)
		}
	}
}

func TestTrackerFollowsTheModel(t *testing.T) {
	for seed := range 90 {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		kernel := gp.Kernel{Shape: gp.Shape(seed % 5), Variance: 3, Length: []float64{0.03, 0.1, 0.25}[seed%3]}
		noise, tolerance := []float64{0.01, 0.1, 2, 0}[seed%4], 1e-7
		if noise == 0 {
			tolerance = 1e-3
		}
		open, fixedSites := 3+random.IntN(25), 6*random.IntN(2)
		model := randomModel(random, kernel, noise, open+fixedSites, []int{1, 7, 300}[random.IntN(3)])
		if seed%7 < 2 {
			observe(model)
		}
		counts, fixed := make([]int, len(model.Sites)), []Fixed{}
		for site := open; site < len(counts); site++ {
			counts[site] = 1 + random.IntN(3)
			fixed = append(fixed, Fixed{int32(site), int32(counts[site])})
		}
		var pool Pool
		New(objective.Sum{model}).Fill(&pool, firstSites(open), fixed, never)
		wander(t, random, objective.Sum{model}, &pool, open, counts, tolerance)
	}
}

// The keys bring nuggets, old samples on a site, anisotropy, trends and several fields.
func TestTrackerFollowsEveryKindOfField(t *testing.T) {
	for seed := range uint64(150) {
		const open = 10
		random, p := rand.New(rand.NewPCG(seed, 7)), testkit.Random(seed, open+4, false)
		testkit.Mix(p, seed, testkit.FieldKeys)
		counts, fixed := make([]int, p.Sites()), []Fixed{}
		for site := open; site < open+int(seed%5); site++ {
			counts[site], fixed = 2, append(fixed, Fixed{int32(site), 2})
		}
		var pool Pool
		fields, tolerance := New(p.Objective), 1e-7
		if fields.Fill(&pool, firstSites(open), fixed, never); fields.Rough() {
			tolerance = 0.02
		}
		wander(t, random, p.Objective, &pool, open, counts, tolerance)
	}
}

func TestIndependentSites(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	model := randomModel(random, gp.Kernel{Shape: gp.Spherical, Variance: 2, Length: 1e-4}, 1, 40, 40)
	for i, p := range model.Sites {
		model.Targets[i] = geo.Point{X: p.X + 5e-5*random.Float64(), Y: p.Y}
	}
	model.Nugget = 0.7
	pool := New(objective.Sum{model}).Independent()
	if pool == nil {
		t.Fatal("sites far beyond the kernel's range are not seen as independent")
	}
	wander(t, random, objective.Sum{model}, pool, 40, make([]int, 40), 1e-12)

	model.Sites[39] = geo.Point{X: model.Sites[20].X + 1.2e-4, Y: model.Sites[20].Y}
	if New(objective.Sum{model}).Independent() != nil {
		t.Error("two sites that one target can see are taken as independent")
	}
}

func TestMergedTargetsStayClose(t *testing.T) {
	for shape := range gp.Shape(len(gp.ShapeNames)) {
		random := rand.New(rand.NewPCG(3, 3))
		model := randomModel(random, gp.Kernel{Shape: shape, Variance: 1, Length: 0.25}, 0.1, 12, 3000)
		if shape%2 == 1 {
			observe(model)
		}
		var pool Pool
		New(objective.Sum{model}).Fill(&pool, firstSites(12), nil, never)
		wander(t, random, objective.Sum{model}, &pool, 12, make([]int, 12), 0.005)
	}
}

func TestReachIsFarEnough(t *testing.T) {
	for shape := range gp.Shape(len(gp.ShapeNames)) {
		for _, correlation := range []float64{0.1, 1e-6, 1e-12} {
			kernel := gp.Kernel{Shape: shape, Variance: 1, Length: 7}
			_, reach := curveOf(kernel, correlation)
			if got := kernel.At(reach); got > correlation*(1+1e-9) {
				t.Errorf("%v: the correlation at its reach is %g, want at most %g", shape, got, correlation)
			}
		}
	}
}

func TestFillStopsWhenTold(t *testing.T) {
	model := randomModel(rand.New(rand.NewPCG(4, 4)), gp.Kernel{Variance: 1, Length: 0.1}, 0.1, 200, 200)
	if New(objective.Sum{model}).Fill(new(Pool), firstSites(200), nil, func() bool { return true }) {
		t.Error("Fill went on to the end")
	}
}

func BenchmarkFill(b *testing.B) {
	model := randomModel(rand.New(rand.NewPCG(5, 5)), gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.08}, 0.1, 200, 1000)
	field, pool, sites := New(objective.Sum{model}), new(Pool), firstSites(200)
	for b.Loop() {
		field.Fill(pool, sites, nil, never)
	}
}

func BenchmarkTrialOfEightChanges(b *testing.B) {
	random := rand.New(rand.NewPCG(6, 6))
	model := randomModel(random, gp.Kernel{Shape: gp.Matern32, Variance: 1, Length: 0.08}, 0.1, 112, 1000)
	var pool Pool
	var tracker Tracker
	New(objective.Sum{model}).Fill(&pool, firstSites(112), nil, never)
	tracker.Reset(&pool, slices.Repeat([]int32{1, 0, 0, 0}, 28))
	for b.Loop() {
		for range 8 {
			tracker.Add(random.Int32N(112), 1)
		}
		tracker.Rollback()
	}
}
