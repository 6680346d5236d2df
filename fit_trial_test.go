package lipp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/lipp-planner/lipp"
	"github.com/lipp-planner/lipp/mission"
)

// simulatedKinds range from rough to smooth and from clean to noisy, over an area of 1,000 by 750.
var simulatedKinds = []mission.Field{
	{Kernel: "exponential", Variance: 1, LengthScale: 60, Nugget: 0.3},
	{Kernel: "exponential", Variance: 1, LengthScale: 250, Nugget: 0.1},
	{Kernel: "matern32", Variance: 1, LengthScale: 120, Nugget: 0.5},
	{Kernel: "matern32", Variance: 1, LengthScale: 200, Nugget: 0.05},
	{Kernel: "matern52", Variance: 1, LengthScale: 100, Nugget: 1.5},
}

// simulatedSamples draws a field as a sum of waves from its kernel's spectrum, and samples it at random places.
func simulatedSamples(field mission.Field, seed uint64, count int) []mission.Observation {
	const waves = 300
	random, smoothness := rand.New(rand.NewPCG(seed, 1)), map[string]float64{"exponential": 0.5, "matern32": 1.5, "matern52": 2.5}[field.Kernel]
	samples := make([]mission.Observation, count)
	for i := range samples {
		samples[i] = mission.Observation{X: 1000 * random.Float64(), Y: 750 * random.Float64(), Value: math.Sqrt(field.Nugget) * random.NormFloat64()}
	}
	for range waves {
		scale := 1 / (field.LengthScale * math.Sqrt(distuv.Gamma{Alpha: smoothness, Beta: smoothness, Src: random}.Rand()))
		east, north, phase := scale*random.NormFloat64(), scale*random.NormFloat64(), 2*math.Pi*random.Float64()
		for i, sample := range samples {
			samples[i].Value += math.Sqrt(2*field.Variance/waves) * math.Cos(east*sample.X+north*sample.Y+phase)
		}
	}
	return samples
}

func targetsAt(places []mission.Observation) (targets []mission.Target) {
	for _, place := range places {
		targets = append(targets, mission.Target{X: place.X, Y: place.Y, Weight: 1})
	}
	return targets
}

func fitTo(tb testing.TB, observations []mission.Observation) *lipp.Fitted {
	tb.Helper()
	fits, err := lipp.Fit(tb.Context(), &mission.Mission{Observations: observations}, lipp.FitOptions{})
	if err != nil {
		tb.Fatal(err)
	}
	return fits[0]
}

// mapError returns the mean squared error of a map at the checks, and the one that the field promises for them.
func mapError(tb testing.TB, field mission.Field, observations, checks []mission.Observation) (squared, promised float64) {
	tb.Helper()
	found, err := lipp.Predict(tb.Context(), &mission.Mission{Field: field, Observations: observations, Targets: targetsAt(checks)}, lipp.PredictOptions{})
	if err != nil {
		tb.Fatal(err)
	}
	for i, p := range found.Fields[0].Predictions {
		squared, promised = squared+(p.Mean-checks[i].Value)*(p.Mean-checks[i].Value), promised+p.Variance+field.Nugget+field.NoiseVariance
	}
	return squared / float64(len(checks)), promised / float64(len(checks))
}

func medianOf(values []float64) float64 { return slices.Sorted(slices.Values(values))[len(values)/2] }

func TestTwentySamplesGiveASoundMapAndAnHonestPromise(t *testing.T) {
	const trials = 50
	var losses, promises []float64
	covered := 0
	for seed := range uint64(trials) {
		truth := simulatedKinds[int(seed)%len(simulatedKinds)]
		samples := simulatedSamples(truth, seed, 220)
		fitted := fitTo(t, samples[:20])
		squared, promised := mapError(t, fitted.Field, samples[:20], samples[20:])
		best, _ := mapError(t, truth, samples[:20], samples[20:])
		losses, promises = append(losses, squared/best), append(promises, squared/promised)
		if factor, interval := math.Sqrt(squared/promised), fitted.Intervals.ErrorFactor; factor >= interval[0] && factor <= interval[1] {
			covered++
		}
	}
	loss, promise := stat.GeometricMean(losses, nil), medianOf(promises)
	t.Logf("squared error %.3f times that of the true field, and %.2f times the promised one; %d of %d within their interval", loss, promise, covered, trials)
	if loss > 1.1 || promise < 0.8 || promise > 1.25 || covered < 0.75*trials-0.5 {
		t.Fail()
	}
}

// BenchmarkMapTrial plays the whole job on 100 simulated fields: fit 30 samples, plan 30 more, read them, fit and map again.
func BenchmarkMapTrial(b *testing.B) {
	for b.Loop() {
		var losses, promises, stale []float64
		within := 0.0
		for seed := range uint64(100) {
			truth := simulatedKinds[int(seed)%len(simulatedKinds)]
			samples := simulatedSamples(truth, seed, 1530)
			pilot, sites, targets, checks := samples[:30], samples[30:430], samples[430:730], samples[730:]
			m := &mission.Mission{
				Field: fitTo(b, pilot).Field, Observations: pilot, Targets: targetsAt(targets), MaxSamples: new(30),
				Robots: []mission.Robot{{Start: "0", Mass: 1, MaxSamplesPerSite: 1, EnergyBudget: 1e12}},
			}
			for i, site := range sites {
				m.Sites = append(m.Sites, mission.Site{ID: strconv.Itoa(i), X: site.X, Y: site.Y})
			}
			made, err := lipp.Solve(b.Context(), m, lipp.Options{Method: lipp.Heuristic, Work: 30, Threads: 1})
			if err != nil {
				b.Fatal(err)
			}
			all := slices.Clone(pilot)
			for _, stop := range made.Routes[0].Stops {
				if site, _ := strconv.Atoi(stop.Site); stop.Samples > 0 {
					all = append(all, sites[site])
				}
			}
			squared, _ := mapError(b, fitTo(b, all).Field, all, checks)
			kept, _ := mapError(b, m.Field, all, checks)
			best, _ := mapError(b, truth, all, checks)
			promise := squared / (made.TypicalError*made.TypicalError + m.Field.Nugget + m.Field.NoiseVariance)
			if losses, promises, stale = append(losses, squared/best), append(promises, promise), append(stale, kept/squared); promise >= 0.5 && promise <= 2 {
				within++
			}
		}
		b.ReportMetric(stat.GeometricMean(losses, nil), "error/true-field's")
		b.ReportMetric(medianOf(promises), "error/promised")
		b.ReportMetric(within, "%within-2")
		b.ReportMetric(slices.Max(stale), "worst-stale")
	}
}
