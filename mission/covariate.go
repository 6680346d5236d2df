package mission

import (
	"cmp"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/geo/kdtree"
	"github.com/lipp-planner/lipp/internal/read/raster"
)

const (
	maxCovariates = 20 // in one trend
	maxClasses    = 50 // of one covariate
)

// reading is a covariate at one place as its source has it: a number, or else a text, or neither.
type reading struct {
	number float64
	text   string
}

var noReading = reading{number: math.NaN()}

func (c reading) missing() bool { return math.IsNaN(c.number) && c.text == "" }

// label spells a number in one way, so that 1 and 1.0 are one class.
func (c reading) label() string { return cmp.Or(format.Float(c.number), c.text) }

// covariateSource reads a map at places on the mission's plane.
type covariateSource func(places []Point) ([]reading, error)

// pointwise makes a source of a map that cannot fail.
func pointwise(at func(Point) reading) covariateSource {
	return func(places []Point) ([]reading, error) { return mapSlice(places, at), nil }
}

func numberReading(value float64) reading { return reading{number: value} }

// ParseCovariate reads the short form that commands take: a column's name, x, y, elevation, a raster's path,
// RASTER:BAND, or FILE:COLUMN for polygons or points. A leading "class:" says that numbers are labels.
func ParseCovariate(text string) Covariate {
	var c Covariate
	text, c.Classes = strings.CutPrefix(text, "class:")
	if cut := strings.LastIndexByte(text, ':'); cut > 0 && filepath.Ext(text[:cut]) != "" {
		c.File, c.Value = text[:cut], text[cut+1:]
		if band, err := strconv.Atoi(c.Value); err == nil && band > 0 && raster.IsRaster(c.File) {
			c.Value, c.Band = "", band
		}
	} else if raster.IsRaster(text) {
		c.File = text
	} else {
		c.Name = text
	}
	c.Name = c.nameOrDefault()
	return c
}

func (c *Covariate) nameOrDefault() string {
	if c.Band > 0 {
		return cmp.Or(c.Name, c.Value, stem(c.File)+"_"+strconv.Itoa(c.Band))
	}
	return cmp.Or(c.Name, c.Value, stem(c.File))
}

func (c *Covariate) isCoordinate() bool {
	return (c.Name == "x" || c.Name == "y") && c.Values == nil && c.File == ""
}

// Mapped reports whether the covariate is known between the mission's places too.
func (c *Covariate) Mapped() bool { return c.source != nil || c.isCoordinate() }

// At returns the covariate at each place: from Values, or else from the map that it was loaded from,
// or else from the nearest place in Values.
func (c *Covariate) At(places []Point) []float64 {
	values := make([]float64, len(places))
	var open []int
	for i, p := range places {
		value, known := c.Values[p]
		switch {
		case known:
			values[i] = value
		case !c.isCoordinate():
			open = append(open, i)
		case c.Name == "x":
			values[i] = p.X
		default:
			values[i] = p.Y
		}
	}
	if open != nil && c.source != nil {
		open = c.fromSource(values, places, open)
	}
	if len(open) > 0 && len(c.Values) > 0 {
		known := c.knownPlaces()
		nearest := nearestOf(known)
		for _, i := range open {
			values[i] = c.Values[known[nearest(places[i])]]
		}
	}
	return values
}

// fromSource fills the values at the indices in open, and returns those where the map has none.
func (c *Covariate) fromSource(values []float64, places []Point, open []int) (stillOpen []int) {
	readings, err := c.source(mapSlice(open, func(i int) Point { return places[i] }))
	if err != nil {
		return open
	}
	for k, i := range open {
		if values[i] = c.valueOf(readings[k]); math.IsNaN(values[i]) {
			stillOpen = append(stillOpen, i)
		}
	}
	return stillOpen
}

// valueOf returns NaN for a reading that is missing, or of a class that no place of the mission has.
func (c *Covariate) valueOf(read reading) float64 {
	if !c.Classes {
		return read.number
	}
	if class := slices.Index(c.Labels, read.label()); class >= 0 {
		return float64(class)
	}
	return math.NaN()
}

func (c *Covariate) knownPlaces() []Point {
	return slices.SortedFunc(maps.Keys(c.Values), func(a, b Point) int { return cmp.Or(cmp.Compare(a.Y, b.Y), cmp.Compare(a.X, b.X)) })
}

// nearestOf returns a search for the index of the point nearest to a place. It is safe for concurrent use.
func nearestOf(points []Point) func(Point) int {
	tree := kdtree.New(points, nil)
	return func(p Point) int {
		var buffer [1]kdtree.Found
		return int(tree.Nearest(buffer[:0], p)[0].Index)
	}
}
