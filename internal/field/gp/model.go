package gp

import "github.com/lipp-planner/lipp/internal/base/linalg"

// LeastNoise is the smallest noise variance in use, as a share of the kernel's variance.
// It keeps coincident sites from making a singular matrix.
const LeastNoise = 1e-12

// Model is the field at the sites and targets before the plan's samples. It is safe for concurrent reading.
type Model struct {
	Kernel Kernel
	// Noise is the error variance of one sample (σ² in the paper).
	Noise          float64
	Sites, Targets []Point
	Weights        []float64 // one for each target
	// SitesKnown and TargetsKnown hold what earlier observations tell of each place; nil without observations.
	SitesKnown, TargetsKnown []Known
	// Earlier lists those observations.
	Earlier []Spot
}

// Known is a place's share in earlier observations. The covariance of two places is
// the kernel's, less the dot product of their Explained, plus the product of their MeanError.
type Known struct {
	Explained []float64
	// MeanError is what estimating the mean adds; 0 when the mean is given.
	MeanError float64
}

func (a Known) change(b Known) float64 {
	return a.MeanError*b.MeanError - linalg.Dot(a.Explained, b.Explained)
}

// NewModel returns the field without observations.
func NewModel(kernel Kernel, noise float64, sites, targets []Point, weights []float64) *Model {
	return &Model{Kernel: kernel, Noise: max(noise, LeastNoise*kernel.Variance), Sites: sites, Targets: targets, Weights: weights}
}

// Noiseless reports whether one sample tells all that a site can.
func (m *Model) Noiseless() bool { return m.Noise <= LeastNoise*m.Kernel.Variance }

// SiteSite returns the covariance of sites u and v.
func (m *Model) SiteSite(u, v int) float64 {
	covariance := m.Kernel.At(m.Sites[u].Distance(m.Sites[v]))
	if m.SitesKnown != nil {
		covariance += m.SitesKnown[u].change(m.SitesKnown[v])
	}
	return covariance
}

// SiteTarget returns the covariance of site v and target t.
func (m *Model) SiteTarget(v, t int) float64 {
	covariance := m.Kernel.At(m.Sites[v].Distance(m.Targets[t]))
	if m.SitesKnown != nil {
		covariance += m.SitesKnown[v].change(m.TargetsKnown[t])
	}
	return covariance
}

// TargetVariance returns the variance at target t, unweighted.
func (m *Model) TargetVariance(t int) float64 {
	if m.TargetsKnown == nil {
		return m.Kernel.Variance
	}
	return max(0, m.Kernel.Variance+m.TargetsKnown[t].change(m.TargetsKnown[t]))
}

// Prior returns the objective before any sample.
func (m *Model) Prior() float64 {
	total := 0.0
	for t, weight := range m.Weights {
		total += weight * m.TargetVariance(t)
	}
	return total
}
