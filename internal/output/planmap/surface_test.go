package planmap

import (
	"context"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/lipp-planner/lipp/internal/compile"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/problem/objective"
	"github.com/lipp-planner/lipp/mission"
	"github.com/lipp-planner/lipp/plan"
)

// survey returns a mission on a square kilometre far from the origin, and a plan that samples its first sites.
func survey(kernel string, length float64, sites, observations, sampled int) (*mission.Mission, *plan.Plan) {
	random := rand.New(rand.NewPCG(1, uint64(observations)))
	place := func() (x, y float64) { return 500_000 + 1000*random.Float64(), 5_000_000 + 1000*random.Float64() }
	m := &mission.Mission{
		Field:  mission.Field{Kernel: kernel, Variance: 2, LengthScale: length, NoiseVariance: 0.2},
		Robots: []mission.Robot{{Name: "rover", Start: "0", Mass: 1, SampleMass: 0.1, MaxSamplesPerSite: 3, EnergyBudget: 1e9}},
	}
	route := plan.Route{Robot: "rover"}
	for i := range sites {
		x, y := place()
		m.Sites = append(m.Sites, mission.Site{ID: strconv.Itoa(i), X: x, Y: y})
		if i < sampled {
			route.Stops = append(route.Stops, plan.Stop{Site: strconv.Itoa(i), X: x, Y: y, Samples: 1 + i%3, Load: float64(i)})
		}
	}
	m.Sites[sites-1].Taken = 2
	for range observations {
		x, y := place()
		m.Observations = append(m.Observations, mission.Observation{X: x, Y: y, Value: random.Float64()})
	}
	return m, &plan.Plan{Routes: []plan.Route{route}}
}

// worstError compares the surface with the planner's own variances on a coarse part of the map's grid.
func worstError(t *testing.T, m *mission.Mission, p *plan.Plan) float64 {
	t.Helper()
	b := &Basemap{frame: newFrame(m, p)}
	u := &Field{field: m.AllFields()[0], prior: b.surfaceGrid(m.Field.LengthScale)}
	g := &u.prior
	g.rows, g.origin.Y = 2*tileSide-1, 0
	counts := make([]int, len(m.Sites))
	for i, stop := range p.Routes[0].Stops {
		counts[i] = stop.Samples
	}
	drawn, err := b.expectedErrors(t.Context(), m, u, counts)
	if err != nil {
		t.Fatal(err)
	}
	const every = 13
	for i := 0; i < len(drawn); i += every {
		at := b.frame.onPlane(g.place(i%g.columns, i/g.columns))
		m.Targets = append(m.Targets, mission.Target{X: at.X, Y: at.Y, Weight: 1})
	}
	numbers, err := compile.Problem(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	worst := 0.0
	for i, want := range objective.Variances(numbers.Objective[0], counts) {
		worst = max(worst, math.Abs(drawn[i*every]*drawn[i*every]-want)/m.Field.Variance)
	}
	return worst
}

func TestSurfaceIsThePlannersVariance(t *testing.T) {
	for _, kernel := range gp.ShapeNames {
		for _, mean := range []*float64{nil, new(0.5)} {
			for _, observations := range []int{0, 1, 40} {
				m, p := survey(kernel, 150, 30, observations, 12)
				if m.Field.Mean = mean; observations == 40 {
					m.Field.Nugget, m.Field.Anisotropy, m.Field.Trend = 0.3, &mission.Anisotropy{Angle: 30, Ratio: 0.5}, &mission.Trend{{Name: "x", PriorSD: 0.01}}
				}
				if worst := worstError(t, m, p); worst > 1e-8 {
					t.Errorf("%s, %d observations, known mean %t: off by %g", kernel, observations, mean != nil, worst)
				}
			}
		}
	}
}

func TestSurfaceFromNeighbourhoodsIsClose(t *testing.T) {
	for _, kernel := range []string{"exponential", "matern52", "squared_exponential"} {
		for _, length := range []float64{25, 120, 600} {
			m, p := survey(kernel, length, 150, 700, 140)
			if kernel == "exponential" {
				m.Field.Nugget, m.Field.Anisotropy, m.Field.Trend = 0.5, &mission.Anisotropy{Angle: 30, Ratio: 0.5}, &mission.Trend{{Name: "x"}}
			}
			worst := worstError(t, m, p)
			t.Logf("%s, length %g: off by %.4f of the field's variance", kernel, length, worst)
			if worst > 0.05 {
				t.Errorf("%s, length %g: off by %g, which is half a band", kernel, length, worst)
			}
		}
	}
}

func TestDrawingEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	m, p := survey("exponential", 100, 10, 10, 3)
	if _, err := New(ctx, m, p); err == nil {
		t.Error("no error")
	}
}

func BenchmarkLargeMap(b *testing.B) {
	m, p := survey("matern32", 30, 10_000, 5000, 500)
	for b.Loop() {
		a, err := New(b.Context(), m, p)
		if err != nil {
			b.Fatal(err)
		}
		drawn, err := a.Draw(b.Context(), m, p, Overlay{})
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(float64(len(drawn.Whole())+len(drawn.Small(0, false))+len(drawn.Small(0, true)))/1e6, "MB")
	}
}
