package gp

import (
	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/geo"
)

// LeastNoise is the smallest noise variance in use, as a share of the kernel's variance.
// It keeps coincident sites from making a singular matrix.
const LeastNoise = 1e-12

// Model is the field at the sites and targets before the plan's samples. It is safe for concurrent reading.
type Model struct {
	Covariance
	// Noise is the error variance of one sample (σ² in the paper).
	Noise   float64
	Weights []float64 // one for each target
}

// Covariance is a stationary kernel, plus a nugget, plus what earlier observations change.
//
// A site's value is the smooth field plus the nugget of its spot, which all samples there share.
// A target's value is the smooth field alone.
type Covariance struct {
	Kernel Kernel
	Nugget float64
	// Sites and Targets are stretched so that the kernel is the same in all directions. They are not for travel.
	Sites, Targets []geo.Point
	// SitesKnown and TargetsKnown hold what earlier observations tell of each place; nil without observations.
	SitesKnown, TargetsKnown []Known
	// Earlier lists those observations.
	Earlier []Spot
}

// Known is a place's share in earlier observations. The covariance of two places is
// the kernel's, less the dot product of their Explained, plus that of their TrendError.
type Known struct {
	Explained []float64
	// TrendError is what estimating the mean and the trend adds, one entry a coefficient; empty when they are given.
	TrendError []float64
}

func (a Known) change(b Known) float64 {
	return linalg.Dot(a.TrendError, b.TrendError) - linalg.Dot(a.Explained, b.Explained)
}

// NewModel returns the field without observations.
func NewModel(kernel Kernel, noise float64, sites, targets []geo.Point, weights []float64) *Model {
	return &Model{Covariance{Kernel: kernel, Sites: sites, Targets: targets}, max(noise, LeastNoise*kernel.Variance), weights}
}

// ErrorVariance returns the error variance of the mean of so many samples at a site, about the site's value.
func (m *Model) ErrorVariance(count int) float64 { return m.Noise / float64(count) }

// TargetWeights returns how much each target's variance counts.
func (m *Model) TargetWeights() []float64 { return m.Weights }

// Structure returns what the covariances are made of.
func (c *Covariance) Structure() *Covariance { return c }

// SiteSite returns the covariance of sites u and v.
func (c *Covariance) SiteSite(u, v int) float64 {
	covariance := c.Kernel.At(c.Sites[u].Distance(c.Sites[v]))
	if c.Sites[u] == c.Sites[v] {
		covariance += c.Nugget
	}
	if c.SitesKnown != nil {
		covariance += c.SitesKnown[u].change(c.SitesKnown[v])
	}
	return covariance
}

// SiteTarget returns the covariance of site v and target t.
func (c *Covariance) SiteTarget(v, t int) float64 {
	covariance := c.Kernel.At(c.Sites[v].Distance(c.Targets[t]))
	if c.SitesKnown != nil {
		covariance += c.SitesKnown[v].change(c.TargetsKnown[t])
	}
	return covariance
}

// TargetVariance returns the variance at target t, unweighted.
func (c *Covariance) TargetVariance(t int) float64 {
	if c.TargetsKnown == nil {
		return c.Kernel.Variance
	}
	return max(0, c.Kernel.Variance+c.TargetsKnown[t].change(c.TargetsKnown[t]))
}
