// Package gp is the Gaussian process that models the field: kernels, covariances and posteriors.
package gp

import "math"

// Shape is the way in which correlation falls with distance.
type Shape int

// The shapes, in the order of ShapeNames.
const (
	SquaredExponential Shape = iota
	Exponential
	Matern32
	Matern52
	Spherical
)

// ShapeNames holds each Shape's name in a mission.
var ShapeNames = []string{"squared_exponential", "exponential", "matern32", "matern52", "spherical"}

func (s Shape) String() string { return ShapeNames[s] }

// Kernel gives the field's covariance between two places.
type Kernel struct {
	Shape            Shape
	Variance, Length float64
}

// At returns the covariance of two places that are distance apart.
func (k Kernel) At(distance float64) float64 {
	// Past this many lengths every shape is below 1e-100. Stopping keeps slow subnormal numbers out of the searches.
	const uncorrelated = 240
	r := distance / k.Length
	if r > uncorrelated {
		return 0
	}
	switch k.Shape {
	case SquaredExponential:
		if r*r/2 > uncorrelated {
			return 0
		}
		return k.Variance * math.Exp(-r*r/2)
	case Exponential:
		return k.Variance * math.Exp(-r)
	case Matern32:
		r *= math.Sqrt(3)
		return k.Variance * (1 + r) * math.Exp(-r)
	case Matern52:
		r *= math.Sqrt(5)
		return k.Variance * (1 + r + r*r/3) * math.Exp(-r)
	default:
		if r >= 1 {
			return 0
		}
		return k.Variance * (1 - 1.5*r + 0.5*r*r*r)
	}
}
