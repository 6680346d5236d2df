package units

import (
	"math"
	"strconv"
	"strings"
)

// Place is a pair of coordinates from a command line.
type Place struct {
	X, Y float64
	// Degrees says that X is a longitude and Y a latitude.
	Degrees bool
}

// ParsePlace reads "lon=5.74,lat=50.97" or "x=120,y=45", in either order, or the same as a mission writes it.
// Bare pairs are not taken, since half the world puts the latitude first.
func ParsePlace(text string) (Place, bool) {
	words := strings.FieldsFunc(strings.ToLower(text), func(c rune) bool { return strings.ContainsRune("{}=:, ", c) })
	values := map[string]float64{}
	for i := 0; len(words) == 4 && i < len(words); i += 2 {
		if value, err := strconv.ParseFloat(words[i+1], 64); err == nil && math.Abs(value) < math.MaxFloat32 {
			values[words[i]] = value
		}
	}
	for _, names := range [][2]string{{"x", "y"}, {"lon", "lat"}} {
		x, hasX := values[names[0]]
		if y, hasY := values[names[1]]; hasX && hasY {
			return Place{x, y, names[0] == "lon"}, true
		}
	}
	return Place{}, false
}
