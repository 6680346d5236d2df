package table

import (
	"math"
	"slices"
	"strings"

	"golang.org/x/text/width"

	"github.com/lipp-planner/lipp/internal/base/format"
	"github.com/lipp-planner/lipp/internal/base/lazy"
)

// Angle is a longitude or latitude as people write it.
type Angle struct {
	Degrees float64 // with the sign that was written, and not yet that of the hemisphere
	// Hemisphere is N, S, E or W, or 0 for none. O stands for itself: it is west in Spanish,
	// Portuguese and French, but east in German and Dutch.
	Hemisphere byte
	Parts      int  // 1 for degrees alone, 2 with minutes, 3 with seconds
	Marked     bool // a degree sign or word shows that this is an angle
}

// hemisphereWords holds the words for N, S, E, W and O.
var hemisphereWords = [][]string{
	{"n", "north", "northern", "nord", "norte", "noord", "nb", "с", "сш", "北", "北緯", "北纬"},
	{"s", "south", "southern", "sud", "süd", "sur", "sul", "zuid", "z", "zb", "ю", "юш", "南", "南緯", "南纬"},
	{"e", "east", "eastern", "est", "este", "leste", "l", "ost", "oost", "öst", "ø", "ö", "ol", "в", "вд", "東", "东", "東経", "东经"},
	{"w", "west", "western", "ouest", "oeste", "ovest", "vest", "v", "wl", "з", "зд", "西", "西経", "西经"},
	{"o"},
}

// Hemisphere returns the letter for a word such as "S", "west" or "Sur", as in [Angle], or 0.
func Hemisphere(word string) byte {
	word = format.Key(word)
	for i, words := range hemisphereWords {
		if slices.Contains(words, word) {
			return "NSEWO"[i]
		}
	}
	return 0
}

// angleUnits holds the words for degrees, minutes and seconds, the longer before those that they start with.
var angleUnits = [3][]string{
	{"degrees", "degree", "degrés", "deg", "grados", "graus", "grad", "gr", "d", "g", "度"},
	{"minutes", "minutos", "minute", "min", "m", "分"},
	{"seconds", "segundos", "second", "secs", "sec", "seg", "sek", "s", "秒"},
}

const (
	degreeSigns = "°º˚⁰ᵒ*^"
	angleMarks  = degreeSigns + "'\"′″‘’‚‛“”„ʹʺʼ´`:_-.,; \u00a0\u202f\u2009Â"
)

var (
	angleNumber = lazy.Regexp(`\d+(?:[.,]\d+)?`)
	// Astronomers put the mark before the fraction, as in 43".6, and some forms have only points, as in 46.46.43,6.
	markBeforeFraction = lazy.Regexp(`(\d)(['"′″°]+)(\.\d+)`)
	dottedAngle        = lazy.Regexp(`^(\D*\d{1,3})\.(\d\d)\.(\d\d(?:[.,]\d+)?\D*)$`)
	minusSigns         = strings.NewReplacer("−", "-", "–", "-")
)

// ParseAngle reads forms such as 46°46'43.6"N, 46d46m43.6sN, "46 deg 46.727'", "S 33 27" and "117.08 W".
func ParseAngle(text string) (angle Angle, ok bool) {
	const longest = 60
	if len(text) > longest {
		return angle, false
	}
	text = dottedAngle().ReplaceAllString(markBeforeFraction().ReplaceAllString(minusSigns.Replace(width.Fold.String(text)), "$1$3$2"), "$1 $2 $3")
	numbers, gaps := angleNumber().FindAllString(text, -1), angleNumber().Split(text+" ", -1)
	if len(numbers) == 0 || len(numbers) > 3 || len(gaps) != len(numbers)+1 || strings.HasSuffix(gaps[0], ".") && len(gaps[0]) < 3 {
		return angle, false
	}
	for i, number := range numbers {
		value, err := ParseDecimal(number)
		if err != nil || i > 0 && value > 60 || i < len(numbers)-1 && value != math.Trunc(value) {
			return angle, false
		}
		angle.Degrees += value / math.Pow(60, float64(i))
	}
	angle.Parts, angle.Marked = len(numbers), strings.ContainsAny(gaps[1], degreeSigns)
	minuteWord := ""
	for i, gap := range gaps {
		word := strings.Map(func(r rune) rune {
			if strings.ContainsRune(angleMarks, r) || r == '+' && i == 0 {
				return -1
			}
			return r
		}, gap)
		rest := strings.ToLower(word)
		switch {
		case i == 1 && rest == "o" && len(numbers) > 1: // for want of a degree sign
			rest, angle.Marked = "", true
		case i == 3 && Hemisphere(word) != 0 && !endsInSeconds(gap, minuteWord):
		case i > 0:
			rest = cutUnit(rest, angleUnits[i-1])
			angle.Marked = angle.Marked || i == 1 && len(rest) < len(word)
		}
		if i == 2 && rest == "" {
			minuteWord = word
		}
		if rest != "" {
			if angle.Hemisphere != 0 || Hemisphere(rest) == 0 {
				return angle, false
			}
			angle.Hemisphere = Hemisphere(rest)
		}
	}
	// The dash of "N-46" only parts the letter from the number.
	if lead := strings.TrimSpace(gaps[0]); strings.HasPrefix(lead, "-") || strings.HasSuffix(gaps[0], " -") {
		angle.Degrees = -angle.Degrees
	}
	return angle, true
}

// endsInSeconds tells the s of 46d46m43s from that of 46d46m43S and 46°46'43"s, which is the south.
func endsInSeconds(gap, minuteWord string) bool {
	return minuteWord != "" && strings.TrimSpace(gap) == map[bool]string{true: "s", false: "S"}[minuteWord == strings.ToLower(minuteWord)]
}

// cutUnit removes the longest of the unit's words that leaves nothing or a hemisphere. The s of "degS" is the south.
func cutUnit(word string, unit []string) string {
	for _, name := range unit {
		if rest, found := strings.CutPrefix(word, name); found && (rest == "" || Hemisphere(rest) != 0) {
			return rest
		}
	}
	return word
}

// isAngle reports whether a cell is plainly an angle, and not a name such as N1.
func isAngle(cell string) bool {
	if !HasDigit(cell) {
		return false
	}
	angle, ok := ParseAngle(cell)
	return ok && (angle.Marked || angle.Parts == 3 || angle.Hemisphere != 0 && (angle.Parts > 1 || angle.Degrees != math.Trunc(angle.Degrees)))
}
