package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
)

// survey is the data, with the values scaled to mean 0 and variance 1.
type survey struct {
	values []float64
	spots  []gp.Spot
	spotOf []int
	// centre and spread undo the scaling.
	centre, spread float64
	// within is the sum of the values' squared differences from their spots' means.
	within float64
	// extent is the diagonal of the places' bounds, and spacing the median distance to a nearest neighbour.
	extent, spacing float64
	copies          int
	positive        bool
}

const fewestPlaces = 3

func newSurvey(places []geo.Point, values []float64) (*survey, error) {
	s := &survey{}
	s.spots, s.spotOf = gp.Pool(places, values)
	if err := s.refusal(values); err != nil {
		return nil, err
	}
	// Repeats that all agree exactly are copied rows. Taken as samples they would prove that there is no noise.
	if s.scatter(values) == 0 {
		s.copies = len(values) - len(s.spots)
		places, values = nil, nil
		for _, spot := range s.spots {
			places, values = append(places, spot.Point), append(values, spot.Mean)
		}
	}
	s.positive = slices.Min(values) > 0
	s.centre, s.spread = stat.PopMeanStdDev(values, nil)
	for _, value := range values {
		s.values = append(s.values, (value-s.centre)/s.spread)
	}
	s.spots, s.spotOf = gp.Pool(places, s.values)
	s.within = s.scatter(s.values)
	s.measure()
	for _, scale := range []float64{s.spread, s.extent, s.spacing} {
		if usable := scale > 1e-100 && scale < 1e100; !usable {
			return nil, fault.New("", "cannot fit: the values or coordinates are too large or too small to compute with").
				WithHint("look for a number that stands for a missing value, or change the unit")
		}
	}
	return s, nil
}

func (s *survey) refusal(values []float64) error {
	switch {
	case len(values) < fewestPlaces:
		return fault.New("", "cannot fit: too few samples (%d)", len(values)).
			WithHint("a fit needs samples at %d places at the very least, and 30 or more to be of use", fewestPlaces)
	case len(s.spots) == 1:
		return fault.New("", "cannot fit: all %d samples are at one spot, so they say nothing about change with distance", len(values)).
			WithHint("check the coordinate columns, and that the coordinates have not been rounded")
	case len(s.spots) < fewestPlaces:
		return fault.New("", "cannot fit: the samples are at only %d places", len(s.spots)).
			WithHint("a fit needs %d at the very least, and 30 or more to be of use", fewestPlaces)
	case len(s.spots) > gp.MostSpots:
		return fault.New("", "cannot fit: %d places are more than the limit of %d", len(s.spots), gp.MostSpots).
			WithHint("filter the rows, or average those that lie close together")
	case slices.Min(values) == slices.Max(values):
		return fault.New("", "cannot fit: all %d values are equal, so there is no variation to model", len(values)).
			WithHint("check the value column and the filters")
	}
	return nil
}

func (s *survey) scatter(values []float64) float64 {
	sum := 0.0
	for i, value := range values {
		difference := value - s.spots[s.spotOf[i]].Mean
		sum += difference * difference
	}
	return sum
}

func (s *survey) measure() {
	const probes = 200
	low, high := bounds(s.spots)
	s.extent = low.Distance(high)
	var gaps []float64
	for i := 0; i < len(s.spots); i += 1 + len(s.spots)/probes {
		gap := math.Inf(1)
		for j, other := range s.spots {
			if j != i {
				gap = min(gap, other.Distance(s.spots[i].Point))
			}
		}
		gaps = append(gaps, gap)
	}
	slices.Sort(gaps)
	s.spacing = gaps[len(gaps)/2]
}

func bounds(spots []gp.Spot) (low, high geo.Point) {
	low, high = spots[0].Point, spots[0].Point
	for _, spot := range spots {
		low = geo.Point{X: min(low.X, spot.X), Y: min(low.Y, spot.Y)}
		high = geo.Point{X: max(high.X, spot.X), Y: max(high.Y, spot.Y)}
	}
	return low, high
}

func (s *survey) skew() float64 { return stat.Moment(3, s.values, nil) }

// restoreScale takes a candidate from the scaled values back to the user's.
func (s *survey) restoreScale(c *Candidate) {
	c.Kernel.Variance *= s.spread * s.spread
	c.Noise *= s.spread * s.spread
	c.Mean = s.centre + c.Mean*s.spread
	c.LeaveOneOut *= s.spread
	c.LogLikelihood -= float64(len(s.values)) * math.Log(s.spread)
}

// Bin is one point of the sample variogram.
type Bin struct {
	// Distance is the mean over the Pairs of places, and Semivariance half their mean squared difference.
	Distance     float64 `json:"distance"`
	Semivariance float64 `json:"semivariance"`
	Pairs        int     `json:"pairs"`
}

// variogram uses the customary 15 bins out to a third of the extent, or all of it when there are few places.
func (s *survey) variogram() []Bin {
	bins, cutoff := make([]Bin, 15), s.extent/3
	if len(s.spots) < 30 {
		bins, cutoff = bins[:8], s.extent*1.001
	}
	// A spot's own scatter is added back, so that repeats do not hide the noise.
	scatter := make([]float64, len(s.spots))
	for i, value := range s.values {
		spot := s.spots[s.spotOf[i]]
		scatter[s.spotOf[i]] += (value - spot.Mean) * (value - spot.Mean) / float64(spot.Count)
	}
	for i, a := range s.spots {
		for j, b := range s.spots[:i] {
			distance := a.Distance(b.Point)
			if at := int(distance / cutoff * float64(len(bins))); at < len(bins) {
				bins[at].Pairs++
				bins[at].Distance += distance
				bins[at].Semivariance += (a.Mean-b.Mean)*(a.Mean-b.Mean) + scatter[i] + scatter[j]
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
