package mission

import (
	"cmp"
	"encoding/json"
	"math"
)

// Field is the Gaussian process that models a sampled quantity. Its figures are on the transformed scale.
type Field struct {
	// Kernel is squared_exponential, exponential, matern32, matern52 or spherical.
	Kernel      string  `json:"kernel"`
	Variance    float64 `json:"variance"`
	LengthScale float64 `json:"length_scale"`
	// NoiseVariance is the error of one sample, which further samples at the spot average away.
	NoiseVariance float64 `json:"noise_variance"`
	// Nugget is the variation between places, however close. All samples at one spot share it.
	Nugget float64 `json:"nugget,omitempty"`
	// Mean is estimated from the observations when nil.
	Mean       *float64    `json:"mean,omitempty"`
	Anisotropy *Anisotropy `json:"anisotropy,omitempty"`
	Trend      *Trend      `json:"trend,omitempty"`
	// Threshold, on the measured scale, weights each target by how undecided the observations leave it about that value.
	Threshold *float64 `json:"threshold,omitempty"`
}

// Anisotropy makes a field change more slowly in one direction.
type Anisotropy struct {
	// Angle is that of the main axis, in degrees clockwise from north. LengthScale holds along it.
	Angle float64 `json:"angle"`
	// Ratio is the length across the main axis over that along it: above 0 and at most 1.
	Ratio float64 `json:"ratio"`
}

// Observation is one sample measured earlier. Value is on the transformed scale.
type Observation struct{ X, Y, Value float64 }

// NamedField is one of the quantities that every sample is analysed for.
type NamedField struct {
	// Name is such as "zinc", and Unit that of the measured values, such as "mg/kg". Unit may be empty.
	Name, Unit string
	Field
	// Weight multiplies the field's variances in a plan's sum. 0 stands for 1 / Variance.
	Weight       float64
	Observations []Observation
	// Transform names what was applied to the observed values, such as "log"; empty for nothing.
	Transform string
}

// AllFields lists the mission's fields, whether it has Fields or a single Field, with every weight filled in.
// A single Field has the weight 1, and no name unless the mission or the column of its observations gives one.
func (m *Mission) AllFields() []NamedField {
	if len(m.Fields) == 0 {
		return []NamedField{{m.FieldName, m.FieldUnit, m.Field, 1, m.Observations, m.Transform}}
	}
	all := make([]NamedField, len(m.Fields))
	for i, f := range m.Fields {
		f.Weight = cmp.Or(f.Weight, 1/f.Variance)
		all[i] = f
	}
	return all
}

// ObservedPlaces returns the place of each observation.
func (f *NamedField) ObservedPlaces() []Point { return mapSlice(f.Observations, Observation.place) }

// Transformed returns a measured value on the field's scale. It is NaN or infinite where the transform has no value.
func (f *NamedField) Transformed(measured float64) float64 { return transformed(f.Transform, measured) }

// Measured is the reverse of [NamedField.Transformed].
func (f *NamedField) Measured(value float64) float64 {
	switch f.Transform {
	case "log":
		return math.Exp(value)
	case "log10":
		return math.Pow(10, value)
	case "log1p":
		return math.Expm1(value)
	case "sqrt":
		return max(0, value) * max(0, value)
	}
	return value
}

// Trend lists the covariates on which a field's mean depends.
type Trend []Covariate

// Covariates returns the trend's, or none for a nil trend.
func (t *Trend) Covariates() []Covariate {
	if t == nil {
		return nil
	}
	return *t
}

// Covariate is a quantity that is known at every place, such as height or soil type.
type Covariate struct {
	// Name is x, y, elevation, a column of the observations, sites and targets, or a label for File.
	Name string `json:"name"`
	// File is a raster, or polygons or points whose column Value holds the covariate. The rest say how to read it, as in a [Survey].
	// They all say where to load from: once loaded, Values counts.
	File     string            `json:"file,omitempty"`
	Value    string            `json:"value,omitempty"`
	Where    map[string]string `json:"where,omitempty"`
	X        string            `json:"x,omitempty"`
	Y        string            `json:"y,omitempty"`
	CRS      string            `json:"crs,omitempty"`
	Layer    string            `json:"layer,omitempty"`
	Encoding string            `json:"encoding,omitempty"`
	// Band is a raster's, from 1; 0 for the first.
	Band int `json:"band,omitempty"`
	// Classes says that the values are labels, each with a mean of its own.
	Classes bool `json:"classes,omitempty"`
	// PriorSD is the standard deviation that the coefficient, or each class's effect, has about 0 before any sample.
	// With 0 the observations alone estimate it, as in universal kriging.
	PriorSD float64 `json:"prior_sd,omitempty"`
	// Bend lets the slope change once along the covariate's range; nil for a straight line.
	Bend *Bend `json:"bend,omitempty"`

	// Values holds the covariate at the observations, the targets and the sites that can be sampled. It is nil for x and y.
	// The values of classes are indices into Labels.
	Values map[Point]float64 `json:"-"`
	Labels []string          `json:"-"`

	// source gives it at any other place, where it came from a map.
	source covariateSource
}

// Bend adds the term √((covariate - At)² + Width²) to a trend, with a coefficient whose prior has the standard deviation PriorSD.
type Bend struct {
	At      float64 `json:"at"`
	Width   float64 `json:"width"`
	PriorSD float64 `json:"prior_sd"`
}

// MarshalJSON writes a covariate as a mission takes it: its name alone, if that says all.
func (c Covariate) MarshalJSON() ([]byte, error) {
	if c.File == "" && !c.Classes && c.PriorSD == 0 && c.Bend == nil {
		return json.Marshal(c.Name)
	}
	type keys Covariate
	return json.Marshal(keys(c))
}

// UnmarshalJSON reads what MarshalJSON writes.
func (c *Covariate) UnmarshalJSON(data []byte) error {
	if *c = (Covariate{}); json.Unmarshal(data, &c.Name) == nil {
		return nil
	}
	type keys Covariate
	return json.Unmarshal(data, (*keys)(c))
}
