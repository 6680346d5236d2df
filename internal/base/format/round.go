package format

import "math"

// RoundDown returns the largest of 1, 2 or 5 times a power of ten that is at most value, which must be positive.
func RoundDown(value float64) float64 {
	value *= 1 + 1e-9
	power := math.Pow(10, math.Floor(math.Log10(value)))
	for _, factor := range []float64{5, 2} {
		if factor*power <= value {
			return factor * power
		}
	}
	return power
}

// RoundValues returns the ticks of an axis from low to high: the multiples of a round step.
// The range holds at least steps of them, and at most 2.5 times as many.
func RoundValues(low, high, steps float64) (values []float64) {
	step := RoundDown((high - low) / steps)
	for i := range int(2.5*steps) + 2 {
		// Adding 0 turns -0 into 0.
		if value := (math.Ceil(low/step-1e-9)+float64(i))*step + 0; value <= high+1e-9*step {
			values = append(values, value)
		}
	}
	return values
}
