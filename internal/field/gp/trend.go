package gp

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/lipp-planner/lipp/internal/base/linalg"
	"github.com/lipp-planner/lipp/internal/geo"
)

// ErrUndetermined means that the measured spots cannot tell a trend's coefficients apart, and no prior does.
var ErrUndetermined = errors.New("the observations do not determine the trend")

// Covariate is a quantity that is known everywhere, and on which the field's mean depends.
type Covariate struct {
	// At returns its value at each place.
	At func(places []geo.Point) []float64
	// Classes is 0 for a number. Otherwise the values are 0 to Classes-1, and each class has a mean of its own.
	Classes int
	// PriorSD is the standard deviation of a normal prior, centred on 0, for the coefficient or for each
	// class's effect. 0 means no prior, as in universal kriging.
	PriorSD float64
	// Centre is the value at which the mean is known. It matters only when the mean is not estimated.
	Centre float64
}

// Trend is a mean that is linear in covariates.
type Trend []Covariate

// Determined reports whether samples at the places, with the priors, determine the mean and all coefficients.
func (t Trend) Determined(places []geo.Point) bool {
	b := newBasis(t, places, len(places) > 0)
	_, err := b.factorise(b.columns(places), len(places))
	return err == nil
}

// basis is the functions of place whose coefficients are estimated: the constant, if it is, and then the covariates'.
type basis struct {
	trend    Trend
	constant bool
	// precisions holds that of each coefficient's prior.
	precisions []float64
}

func newBasis(trend Trend, measured []geo.Point, constant bool) *basis {
	b := &basis{trend: slices.Clone(trend), constant: constant}
	if constant {
		b.precisions = []float64{0}
	}
	for i, c := range b.trend {
		if constant && c.Classes == 0 {
			// Any centre gives the same result then. This one keeps large offsets out of the sums.
			b.trend[i].Centre = stat.Mean(c.At(measured), nil)
		}
		precision := 0.0
		if c.PriorSD > 0 {
			precision = 1 / (c.PriorSD * c.PriorSD)
		}
		b.precisions = append(b.precisions, slices.Repeat([]float64{precision}, max(1, c.Classes)-c.firstClass())...)
	}
	return b
}

// firstClass is the first class with a coefficient. Without a prior, the constant stands for class 0.
func (c *Covariate) firstClass() int {
	if c.Classes > 0 && c.PriorSD == 0 {
		return 1
	}
	return 0
}

// columns returns each function's values at the places.
func (b *basis) columns(places []geo.Point) [][]float64 {
	var columns [][]float64
	if b.constant {
		columns = append(columns, slices.Repeat([]float64{1}, len(places)))
	}
	for _, c := range b.trend {
		if values := c.At(places); c.Classes > 0 {
			columns = append(columns, Indicators(values, c.Classes)[c.firstClass():]...)
		} else {
			columns = append(columns, slices.Clone(values))
			floats.AddConst(-c.Centre, columns[len(columns)-1])
		}
	}
	return columns
}

// Indicators returns a column for each class, which is 1 where the value is that class and 0 elsewhere.
func Indicators(values []float64, classes int) [][]float64 {
	columns := linalg.NewRows(classes, len(values))
	for i, value := range values {
		if class := int(value); class >= 0 && class < classes {
			columns[class][i] = 1
		}
	}
	return columns
}

// factorise returns the Cholesky factor of the coefficients' precision, given the first count entries of whitened columns.
func (b *basis) factorise(columns [][]float64, count int) (linalg.Triangle, error) {
	// A column of which the earlier ones leave less than this share depends on them, up to rounding.
	const independent = 1e-12
	var factor linalg.Triangle
	for i, column := range columns {
		row := make([]float64, i+1)
		for j := range row {
			row[j] = linalg.Dot(column[:count], columns[j])
		}
		whole := row[i]
		if factor = factor.Extend(row, b.precisions[i]); b.precisions[i] == 0 && !(row[i]*row[i] > independent*whole) {
			return nil, ErrUndetermined
		}
	}
	return factor, nil
}
