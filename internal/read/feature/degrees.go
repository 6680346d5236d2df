package feature

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/read/table"
)

// axis reads one coordinate of a table's rows, with all that the table says of it elsewhere.
type axis struct {
	*layer
	column int
	// hemispheres is "EW" or "NS".
	hemispheres string
	// names are the usual headings of its degrees.
	names []string
	// degrees is set by the heading, or by the first cell that is plainly an angle.
	degrees bool
	// The columns of minutes, seconds and hemispheres, or -1.
	minutes, seconds, letters int
	// headed is the hemisphere that the heading names, or 0.
	headed byte
	// packed says that the heading speaks of minutes, as "ddmm.mm" does.
	packed bool
	// guesses holds the first row that each guess was made for, by its warning.
	guesses map[string]int
}

func (l *layer) newAxis(column int, hemispheres string, names []string) *axis {
	return &axis{layer: l, column: column, hemispheres: hemispheres, names: names, minutes: -1, seconds: -1, letters: -1, guesses: map[string]int{}}
}

// readHeading learns what the headings say of the axis. partner is the other axis's column.
func (a *axis) readHeading(partner int) {
	t, heading := a.Attributes, a.Attributes.Heading(a.column)
	if a.degrees = a.known().IsGeographic() || table.IsNamed(t.Header[a.column], a.names...); !a.degrees {
		return
	}
	if a.minutes = nextAnglePart(t, a.column, 1); a.minutes >= 0 {
		a.seconds = nextAnglePart(t, a.minutes, 2)
	}
	a.packed = headedMinutes().MatchString(heading)
	if explainsSign().MatchString(heading) {
		return
	}
	for _, word := range table.Words(heading) {
		if slices.Contains(table.Words(t.Heading(partner)), word) { // as in "lat_s" beside "lon_s"
			continue
		}
		letter := table.Hemisphere(word)
		if rest, found := strings.CutPrefix(word, "deg"); found && letter == 0 {
			letter = table.Hemisphere(strings.TrimPrefix(rest, "rees"))
		}
		if a.fits(letter) && word != "z" && word != "v" && word != "l" && word != "est" { // as likely to be something else
			if a.headed != 0 && a.headed != letter { // "N/S" names neither
				a.headed = 0
				break
			}
			a.headed = letter
		}
	}
}

func (a *axis) fits(letter byte) bool {
	return strings.IndexByte(a.hemispheres, letter) >= 0 || letter == 'O' && a.hemispheres == "EW"
}

// nextAnglePart returns the column of the minutes (1) or the seconds (2) that continue a column, or -1.
func nextAnglePart(t *table.Table, column, part int) int {
	for next := column + 1; next <= column+2; next++ {
		if angleColumnPart(t, next) == part && largerPart(t, next) == column {
			return next
		}
	}
	return -1
}

// largerPart returns the column that one of minutes or seconds would continue: the one before it, unless
// the axes take turns, as in lat_deg, lon_deg, lat_min, lon_min.
func largerPart(t *table.Table, column int) int {
	for _, names := range [][]string{lonNames, latNames} {
		if column >= 2 && table.IsNamed(t.Header[column], names...) && !table.IsNamed(t.Header[column-1], names...) && table.IsNamed(t.Header[column-2], names...) {
			return column - 2
		}
	}
	return column - 1
}

// angleColumnPart returns 1 for a column of minutes that follows one of whole degrees, 2 for one of seconds after those, and else 0.
func angleColumnPart(t *table.Table, column int) int {
	if column < 1 || column >= len(t.Header) {
		return 0
	}
	heading := t.Header[column]
	hasWord := func(names ...string) bool {
		return slices.ContainsFunc(table.Words(heading), func(word string) bool { return slices.Contains(names, word) })
	}
	part := 0
	if hasWord("m", "mm", "min", "mins", "minute", "minutes", "minutos", "minuten", "latmin", "lonmin", "longmin") {
		part = 1
	} else if hasWord("s", "ss", "sec", "secs", "second", "seconds", "seg", "segundos", "sek", "sekunden", "latsec", "lonsec", "longsec") {
		part = 2
	}
	if part == 0 {
		return 0
	}
	larger, degrees := largerPart(t, column), slices.Concat(lonNames, latNames)
	bare, unit := table.SplitUnit(heading)
	switch maximum := strings.Replace(heading, "min", "max", 1); {
	case part == 1 && !table.IsNamed(t.Header[larger], degrees...), part == 2 && angleColumnPart(t, larger) != 1,
		maximum != heading && slices.Contains(t.Header, maximum),                       // a minimum
		!table.IsNamed(bare, degrees...) && (unit != "" || len(table.Words(bare)) > 1): // such as "Depth (m)"
		return 0
	}
	for row := range t.Rows {
		before, _ := t.Number(row, larger)
		if value, err := t.Number(row, column); err != nil || value < 0 || value > 60 || before != math.Trunc(before) && !math.IsNaN(before) {
			return 0
		}
	}
	return part
}

// hemisphereNames are the words that head a column of hemispheres.
var hemisphereNames = []string{"hem", "hemi", "hemis", "hemisphere", "hemisferio", "hemisfério", "hémisphère", "ns", "ew", "we", "eo"}

// findLetters looks for each axis's column of hemispheres: one named so, or else those that follow or precede both coordinates.
func findLetters(x, y *axis) {
	t := x.Attributes
	for _, a := range []*axis{x, y} {
		for column, heading := range t.Header {
			named := table.IsNamed(heading, a.names...) || table.IsNamed(heading, hemisphereNames...) || table.IsNamed(strings.ReplaceAll(heading, "/", ""), hemisphereNames...)
			if a.degrees && a.letters < 0 && column != a.column && named && a.holdsLetters(column, 0.5) {
				a.letters = column
			}
		}
	}
	after := func(a *axis) int { return max(a.column, a.minutes, a.seconds) + 1 }
	before := func(a *axis) int { return a.column - 1 }
	afterBoth := func(a *axis) int { // in the coordinates' own order
		if a.column > min(x.column, y.column) {
			return max(after(x), after(y)) + 1
		}
		return max(after(x), after(y))
	}
	for _, beside := range []func(*axis) int{after, before, afterBoth} {
		if x.letters < 0 && y.letters < 0 && x.holdsLetters(beside(x), 1) && y.holdsLetters(beside(y), 1) {
			x.letters, y.letters = beside(x), beside(y)
			x.warn("columns %d and %d are taken as the hemispheres of the coordinates beside them", x.letters+1, y.letters+1)
		}
	}
	for _, a := range []*axis{x, y} {
		if a.letters < 0 && a.holdsLetters(after(a), 1) {
			a.warn("the column %q is not read as the hemisphere of %q; if it is that, call it hemisphere", t.Header[after(a)], t.Header[a.column])
		}
	}
}

// letterIn returns the axis's hemisphere in a cell such as "S", "West" or, for both axes, "SW".
func (a *axis) letterIn(cell string) byte {
	if letter := table.Hemisphere(cell); letter != 0 {
		return letter
	}
	if both := strings.ToUpper(strings.Join(table.Words(cell), "")); len(both) == 2 && strings.ContainsAny(both[:1], "NS") && strings.ContainsAny(both[1:], "EWO") {
		return both[strings.Index("NSEW", a.hemispheres)/2]
	}
	return 0
}

// holdsLetters reports whether at least a share of a column's filled cells are the axis's hemispheres.
func (a *axis) holdsLetters(column int, share float64) bool {
	t := a.Attributes
	if !a.degrees || column < 0 || column >= len(t.Header) {
		return false
	}
	const enough = 1000
	var letters, filled float64
	for _, row := range t.Rows {
		if cell := row.Cells[column]; !table.IsMissing(cell) {
			if filled++; a.fits(a.letterIn(cell)) {
				letters++
			}
		}
		if filled == enough {
			break
		}
	}
	return letters > 0 && letters >= share*filled
}

func (a *axis) guess(row int, warning string) {
	if _, made := a.guesses[warning]; !made {
		a.guesses[warning] = row
	}
}

func (a *axis) warnOfGuesses() {
	for _, warning := range slices.Sorted(maps.Keys(a.guesses)) {
		a.Warnings = append(a.Warnings, a.Attributes.Fault(a.guesses[warning], a.column, "%s", warning).Error())
	}
}

var (
	gridSuffix    = lazy.Regexp(`^(\d{4,}(?:\.\d+)?) ?(?:m|m? ?[EN])$`)
	headedMinutes = lazy.Regexp(`(?i)dd\.?mm|dms|ddm\b|nmea`)
	// A heading such as "Latitude (south is negative)" names a hemisphere without putting its values there.
	explainsSign = lazy.Regexp(`(?i)\bn[eé]g|minus|signed|-ve\b|[(\[,;=] ?[-−] ?(for|if|is|=|[swo]|[)\]])|\b(s|w|south|west) ?[-−] ?[,;)\]]`)
)

// read returns the coordinate of a row, or NaN where it has none.
func (a *axis) read(row int) (float64, error) {
	t := a.Attributes
	cell := t.Cell(row, a.column)
	value, err := t.Number(row, a.column)
	angle := table.Angle{Degrees: value, Parts: 1}
	if err != nil {
		if parts := gridSuffix().FindStringSubmatch(cell); parts != nil && !a.degrees {
			return table.ParseFinite(parts[1])
		}
		var ok bool
		if angle, ok = table.ParseAngle(cell); !ok || !a.degrees && !angle.Marked && angle.Hemisphere == 0 || strings.Trim(cell, "0123456789.,-") == "" && angle.Parts == 1 {
			if a.degrees && !ok {
				return 0, t.Fault(row, a.column, "%.40q is not a finite number or an angle", cell).WithHint(`write degrees as 46.7788 or 46°46'43.6"N`)
			}
			return 0, err
		}
		a.degrees = true
	}
	if !a.degrees || math.IsNaN(angle.Degrees) {
		return angle.Degrees, nil
	}
	for i, column := range []int{a.minutes, a.seconds} {
		if column >= 0 {
			part, err := t.Required(row, column)
			if err != nil {
				return 0, err
			}
			angle.Degrees += math.Copysign(part/math.Pow(60, float64(i+1)), angle.Degrees)
		}
	}
	if angle.Hemisphere == 0 && a.letters >= 0 {
		written := t.Cell(row, a.letters)
		if angle.Hemisphere = a.letterIn(written); angle.Hemisphere == 0 && (angle.Degrees > 0 && a.headed == 0 || !table.IsMissing(written)) {
			return 0, t.Fault(row, a.letters, "%.40q is no hemisphere", written).WithHint("write %c or %c", a.hemispheres[0], a.hemispheres[1])
		}
	}
	if angle.Parts == 1 && a.minutes < 0 {
		angle.Degrees = a.unpack(row, angle)
	}
	return a.signed(row, angle)
}

// unpack reads degrees and minutes that run together, as a receiver's 4646.727,N and a chart's 464643N do.
func (a *axis) unpack(row int, angle table.Angle) float64 {
	t := a.Attributes
	if angle.Hemisphere == 0 && !a.packed {
		return angle.Degrees
	}
	size, largest := math.Abs(angle.Degrees), map[string]float64{"EW": 360, "NS": 90}[a.hemispheres]
	digits := strings.TrimLeftFunc(t.Cell(row, a.column), func(r rune) bool { return !unicode.IsDigit(r) })
	wholeDigits := len(digits) - len(strings.TrimLeft(digits, "0123456789"))
	if size <= largest && wholeDigits < len("0030") {
		if a.packed && !angle.Marked {
			a.guess(row, "read as decimal degrees, though the heading speaks of minutes; if it holds minutes, put a space before them")
		}
		return angle.Degrees
	}
	parts, form := []float64{math.Floor(size / 100), math.Mod(size, 100), 0}, "degrees and minutes"
	if wholeDigits > len("11705") || a.hemispheres == "NS" && wholeDigits > len("4646") {
		parts, form = []float64{math.Floor(size / 1e4), math.Floor(math.Mod(size, 1e4) / 100), math.Mod(size, 100)}, "degrees, minutes and seconds"
	}
	if parts[0] > min(largest, 180) || parts[1] >= 60 || parts[2] >= 60 {
		return angle.Degrees
	}
	a.guess(row, "read as "+form+" that run together")
	return math.Copysign(parts[0]+parts[1]/60+parts[2]/3600, angle.Degrees)
}

// signed gives an angle the sign of its hemisphere: its own, or else the heading's.
func (a *axis) signed(row int, angle table.Angle) (float64, error) {
	t := a.Attributes
	letter := cmp.Or(angle.Hemisphere, a.headed)
	if letter == 'O' {
		letter = 'W'
		if table.IsNamed(t.Header[a.column], "längengrad", "länge", "laenge", "lengtegraad", "lengte") {
			letter = 'E'
		}
		a.guess(row, fmt.Sprintf("O is west in some languages and east in others, and is taken as %c; if that is wrong, write E or W", letter))
	}
	switch {
	case letter == 0:
		return angle.Degrees, nil
	case !a.fits(letter):
		return 0, t.Fault(row, a.column, "the hemisphere %c does not fit here, so the coordinates look swapped", letter).
			WithHint("the longitude, or x, is east or west, and the latitude north or south")
	case letter == a.hemispheres[1]:
		if angle.Degrees < 0 && angle.Hemisphere == 0 {
			a.guess(row, fmt.Sprintf("a negative value under a heading with %c is taken to lie %[1]c too", letter))
		}
		return -math.Abs(angle.Degrees), nil
	case angle.Degrees < 0 && angle.Hemisphere != 0:
		return 0, t.Fault(row, a.column, "the value is negative, but its hemisphere is %c", letter).WithHint("remove the sign, or correct the hemisphere")
	}
	return angle.Degrees, nil
}
