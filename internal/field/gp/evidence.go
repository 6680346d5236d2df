package gp

import (
	"github.com/lipp-planner/lipp/internal/geo"
)

// MostSpots limits the different places that have been sampled. Their matrix then takes 1.6 GB.
const MostSpots = 20_000

// Spot is a place with the samples taken there. Their mean tells all that they do of the field.
type Spot struct {
	geo.Point
	Count int
	Mean  float64
}

// Pool gathers values by place, in the order of first appearance. It also returns each value's spot.
func Pool(places []geo.Point, values []float64) (spots []Spot, spotOf []int) {
	index := make(map[geo.Point]int, len(places))
	spotOf = make([]int, len(places))
	for i, place := range places {
		at, seen := index[place]
		if !seen {
			at, index[place] = len(spots), len(spots)
			spots = append(spots, Spot{Point: place})
		}
		spot := &spots[at]
		spot.Count++
		spot.Mean += (values[i] - spot.Mean) / float64(spot.Count)
		spotOf[i] = at
	}
	return spots, spotOf
}

// Places returns where the spots are.
func Places(spots []Spot) []geo.Point {
	places := make([]geo.Point, len(spots))
	for i, spot := range spots {
		places[i] = spot.Point
	}
	return places
}

// Evidence is what is known of a field before a plan. Its places are true ones, not stretched.
type Evidence struct {
	Kernel     Kernel
	Anisotropy Anisotropy
	// Noise is the error variance of each sample, and Nugget that of a part which all samples at one spot share.
	Noise, Nugget float64
	// Mean is the field's. When nil it is estimated from Measured, or taken as 0 without any.
	Mean     *float64
	Trend    Trend
	Measured []Spot
	// Pending samples have no values yet. They lower the variance, and leave the mean as it is.
	Pending []Spot
}
