package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/field/gp"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/geo/outlier"
	"github.com/lipp-planner/lipp/mission"
)

// survey is the data, with the values scaled to mean 0 and variance 1.
type survey struct {
	// field has the observations as given, less the copies.
	field  mission.NamedField
	copies int
	values []float64
	spread float64
	// The spots lie at places, and value i was measured at spotOf[i].
	spots  []gp.Spot
	places []geo.Point
	spotOf []int
	// extent is the diagonal of the places' bounds, and spacing the median distance to a nearest neighbour.
	extent, spacing float64
	repeats
	groups []group
	// columns holds, for each spot, the constant, the columns of the trend's terms, and last the spot's mean.
	columns [][]float64
	terms   []term
	termOf  []int // by column
}

const fewestPlaces = 3

func newSurvey(field *mission.NamedField, samplingError *float64) (*survey, error) {
	s := &survey{field: *field}
	// A row that repeats another's place and value is most likely a copy. Taken as a sample it would deny the noise.
	seen := map[mission.Observation]bool{}
	s.field.Observations = nil
	var all []float64
	for _, observation := range field.Observations {
		if all = append(all, observation.Value); !seen[observation] {
			s.field.Observations, s.values = append(s.field.Observations, observation), append(s.values, observation.Value)
		}
		seen[observation] = true
	}
	s.copies = len(all) - len(s.values)
	s.spots, _ = gp.Pool(field.ObservedPlaces(), all)
	if err := s.refusal(all); err != nil {
		return nil, err
	}
	var centre float64
	centre, s.spread = stat.PopMeanStdDev(s.values, nil)
	for i, value := range s.values {
		s.values[i] = (value - centre) / s.spread
	}
	s.spots, s.spotOf = gp.Pool(s.field.ObservedPlaces(), s.values)
	s.places = gp.Places(s.spots)
	s.extent, s.spacing = geo.Bounds(s.places).Diagonal(), spacingOf(s.places)
	for _, scale := range []float64{s.spread, s.extent, s.spacing} {
		if usable := scale > 1e-100 && scale < 1e100; !usable {
			return nil, fault.New("", "cannot fit: the values or coordinates are too large or too small to compute with").
				WithHint("look for a number that stands for a missing value, or change the unit")
		}
	}
	s.measureRepeats(samplingError)
	s.groups = newGroups(s.places)
	return s, s.addTrend()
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

// spacingOf returns the median distance to a nearest neighbour, from a sample of the places.
func spacingOf(places []geo.Point) float64 {
	const probes = 200
	tree, found := kdtree.New(places, nil), make([]kdtree.Found, 2)
	return outlier.Median(slices.Collect(slices.Chunk(places, 1+len(places)/probes)), func(run []geo.Point) float64 {
		return math.Sqrt(tree.Nearest(found, run[0])[1].Far)
	})
}
