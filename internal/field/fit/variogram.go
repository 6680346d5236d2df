package fit

import (
	"slices"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

// Bin is one point of the sample variogram.
type Bin struct {
	// Distance is the mean over the Pairs of places, and Semivariance half their mean squared difference.
	Distance     float64 `json:"distance"`
	Semivariance float64 `json:"semivariance"`
	Pairs        int     `json:"pairs"`
}

// variogram is that of what the trend leaves, at the distances that would be as far along the main axis.
// It uses the customary 15 bins out to a third of the extent, or all of it when there are few places.
func (s *survey) variogram(coefficients []float64, anisotropy gp.Anisotropy) []Bin {
	places, residuals := anisotropy.Stretch(s.places), slices.Clone(s.columns[len(coefficients)])
	for c, coefficient := range coefficients {
		linalg.AddScaled(residuals, -coefficient, s.columns[c])
	}
	extent := geo.Bounds(places).Diagonal()
	bins, cutoff := make([]Bin, 15), extent/3
	if len(places) < 30 {
		bins, cutoff = bins[:8], extent*1.001
	}
	// A spot's own scatter is added back, so that repeats do not hide the noise.
	scatter := make([]float64, len(s.spots))
	for i, value := range s.values {
		spot := s.spots[s.spotOf[i]]
		scatter[s.spotOf[i]] += (value - spot.Mean) * (value - spot.Mean) / float64(spot.Count)
	}
	for i, a := range places {
		for j, b := range places[:i] {
			distance := a.Distance(b)
			if at := int(distance / cutoff * float64(len(bins))); at < len(bins) {
				bins[at].Pairs++
				bins[at].Distance += distance
				bins[at].Semivariance += (residuals[i]-residuals[j])*(residuals[i]-residuals[j]) + scatter[i] + scatter[j]
			}
		}
	}
	bins = slices.DeleteFunc(bins, func(bin Bin) bool { return bin.Pairs == 0 })
	for i := range bins {
		bins[i].Distance /= float64(bins[i].Pairs)
		bins[i].Semivariance *= s.spread * s.spread / float64(2*bins[i].Pairs)
	}
	return bins
}
