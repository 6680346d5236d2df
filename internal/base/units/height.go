package units

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"
)

// The two feet of maps, in metres.
const (
	Foot       = 0.3048
	SurveyFoot = 1200.0 / 3937
)

var heightUnits = map[float64][]string{
	1:    {"m", "metre", "metres", "meter", "meters", "metros", "metri", "mètres", "masl", "mamsl", "msnm", "mnn", "м"},
	1000: {"km", "kilometre", "kilometres", "kilometer", "kilometers"},
	0.1:  {"dm", "decimetre", "decimetres", "decimeter", "decimeters"},
	0.01: {"cm", "centimetre", "centimetres", "centimeter", "centimeters"},
	1e-3: {"mm", "millimetre", "millimetres", "millimeter", "millimeters"},
	Foot: {"ft", "foot", "feet", "ift", "fasl", "ftasl", "ftmsl", "pies", "pieds", "fuß", "fuss"},

	SurveyFoot: {"usft", "ftus", "footus", "sft", "ussurveyfoot", "ussurveyfeet"},
	3 * Foot:   {"yd", "yard", "yards"},
	6 * Foot:   {"fathom", "fathoms"},
}

// OfHeight returns the metres in the unit that text names among other words, as "ft", "US survey foot"
// and "m a.s.l." do. It is 0 where text names none, or a rate such as "cm/s".
func OfHeight(text string) float64 {
	words := strings.FieldsFunc(strings.ToLower(text), func(r rune) bool { return !unicode.IsLetter(r) && r != '/' })
	if slices.Contains(words, "s") && strings.Contains(text, "-1") {
		return 0
	}
	for _, word := range words {
		for metres, names := range heightUnits {
			if !slices.Contains(names, word) {
				continue
			}
			if metres == Foot && (slices.Contains(words, "us") || slices.Contains(words, "survey")) {
				return SurveyFoot
			}
			return metres
		}
	}
	return 0
}

// Heights holds all that may say what unit a file's heights are in. Each is in metres, or 0 where it says nothing.
type Heights struct {
	Given      float64 // by the mission, for this file
	Stated     float64 // by a raster's band, a column's heading or the format itself
	Vertical   float64 // by a compound coordinate system
	Horizontal float64 // the unit of x and y
}

// Unit returns the first of them that speaks, or else the metre, and a warning where that is a guess or contradicted.
func (h Heights) Unit() (metres float64, warning string) {
	differ := func(a, b float64) bool { return a != 0 && b != 0 && math.Abs(a/b-1) > 1e-4 }
	switch own := cmp.Or(h.Stated, h.Vertical); {
	case differ(h.Given, own):
		warning = fmt.Sprintf("heights are read in %s, as height_unit says, though the file says %s", heightName(h.Given), heightName(own))
	case h.Given == 0 && differ(h.Stated, h.Vertical):
		warning = fmt.Sprintf("heights are read in %s, as stated with them, though the vertical system is in %s; height_unit sets another unit",
			heightName(h.Stated), heightName(h.Vertical))
	case h.Given == 0 && own == 0 && differ(h.Horizontal, 1):
		warning = fmt.Sprintf("heights are taken to be in the unit of its x and y, %s; if they are in metres, write {file: ..., height_unit: m}", heightName(h.Horizontal))
	}
	return cmp.Or(h.Given, h.Stated, h.Vertical, h.Horizontal, 1), warning
}

func heightName(metres float64) string {
	switch {
	case metres == 1:
		return "metres"
	case math.Abs(metres-Foot) < 1e-5:
		return "feet"
	}
	return fmt.Sprintf("units of %.6g m", metres)
}
