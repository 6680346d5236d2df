package fit

import (
	"context"

	"github.com/lipp-planner/lipp/internal/field/gp"
)

// How a fit told noise, which repeats at a spot average away, from the nugget, which they share.
const (
	// NoiseUnknown means that nothing told them apart. All is then taken as nugget, so no gain is promised from repeats.
	NoiseUnknown     = "unknown"
	NoiseFromRepeats = "repeats"
	NoiseGiven       = "given"
)

// repeats is what is known of the noise. The likelihood sees only each spot's mean, so that laboratory
// duplicates, which nearly agree, cannot make the field look smooth.
type repeats struct {
	source string
	// noise is the variance between samples at a spot, and further the number of samples beyond the first at each.
	noise   float64
	further int
	// averaged is the mean of 1 / count over the spots.
	averaged float64
	// noisePart is the noise's part in nugget and noise together.
	noisePart float64
}

func (s *survey) measureRepeats(samplingError *float64) {
	const fewestRepeats = 3
	s.source, s.further = NoiseUnknown, len(s.values)-len(s.spots)
	for _, spot := range s.spots {
		s.averaged += 1 / float64(spot.Count*len(s.spots))
	}
	if samplingError != nil {
		s.source, s.noise = NoiseGiven, *samplingError**samplingError/(s.spread*s.spread)
	} else if s.further >= fewestRepeats {
		s.source = NoiseFromRepeats
		for i, value := range s.values {
			difference := value - s.spots[s.spotOf[i]].Mean
			s.noise += difference * difference / float64(s.further)
		}
	}
}

// weighRepeats finds, by a first rough fit, how much more the mean of several samples is worth than a single one.
func (s *survey) weighRepeats(ctx context.Context) {
	if s.further > 0 && s.noise > 0 {
		peak := s.newLikelihood(ctx, gp.Matern32).climb(axes{}).peak
		nugget, noise := s.split(peak.variance * peak.share())
		s.noisePart = noise / (nugget + noise)
	}
}

// errorOf returns the error variance of a spot's mean, over that of a single sample.
func (s *survey) errorOf(spot int) float64 {
	return 1 - s.noisePart + s.noisePart/float64(s.spots[spot].Count)
}

// split parts the fitted error variance of a single sample.
func (s *survey) split(fitted float64) (nugget, noise float64) {
	ofMeans := fitted * (1 - s.noisePart + s.noisePart*s.averaged)
	if nugget = ofMeans - s.noise*s.averaged; nugget >= 0 || s.source == NoiseGiven {
		return max(0, nugget), s.noise
	}
	// The repeats differ more than neighbours do, so both measure the noise. A few places are worth one repeat.
	const placesPerRepeat = 4
	trust := float64(s.further) / (float64(s.further) + float64(len(s.spots))/placesPerRepeat)
	return 0, trust*s.noise + (1-trust)*ofMeans/s.averaged
}
