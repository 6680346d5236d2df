package study

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/mission"
)

// The experiments' setting. The paper leaves most of it out; the figures are those of its authors' public code.
const (
	diskRadius, targetCount    = 0.45, 5
	lengthScale, noiseVariance = 0.2, 0.05
	mostSamples                = 3
	slopeFactor                = 0.05
	// UsualBudget is LIPP's energy and the baselines' distance, since the robot's own mass is 1.
	UsualBudget = 2.0
	// figure2Distance is the baselines' distance in Figure 2.
	figure2Distance = 1.75
)

var (
	diskCentre   = geo.Point{X: 0.5, Y: 0.5}
	figure2Sites = [][2]float64{
		{0.46, 0.54}, {0.3, 0.1}, {0.5, 0.85}, {0.84, 0.72}, {0.42, 0.67}, {0.29, 0.66}, {0.21, 0.92}, {0.13, 0.31}, {0.62, 0.17},
	}
	figure2Targets = [][2]float64{{0.22, 0.8}, {0.35, 0.78}, {0.32, 0.59}, {0.58, 0.63}, {0.78, 0.42}}
)

// Scenario names one graph with its targets. Number 0 is the paper's Figure 2.
type Scenario struct {
	Seed    uint64
	Number  int
	Sites   int
	Density float64
}

func bump(x, y, centreX, centreY, sharpness float64) float64 {
	return math.Exp(-sharpness * ((x-centreX)*(x-centreX) + (y-centreY)*(y-centreY)))
}

// height is the ground of every scenario.
func height(x, y float64) float64 {
	return 0.25*math.Sin(2*math.Pi*(x-0.2))*math.Cos(2*math.Pi*(y+0.1)) +
		0.4*bump(x, y, 0.45, 0.55, 6) + 0.3*bump(x, y, 0.7, 0.4, 8) + 0.04*math.Sin(30*x)*math.Cos(20*y)
}

// trueField is what the samples measure in every scenario.
func trueField(x, y float64) float64 {
	return math.Cos(3*math.Pi*x)*math.Sin(3*math.Pi*y) + 0.5*bump(x, y, 0.3, 0.7, 10)
}

// The uses of random numbers, each of which has a stream of its own.
const (
	placesStream = iota
	noiseStream
)

func (s Scenario) random(stream uint64) *rand.Rand {
	var seed [32]byte
	for i, part := range []uint64{s.Seed, uint64(s.Number), uint64(s.Sites), stream} {
		binary.LittleEndian.PutUint64(seed[8*i:], part)
	}
	return rand.New(rand.NewChaCha8(seed))
}

// Check refuses a scenario that no study could have.
func (s Scenario) Check() error {
	return cmp.Or(within("sites", []int{s.Sites}, 2, mostSites), within("density", []float64{s.Density}, 0, 1))
}

// Mission returns the scenario as a mission for LIPP.
func (s Scenario) Mission(sampleMass, energy float64) *mission.Mission {
	m := &mission.Mission{
		Rules: mission.Strict, Terrain: mission.Terrain{Alpha: slopeFactor},
		Field: mission.Field{Kernel: gp.SquaredExponential.String(), Variance: 1, LengthScale: lengthScale, NoiseVariance: noiseVariance},
	}
	sites, targets, id := figure2Sites, figure2Targets, func(site int) string { return string(rune('a' + site)) }
	if s.Number > 0 {
		random := s.random(placesStream)
		sites, targets, id = inDisk(random, s.Sites), inDisk(random, targetCount), func(site int) string { return "s" + strconv.Itoa(site) }
		for _, pair := range s.pairs(random) {
			from, to := id(pair[0]), id(pair[1])
			m.Edges = append(m.Edges, mission.Edge{From: from, To: to}, mission.Edge{From: to, To: from})
		}
	}
	for i, site := range sites {
		m.Sites = append(m.Sites, mission.Site{ID: id(i), X: site[0], Y: site[1], Z: rounded(height(site[0], site[1]))})
	}
	for _, target := range targets {
		m.Targets = append(m.Targets, mission.Target{X: target[0], Y: target[1], Weight: 1})
	}
	m.Robots = []mission.Robot{{
		Name: "rover", Start: id(0), End: id(len(sites) - 1), Mass: 1, SampleMass: sampleMass, MaxSamplesPerSite: mostSamples, EnergyBudget: energy,
	}}
	return m
}

// rounded keeps missions readable, and the same on processors whose last bits differ.
func rounded(value float64) float64 { return math.Round(value*1e4) / 1e4 }

func inDisk(random *rand.Rand, count int) [][2]float64 {
	points := make([][2]float64, count)
	for i := range points {
		radius := diskRadius * math.Sqrt(random.Float64())
		sin, cos := math.Sincos(2 * math.Pi * random.Float64())
		points[i] = [2]float64{rounded(diskCentre.X + radius*cos), rounded(diskCentre.Y + radius*sin)}
	}
	return points
}

// pairs returns the sites that are joined both ways: the start and the end with all, and a share of the other pairs.
func (s Scenario) pairs(random *rand.Rand) [][2]int {
	var kept, others [][2]int
	for a := range s.Sites {
		for b := a + 1; b < s.Sites; b++ {
			if a == 0 || b == s.Sites-1 {
				kept = append(kept, [2]int{a, b})
			} else {
				others = append(others, [2]int{a, b})
			}
		}
	}
	random.Shuffle(len(others), func(i, j int) { others[i], others[j] = others[j], others[i] })
	kept = append(kept, others[:int(math.Round(s.Density*float64(len(others))))]...)
	slices.SortFunc(kept, func(p, q [2]int) int { return slices.Compare(p[:], q[:]) })
	return kept
}
