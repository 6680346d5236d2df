package feature

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lipp-planner/lipp/internal/base/fault"
	"github.com/lipp-planner/lipp/internal/base/lazy"
	"github.com/lipp-planner/lipp/internal/base/units"
	"github.com/lipp-planner/lipp/internal/geo"
	"github.com/lipp-planner/lipp/internal/read/table"
)

func parseTable(file string, data []byte, options Options) (*layer, error) {
	expect := append([]string{options.X, options.Y}, wktNames...)
	for _, naming := range namings {
		expect = slices.Concat(expect, naming.x, naming.y)
	}
	attributes, err := table.Parse(file, data, table.Options{
		Sheet: options.Layer, Encoding: options.Encoding, Expect: expect, Suits: func(t *table.Table) bool { return hasCoordinates(t, options) },
	})
	if err != nil {
		return nil, err
	}
	return &layer{Source: Source{File: file, Attributes: attributes}, layers: attributes.Sheets}, nil
}

// locate reads the geometries of a table's rows from its columns.
func (l *layer) locate(rows []int, options Options, want wanted) error {
	t := l.Attributes
	x, y, err := l.coordinateColumns(options)
	if wkt := t.Find(wktNames...); wkt >= 0 && options.X == "" && (err != nil || want != wantPoints) &&
		slices.ContainsFunc(rows, func(row int) bool { return strings.Contains(t.Rows[row].Cells[wkt], "(") }) {
		return l.readWKT(rows, wkt)
	}
	if err != nil {
		if column := pairColumn(t); column >= 0 && options.X+options.Y == "" {
			return l.readPairs(rows, column)
		}
		return err
	}
	geographic := cmp.Or(l.CRS, options.CRS).IsGeographic()
	east, north := l.newAxis(x, y, "EW", lonNames, geographic), l.newAxis(y, x, "NS", latNames, geographic)
	findLetters(east, north)
	l.vertexList, l.geometries = true, make([]geometry, len(t.Rows))
	for _, row := range rows {
		var p geo.Point
		if p.X, err = east.read(row); err != nil {
			return err
		}
		if p.Y, err = north.read(row); err != nil {
			return err
		}
		if !math.IsNaN(p.X + p.Y) {
			l.geometries[row] = pointAt(p.X, p.Y, math.NaN())
		}
	}
	east.warnOfGuesses()
	north.warnOfGuesses()
	l.dropFillValues(rows)
	l.warnOfDatum(rows, options, east.degrees)
	if !east.degrees || !north.degrees {
		if err := l.readZones(rows, options); err != nil || east.degrees {
			return err
		}
		scale := l.headedScale(x, options)
		for _, row := range rows {
			if points := l.geometries[row].points; points != nil {
				points[0].Point = points[0].Times(scale)
			}
		}
		return nil
	}
	l.Degrees = !l.CRS.IsGeographic() // unless a .prj has said which degrees
	return nil
}

// dropFillValues empties the rows that have one code such as -9999 for both coordinates, far from the others.
func (l *layer) dropFillValues(rows []int) {
	var xs, ys []float64
	for _, row := range rows {
		for _, p := range l.geometries[row].points {
			xs, ys = append(xs, p.X), append(ys, p.Y)
		}
	}
	said := false
	xFills, _ := table.FillValues(xs)
	yFills, _ := table.FillValues(ys)
	for _, row := range rows {
		if p := l.geometries[row].points; p != nil && p[0].X == p[0].Y && math.Abs(p[0].X) >= 999 && slices.Contains(xFills, p[0].X) && slices.Contains(yFills, p[0].Y) {
			if l.geometries[row].points = nil; !said {
				l.warn("coordinates of %g, as at %s, are taken to be a code for no value", p[0].X, l.Attributes.Where(row))
			}
			said = true
		}
	}
}

// headedScale returns the factor from the unit in a coordinate's heading to that of its system.
func (l *layer) headedScale(column int, options Options) float64 {
	heading, system := l.Attributes.Heading(column), cmp.Or(l.CRS, options.CRS)
	switch metres := units.OfHeight(strings.Join(words(heading), " ")); {
	case metres == 0, math.Abs(metres/system.Unit()-1) < 1e-4: // "ft" serves for either foot
	case system == nil:
		l.warn("the column %q is read as metres; convert it, or name its system with crs", heading)
	default:
		l.warn("x and y are converted from the unit of the column %q to that of %s; if they are in that unit already, correct the heading", heading, system)
		return metres / system.Unit()
	}
	return 1
}

// olderDatum matches the usual datums that lie tens or hundreds of metres from WGS 84.
var olderDatum = lazy.Regexp(`(?i)nad\W?(19)?27|north american.*1927|ed\W?(19)?[57]0|european.*1950|agd|osgb|sad\W?69|psad|c[oó]rrego|tokyo|pulkovo|` +
	`potsdam|dhdn|nzgd\W?(19)?49|arc\W?19[56]0|cape|adindan|minna|indian|kertau|luzon|beijing|xian|hawaiian|campo inchauspe|bogot`)

// warnOfDatum speaks of a column that puts rows on such a datum. No datum is taken from it, since its names are too loose.
func (l *layer) warnOfDatum(rows []int, options Options, degrees bool) {
	t := l.Attributes
	for column, heading := range t.Header {
		if !isNamed(heading, []string{"datum", "geodeticdatum"}) {
			continue
		}
		values := distinctValues(t, rows, column)
		if len(values) == 1 && (l.CRS != nil || options.Override || options.CRS != nil && !degrees) {
			continue
		}
		if at := slices.IndexFunc(rows, func(row int) bool { return olderDatum().MatchString(t.Rows[row].Cells[column]) }); at >= 0 {
			l.warn("the column %q is not used, though its %.40q at %s may lie hundreds of metres from WGS 84; give each datum's rows their own crs",
				heading, t.Rows[rows[at]].Cells[column], t.Where(rows[at]))
		}
	}
}

func givenColumns(t *table.Table, options Options) (x, y int, err error) {
	if options.X == "" || options.Y == "" {
		return 0, 0, fault.New(t.File, "only one of the two coordinate columns is named").WithHint("name both x and y, or neither")
	}
	if x, err = t.Column(options.X); err != nil {
		return 0, 0, err
	}
	if y, err = t.Column(options.Y); err != nil {
		return 0, 0, err
	}
	if isNamed(t.Header[x], latNames) && isNamed(t.Header[y], lonNames) {
		return 0, 0, fault.New(t.File, "x is the column %q and y is %q, which looks swapped", t.Header[x], t.Header[y]).
			WithHint("x is the longitude and y is the latitude")
	}
	return x, y, nil
}

// headlessColumns takes x and y to come first, or after a column of ids.
func (l *layer) headlessColumns() (x, y int, err error) {
	t := l.Attributes
	counts := len(t.Rows) > 2
	for row := range t.Rows {
		counts = counts && t.Rows[row].Cells[0] == strconv.Itoa(row+1)
	}
	if _, err := t.Number(0, 0); len(t.Header) > 2 && (err != nil || counts) {
		t.Header[0], x = "id", 1
	}
	if len(t.Header) < 2 {
		return 0, 0, fault.New(t.File, "there is only one column").WithHint("separate x and y with commas, semicolons, tabs or spaces")
	}
	l.warn("there is no header row, so column %d is taken as x and column %d as y", x+1, x+2)
	return x, x + 1, nil
}

func hasCoordinates(t *table.Table, options Options) bool {
	if len(t.Rows) == 0 || t.Headless {
		return false
	}
	_, _, err := (&layer{Source: Source{Attributes: t}}).coordinateColumns(options)
	return err == nil || t.Find(wktNames...) >= 0 || pairColumn(t) >= 0
}
